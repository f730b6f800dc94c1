import json
import math

import pytest

import castway
from castway.erection.cranes import Lift
from castway.erection.settings import Crane
from support.casts import motion
from support.cli import castway as run
from support.frames import Frame, findings

CHART = [["20 m", "8 t"], ["30 m", "5 t"]]
POUND = 0.45359237


def block_at(x, tonnes=5.0):
    """Its centre lies on the x axis."""
    frame = Frame()
    frame.box("IfcSlab", (x - 1, -0.5, 0), (2, 1, tonnes / 5))
    return frame.model()


@pytest.mark.parametrize(
    ("radius", "capacity"), [(0, 8000), (19.99, 8000), (20, 8000), (20.01, 5000), (30, 5000), (30.01, 0)]
)
def test_between_two_rows_the_larger_radius_counts(radius, capacity):
    model = block_at(radius)
    model.set_crane("T1", 0, 0, chart=CHART[::-1])
    (row,) = model.erection()
    assert (row.crane, row.radius, row.capacity) == ("T1", pytest.approx(radius, abs=1e-9), capacity)


@pytest.mark.parametrize(("feet", "gross", "rigging", "net"), [(45, 18300, 1868, 16432), (30, 14450, 2101, 12349)])
def test_the_rigging_is_taken_off_as_in_bc_crane_safetys_quiz(feet, gross, rigging, net):
    crane = Crane("C", 0, 0, f"{rigging} lb", ((f"{feet} ft", f"{gross} lb"),))
    capacity = crane.capacity_at(feet * 0.3048)
    assert Lift(crane, 0, capacity, None).net_capacity == pytest.approx(net * POUND)
    assert [Lift(crane, 0, capacity, pounds * POUND).passes for pounds in (net, net + 1)] == [True, False]


def test_a_piece_is_weighed_from_its_shape_and_with_the_rigging():
    model = block_at(25, tonnes=4.6)
    assert findings(model, "crane-capacity") == []
    model.set_crane("T1", 0, 0, chart=CHART, rigging="400 kg")
    assert findings(model, "crane-capacity") == []
    model.set_crane("t1", rigging=500)
    assert "5100 kg with rigging, and crane T1 lifts 5000 kg at 25 m" in findings(model, "crane-capacity")[0].message
    model.set_crane("T1", "-20 ft", 0)
    assert "out of reach" in findings(model, "crane-capacity")[0].message


@pytest.mark.parametrize(("stated", "weight"), [("4900 kg", 4900), ("5 kg", 5000), ("5000 t", 5000)])
def test_a_stated_weight_counts_only_where_the_shape_bears_it_out(stated, weight):
    model = block_at(0)
    model.set("IfcSlab", ElementWeight=stated)
    assert model.erection()[0].weight == pytest.approx(weight)


def test_an_unknown_weight_never_passes():
    frame = Frame()
    frame.spoil(frame.plank())
    model = frame.model()
    model.set_crane("T1", 0, 0, chart=CHART)
    assert "unknown" in findings(model, "crane-capacity")[0].message
    assert not Lift(Crane("T", 0, 0, chart=(("9 m", "9 t"),)), 1, 9000, None).passes


def test_each_piece_names_the_crane_that_it_strains_least_and_not_the_nearest():
    model = block_at(0)
    model.set_crane("Near", 5, 0, chart="10 m: 6 t")
    model.set_crane("Strong", 0, 18, chart=CHART)
    model.set_crane("Far", 0, 40, chart="30 m: 50 t")
    assert model.erection()[0].crane == "Strong"
    model.remove_crane("strong")
    assert model.erection()[0].crane == "Near"


def test_the_radius_runs_to_the_centre_of_gravity_also_at_map_coordinates():
    frame = Frame(where=motion((0, 0, math.pi / 2), (500_000, 5_400_000, 0)))
    frame.prism("IfcSlab", [(0, 0), (6, 0), (0, 3)], 0, 0.2)
    model = frame.model()
    model.set_crane("T1", 500_002, 5_400_006, chart=CHART)
    (row,) = model.erection()
    assert (*row.centre, row.radius) == pytest.approx((499_999, 5_400_002, 0.1, 5), abs=1e-6)


@pytest.mark.parametrize(
    "chart", ["20 m: 8 t; 30 m: 5 t", "20m 8t, 30m 5t", "20 m\t8 t\n30,0 m\t5,0 t\n", [(20, 8000), (30.0, 5e3)]]
)
def test_a_chart_as_people_write_it(chart):
    model = block_at(25)
    model.set_crane("T1", 0, 0, chart=chart)
    assert model.erection()[0].capacity == 5000


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"chart": "20: 8"}, "needs a unit"), ({"chart": "8 t: 20 m"}, "does not fit"), ({"chart": ""}, "needs rows"),
        ({"chart": "20 m: 8 t; 20 m: 5 t"}, "two rows"), ({"chart": "20 m: -8 t"}, "out of range"),
        ({"chart": [5]}, "needs rows"), ({"rigging": "heavy"}, "not a number"), ({"x": math.nan}, "not a number"),
        ({"x": 1e20}, "out of range"), ({"x": None}, "needs x, y and a chart"), ({"new_name": " "}, "needs a name"),
    ],
)  # fmt: skip
def test_a_bad_crane_is_refused(given, words):
    model = block_at(0)
    with pytest.raises(castway.CastwayError, match=words):
        model.set_crane("T1", **{"x": 0, "y": 0, "chart": CHART} | given)
    assert model.settings()["Cranes"] == {"cranes": []}


def test_the_stored_format_and_the_command_line(tmp_path):
    block_at(12).save(path := tmp_path / "block.ifc")
    options = ("--x", "12", "--y", "-8", "--rigging", "500 kg", "--chart", "20 m: 8 t; 30 m: 5 t")
    assert run("crane", path, "T1", *options, "--in-place").status == 0
    (stored,) = (each for each in castway.open(path).file.by_type("IfcPropertySingleValue") if each.Name == "Cranes")
    crane = {"name": "T1", "x": 12.0, "y": -8.0, "rigging": "500 kg", "chart": CHART}
    assert json.loads(stored.NominalValue[0]) == {"cranes": [crane]}
    (piece,) = json.loads(run("erection", path, "--json").out)["pieces"]
    assert [piece[key] for key in ("weight", "radius", "capacity")] == pytest.approx([5000, 8, 8000])
    assert (piece["crane"], piece["sequence"], piece["load"], piece["supports"]) == ("T1", None, None, [])


def test_damaged_cranes_give_no_plan():
    frame = Frame()
    frame.plank()
    frame.pset(frame.root, "Castway_Settings", FormatVersion=(1, "IfcInteger"), Cranes=('{"cranes": [{}]}', "IfcText"))
    with pytest.raises(castway.CastwayError, match="Cranes is damaged"):
        frame.model().erection()

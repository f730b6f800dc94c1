import pytest

import castway
from support.casts import motion
from support.frames import Frame, findings


def yard(*tonnes):
    """Numbered from the last in the file to the first, so that only the numbers can give the order."""
    frame = Frame()
    slabs = [frame.box("IfcSlab", (3 * n, 0, 0), (2, 2, each / 10)) for n, each in reversed(list(enumerate(tonnes)))]
    model = frame.model()
    for number, slab in enumerate(reversed(slabs), 1):
        model.set(slab, ErectionSequence=number)
    return model


def loads(model):
    return [row.load for row in model.erection()]


def test_trucks_are_filled_in_the_order_of_erection_and_never_out_of_it():
    model = yard(10, 10, 5, 19, 1, 4)
    model.loads()
    assert loads(model) == [1, 1, 2, 2, 3, 3]
    model.configure("Vehicles", payload="25 t")
    model.loads()
    assert loads(model) == [1, 1, 1, 2, 2, 2]


def test_a_piece_over_the_payload_or_of_unknown_weight_gets_no_load():
    model = yard(5, 12, 5)
    model.loads()
    plan = model.loads(payload="10 t")
    assert (loads(model), [each.reason for each in plan.skipped]) == ([1, None, 1], ["It exceeds the payload"])
    frame = Frame()
    frame.spoil(frame.plank())
    assert [each.reason for each in frame.model().loads().skipped] == ["Its weight is unknown"]


def test_a_load_is_staged_as_one_and_stays_once_it_has_left():
    model = yard(6, 6, 6, 6, 6)
    model.loads(payload=12_000)
    model.set_stage(model.on_load(2), "Shipped", "2025-05-05")
    assert [piece.stage for piece in model.pieces()] == [None, "Shipped", "Shipped", None, None]
    model.loads(payload="6 t")
    assert loads(model) == [1, 3, 2, 2, 4]
    with pytest.raises(castway.CastwayError, match="no load 9"):
        model.on_load(9)


def test_a_selection_gets_loads_of_its_own():
    model = yard(6, 6, 6)
    model.loads()
    model.loads(model.erection()[2].root)
    assert loads(model) == [1, 1, 2]


def test_without_numbers_supports_are_loaded_first_and_no_number_is_written():
    frame = Frame()
    for z in (3, 0):
        frame.box("IfcColumn", (0, 0, z), (0.4, 0.4, 3))
    model = frame.model()
    model.loads(payload="2 t")
    assert [(row.load, row.sequence) for row in model.erection()] == [(2, None), (1, None)]


@pytest.mark.parametrize("payload", ["24", "0 t", "-1 t", "3 m", True, float("nan"), [1]])
def test_a_bad_payload_is_refused(payload):
    with pytest.raises(castway.CastwayError):
        yard(1).loads(payload=payload)


@pytest.mark.parametrize(
    ("ifc_class", "size", "fits"),
    [
        ("IfcSlab", (13, 2.4, 0.3), True), ("IfcSlab", (6, 3, 0.2), False), ("IfcBeam", (14, 0.4, 0.8), False),
        ("IfcWall", (7, 0.2, 3.5), True), ("IfcWall", (3.5, 0.2, 7), True), ("IfcWall", (4, 0.2, 4), False),
        ("IfcWall", (12, 0.2, 3), False), ("IfcColumn", (0.5, 0.5, 13), True),
    ],
)  # fmt: skip
def test_a_piece_fits_a_vehicle_by_its_own_box(ifc_class, size, fits):
    frame = Frame(where=motion((0, 0, 0.8)) @ motion((0, 0.3, 0)), way="baked")
    frame.box(ifc_class, (0, 0, 0), size)
    found = findings(frame.model(), "transport-size")
    shown = " × ".join(f"{1000 * each:.0f}" for each in sorted(size, reverse=True))
    assert [shown in each.message for each in found] == ([] if fits else [True])


def test_vehicles_and_positions_are_settings():
    frame = Frame()
    frame.plank(width=3)
    model = frame.model()
    model.configure("Vehicles", positions={"IfcSlab": ["flat", "edge"]})
    assert findings(model, "transport-size") == []
    model.configure("Vehicles", vehicles=[{"name": "Van", "length": "10 ft", "width": "6 ft", "height": "6 ft"}])
    assert len(findings(model, "transport-size")) == 1
    for bad in ({"IfcSlap": ["flat"]}, {"IfcSlab": ["askew"]}, {"IfcSlab": []}):
        with pytest.raises(castway.CastwayError):
            model.configure("Vehicles", positions=bad)

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

from castway import CastwayError, Model
from castway.geometry.alignments import Curves
from castway.roads.stations import parse_station, station_text
from support.cli import castway
from support.models import Builder
from support.roads import alignment, layer, referent, road, sectioned, shaped

WINDING = ((50, 0, 0), (60, 0, -0.02), (140, -0.02, -0.02), (60, -0.02, 0), (100, 0, 0))


@pytest.fixture
def b():
    return Builder()


def spans(model, query="IfcCourse, Name=Base"):
    return [(row.start_station, row.end_station) for row in model.takeoff(query).rows]


def test_a_drawn_curve_is_the_designed_one_and_has_no_gaps(b):
    axis, curve = alignment(b, *WINDING, drawn=False)
    curves, distances = Curves(b.project().store.units), np.linspace(0, 410, 83)
    drawn, designed = curves.path(curve), curves.of_alignment(axis)
    assert max(drawn.gap, designed.gap) < 1e-5
    points, tangents = drawn.at(distances)
    assert points == approx(designed.at(distances)[0], abs=1e-5)
    along, aside = drawn.locate(points + 6j * tangents)
    assert (along, aside) == (approx(distances, abs=1e-3), approx(6, abs=1e-3))


@pytest.mark.parametrize("how", [{"drawn": False}, {"designed": False}], ids=str)
def test_stations_follow_a_hairpin_and_sort_the_list(b, how):
    _, curve = alignment(b, *WINDING, **how)
    for start, end in ((300, 410), (0, 90), (90, 300)):
        shaped(b, "IfcCourse", sectioned(b, curve, start, end)).Name = "Base"
    assert spans(Model(b.file)) == [approx(each, abs=0.003) for each in ((0, 90), (90, 300), (300, 410))]


def test_the_first_station_and_an_equation_count(b):
    axis, curve = alignment(b, (300, 0, 0))
    road(b, curve, 0, 100, 200, 300)
    referent(b, axis, curve, 0, 1000)
    referent(b, axis, curve, 200, 5000, IncomingStation=(1_200_000.0, "IfcLengthMeasure"))
    assert spans(Model(b.file)) == [(1000, 1100), (1100, 1200), (5000, 5100)]


def test_stations_may_count_down(b):
    axis, curve = alignment(b, (300, 0, 0))
    road(b, curve, 0, 100)
    referent(b, axis, curve, 0, 1000, HasIncreasingStation=(False, "IfcBoolean"))
    assert spans(Model(b.file)) == [(900, 1000)]


def test_an_element_takes_the_nearest_alignment_and_none_that_is_far(b):
    near, far = alignment(b, (100, 0, 0)), alignment(b, (100, 0, 0))
    far[0].ObjectPlacement.RelativePlacement.Location.Coordinates = (-30_000.0, 40_000.0, 0.0)
    referent(b, *near, 0, 2000)
    courses = [shaped(b, "IfcCourse", layer(b), at=(10, y, 0)) for y in (2, 38, 500)]
    rows = Model(b.file).takeoff().by_id
    assert [rows[each.id()].start_station for each in courses] == [2010, 40, None]


def test_a_range_of_stations_selects_and_findings_name_it(b):
    pavement, stretches = road(b, alignment(b, (300, 0, 0))[1], 0, 100, 200, 300)
    model = Model(b.file)
    assert model.select("Station=0+100..0+200") == stretches[1]
    assert model.select("IfcCourse, Name=Base, Station=150..250") == [stretches[1][1], stretches[2][1]]
    assert pavement in model.select("Station=0..300")
    model.set_stage(stretches[1][0], "Laid", "2026-03-05")
    assert model.check().findings[0].message.startswith("Surface, 0+100 to 0+200: ")
    with pytest.raises(CastwayError, match="'x' is no station"):
        model.select("Station=x..200")
    with pytest.raises(CastwayError, match="no alignment"):
        Model(Builder().file).select("Station=0..200")


@pytest.mark.parametrize(
    ("unit", "text", "metres"),
    [("mm", "1+234.5", 1234.5), ("m", "0+005", 5), ("m", "-0+020", -20), ("ft", "12+34.56", 1234.56 * 0.3048)],
)
def test_a_station_is_written_as_it_is_read(unit, text, metres):
    store = Builder(units=(unit, "rad")).project().store
    assert (parse_station(store, text), station_text(store, metres)) == (approx(metres), text)
    assert parse_station(store, "100 m") == parse_station(store, 100) == 100


def test_a_section_shows_what_lies_at_its_station_and_not_the_hairpins_other_leg(b, tmp_path):
    _, curve = alignment(b, (100, 0, 0), (np.pi * 20, 0.05, 0.05), (100, 0, 0))
    pavement, [(surface, _), _] = road(b, curve, 0, 230, 260)
    surface.Name = "<b>Top</b> & co"
    shaped(b, "IfcKerb", sectioned(b, curve, 0, 260, 0.15, 0.3, 0.12, left=3.65), parent=pavement).Name = "Left kerb"
    found = Model(b.file).section(tmp_path / "cut.svg", station="0+050")
    assert [(part.row.name, part.shape.bounds) for part in found.parts] == [
        ("<b>Top</b> & co", approx((-3.5, -0.04, 3.5, 0))),
        ("Left kerb", approx((-3.65, -0.18, -3.5, 0.12))),
        ("Base", approx((-3.5, -0.24, 3.5, -0.04))),
    ]
    words = "".join(ElementTree.parse(tmp_path / "cut.svg").getroot().itertext())
    assert "Main road at 0+050" in words and "<b>Top</b> & co: 40 mm, 7 m wide" in words
    assert len(Model(b.file).section(tmp_path / "cut.svg", station=260).parts) == 3


def test_a_section_through_the_selection_needs_no_alignment(b, tmp_path):
    course = shaped(b, "IfcCourse", layer(b, 60, radius=30, fall=0.025))
    path, out = b.save(tmp_path), tmp_path / "cut.svg"
    for arguments, cause in (
        ((out, "--station", "10"), "no alignment"),
        ((tmp_path / "model.ifc",), "must end in .svg"),
    ):
        result = castway("section", path, *arguments)
        assert (result.status, cause in result.err, out.exists()) == (2, True, False)
    assert castway("section", path, out, "--select", course.GlobalId).status == 0
    assert re.search("200 mm, 7 m wide", out.read_text("utf-8")) and out.read_text("utf-8").count("2.5 %") == 2


def test_a_station_beside_the_road_says_where_the_road_is(b, tmp_path):
    road(b, alignment(b, (300, 0, 0))[1], 0, 100)
    with pytest.raises(CastwayError, match=r"0\+250. The road runs from 0\+000 to 0\+100"):
        Model(b.file).section(tmp_path / "cut.svg", station=250)


def test_a_long_section_with_a_parabola_has_the_levels_of_its_formula(b):
    file, plan = b.file, alignment(b, (200, 0, 0))[1]
    home = file.createIfcAxis2Placement2D(file.createIfcCartesianPoint((0.0, 0.0)))
    crest = file.createIfcPolynomialCurve(home, (0.0, 1.0), (50_000.0, 0.04, -1e-7))
    place = file.createIfcAxis2Placement2D(
        file.createIfcCartesianPoint((0.0, 50_000.0)), file.createIfcDirection((1.0, 0.04))
    )
    segment = file.createIfcCurveSegment(
        "CONTINUOUS", place, *map(file.createIfcLengthMeasure, (0.0, 200_054.0)), crest
    )
    path, along = (
        Curves(b.project().store.units).path(file.createIfcGradientCurve([segment], False, plan)),
        np.linspace(0, 200, 23),
    )
    assert path.levels(along) == approx(50 + 0.04 * along - 1e-4 * along**2, abs=1e-4)

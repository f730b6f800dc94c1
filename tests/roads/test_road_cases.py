"""The files of ../shared/cases, each with its right result."""

import json

import pytest
from pytest import approx

import castway
from castway.ifc.files.records import RECORD
from support.cli import castway as command
from support.models import real_model, shared
from support.schedules import rows_of

SIZES = ("NominalThickness", "NominalWidth", "NominalLength")


def case(name):
    return shared(f"cases/{'real' if name.startswith('road-') else 'roads'}/{name}.ifc")


def measured(name):
    model = castway.open(case(name))
    model.measure()
    return model


def records(path):
    return {found[1]: found[0] for found in RECORD.finditer(path.read_text())}


@pytest.mark.parametrize(
    ("name", "sizes", "area", "volume"),
    [
        ("draft-sectioned", (0.2, 7, 50), 350, 70),
        ("sectioned-straight", (0.2, 7, 100), 700, 140),
        ("sectioned-climbing", (0.04, 7, 100), 700, 28),
        ("sectioned-superelevated-wide", (0.2, 30, 100), 3000, 600),
        ("sectioned-guide-curves", (0.2, None, 100), 950, 190),
        ("mesh-widening", (0.04, None, 300), 2140, 85.6),
        ("mesh-hairpin", (0.04, 7, 200), 1400, 56),
        ("road-vestra-rc3", (1, 6, 14.142), 84.852, 84.852),
    ],
)
def test_one_course_is_measured_and_taken_off_alike(name, sizes, area, volume):
    (row,) = json.loads(command("takeoff", case(name), "--json").out)["elements"]
    close = 1e-3 if name == "mesh-hairpin" else 1e-4
    expected = [each and approx(each, close) for each in (*sizes, area, volume)]
    assert [row[key] for key in ("thickness", "width", "length", "area", "volume")] == expected
    model = measured(name)
    assert [model.get(row["global_id"], each) for each in SIZES] == expected[:3]
    assert model.get(row["global_id"], SIZES[0]) == row["thickness"] == sizes[0]


def test_guide_curves_widen_a_course():
    assert castway.open(case("sectioned-guide-curves")).takeoff().rows[0].width_range == (7, 12)


@pytest.mark.parametrize("name", ["pavement-body-is-one-course", "course-sum-side-by-side"])
def test_a_pavement_is_as_thick_as_the_courses_that_lie_on_each_other(name):
    model = measured(name)
    assert model.get("IfcPavement", SIZES[0]) == 0.38
    assert model.check().findings == model.check(geometry=True).findings == []
    (found,) = model.build_up()
    assert [course.name for course in found.courses] == ["Wearing", "Binder", "Base", "Subbase"]
    assert (found.total, found.agrees) == (0.38, True)
    assert model.takeoff().rows[0].volume == approx(model.takeoff().total.volume)
    model.set("IfcCourse, Name=Binder", NominalThickness="70 mm")
    (finding,) = model.check().findings
    assert finding.rule == "course-sum" and "390 mm" in finding.message


def test_a_design_in_inches_has_one_thickness(tmp_path):
    model = measured("inch-thickness")
    assert {model.get(course, SIZES[0]) for course in model.select("IfcCourse")} == {0.3048}
    model.export_schedule(tmp_path / "road.xlsx")
    assert [(row["Count"], row["Thickness [mm]"]) for row in rows_of(tmp_path / "road.xlsx", 1)] == [(3, 304.8)]


def test_stacked_surfaces_measure_down_to_the_next():
    model, expected = measured("surfaces-stacked"), {"Subbase": None, "Base": 0.08, "Binder": 0.06, "Wearing": 0.04}
    assert {course.Name: model.get(course, SIZES[0]) for course in model.select("IfcCourse")} == expected
    (top,) = model.takeoff("IfcCourse, Name=Wearing").rows
    assert (top.thickness, top.volume) == (0.04, approx(28))
    assert model.takeoff().total.unknown == 1


def test_a_kerb_is_measured_and_scheduled_and_stays_no_piece(tmp_path):
    model, names = measured("kerb"), ("NominalHeight", "NominalWidth", "NominalLength", "Upstand")
    assert [model.get("IfcKerb", name) for name in names] == [0.3, 0.15, 20, 0.1]
    assert model.pieces() == [] and model.check(geometry=True).findings == []
    model.export_schedule(tmp_path / "road.xlsx")
    (row,) = (row for row in rows_of(tmp_path / "road.xlsx") if row["Class"] == "IfcKerb")
    assert (row["NominalHeight [mm]"], row["Upstand [mm]"], row["TakeoffVolume [m³]"]) == (300, 100, 0.9)


def test_proxies_are_measured_once_they_count_as_courses():
    model = castway.open(case("ifc4-proxies"))
    assert model.takeoff().rows == []
    model.set_course(proxies := model.select("IfcBuildingElementProxy"), True)
    model.measure()
    assert [model.get(each, SIZES[0]) for each in proxies] == [0.2, 0.08, 0.06, 0.04]
    assert model.pieces() == []


@pytest.mark.parametrize("name", ["save-typed-enum", "save-facility-part", "draft-sectioned", "road-indot-rc3"])
def test_a_draft_is_measured_staged_and_saved_with_every_record_as_it_was(name, tmp_path):
    model = measured(name)
    model.set_stage("IfcCourse", "Laid", "2026-03-05")
    model.takeoff(write=True)
    model.save(tmp_path / "out.ifc")
    before, after = records(case(name)), records(tmp_path / "out.ifc")
    assert {key: after.get(key) for key in before} == before
    assert {row.stage for row in castway.open(tmp_path / "out.ifc").takeoff().rows} == {"Laid"}


def test_the_real_roads_quantities_agree_with_those_that_it_states():
    model = castway.open(case("road-indot-rc3"))
    stated = {}
    for course in model.select("IfcCourse"):
        sets = [relation.RelatingPropertyDefinition for relation in course.IsDefinedBy]
        (own,) = (each.HasProperties for each in sets if each.Name == "Civil Quantities")
        stated[course.id()] = [each.NominalValue[0] for each in own if each.Name.startswith(("Planar", "Volume"))]
    for each in model.file.by_type("IfcPropertySingleValue"):
        each.NominalValue = None
    rows = model.takeoff("IfcCourse").by_id
    assert len(rows) == 18
    for key, row in rows.items():
        assert [row.area, row.volume] == approx(stated[key], rel=0.005)
    assert {round(row.thickness / 0.0254, 3) for row in rows.values() if row.thickness} == {4, 12, 18}


def test_courses_without_shapes_have_the_stations_of_their_placements():
    rows = castway.open(real_model("road-pavements-rc3")).takeoff().by_id
    assert {(rows[key].start_station, rows[key].end_station) for key in (205, 216)} == {(301.82, 315)}

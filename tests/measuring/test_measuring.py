import math

import numpy as np
import pytest
from pytest import approx

from castway.common.messages import CastwayError
from castway.ifc.files.model_file import open_file
from castway.measuring.filling import plan_from_shape
from castway.project.project import Project
from support import oracle
from support.cli import castway
from support.models import SCHEMAS, Builder, put, real_model
from support.roads import ANGLE, RECTANGLE, SQUARE, extrusion, frame, layer, loft, mapped, measured, point, ring, shaped

SURVEY = (512_345.678, 6_789_012.345, 123.4)
THICKNESS, END, WIDTH, LENGTH = "NominalThickness", "NominalThicknessEnd", "NominalWidth", "NominalLength"
VARIES = "It varies over the shape"
NO_AXIS = "It is bent, or too short to show its axis"
NO_DIRECTION = "Its profile has no direction that can be told"


@pytest.fixture
def b():
    return Builder()


def filled(b, element, **stated):
    project = b.project()
    if stated:
        put(project, element, **stated)
    project.apply(plan_from_shape(project, [element]))
    assert not plan_from_shape(project, [element])
    return {name: reading.value for name, reading in project.store.readings(element).items()}


@pytest.mark.parametrize("where", ["placement", "solid", "mapping"])
@pytest.mark.parametrize(("slope", "roll"), [(90, 0), (90, 30), (90, 120), (75, 0), (60, -20), (20, 45)])
def test_a_column_is_measured_wherever_its_turn_is_written(b, where, slope, roll):
    turned = frame(slope, roll)
    item = extrusion(b, turned=turned if where == "solid" else None)
    item = mapped(b, item, turned) if where == "mapping" else item
    column = shaped(b, "IfcColumn", item, turned=turned if where == "placement" else None, at=SURVEY)
    assert measured(b, column) == approx({"Slope": slope, "Roll": roll}, abs=1e-4)


def test_a_turned_profile_and_a_skew_extrusion_count(b):
    item = extrusion(b)
    item.SweptArea.Position.RefDirection = b.file.createIfcDirection((1.0, 1.0))
    assert measured(b, shaped(b, "IfcColumn", item)) == approx({"Slope": 90, "Roll": 45})
    skew = extrusion(b, direction=(0.0, -0.5, math.sqrt(0.75)))
    assert measured(b, shaped(b, "IfcColumn", skew)) == approx({"Slope": 60, "Roll": 0}, abs=1e-6)


def test_a_column_that_is_extruded_sideways_from_its_elevation_stands_upright(b):
    elevation = [(0, 0), (0.4, 0), (0.4, 2), (0.7, 2.3), (0.7, 2.5), (0.4, 2.5), (0.4, 3), (0, 3)]
    assert measured(b, shaped(b, "IfcColumn", extrusion(b, elevation, 0.4, frame(0)))) == approx(
        {"Slope": 90, "Roll": 0}, abs=1e-6
    )


def test_a_pedestal_is_measured_by_its_extrusion_and_a_block_without_one_is_not(b):
    assert measured(b, shaped(b, "IfcColumn", extrusion(b, height=0.1)))["Slope"] == approx(90)
    blade = [(0, 0), (4, 0), (4, 0.2), (0, 0.2)]
    for outline, height in (SQUARE, 0.4), (blade, 3):
        block = shaped(b, "IfcColumn", loft(b, [ring(outline, 0), ring(outline, height)]))
        assert measured(b, block)["Slope"] == NO_AXIS


def test_a_mesh_takes_its_roll_from_its_placement_or_from_a_square_section(b):
    def column(outline, baked):
        rings = np.array([ring(outline, 0), ring(outline, 3)])
        if baked:
            return measured(b, shaped(b, "IfcColumn", loft(b, rings @ frame(80, 20))))
        return measured(b, shaped(b, "IfcColumn", loft(b, rings), turned=frame(80, 20)))

    assert column(RECTANGLE, baked=False) == approx({"Slope": 80, "Roll": 20})
    assert column(SQUARE, baked=True) == approx({"Slope": 80, "Roll": 20})
    assert column(RECTANGLE, baked=True) == {"Slope": approx(80), "Roll": NO_DIRECTION}


def test_a_drawn_outline_that_lies_askew_to_its_axes_does_not_pass_for_unrolled(b):
    askew = (np.array(ring(SQUARE, 0)) @ frame(90, 25))[:, :2].tolist()
    assert measured(b, shaped(b, "IfcColumn", extrusion(b, askew)))["Roll"] == approx(25)
    assert measured(b, shaped(b, "IfcColumn", extrusion(b, ANGLE), turned=frame(90, 180)))["Roll"] == approx(180)


def test_a_round_column_has_no_roll(b):
    item = extrusion(b)
    item.SweptArea = b.file.createIfcCircleProfileDef("AREA", None, item.SweptArea.Position, 200.0)
    column = shaped(b, "IfcColumn", item, turned=frame(70))
    assert measured(b, column) == {"Slope": approx(70), "Roll": "Its profile is round"}


def test_a_tapering_column_is_measured_and_a_bent_or_lopsided_one_is_not(b):
    def slope(rings, turned=None):
        return measured(b, shaped(b, "IfcColumn", loft(b, rings), turned=turned))["Slope"]

    assert slope([ring(SQUARE, 0), ring(SQUARE, 3, 0.5)], frame(80)) == approx(80, abs=0.01)
    bow = [ring(SQUARE, z, shift=0.3 * math.sin(math.pi * z / 4)) for z in np.linspace(0, 4, 13)]
    knee = [ring(SQUARE, 0), ring(SQUARE, 2), ring(SQUARE, 4, shift=1)]
    lopsided = [ring(SQUARE, 0), ring(SQUARE, 3, 0.5, shift=0.1)]
    assert {slope(rings) for rings in (bow, knee, lopsided)} == {NO_AXIS}


def test_a_column_without_a_shape_is_measured_through_its_largest_part(b):
    column = b.element("IfcColumn")
    assert measured(b, column)["Slope"] == "It has no shape"
    shaped(b, "IfcBuildingElementPart", extrusion(b, height=0.2), parent=column)
    shaped(b, "IfcBuildingElementPart", extrusion(b), turned=frame(70), parent=column)
    assert measured(b, column)["Slope"] == approx(70)


@pytest.mark.parametrize(
    "form",
    [{}, {"fall": 0.025}, {"grade": 0.08}, {"radius": 40}, {"radius": 15, "fall": 0.025, "grade": 0.04}],
    ids=str,
)
@pytest.mark.parametrize("unit", ["m", "mm"])
def test_a_course_keeps_its_measures_in_bends_on_gradients_and_at_survey_coordinates(form, unit):
    b = Builder(units=(unit, "rad"))
    course = shaped(b, "IfcCourse", layer(b, 30, 7, 0.2, **form), turned=frame(90, 37), at=SURVEY)
    assert measured(b, course) == approx({THICKNESS: 0.2, WIDTH: 7, LENGTH: 30}, rel=1e-3)


def test_a_tilted_slab_is_measured_square_to_its_faces(b):
    course = shaped(b, "IfcCourse", extrusion(b, height=0.3, size=(4, 10)), turned=frame(60))
    assert filled(b, course) == {THICKNESS: 0.3, WIDTH: 4, LENGTH: 10}


def test_what_varies_gets_no_number(b):
    widening = shaped(b, "IfcCourse", layer(b, width=(5, 8)))
    assert measured(b, widening) == {THICKNESS: approx(0.2), WIDTH: VARIES, LENGTH: approx(20)}
    assert filled(b, shaped(b, "IfcCourse", layer(b, thickness=(0.1, 0.2)))) == {WIDTH: 7, LENGTH: 20}
    hump = shaped(b, "IfcPavement", layer(b, thickness=(0.2, 0.3, 0.2), steps=2))
    assert filled(b, hump) == {WIDTH: 7, LENGTH: 20}


def test_on_an_alignment_the_length_follows_it(b):
    file, course = b.file, shaped(b, "IfcCourse", layer(b, 3, 12))
    curve = file.createIfcPolyline([point(b, (0, 0, 0)), point(b, (60, 80, 0))])
    station = file.createIfcPointByDistanceExpression(file.createIfcLengthMeasure(20_000.0), BasisCurve=curve)
    course.ObjectPlacement = file.createIfcLinearPlacement(None, file.createIfcAxis2PlacementLinear(station))
    assert filled(b, course) == {THICKNESS: 0.2, WIDTH: 12, LENGTH: 3}


def test_a_junction_has_a_thickness_only(b):
    tee = [(0, 0), (30, 0), (30, 7), (18, 7), (18, 20), (12, 20), (12, 7), (0, 7)]
    assert filled(b, shaped(b, "IfcCourse", extrusion(b, tee, 0.04))) == {THICKNESS: 0.04}


def test_a_bare_surface_and_a_ramp_over_itself_have_no_thickness(b):
    surface = layer(b, fall=0.025)
    surface.CoordIndex = surface.CoordIndex[:4]
    spiral = layer(b, 4 * math.pi * 10, 4, radius=10, grade=0.05)
    for item in surface, spiral:
        assert measured(b, shaped(b, "IfcCourse", item))[THICKNESS] == "Its shape is no solid layer"


def test_a_short_stretch_gets_length_and_width_only_where_one_of_them_is_stated(b):
    assert filled(b, shaped(b, "IfcCourse", layer(b, 6, 7))) == {THICKNESS: 0.2}
    course = shaped(b, "IfcCourse", layer(b, 6, 7))
    assert filled(b, course, NominalWidth="7 m") == {THICKNESS: 0.2, WIDTH: 7, LENGTH: 6}


@pytest.mark.parametrize("form", [{}, {"radius": 50, "fall": 0.025}], ids=str)
@pytest.mark.parametrize("ends", [(0.2, 0.35), (0.35, 0.2)])
def test_a_transition_begins_at_the_placement(b, ends, form):
    pavement = shaped(b, "IfcPavement", layer(b, thickness=ends, **form), turned=frame(90, 200), at=SURVEY)
    found = filled(b, pavement, NominalThickness="275 mm")
    assert found == approx({THICKNESS: ends[0], END: ends[1], WIDTH: 7, LENGTH: 20}, rel=2e-3)


def test_a_transition_far_from_its_placement_is_filled_only_once_one_end_is_stated(b):
    pavement = shaped(b, "IfcPavement", layer(b, thickness=(0.2, 0.3), left=100))
    assert filled(b, pavement) == {WIDTH: 7, LENGTH: 20}
    assert filled(b, pavement, NominalThickness="300 mm")[END] == 0.2


def test_an_even_pavement_loses_its_end_thickness_or_overrides_that_of_its_type(b):
    plain, typed = (shaped(b, "IfcPavement", layer(b)) for _ in range(2))
    b.pset(b.type("IfcPavementType", [typed]), "Pset_PavementCommon", NominalThicknessEnd=(300.0, "IfcLengthMeasure"))
    assert END not in filled(b, plain, NominalThicknessEnd="300 mm")
    assert filled(b, typed)[END] == 0.2


def test_a_pavement_without_a_shape_is_measured_through_its_courses(b):
    pavement = b.element("IfcPavement")
    lanes = [shaped(b, "IfcCourse", layer(b, 40, 3.5, 0.05, left=left), parent=pavement) for left in (-3.5, 0)]
    shaped(b, "IfcCourse", layer(b, 40, 7, 0.4, -0.05, flank=1.5), parent=pavement)
    shaped(b, "IfcKerb", layer(b, 40, 0.2, 0.3, 0.1, left=5), parent=pavement)
    assert filled(b, pavement) == {THICKNESS: 0.45, WIDTH: 8.2, LENGTH: 40}
    assert b.project().store.readings(lanes[0])[WIDTH].value == 3.5
    b.element("IfcCourse", parent=pavement)
    assert measured(b, pavement)[THICKNESS] == "One of its courses has no shape"


def test_an_aggregation_cycle_is_not_measured(b):
    pavement = b.element("IfcPavement")
    b.aggregate(shaped(b, "IfcCourse", layer(b), parent=pavement), [pavement])
    assert measured(b, pavement)[THICKNESS] == "Its shape cannot be built"


def test_a_project_in_feet_and_degrees_gets_round_numbers():
    b = Builder(units=("ft", "deg"))
    course = shaped(b, "IfcCourse", layer(b, 100 * 0.3048, 12 * 0.3048, 1.25 * 0.0254))
    column = shaped(b, "IfcColumn", extrusion(b), turned=frame(75, 30))
    project = b.project()
    project.apply(plan_from_shape(project))
    stored = [oracle.raw(course, "Pset_CourseCommon", name) for name in (LENGTH, WIDTH, THICKNESS)]
    assert stored == [100, 12, approx(1.25 / 12, rel=1e-12)]
    assert [oracle.raw(column, "Pset_ColumnCommon", name) for name in ("Slope", "Roll")] == [75, 30]


@pytest.mark.parametrize("schema", SCHEMAS)
def test_the_command_previews_and_fills_only_the_selection(schema, tmp_path):
    b = Builder(schema, ("mm", "deg"))
    column, other = (b.element("IfcColumn", size=(0.3, 0.5, 3)) for _ in range(2))
    path, out = b.save(tmp_path), tmp_path / "out.ifc"
    assert "90°" in castway("measure", path, "--dry-run").out
    assert castway("measure", path, "-o", out, "--select", column.GlobalId).status == 0
    file = open_file(out).file
    names = ["Slope"] if schema == "IFC2X3" else ["Slope", "Roll"]
    changed = oracle.differences(oracle.snapshot(b.file), oracle.snapshot(file))
    assert changed == {(column.id(), "Pset_ColumnCommon", name) for name in names}
    assert not oracle.sets_of(file.by_id(other.id()))
    assert not oracle.departures(file)


def test_a_selection_without_anything_to_measure_is_refused(b):
    beam, column = b.element(), b.element("IfcColumn")
    with pytest.raises(CastwayError, match="no column, pavement or course"):
        plan_from_shape(b.project(), [beam])
    assert len(plan_from_shape(b.project(), [beam, column]).remarks()) == 2


def test_the_sample_roads_courses_measure_as_drawn():
    project = Project(open_file(real_model("road-courses")).file)
    project.apply(plan_from_shape(project))
    for course in project.file.by_type("IfcCourse"):
        expected = {THICKNESS: 0.08 if "binder" in course.Name else 0.04}
        if "parking" not in course.Name and "bridge" not in course.Name:
            expected |= {WIDTH: 3.6, LENGTH: 20}
        assert {name: reading.value for name, reading in project.store.readings(course).items()} == expected


@pytest.mark.parametrize("name", ["revit-columns-ifc4", "revit-structure-2x3"])
def test_revits_columns_all_stand_upright(name):
    project = Project(open_file(real_model(name)).file)
    slopes = [change.new for change in plan_from_shape(project).changes if change.field.name == "Slope"]
    assert slopes == [math.pi / 2] * len(project.file.by_type("IfcColumn"))

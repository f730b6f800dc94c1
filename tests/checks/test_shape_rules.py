import numpy as np
import pytest

from castway.checks.shape_rules import find
from castway.ifc.files.model_file import open_file
from castway.measuring.filling import plan_from_shape
from castway.measuring.measures import Tolerances
from castway.project.project import Project
from support.models import Builder, put, real_model
from support.roads import ANGLE, RECTANGLE, extrusion, frame, layer, loft, ring, shaped


@pytest.fixture(params=[("mm", "rad"), ("ft", "deg")], ids="-".join)
def b(request):
    return Builder(units=request.param)


def findings(b, element, **stated):
    project = b.project()
    put(project, element, **stated)
    return list(find(project, [element]))


def found(b, element, **stated):
    return [(finding.rule, finding.property) for finding in findings(b, element, **stated)]


def test_slope_counts_from_the_horizontal(b):
    column = shaped(b, "IfcColumn", extrusion(b), turned=frame(80))
    for true in "80°", "80.4°", "100°", "-80°":
        assert not found(b, column, Slope=true)
    assert found(b, column, Slope="79.3°") == [("shape-angle", "Slope")]
    (finding,) = findings(b, column, Slope="10°")
    assert finding.severity == "info"
    assert "Slope is 10°, and the shape gives 80°: count from the horizontal" in finding.message


@pytest.mark.parametrize(
    ("profile", "true", "false"),
    [
        ({}, ["30°", "210°", "-150°", "30.4°"], ["0°", "120°", "-30°", "31°"]),
        ({"size": (0.4, 0.4)}, ["30°", "120°", "-60°"], ["75°"]),
        ({"outline": ANGLE}, ["30°", "-330°"], ["210°", "120°"]),
    ],
    ids=["rectangle", "square", "angle"],
)
def test_roll_allows_for_the_profiles_symmetry(b, profile, true, false):
    column = shaped(b, "IfcColumn", extrusion(b, **profile), turned=frame(90, 30))
    assert [roll for roll in (*true, *false) if found(b, column, Roll=roll) == [("shape-angle", "Roll")]] == false


def test_a_mesh_is_checked_up_to_a_quarter_turn_and_any_roll_suits_a_round_column(b):
    baked = shaped(b, "IfcColumn", loft(b, np.array([ring(RECTANGLE, 0), ring(RECTANGLE, 3)]) @ frame(90, 30)))
    assert not found(b, baked, Roll="120°")
    assert found(b, baked, Roll="0°") == [("shape-angle", "Roll")]
    circle = [(0.2 * np.cos(a), 0.2 * np.sin(a)) for a in np.linspace(0, 2 * np.pi, 16, endpoint=False)]
    assert not found(b, shaped(b, "IfcColumn", loft(b, [ring(circle, 0), ring(circle, 3)])), Roll="7°")


@pytest.mark.parametrize(
    ("name", "near", "off"),
    [
        ("NominalThickness", "200.9 mm", "202 mm"),
        ("NominalWidth", "7.03 m", "7.1 m"),
        ("NominalLength", "20.09 m", "19.8 m"),
    ],
)
def test_a_size_that_differs_from_the_shape(b, name, near, off):
    course = shaped(b, "IfcCourse", layer(b, fall=0.025))
    assert not found(b, course, **{name: near})
    assert found(b, course, **{name: off}) == [("shape-size", name)]


def test_every_true_reading_of_a_size_passes(b):
    assert not found(b, shaped(b, "IfcCourse", layer(b)), NominalWidth="20 m", NominalLength="7 m")
    assert not found(b, shaped(b, "IfcCourse", layer(b, 100, radius=50, left=0)), NominalLength="100 m")
    assert not found(b, shaped(b, "IfcCourse", layer(b, 100, grade=0.15)), NominalLength="101.12 m")
    bank = shaped(b, "IfcPavement", layer(b, thickness=0.6, flank=1.5))
    assert not found(b, bank, NominalWidth="7 m", NominalThickness="600 mm")
    assert not found(b, bank, NominalWidth="8.8 m")
    assert found(b, bank, NominalWidth="6.8 m") == [("shape-size", "NominalWidth")]


def test_a_transition_is_checked_at_both_ends(b):
    pavement = shaped(b, "IfcPavement", layer(b, thickness=(0.2, 0.3)))
    start, end = ("shape-size", "NominalThickness"), ("shape-size", "NominalThicknessEnd")
    assert found(b, pavement, NominalThickness="200 mm") == [end]
    assert not found(b, pavement, NominalThicknessEnd="300 mm")
    assert found(b, pavement, NominalThicknessEnd="280 mm") == [end]
    assert found(b, pavement, NominalThickness="250 mm", NominalThicknessEnd="300 mm") == [start]
    assert found(b, pavement, NominalThickness="300 mm", NominalThicknessEnd="200 mm") == [start, end]
    even = shaped(b, "IfcPavement", layer(b))
    assert found(b, even, NominalThickness="200 mm", NominalThicknessEnd="300 mm") == [end]


def test_a_transition_far_from_its_placement_may_run_either_way(b):
    pavement = shaped(b, "IfcPavement", layer(b, thickness=(0.2, 0.3), left=100))
    assert not found(b, pavement, NominalThickness="300 mm", NominalThicknessEnd="200 mm")
    assert found(b, pavement, NominalThicknessEnd="300 mm") != []


def test_what_cannot_be_measured_says_why_and_only_where_a_value_is_stated(b):
    bare = b.element("IfcCourse", "Base")
    assert not list(find(b.project(), [bare]))
    (finding,) = findings(b, bare, NominalThickness="200 mm", NominalWidth="7 m")
    assert (finding.rule, finding.severity) == ("not-measured", "info")
    assert finding.message == "IfcCourse 'Base': NominalThickness, NominalWidth not measured: It has no shape"


def test_a_size_that_varies_confirms_nothing_and_refutes_what_lies_outside():
    b = Builder()
    course = shaped(b, "IfcCourse", layer(b, thickness=(0.1, 0.2)))
    assert found(b, course, NominalThickness="150 mm") == [("not-measured", "NominalThickness")]
    (finding,) = findings(b, course, NominalThickness="250 mm")
    assert finding.message.endswith("NominalThickness is 250 mm, and the shape gives 100 mm to 200 mm")


def test_a_project_sets_its_own_tolerance(b):
    column = shaped(b, "IfcColumn", extrusion(b))
    project = b.project()
    project.settings.plan(plan := project.plan(), Tolerances(angle_degrees=2))
    project.apply(plan)
    assert not found(b, column, Slope="88.5°")
    assert found(b, column, Slope="87.5°")


def test_revits_slope_of_zero_is_noted_until_it_is_filled_from_the_shape():
    project = Project(open_file(real_model("revit-structure-2x3")).file)
    columns = project.file.by_type("IfcColumn")
    assert [(f.rule, f.property) for f in find(project, columns)] == [("shape-angle", "Slope")] * 7
    project.apply(plan_from_shape(project))
    assert not list(find(project, columns))


def test_a_road_without_geometry_is_not_measured():
    project = Project(open_file(real_model("road-pavements-rc3")).file)
    assert [finding.rule for finding in find(project, project.file.by_type("IfcElement"))] == ["not-measured"] * 60

"""The data rules. Numbered tests are the scenarios from public bug reports."""

import math

import pytest

from castway.common.messages import CastwayError
from castway.project.editing import plan_copy, plan_set
from castway.psets.coverage import FABRICATION, GENERAL, PRODUCTION
from castway.psets.fields import find_field
from castway.psets.values import Document
from support import oracle
from support.models import SCHEMAS, Builder, put
from support.oracle import own, raw

COLUMN = "Pset_ColumnCommon"


def get(project, element, name):
    return project.get(element, project.field(name))


def pascal(value):
    return (float(value), "IfcPressureMeasure")


@pytest.fixture(params=SCHEMAS)
def b(request):
    """A model that must come out of each test as sound as it went in."""
    builder = Builder(request.param, ("mm", "Pa", "rad"))
    yield builder
    assert not oracle.orphans(builder.file)
    assert not oracle.schema_errors(builder.file)


def test_scenario_01_an_edit_reaches_the_whole_selection_and_names_what_it_skips():
    b = Builder("IFC4")
    elements = [b.element(name) for name in ("IfcColumn", "IfcColumn", "IfcBeam")] + [b.element("IfcDoor", "Gate")]
    b.pset(elements[0], GENERAL, PieceMark="A")
    b.pset(elements[1], GENERAL, PieceMark="B")
    project = b.project()
    plan = put(project, elements, LiftingStrength="25 MPa")
    assert [get(project, e, "LiftingStrength") for e in elements] == [25e6, 25e6, 25e6, None]
    assert plan.remarks() == ["Skipped 1 (Gate, Level 1): LiftingStrength does not apply"]
    assert [get(project, e, "PieceMark") for e in elements[:2]] == ["A", "B"]
    put(project, elements, Status="new")
    for element in elements:
        assert raw(element, f"Pset_{element.is_a()[3:]}Common", "Status") == ["NEW"]


def test_scenario_02_an_edit_or_a_copy_leaves_the_type_alone(b):
    beams = [b.element() for _ in range(3)]
    beam_type = b.type("IfcBeamType", beams)
    b.pset(beam_type, GENERAL, LiftingStrength=pascal(20e6))
    project = b.project()
    put(project, beams[0], LiftingStrength="25 MPa")
    project.apply(plan_copy(project, beams[0], beams[:2], [find_field("LiftingStrength")]))
    assert [get(project, e, "LiftingStrength") for e in (*beams, beam_type)] == [25e6, 25e6, 20e6, 20e6]
    put(project, beams[0], LiftingStrength="")
    assert get(project, beams[0], "LiftingStrength") == 20e6
    assert not oracle.sets_of(beams[0])


def test_an_edit_on_the_type_reaches_the_occurrences_without_an_override(b):
    beams = [b.element() for _ in range(2)]
    beam_type = b.type("IfcBeamType", beams)
    project = b.project()
    put(project, beams[1], LiftingStrength="25 MPa")
    project.apply(plan_set(project, beams[:1], {"LiftingStrength": "30 MPa"}, on_type=True))
    assert raw(beam_type, GENERAL, "LiftingStrength") == 30e6
    assert [get(project, e, "LiftingStrength") for e in beams] == [30e6, 25e6]
    assert not plan_set(project, beams[:1], {"LiftingStrength": "30 MPa"})


def test_scenario_03_a_shared_set_is_unshared(b):
    beams = [b.element() for _ in range(3)]
    b.pset(beams, GENERAL, LiftingStrength=pascal(20e6), Unknown="kept")
    before = oracle.snapshot(b.file)
    put(b.project(), beams[0], ManufacturingToleranceClass="A")
    changed = oracle.differences(before, oracle.snapshot(b.file))
    assert changed == {(beams[0].id(), GENERAL, "ManufacturingToleranceClass")}


def test_those_who_stay_in_a_shared_set_are_not_read_again(b):
    beams = [b.element() for _ in range(3)]
    b.pset(beams, GENERAL, PieceMark="A")
    project = b.project()
    for beam, mark, expected in zip(beams, "BCD", ("BAA", "BCA", "BCD"), strict=True):
        revision = project.revision
        put(project, beam, PieceMark=mark)
        assert project.affected_since(revision) == {beam.id()}
        assert "".join(get(project, each, "PieceMark") for each in beams) == expected
    assert not oracle.orphans(b.file)


@pytest.mark.parametrize("value", ["30 MPa", ""])
def test_scenario_04_a_property_shared_by_two_sets_stays_in_the_other(value):
    b = Builder("IFC4", ("m", "Pa"))
    first, second = b.element(), b.element()
    strength = b.single("LiftingStrength", *pascal(20e6))
    b.pset(first, GENERAL, strength)
    b.pset(second, GENERAL, strength)
    put(b.project(), first, LiftingStrength=value)
    assert raw(first, GENERAL, "LiftingStrength") == (30e6 if value else None)
    assert raw(second, GENERAL, "LiftingStrength") == 20e6
    assert not oracle.orphans(b.file)


def test_scenario_05_the_occurrence_overrides_property_by_property():
    b = Builder("IFC4")
    beam = b.element()
    b.pset(b.type("IfcBeamType", [beam]), GENERAL, LiftingStrength=pascal(20e6))
    b.pset(beam, GENERAL, PieceMark="B1")
    readings = b.project().store.readings(beam)
    assert {name: (r.value, r.inherited) for name, r in readings.items()} == {
        "PieceMark": ("B1", False),
        "LiftingStrength": (20e6, True),
    }


def test_scenario_06_values_in_duplicate_sets_are_seen_and_edited_together():
    b = Builder("IFC4", ("m", "Pa"))
    beam = b.element()
    b.pset(beam, GENERAL, PieceMark="B1")
    b.pset(beam, GENERAL, PieceMark="B1", LiftingStrength=pascal(20e6))
    project = b.project()
    assert get(project, beam, "LiftingStrength") == 20e6
    put(project, beam, PieceMark="B2")
    assert [c[3] for c in oracle.snapshot(b.file)[beam.id(), GENERAL, "PieceMark"]] == [("IfcLabel", "B2")] * 2


def test_scenario_07_an_empty_set_is_filled_and_the_last_value_takes_the_set_along(b):
    beam = b.element()
    b.pset(beam, GENERAL)
    project = b.project()
    put(project, beam, CornerChamfer="10 mm")
    assert len(oracle.sets_of(beam)) == 1
    put(project, beam, CornerChamfer=None)
    assert not b.file.by_type("IfcPropertySet")


def test_scenario_08_numbers_are_exact_and_equal_values_write_nothing(b):
    beam, project = b.element(), b.project()
    values = {"TendonRelaxation": "0.025", "InitialTension": "1395 MPa", "CornerChamfer": "12.7 mm"}
    put(project, beam, **values)
    assert [raw(beam, GENERAL, name) for name in values] == [0.025, 1395000000, 12.7]
    assert not plan_set(project, [beam], values)


def test_scenario_09_a_property_keeps_its_own_unit(b):
    beam = b.element()
    b.pset(beam, GENERAL, LiftingStrength=(4000.0, "IfcPressureMeasure", "psi"))
    project, field = b.project(), find_field("LiftingStrength")
    reading = project.read(beam, field)
    assert reading.value == pytest.approx(27.579e6, rel=1e-4)
    assert project.store.show(field, reading.value, reading) == "4000 psi"
    put(project, beam, LiftingStrength="4.5 ksi")
    assert raw(beam, GENERAL, "LiftingStrength") == 4500
    assert own(beam, GENERAL, "LiftingStrength").Unit.Name == "psi"


def test_without_a_project_unit_si_is_written_with_its_unit():
    b = Builder("IFC4")
    beam, units = b.element(), str(b.root.UnitsInContext)
    put(b.project(), beam, LiftingStrength="25 MPa")
    assert raw(beam, GENERAL, "LiftingStrength") == 25e6
    assert own(beam, GENERAL, "LiftingStrength").Unit.Name == "PASCAL"
    assert str(b.root.UnitsInContext) == units


@pytest.mark.parametrize(("unit", "stored"), [("rad", math.pi / 6), ("deg", 30)])
def test_scenario_11_angles_follow_the_project_and_ratios_do_not(unit, stored):
    b = Builder(units=("m", unit))
    column, pavement, project = b.element("IfcColumn"), b.element("IfcPavement"), b.project()
    put(project, column, Slope="30°")
    put(project, pavement, StructuralSlope="1:2")
    assert raw(column, COLUMN, "Slope") == pytest.approx(stored, rel=1e-14)
    assert raw(pavement, "Pset_PavementCommon", "StructuralSlope") == 0.5


def test_scenario_12_an_edit_writes_the_right_measure():
    b = Builder("IFC4")
    column = b.element("IfcColumn")
    b.pset(column, COLUMN, Roll=(0.1, "IfcReal"))
    put(b.project(), column, Roll=0.2)
    assert own(column, COLUMN, "Roll").NominalValue.is_a() == "IfcPlaneAngleMeasure"


def test_scenario_13_a_decimetre_project():
    b = Builder(units=("dm",))
    beam = b.element()
    put(b.project(), beam, CornerChamfer="20 mm")
    assert raw(beam, GENERAL, "CornerChamfer") == 0.2


def test_scenarios_14_15_status_is_read_in_any_form_and_written_enumerated():
    b = Builder("IFC4")
    single, bare = b.element("IfcColumn"), b.element("IfcColumn")
    b.pset(single, COLUMN, Status="Existing")
    b.pset(bare, COLUMN, b.enumerated("Status", "EXISTING"))
    project = b.project()
    assert get(project, single, "Status") == get(project, bare, "Status") == "EXISTING"
    put(project, [single, bare], Status="temporary")
    assert raw(single, COLUMN, "Status") == raw(bare, COLUMN, "Status") == ["TEMPORARY"]
    assert not oracle.departures(b.file)


def test_scenario_16_several_statuses_survive_another_edit():
    b = Builder("IFC4")
    column = b.element("IfcColumn")
    b.pset(column, COLUMN, b.enumerated("Status", "EXISTING", "TEMPORARY"))
    put(b.project(), column, LoadBearing="yes")
    assert raw(column, COLUMN, "Status") == ["EXISTING", "TEMPORARY"]


def test_scenario_17_the_document_reference_is_created_changed_and_cleared(b):
    beam, project, name = b.element(), b.project(), "SupportDuringTransportDocReference"
    put(project, beam, **{name: "lift.pdf | D-1 | Lifting"})
    put(project, beam, CornerChamfer="10 mm")
    assert own(beam, GENERAL, name).PropertyReference.is_a("IfcDocumentReference")
    assert get(project, beam, name) == Document("lift.pdf", "D-1", "Lifting")
    put(project, beam, **{name: {"location": "b.pdf", "name": "B"}})
    assert get(project, beam, name) == Document("b.pdf", None, "B")
    put(project, beam, **{name: ""})
    assert not b.file.by_type("IfcDocumentReference")


def test_scenarios_18_19_dates():
    b = Builder("IFC4")
    beam, project = b.element(), b.project()
    put(project, beam, ActualProductionDate="2026-03-05")
    for text, cause in (("2026-02-30", "calendar"), ("03/04/26", "ambiguous")):
        with pytest.raises(CastwayError, match=cause):
            put(project, beam, ActualProductionDate=text)
    assert raw(beam, FABRICATION, "ActualProductionDate") == "2026-03-05T00:00:00"


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"LiftingStrength": "25 mm"}, "LiftingStrength: The unit 'mm' does not fit"),
        ({"LiftingStrength": "25"}, "needs a unit"),
        ({"LiftingStrenght": "25 MPa"}, "did you mean LiftingStrength"),
        ({"CornerChamfer": "0 mm"}, "greater than zero"),
        ({"LiftingStrength": float("nan")}, "out of range"),
        ({"Status": "old"}, "not one of"),
        ({"TypeDesignation": "x" * 256}, "255"),
        ({"StructuralSlope": "1:2"}, "does not apply to Beam"),
    ],
)
def test_one_bad_value_writes_nothing(b, values, cause):
    beam = b.element()
    before = oracle.records(b.file)
    with pytest.raises(CastwayError, match=cause):
        put(b.project(), beam, PieceMark="B1", **values)
    assert oracle.records(b.file) == before


def test_the_mark_goes_to_general_and_to_fabrication_only_where_it_has_a_copy():
    b = Builder("IFC4")
    with_copy, without = b.element(), b.element()
    b.pset(with_copy, FABRICATION, PieceMark="old")
    put(b.project(), [with_copy, without], PieceMark="B1", TypeDesignation="K")
    assert [raw(e, name, "PieceMark") for e in (with_copy, without) for name in (GENERAL, FABRICATION)] == [
        "B1", "B1", "B1", None,
    ]  # fmt: skip
    assert raw(without, GENERAL, "TypeDesignator") == "K"


def test_what_ifc2x3_lacks_goes_to_our_own_set_and_status_to_bonsais():
    b = Builder("IFC2X3")
    column = b.element("IfcColumn")
    put(b.project(), column, PieceMark="C1", ActualProductionDate="2026-03-05", SerialNumber="007", Status="new")
    assert raw(column, PRODUCTION, "PieceMark") == "C1"
    assert own(column, PRODUCTION, "ActualProductionDate").NominalValue.is_a() == "IfcLabel"
    assert raw(column, GENERAL, "SerialNumber") == "007"
    assert raw(column, "EPset_Status", "Status") == ["NEW"]


def test_sandwich_layers_are_edited_one_by_one(b):
    wall = b.element("IfcWall")
    inner, outer = (b.element("IfcBuildingElementPart", parent=wall) for _ in range(2))
    project = b.project()
    put(project, wall, PieceMark="W1")
    put(project, inner, LiftingStrength="20 MPa")
    put(project, outer, LiftingStrength="30 MPa")
    assert [raw(e, GENERAL, "LiftingStrength") for e in (wall, inner, outer)] == [None, 20e6, 30e6]


def test_a_pavement_without_a_shape_is_reached_through_its_courses():
    b = Builder()
    pavement = b.element("IfcPavement")
    course = b.element("IfcCourse", size=(10, 3, 0.1), parent=pavement)
    values = {"Status": "new", "NominalThickness": "100 mm", "Pset_PavementCommon.NominalThickness": "400 mm"}
    put(b.project(), course, **values)
    assert raw(pavement, "Pset_PavementCommon", "Status") == ["NEW"]
    assert raw(pavement, "Pset_PavementCommon", "NominalThickness") == 400
    assert raw(course, "Pset_CourseCommon", "NominalThickness") == 100


def test_a_plan_for_an_earlier_state_is_refused(b):
    beam, project = b.element(), b.project()
    plan = plan_set(project, [beam], {"CornerChamfer": "10 mm"})
    put(project, beam, CornerChamfer="20 mm")
    with pytest.raises(CastwayError, match="changed since the preview"):
        project.apply(plan)


def test_scenario_26_one_undo_restores_values_and_sharing(b):
    beams = [b.element() for _ in range(60)]
    b.pset(beams, GENERAL, LiftingStrength=pascal(20e6))
    project, before = b.project(), oracle.records(b.file)
    put(project, beams[:50], LiftingStrength="25 MPa", Status="new")
    after = oracle.records(b.file)
    b.file.undo()
    assert oracle.records(b.file) == before
    assert get(project.sync(), beams[0], "LiftingStrength") == 20e6
    b.file.redo()
    assert oracle.records(b.file) == after
    assert get(project.sync(), beams[0], "LiftingStrength") == 25e6

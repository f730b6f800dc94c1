"""Reading and adopting what vendors store."""

import pytest

from castway.common.messages import CastwayError
from castway.production.stages import stage_of
from castway.production.suppliers.adopt import plan_adopt
from castway.production.suppliers.mappings import Mapping, Mappings
from castway.production.suppliers.vendor import mark_of, status_of, vendor_value
from castway.psets.coverage import GENERAL, PRODUCTION
from support import oracle
from support.models import SAVABLE_NAMES, SCHEMAS, Builder, put
from support.suppliers import CastUnit, made_of, quantities, supplied

PRECAST = "Precast concrete"


@pytest.fixture(params=SCHEMAS)
def b(request):
    return Builder(request.param)


def get(project, element, name):
    return project.get(element, project.field(name))


def adopted(b, *mappings, **options):
    project = b.project()
    project.settings.plan(plan := project.plan(), Mappings(mappings))
    project.apply(plan)
    return project, project.apply(plan_adopt(project, **options))


@pytest.mark.parametrize("name", SAVABLE_NAMES)
def test_adopting_adds_no_departure_touches_nothing_else_and_happens_once(name):
    project = supplied(name)
    file = project.file
    before, departures, pieces = oracle.snapshot(file), oracle.departures(file), len(project.pieces.among(None))
    plan = project.apply(plan_adopt(project))
    after = oracle.snapshot(file)
    assert oracle.departures(file) <= departures
    assert {key: after.get(key) for key in before} == before
    assert len(file.history) == bool(plan)
    assert len(project.pieces.among(None)) == pieces
    assert not plan_adopt(project, overwrite=True)


@pytest.mark.parametrize(("name", "pieces", "marks"), [("tekla-bands", 94, 48), ("geelen-floor", 25, 25)])
def test_marks_are_adopted(name, pieces, marks):
    project = supplied(name)
    project.apply(plan_adopt(project))
    found = [(oracle.raw(p.carrier, PRODUCTION, "PieceMark"), p.root.Tag) for p in project.pieces.among(None)]
    assert (len(found), len(set(found))) == (pieces, marks)
    assert all(mark == tag for mark, tag in found)


def test_weight_and_concrete_class_are_the_pieces_and_not_an_inserts():
    project = supplied("tekla-balconies")
    plan = project.apply(plan_adopt(project))
    pieces = project.pieces.among(None)
    assert [round(get(project, p.members[-1], "ElementWeight")) for p in pieces] == [3576, 2003, 2002]
    assert {get(project, p.root, "StrengthClass") for p in pieces} == {"C45/55"}
    assert "Tekla Assembly.Assembly/Cast unit weight" in {change.note for change in plan.changes}


@pytest.mark.parametrize("name", ["archicad-hollowcore", "revit-structure-2x3"])
def test_ids_are_no_marks_and_statuses_reach_all_elements(name):
    project = supplied(name)
    slabs = project.file.by_type("IfcSlab")
    assert {mark_of(project, piece) for piece in project.pieces.among(None)} == {None}
    assert {status_of(project, slab) for slab in slabs} == {"NEW"}
    project.apply(plan_adopt(project))
    assert all(oracle.raw(slab, "EPset_Status", "Status") == ["NEW"] for slab in slabs)


@pytest.mark.parametrize(
    ("tag", "is_mark"),
    [
        ("B-12", True), ("7", True), ("301", True), ("K/9010", True), ("柱1", True), ("W/9005(?)", False), (" ", False),
        ("507114", False), ("507114:2", False), ("ID551be012-0000-056e-3134-323738393132", False),
        ("{C972D2F8-0E40-4EFC-A678-50E93A405201}", False), ("1L4Hkk0002_Z4qCZSnE3aq", False),
    ],
)  # fmt: skip
def test_a_tag_is_a_mark_unless_it_is_an_id(tag, is_mark):
    b = Builder()
    beam, project = made_of(b, PRECAST, Tag=tag), b.project()
    assert mark_of(project, project.pieces.of(beam)) == (tag if is_mark else None)


def test_a_differing_value_stays_unless_overwriting_is_asked_for(b):
    unit, project = CastUnit(b, "C1"), b.project()
    put(project, unit.root, PieceMark="mine")
    plan = project.apply(plan_adopt(project))
    assert [skip.reason for skip in plan.skipped] == ["PieceMark is 'mine', and differs from 'C1' in Tag"]
    assert mark_of(project, project.pieces.of(unit.root)) == "mine"
    project.apply(plan_adopt(project, overwrite=True))
    assert get(project, unit.root, "PieceMark") == "C1"


def test_only_the_selection_is_adopted(b):
    first, second = CastUnit(b, "C1"), CastUnit(b, "C2")
    project, _ = adopted(b, elements=[first.anchor, b.storey])
    assert [get(project, unit.root, "PieceMark") for unit in (first, second)] == ["C1", None]


def test_an_insert_lends_the_piece_nothing(b):
    unit = CastUnit(b, None)
    b.pset(unit.insert, "Tekla Assembly", **{"Assembly/Cast unit Mark": "H1", "ACN": (5, "IfcInteger")})
    project, plan = adopted(b)
    assert [change.field.name for change in plan.changes] == ["StrengthClass"]
    assert vendor_value(project, unit.insert, project.field("PieceMark")) is None


def test_teklas_control_number_and_dates(b):
    unit = CastUnit(b)
    b.pset(
        unit.main, "Workflow", ACN=(12.0, "IfcReal"), ACTUAL_END_F=(1772668800, "IfcInteger"),
        ACTUAL_END_E=(0, "IfcInteger"), PLANNED_START_E="01.04.2026", PLANNED_END_F="03/04/2026",
    )  # fmt: skip
    project, plan = adopted(b)
    names = ("SerialNumber", "ActualProductionDate", "ActualErectionDate", "PlannedErectedDate", "PlannedProducedDate")
    assert [get(project, unit.root, n) for n in names] == [
        "12",
        "2026-03-05T00:00:00",
        None,
        "2026-04-01T00:00:00",
        None,
    ]
    assert stage_of(project, unit.main).name == "Produced"
    assert ["ambiguous" in skip.reason for skip in plan.skipped] == [True]


def test_the_parts_weights_are_summed_only_when_all_concrete_has_one():
    b = Builder("IFC4", ("mm", "g"))
    whole, partial = CastUnit(b), CastUnit(b)
    for part, grams in ((whole.main, 2e6), (whole.corbel, 6e4), (whole.anchor, 500.0), (partial.main, 2e6)):
        quantities(b, part, NetWeight=grams)
    project, _ = adopted(b)
    assert [get(project, unit.root, "ElementWeight") for unit in (whole, partial)] == [2060.5, None]


def test_standard_sets_on_an_assembly_are_copied_to_the_carrier(b):
    unit = CastUnit(b, None)
    b.pset(unit.root, GENERAL, PieceMark="A1", LiftingStrength=(25.0, "IfcPressureMeasure", "MPa"))
    project, _ = adopted(b)
    assert [project.store.get(unit.main, project.field(n)) for n in ("PieceMark", "LiftingStrength")] == ["A1", 25e6]


@pytest.mark.parametrize(
    ("set_name", "values", "status"),
    [
        ("AC_Pset_RenovationAndPhasing", {"Renovation Status": "To Be Demolished"}, "DEMOLISH"),
        ("AC_Pset_RenovationAndPhasing", {"Umbau-Status": "Bestand"}, "EXISTING"),
        ("Phasing", {"Phase Created": "Existing", "Phase Demolished": "None"}, "EXISTING"),
        ("Phasing", {"Phase Created": "Existing", "Phase Demolished": "New Construction"}, "DEMOLISH"),
        ("Phasing", {"Phase Created": "Phase 1", "Phase Demolished": "Phase 1"}, "TEMPORARY"),
        ("Phasen", {"Phase erstellt": "Neue Konstruktion"}, "NEW"),
        ("Phasing", {"Phase Created": "East wing"}, None),
        ("Tekla Common", {"Phase": "1"}, None),
    ],
)
def test_renovation_status_and_phases(set_name, values, status):
    b = Builder("IFC4")
    b.pset(door := b.element("IfcDoor"), set_name, **values)
    project = b.project()
    assert status_of(project, door) == status
    put(project, door, Status="other")
    assert status_of(project, door) == "OTHER"


def test_a_projects_own_mappings_come_first(b):
    beam = made_of(b, PRECAST, name="B7", Tag="T1")
    b.pset(beam, "Works 2", Lift=(18.5, "IfcReal"), Cast="03/04/2026", State="weg")
    project, _ = adopted(
        b,
        Mapping("", "name", "PieceMark"),
        Mapping("works*", "LIFT", "LiftingStrength", unit="MPa"),
        Mapping("*", "Cast", "ProducedDate", unit="dmy"),
        Mapping("Works 2", "State", "Status", values="weg=DEMOLISH; blijft=EXISTING"),
    )
    names = ("PieceMark", "LiftingStrength", "ActualProductionDate", "Status")
    assert [get(project, beam, name) for name in names] == ["B7", 18.5e6, "2026-04-03T00:00:00", "DEMOLISH"]


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        (("S", "P", "PieceMarc"), "did you mean PieceMark"),
        (("S", "P", "LiftingStrength", "kg"), "The unit kg does not fit"),
        (("", "Colour", "PieceMark"), "is not one of Name"),
        (("S", "P", "Status", "", "new"), "NAME=VALUE"),
        (("S", "P", "PaintedDate"), "mappings cannot be used"),
    ],
)
def test_a_bad_mapping_is_refused(mapping, cause):
    with pytest.raises(CastwayError, match=cause):
        adopted(Builder(), Mapping(*mapping))


def test_one_unusable_vendor_value_does_not_stop_the_rest(b):
    long, short = CastUnit(b, "M-" * 200), CastUnit(b, "C2")
    project, plan = adopted(b)
    assert [get(project, unit.root, "PieceMark") for unit in (long, short)] == [None, "C2"]
    assert "IFC allows 255" in plan.skipped[0].reason

import itertools

import pytest

from castway.checks.run import check
from castway.checks.waivers import WAIVERS_SET, plan_waive
from castway.production.stages import plan_chain, plan_planned, plan_stage, stage_of, standing_of
from castway.production.suppliers.mappings import Mapping, Mappings
from castway.project.chain import Chain
from castway.psets.coverage import GENERAL, PRODUCTION
from castway.psets.values import Document
from support import oracle
from support.issues import Issue, carried, guid, staged, states, value
from support.models import SCHEMAS, put


@pytest.fixture
def old():
    return Issue(1)


@pytest.fixture
def new():
    issue = Issue(2)
    yield issue
    assert not oracle.orphans(issue.file)


@pytest.mark.parametrize(("source", "target"), list(itertools.product(SCHEMAS, repeat=2)))
def test_everything_entered_crosses_schemas_and_units(source, target):
    old, new = Issue(1, source, ("mm", "MPa", "deg")), Issue(2, target, ("ft", "psi", "rad"))
    earlier, later = old.plank("P1"), new.plank("P1")
    old.pset(earlier, PRODUCTION, Bed="B4", Lifts=(3, "IfcInteger"), Sag=(12.0, "IfcLengthMeasure"))
    old.pset(earlier, WAIVERS_SET, Waivers=('{"implausible": "agreed"}', "IfcText"))
    project = old.project()
    project.apply(plan_chain(project, [*project.chain.stages, project.chain.new_stage("Grouted")]))
    values = {"LiftingStrength": 25e6, "CornerChamfer": 0.0127, "TypeDesignation": "HC", "SerialNumber": "007"}
    values |= {"PieceMark": "Ours", "Status": "NEW", "SupportDuringTransportDocReference": Document("a.pdf", "A", "A")}
    put(project, earlier, **values)
    staged(staged(project, [earlier]), [earlier], "Grouted", "2026-04-01")
    project.apply(plan_planned(project, [earlier], "Shipped", "2026-03-20"))
    project.apply(plan_stage(project, [earlier], "On hold", "2026-04-02", "Cracked"))

    reissue = carried(project, new)
    assert (states(reissue), reissue.plan.skipped) == (["same"], [])
    for name, expected in values.items():
        assert value(new, later, name) == (pytest.approx(expected) if isinstance(expected, float) else expected)
    assert new.project().chain == project.chain
    assert standing_of(new.project(), later) == standing_of(project, earlier)
    stored = [oracle.raw(later, PRODUCTION, name) for name in ("Bed", "Lifts", "Sag", "HoldReason")]
    assert stored == ["B4", 3, pytest.approx(0.012 / 0.3048), "Cracked"]
    assert oracle.raw(later, WAIVERS_SET, "Waivers") == '{"implausible": "agreed"}'
    assert not (oracle.departures(new.file) or oracle.orphans(new.file) or oracle.schema_errors(new.file))


def test_an_unknown_property_keeps_its_kind_and_takes_its_unit_along(old, new):
    earlier, later = (
        [old.plank(f"P{n}", (0, 2 * n, 0)) for n in (1, 2)],
        [new.plank(f"P{n}", (0, 2 * n, 0)) for n in (1, 2)],
    )
    units = old.root.UnitsInContext
    units.Units = [*units.Units, old.file.createIfcSIUnit(None, "FORCEUNIT", "KILO", "NEWTON")]
    crew = old.file.createIfcPropertyListValue("Crew", None, [old.file.createIfcLabel(name) for name in "AB"])
    old.pset(earlier, PRODUCTION, crew, Pull=(80.0, "IfcForceMeasure"))
    new.pset(later, PRODUCTION, Yard="North")
    carried(old, new)
    for plank in later:
        assert [item[0] for item in oracle.own(plank, PRODUCTION, "Crew").ListValues] == ["A", "B"]
        assert oracle.own(plank, PRODUCTION, "Pull").Unit.Prefix == "KILO"
        assert oracle.raw(plank, PRODUCTION, "Yard") == "North"


def test_the_new_files_value_is_kept_and_listed_unless_overwritten(old, new):
    earlier, later = old.plank("P1"), new.plank("P1")
    put(old.project(), earlier, LiftingStrength="25 MPa", SerialNumber="7")
    put(new.project(), later, LiftingStrength="30 MPa")
    assert carried(old, new).kept == [(later, "LiftingStrength", "25 MPa", "30 MPa")]
    assert (value(new, later, "LiftingStrength"), value(new, later, "SerialNumber")) == (30e6, "7")
    assert not carried(old, new, overwrite=True).kept
    assert value(new, later, "LiftingStrength") == 25e6


def test_a_stage_that_is_kept_is_not_overtaken_by_carried_dates(old, new):
    earlier, later = old.plank("P1"), new.plank("P1")
    carried(staged(old.project(), [earlier]), staged(new.project(), [later], "Approved"))
    assert stage_of(new.project(), later).key == "Approved"


def test_a_vendors_new_word_beats_an_adopted_one_and_its_old_word_does_not_beat_the_user(old, new):
    earlier = [old.plank("P1", key=1), old.plank("P2", (0, 2, 0), key=2)]
    later = [new.plank("P1a", key=1), new.plank("P2", (0, 2, 0), key=2)]
    put(old.project(), earlier[0], PieceMark="P1")
    put(old.project(), earlier[1], PieceMark="Ours")
    assert carried(old, new).kept == [(later[0], "PieceMark", "P1", "P1a")]
    assert [value(new, plank, "PieceMark") for plank in later] == [None, "Ours"]
    carried(old, new, overwrite=True)
    assert value(new, later[0], "PieceMark") == "P1"


def test_the_users_own_mappings_hold_for_the_new_file_at_once(old, new):
    earlier, later = old.plank("P1"), new.plank("P1")
    old.pset(earlier, "Acme", Heft=(2000.0, "IfcMassMeasure"))
    new.pset(later, "Acme", Heft=(2100.0, "IfcMassMeasure"))
    project = old.project()
    project.settings.plan(plan := project.plan(), Mappings((Mapping("Acme", "Heft", "ElementWeight"),)))
    project.apply(plan)
    put(project, earlier, ElementWeight="2000 kg")
    assert carried(project, new).kept == [(later, "ElementWeight", "2000 kg", "2100 kg")]


def test_a_types_values_go_to_its_twin_or_else_to_the_elements(old, new):
    earlier, later = ([issue.plank(f"P{n}", (0, 2 * n, 0)) for n in range(3)] for issue in (old, new))
    put(old.project(), old.type("IfcSlabType", earlier), LiftingStrength="20 MPa")
    put(old.project(), earlier[1], LiftingStrength="25 MPa")
    slab_type = new.type("IfcSlabType", later[:2])
    assert not carried(old, new).kept
    assert [value(new, each, "LiftingStrength") for each in (slab_type, *later)] == [20e6, 20e6, 25e6, 20e6]
    assert not oracle.sets_of(later[0])


def test_each_layer_keeps_its_own_values(old, new):
    def sandwich(issue, order):
        wall = issue.element("IfcElementAssembly", "Sandwich", Tag="W1")
        sizes = {"outer": ((4, 0.07, 3), (0, 0, 0)), "inner": ((4, 0.15, 3), (0, 0.2, 0))}
        layers = {name: issue.element("IfcBuildingElementPart", "Layer", *sizes[name], wall) for name in order}
        issue.material(list(layers.values()), "Precast concrete")
        return layers

    earlier, later = sandwich(old, ["outer", "inner"]), sandwich(new, ["inner", "outer"])
    project = staged(old.project(), [earlier["outer"]])
    put(project, earlier["outer"], FormStrippingStrength="12 MPa")
    put(project, earlier["inner"], FormStrippingStrength="18 MPa")
    carried(project, new)
    assert [value(new, later[name], "FormStrippingStrength") for name in ("outer", "inner")] == [12e6, 18e6]
    assert value(new, later["outer"], "ActualProductionDate") == "2026-03-05T00:00:00"


def test_yes_and_no_are_carried_though_every_global_id_is_new(old, new):
    def build(issue):
        return [
            issue.plank("C1", material="Concrete"),
            issue.plank("P1", (0, 2, 0)),
            issue.plank("C2", (0, 4, 0), material="Concrete"),
        ]

    earlier, later = build(old), build(new)
    old.pset(earlier[0], PRODUCTION, IsPrecast=(True, "IfcBoolean"))
    old.pset(earlier[1], PRODUCTION, IsPrecast=(False, "IfcBoolean"))
    assert states(carried(staged(old.project(), [earlier[0], earlier[2]]), new)) == ["same", "same"]
    assert [piece.root for piece in new.project().pieces.among(None)] == [later[0], later[2]]


def test_a_yes_makes_one_piece_of_a_group_again(old, new):
    def build(issue):
        whole = issue.element("IfcElementAssembly", "Pair", Tag="A1")
        parts = [issue.element("IfcBeam", "Half", (3 + n, 0.3, 0.5), (0, n, 0), whole) for n in range(2)]
        issue.material(parts, "Concrete")
        return whole

    earlier, later = build(old), build(new)
    old.pset(earlier, PRODUCTION, IsPrecast=(True, "IfcBoolean"))
    assert states(carried(staged(old.project(), [earlier]), new)) == ["same"]
    (piece,) = new.project().pieces.among(None)
    assert (piece.root, stage_of(new.project(), piece.carrier).key) == (later, "Produced")


def test_what_the_supplier_now_casts_in_place_is_gone(old, new):
    earlier = old.plank("P1", key=1)
    new.plank("P1", key=1, material="Cast-in-place concrete")
    reissue = carried(staged(old.project(), [earlier]), new)
    assert (states(reissue), bool(reissue.plan)) == (["gone"], False)


def test_columns_pavements_and_courses_go_by_global_id():
    old, new = Issue(1, "IFC4X3"), Issue(2, "IFC4X3", ("m", "deg"))

    def build(issue):
        pavement = issue.element("IfcPavement")
        elements = [
            issue.element("IfcColumn"),
            pavement,
            issue.element("IfcCourse", parent=pavement),
            issue.element("IfcDoor"),
        ]
        for number, element in enumerate(elements):
            element.GlobalId = guid(number)
        return elements

    earlier, later = build(old), build(new)
    values = [("Slope", 1.5), ("NominalWidth", 7.0), ("NominalThickness", 0.04), ("Status", "DEMOLISH")]
    for element, (name, given) in zip(earlier, values, strict=True):
        put(old.project(), element, **{name: given})
    put(old.project(), old.element("IfcWindow", "Dropped"), Status="NEW")
    reissue = carried(old, new)
    assert [value(new, e, name) for e, (name, _) in zip(later, values, strict=True)] == pytest.approx(
        [v for _, v in values]
    )
    assert not reissue.entries
    assert reissue.plan.remarks() == ["Skipped 1 (Dropped): It has no counterpart in the new file"]


def test_a_value_that_cannot_be_written_is_named_and_stops_nothing(old, new):
    earlier, later = old.plank("P1"), new.plank("P1")
    old.pset(earlier, GENERAL, CornerChamfer=(-5.0, "IfcLengthMeasure"), LiftingStrength="strong", PieceMark="P1")
    assert len(carried(old, new).plan.skipped) == 2
    assert oracle.raw(later, GENERAL, "PieceMark") == "P1"


def test_the_new_files_own_settings_are_kept_unless_overwritten(old, new):
    for issue, name in (old, "Grouted"), (new, "Sealed"):
        project = issue.project()
        project.apply(plan_chain(project, [*project.chain.stages, project.chain.new_stage(name)]))
    assert [kept.property for kept in carried(old, new).kept] == [f"Castway_Settings.{Chain.KEY}"]
    assert new.project().chain.stages[-1].key == "Sealed"
    carried(old, new, overwrite=True)
    assert new.project().chain.stages[-1].key == "Grouted"


def test_the_waivers_of_both_files_hold(old, new):
    earlier, later = old.plank("P1"), new.plank("P1")
    for issue, plank, values in (old, earlier, {"CornerChamfer": "300 mm"}), (new, later, {"Twisting": "20°"}):
        put(project := issue.project(), plank, **values)
        findings = check(project).findings
        assert findings
        project.apply(plan_waive(project, findings, "Agreed with the engineer"))
    assert not carried(old, new).kept
    assert not check(new.project()).findings

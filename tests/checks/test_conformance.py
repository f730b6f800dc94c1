"""Names, kinds and measure types, against the Validation Service's tables."""

import pytest

from castway.checks.run import check
from castway.production.stages import plan_planned, plan_stage
from castway.psets.coverage import FABRICATION, GENERAL, PRODUCTION, STATUS_SET
from castway.psets.fields import Kind, all_fields
from support import oracle
from support.checking import found, moment, pressure
from support.models import SCHEMAS, Builder, put

COLUMN = "Pset_ColumnCommon"
TABLE_RULES = {
    "set-name", "applicability", "property-name", "other-schema", "property-kind", "measure-type", "enumeration",
    "sandwich-layer",
}  # fmt: skip
SAMPLES = {"IfcBoolean": True, "IfcLogical": True, "IfcCountMeasure": 1, "IfcInteger": 1}


def column_with(set_name, *properties, schema="IFC4X3", ifc_class="IfcColumn", **singles):
    b = Builder(schema, ("mm", "MPa", "rad"))
    b.pset(b.element(ifc_class, "C"), set_name, *(make(b) for make in properties), **singles)
    return b.project()


def by_the_table(b, definition, fault):
    """A property as a table's row defines it, or with one fault."""
    name, kind, data = definition["property_name"], definition["property_type"], definition["data_type"]
    name += "Of" * (fault == "name")
    if fault == "kind" or kind not in ("IfcPropertySingleValue", "IfcPropertyEnumeratedValue"):
        return b.file.create_entity("IfcPropertyListValue" if fault == "kind" else kind, name)
    if kind == "IfcPropertyEnumeratedValue":
        return b.enumerated(name, *(["UNHEARD_OF"] if fault == "value" else data["values"] or ["NEW"]))
    if fault == "value":
        return b.single(name, 1.0, "IfcLuminousFluxMeasure")
    measure = data["instance"]
    is_text = measure in ("IfcLabel", "IfcIdentifier", "IfcText", "IfcDateTime", "IfcDate")
    return b.single(name, "A" if is_text else SAMPLES.get(measure, 1.0), measure)


def is_sound(definition):
    """Some rows of the IFC4 table lack a type or a list, or have a sentence as their name."""
    data = definition["data_type"]
    return " " not in definition["property_name"] and data.get("instance") and data.get("values", True)


def departures_found(b):
    findings = check(b.project()).findings
    return {(f.element_id, f.set_name, f.property) for f in findings if f.rule in TABLE_RULES}


@pytest.mark.parametrize("fault", [None, "name", "kind", "value"])
@pytest.mark.parametrize("schema", SCHEMAS)
def test_scenario_28_every_property_is_judged_as_the_tables_do(schema, fault):
    b = Builder(schema)
    for name, row in oracle.table(schema).items():
        ifc_class, _, kind = row["applicable_entities"][0].partition("/")
        element = b.element(ifc_class, **({"PredefinedType": kind} if kind else {}))
        b.pset(element, name, *(by_the_table(b, d, fault) for d in row["property_definitions"] if is_sound(d)))
    expected = oracle.departures(b.file)
    assert bool(expected) == bool(fault)
    assert departures_found(b) == expected


@pytest.mark.parametrize("schema", SCHEMAS)
def test_scenario_28_every_set_applies_where_the_tables_say(schema):
    b, rows = Builder(schema), oracle.table(schema)
    classes = {name for row in rows.values() for name in row["applicable_entities"] if "/" not in name}
    holders = [b.rooted(name, name) for name in sorted(classes | {"IfcElementAssembly", "IfcWindow", "IfcBeamType"})]
    for name in rows:
        b.pset(holders, name)
    assert departures_found(b) == oracle.departures(b.file)


@pytest.mark.parametrize("name", ["Ramp", "Roof", "Stair"])
def test_load_bearing_is_known_where_ifc4_lists_a_sentence_for_its_name(name):
    project = column_with(f"Pset_{name}Common", schema="IFC4", ifc_class=f"Ifc{name}", LoadBearing=(True, "IfcBoolean"))
    assert found(project) == []


@pytest.mark.parametrize(
    ("set_name", "rule", "words"),
    [
        ("Pset_Factory", "set-name", "should not start with Pset"),
        ("Pset_ColumnCommom", "set-name", "did you mean Pset_ColumnCommon?"),
        ("PSET_COLUMNCOMMON", "set-name", "did you mean Pset_ColumnCommon?"),
        ("Pset_PavementCommon", "set-name", "exists in IFC4X3, but not in IFC4"),
        ("PSet_Revit_Constraints", "set-prefix", "should not start with Pset"),
        ("Pset_BeamCommon", "applicability", "does not apply to IfcColumn, but to IfcBeam"),
    ],
)
def test_a_wrong_set_is_one_finding(set_name, rule, words):
    (finding,) = check(column_with(set_name, schema="IFC4", FireRating="R60")).findings
    assert (finding.rule, finding.property) == (rule, None)
    assert words in finding.message
    assert finding.message.startswith("C, Level 1: ")


def test_a_custom_set_may_hold_anything():
    assert found(column_with("Presets", Roll="x" * 300)) == []


def test_a_set_is_limited_to_its_predefined_type_and_to_occurrences():
    b = Builder()
    right, wrong = (b.element("IfcEarthworksCut", n, PredefinedType=n) for n in ("PAVEMENTMILLING", "TRENCH"))
    b.pset([right, wrong], "Pset_PavementMillingCommon")
    beam = b.element()
    b.pset([beam, beam_type := b.type("IfcBeamType", [beam])], "Pset_InstallationOccurrence")
    b.pset(beam_type, "Pset_ManufacturerTypeInformation")
    assert [f.element_id for f in check(b.project()).findings] == [wrong.id(), beam_type.id()]


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_sandwich_layer_may_carry_the_general_set(schema):
    project = column_with(GENERAL, schema=schema, ifc_class="IfcBuildingElementPart", LiftingStrength=pressure(20))
    expected = [] if schema == "IFC2X3" else [("sandwich-layer", "info")]
    assert [(f.rule, f.severity) for f in check(project).findings] == expected


@pytest.mark.parametrize("schema", SCHEMAS)
def test_scenario_06_duplicate_sets_are_reported_and_their_values_are_checked(schema):
    b = Builder(schema, ("mm", "Pa"))
    beam = b.element()
    b.pset(beam, GENERAL, ManufacturingToleranceClass="A")
    b.pset(beam, GENERAL, LiftingStrength=pressure(15))
    assert found(b.project()) == [("duplicate-set", ""), ("implausible", "LiftingStrength")]


@pytest.mark.parametrize("schema", SCHEMAS)
def test_duplicate_custom_sets_count_only_where_the_schema_forbids_them(schema):
    b = Builder(schema)
    beam = b.element()
    b.pset(beam, "Dimensions", A="1")
    b.pset(beam, "Dimensions", B="2")
    quantities = b.rooted("IfcElementQuantity", "Sizes", Quantities=[b.file.createIfcQuantityCount("N", None, None, 1)])
    b.rooted("IfcRelDefinesByProperties", RelatedObjects=[beam], RelatingPropertyDefinition=quantities)
    b.pset(beam, "Sizes", A="1")
    assert found(b.project()) == ([] if schema == "IFC2X3" else [("duplicate-set", "")])


def test_a_property_twice_in_a_set():
    project = column_with(COLUMN, lambda b: b.single("FireRating", "R30"), FireRating="R60")
    (finding,) = check(project).findings
    assert (finding.rule, finding.fix) == ("duplicate-property", None)
    assert "'R30', 'R60'" in finding.message


def test_scenario_12_an_angle_as_a_real_names_both_types():
    (finding,) = check(column_with(COLUMN, Roll=(0.5, "IfcReal"))).findings
    assert (finding.rule, finding.severity, finding.property) == ("measure-type", "error", "Roll")
    assert finding.message.endswith("Roll is 0.5 as IfcReal, and should be IfcPlaneAngleMeasure")


def test_scenarios_14_and_15_status_is_enumerated_with_or_without_a_reference():
    assert found(column_with(COLUMN, Status="EXISTING")) == [("property-kind", "Status")]
    assert found(column_with(COLUMN, lambda b: b.enumerated("Status", "EXISTING", "TEMPORARY"))) == []
    assert found(column_with(COLUMN, lambda b: b.enumerated("Status", "Existing"))) == [("enumeration", "Status")]


@pytest.mark.parametrize("text", ["26.03.2024", "2024-03-26", "2024-02-30T00:00:00", "soon", "2024-03-26 10:00:00"])
def test_scenario_18_a_bad_date_is_a_finding(text):
    (finding,) = check(column_with(FABRICATION, ActualProductionDate=moment(text))).findings
    assert (finding.rule, finding.severity) == ("date-syntax", "error")
    assert text in finding.message


@pytest.mark.parametrize("text", ["2024-03-26T00:00:00", "2024-02-29T23:59:59.5+01:00", "2024-03-26T10:00:00Z"])
def test_a_good_date_passes(text):
    assert found(column_with(FABRICATION, ActualProductionDate=moment(text))) == []


@pytest.mark.parametrize(
    ("name", "trips", "passes", "rule"),
    [
        ("CornerChamfer", (0.0, "IfcPositiveLengthMeasure"), (2.0, "IfcPositiveLengthMeasure"), "positive-measure"),
        ("TendonRelaxation", (-0.02, "IfcPositiveRatioMeasure"), (None,), "positive-measure"),
        ("PieceMark", "m" * 256, "m" * 255, "label-length"),
        ("LiftingStrength", pressure(20, "mm"), pressure(3000, "psi"), "unit-kind"),
        ("SupportDuringTransportDocReference", "plan.pdf", None, "property-kind"),
    ],
)
def test_values_against_their_definitions(name, trips, passes, rule):
    assert (rule, name) in found(column_with(GENERAL, **{name: trips}))
    assert found(column_with(GENERAL, **({name: passes} if passes else {}))) == []


@pytest.mark.parametrize(
    ("schema", "name", "rule", "words"),
    [
        ("IFC4X3", "TypeDesignator", "other-schema", "In IFC4X3 it is TypeDesignation"),
        ("IFC4", "TypeDesignation", "other-schema", "In IFC4 it is TypeDesignator"),
        ("IFC2X3", "PieceMark", "other-schema", "in IFC4, IFC4X3, but not in IFC2X3"),
        ("IFC4", "PeiceMark", "property-name", "did you mean PieceMark?"),
        ("IFC4", "Colour", "property-name", "a custom set"),
    ],
)
def test_a_wrong_name_says_what_is_expected(schema, name, rule, words):
    (finding,) = check(column_with(GENERAL, schema=schema, **{name: "K"})).findings
    assert (finding.rule, finding.property) == (rule, name)
    assert words in finding.message


@pytest.mark.parametrize("ifc_class", ["IfcColumn", "IfcSlab", "IfcPlate", "IfcBuildingElementPart"])
@pytest.mark.parametrize("schema", SCHEMAS)
def test_whatever_castway_writes_has_no_error(schema, ifc_class):
    b = Builder(schema)
    element, project = b.element(ifc_class), b.project()
    samples = {Kind.NUMBER: 1.0, Kind.BOOLEAN: True, Kind.DATE: "2024-03-05"}
    for field in all_fields().values():
        if project.target(element, field):
            value = field.definition.choices[0] if field.kind is Kind.CHOICE else samples.get(field.kind, "A")
            put(project, element, **{field.key: value})
    project.apply(plan_stage(project, [element], "Erected"))
    project.apply(plan_planned(project, [element], "Shipped", "2099-01-01"))
    project.apply(plan_stage(project, [element], "On hold", reason="Cracked"))
    assert [f.message for f in check(project).findings if f.severity == "error"] == []


@pytest.mark.parametrize(
    ("set_name", "name", "trips", "passes", "rule"),
    [
        (PRODUCTION, "Stage", "Painted", "shipped", "unknown-stage"),
        (PRODUCTION, "Hold", "Maybe", "Rejected", "unknown-stage"),
        (PRODUCTION, "ActualProductionDate", "26.03.2024", "2024-03-26", "date-syntax"),
        (PRODUCTION, "PlannedShippedDate", "2024-13-01", "2024-12-01T00:00:00", "date-syntax"),
        (PRODUCTION, "CamberAtMidspan", (20.0, "IfcRatioMeasure"), (0.002, "IfcRatioMeasure"), "implausible"),
        (PRODUCTION, "IsPrecast", "yes", (True, "IfcBoolean"), "measure-type"),
        (STATUS_SET, "Status", "NEW", None, "property-kind"),
    ],
)
def test_castways_own_sets_are_judged_too(set_name, name, trips, passes, rule):
    assert found(column_with(set_name, schema="IFC2X3", **{name: trips})) == [(rule, name)]
    assert found(column_with(set_name, schema="IFC2X3", Remark="any", **({name: passes} if passes else {}))) == []

"""Each rule of judgment, with a case that trips it and a near miss."""

import math
from datetime import date, timedelta

import pytest

from castway.checks.piece_rules import strength_of_class
from castway.checks.run import check
from castway.production.stages import plan_planned, plan_stage
from castway.psets.coverage import FABRICATION, GENERAL
from support.checking import configure, flagged, found, moment, pressure
from support.models import SCHEMAS, Builder, put

PRESTRESSED = {"ReleaseStrength": "30 MPa", "InitialTension": "1395 MPa"}


def one(ifc_class="IfcBeam", schema="IFC4X3", units=("mm", "rad"), **values):
    b = Builder(schema, units)
    element, project = b.element(ifc_class, "A"), b.project()
    put(project, element, **values)
    return project


def several(*values, schema="IFC4X3"):
    """Beams named A, B, C and so on."""
    b = Builder(schema)
    beams, project = [b.element(name=name) for name in "ABCDE"[: len(values)]], b.project()
    for beam, given in zip(beams, values, strict=True):
        put(project, beam, **given)
    return project, beams


@pytest.mark.parametrize(
    ("ifc_class", "name", "passes", "trips"),
    [
        ("IfcBeam", "FormStrippingStrength", "5 MPa", "4.9 MPa"),
        ("IfcBeam", "LiftingStrength", "120 MPa", "121 MPa"),
        ("IfcBeam", "TransportationStrength", "5 MPa", "0 MPa"),
        ("IfcBeam", "ReleaseStrength", "20 MPa", "19 MPa"),
        ("IfcBeam", "InitialTension", "1488 MPa", "1490 MPa"),
        ("IfcBeam", "InitialTension", "500 MPa", "490 MPa"),
        ("IfcBeam", "TendonRelaxation", "8 %", "8.5 %"),
        ("IfcBeam", "CamberAtMidspan", "-1 %", "-1.1 %"),
        ("IfcBeam", "Shortening", "0.01", "0.02"),
        ("IfcBeam", "BatterAtStart", "10°", "11°"),
        ("IfcBeam", "Twisting", "-10°", "-11°"),
        ("IfcBeam", "MinimumAllowableSupportLength", "25 mm", "24 mm"),
        ("IfcBeam", "CornerChamfer", "100 mm", "110 mm"),
        ("IfcColumn", "Slope", "90°", "190°"),
        ("IfcPavement", "NominalThickness", "20 mm", "19 mm"),
        ("IfcPavement", "NominalThickness", "2 m", "2.1 m"),
        ("IfcCourse", "NominalThickness", "10 mm", "4 mm"),
        ("IfcPavement", "StructuralSlope", "3:1", "50"),
    ],
)
def test_plausible_ranges(ifc_class, name, passes, trips):
    base = PRESTRESSED if name in ("InitialTension", "TendonRelaxation") else {}
    assert found(one(ifc_class, **base | {name: passes})) == []
    (finding,) = check(one(ifc_class, **base | {name: trips})).findings
    assert (finding.rule, finding.severity, finding.property) == ("implausible", "warning", name)


@pytest.mark.parametrize(
    ("units", "name", "raw", "measure", "likely", "value"),
    [
        (("m", "Pa"), "LiftingStrength", 15, "IfcPressureMeasure", "15 MPa", 15e6),
        (("m",), "LiftingStrength", 4000, "IfcPressureMeasure", "4000 psi", 27579029.17),
        (("mm", "MPa"), "LiftingStrength", 25e6, "IfcPressureMeasure", "25000000 Pa", 25e6),
        (("ft", "psi"), "LiftingStrength", 5, "IfcPressureMeasure", "5 ksi", 34473786.47),
        (("m",), "TendonRelaxation", 2.5, "IfcPositiveRatioMeasure", "2.5 %", 0.025),
        (("m",), "CamberAtMidspan", 400, "IfcRatioMeasure", "L/400", 0.0025),
        (("m",), "CamberAtMidspan", 0.25, "IfcRatioMeasure", "0.25 %", 0.0025),
        (("m", "rad"), "BatterAtEnd", 2, "IfcPlaneAngleMeasure", "2°", math.radians(2)),
        (("m",), "CornerChamfer", 20, "IfcPositiveLengthMeasure", "20 mm", 0.02),
        (("mm",), "MinimumAllowableSupportLength", 0.1, "IfcPositiveLengthMeasure", "0.1 m", 0.1),
    ],
)
def test_a_slip_of_unit_is_named_with_the_likely_value(units, name, raw, measure, likely, value):
    b = Builder("IFC4", units)
    b.pset(b.element(), GENERAL, **{name: (float(raw), measure)})
    (finding,) = (f for f in check(b.project()).findings if f.rule == "implausible")
    assert finding.message.endswith(f"likely {likely}")
    assert not finding.fix.safe
    assert finding.fix.value == pytest.approx(value)


def test_a_camber_in_millimetres_gets_its_likely_value_from_the_stated_length():
    b = Builder("IFC4")
    bare, measured = b.element(), b.element()
    b.pset([bare, measured], GENERAL, CamberAtMidspan=(30.0, "IfcRatioMeasure"))
    length = b.file.createIfcQuantityLength("Length", None, None, 12000.0)
    quantities = b.rooted("IfcElementQuantity", "Qto_BeamBaseQuantities", Quantities=[length])
    b.rooted("IfcRelDefinesByProperties", RelatedObjects=[measured], RelatingPropertyDefinition=quantities)
    first, second = check(b.project()).findings
    assert "millimetres: 30 mm" in first.message
    assert first.fix is None
    assert second.message.endswith("30 mm / 12 m = 0.0025")
    assert second.fix.value == 0.0025


def test_a_weak_concrete_is_no_slip_of_unit():
    (finding,) = check(one(units=("mm", "MPa"), LiftingStrength="3 MPa")).findings
    assert finding.fix is None


@pytest.mark.parametrize("schema", SCHEMAS)
def test_scenario_10_the_findings_are_the_same_in_any_units(schema):
    values = {
        "FormStrippingStrength": "120 MPa", "LiftingStrength": "15 Pa", "TransportationStrength": "5 MPa",
        "ReleaseStrength": "20 MPa", "InitialTension": "1488 MPa", "CornerChamfer": "0.3 m", "ElementWeight": "500 g",
        "MinimumAllowableSupportLength": "25 mm", "Twisting": "10°", "BatterAtEnd": "45°",
    }  # fmt: skip
    systems = (("m", "Pa", "kg", "rad"), ("mm", "MPa", "g", "deg"), ("ft", "psi", "lb", "deg"))
    reports = [check(one("IfcBeam", schema, units, **values)) for units in systems]
    first, *others = ([(f.rule, f.severity, f.property, f.value) for f in report.findings] for report in reports)
    assert others == [first, first]
    assert [(rule, name) for rule, _, name, _ in first] == [
        *(("implausible", name) for name in ("BatterAtEnd", "CornerChamfer", "ElementWeight", "LiftingStrength")),
        ("strength-order", "FormStrippingStrength"),
        ("strength-order", "ReleaseStrength"),
    ]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("FormStrippingStrength", "LiftingStrength"),
        ("LiftingStrength", "TransportationStrength"),
        ("FormStrippingStrength", "TransportationStrength"),
        ("ReleaseStrength", "TransportationStrength"),
    ],
)
def test_the_order_of_strengths(first, second):
    assert found(one(**{first: "31 MPa", second: "30 MPa"})) == [("strength-order", first)]
    assert found(one(**{first: "4.9 ksi", second: "4900 psi"})) == []


@pytest.mark.parametrize("stripping", ["20 MPa", "40 MPa"])
def test_release_has_no_order_against_stripping(stripping):
    assert found(one(FormStrippingStrength=stripping, ReleaseStrength="30 MPa")) == []


def test_strengths_against_the_class_mind_the_cube():
    assert found(one(StrengthClass="C30/37", LiftingStrength="37 MPa")) == []
    assert found(one(StrengthClass="C30/37", LiftingStrength="38 MPa")) == [("strength-class", "LiftingStrength")]


def test_the_class_may_come_from_the_material():
    b = Builder()
    weak, strong, unknown = beams = [b.element(name=name) for name in ("weak", "strong", "unknown")]
    for beam, name in ((weak, "CONCRETE/C20/25"), (strong, "Beton C45/55"), (unknown, "Concrete")):
        b.material([beam], name)
    put(project := b.project(), beams, TransportationStrength="40 MPa")
    assert flagged(project, "strength-class") == ["weak"]


@pytest.mark.parametrize(
    ("text", "megapascals"),
    [
        ("C 35/45 XC4", 45), ("LC30/33", 33), ("35/45", 45), ("C40", 50), ("40 N/mm²", 40), ("f'c = 5.900 KSI", 40.68),
        ("6,000 psi", 41.37), ("Gravel 0/56", None), ("XC4", None), ("B500", None), ("", None),
    ],
)  # fmt: skip
def test_reading_concrete_classes(text, megapascals):
    assert strength_of_class(text) == (megapascals and pytest.approx(megapascals * 1e6, rel=1e-3))


def test_incomplete_prestressing():
    assert found(one(InitialTension="1395 MPa")) == [("prestressing", "InitialTension")]
    assert found(one(ReleaseStrength="30 MPa", TendonRelaxation="2.5 %")) == [("prestressing", "TendonRelaxation")]
    assert found(one(**PRESTRESSED)) == found(one(ReleaseStrength="30 MPa")) == []


def test_plugging_is_for_slabs():
    assert found(one("IfcColumn", HollowCorePlugging="Plugged")) == [("plugging", "HollowCorePlugging")]
    assert found(one("IfcSlab", HollowCorePlugging="Any other way")) == []


@pytest.mark.parametrize("name", ["PieceMark", "TypeDesignation"])
@pytest.mark.parametrize("copy", ["B1", "B2"])
def test_general_against_fabrication(name, copy):
    b = Builder()
    beam = b.element()
    b.pset(beam, GENERAL, **{name: "B1"})
    b.pset(beam, FABRICATION, **{name: copy})
    assert found(b.project()) == ([] if copy == "B1" else [("sets-disagree", name)])


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize(
    ("produced", "erected", "trips"),
    [
        ("2024-03-05", "2024-03-04", True),
        ("2024-03-05T14:00:00", "2024-03-05", False),
        ("2024-03-05T14:00:00", "2024-03-05T13:00:00", True),
        ("2024-03-05T14:00:00+02:00", "2024-03-05T13:00:00Z", False),
    ],
)
def test_erection_before_production(schema, produced, erected, trips):
    findings = check(one(schema=schema, ActualProductionDate=produced, ActualErectionDate=erected)).findings
    assert [(f.rule, f.severity) for f in findings] == [("erected-before-produced", "error")] * trips


def test_the_order_of_stage_dates():
    assert found(one(ActualProductionDate="2024-03-05", ShippedDate="2024-03-04")) == [("date-order", "ShippedDate")]
    assert found(one(ActualProductionDate="2024-03-05", ShippedDate="2024-03-05")) == []
    planned = one(PlannedProducedDate="2024-03-05", PlannedErectedDate="2024-03-01", ApprovedDate="2024-04-01")
    assert found(planned) == [("date-order", "PlannedErectedDate")]


@pytest.mark.parametrize("name", ["ActualErectionDate", "StoredDate"])
def test_actual_dates_in_the_future(name):
    assert found(one(**{name: date.today() + timedelta(2)})) == [("future-date", name)]
    assert found(one(**{name: f"{date.today()}T23:59:00", "PlannedErectedDate": "2099-01-01"})) == []


def test_an_as_built_location_waits_for_erection():
    early = one(AsBuiltLocationNumber="1", ActualProductionDate="2024-03-05")
    assert found(early) == [("as-built-early", "AsBuiltLocationNumber")]
    assert found(one(AsBuiltLocationNumber="1", ActualErectionDate="2024-03-05")) == []


@pytest.mark.parametrize("schema", SCHEMAS)
def test_required_fields_add_up_along_the_chain(schema):
    project, beams = several(*[{"PieceMark": mark} for mark in "ABC"], schema=schema)
    for beam, stage in zip(beams, ("Designed", "Approved", "Shipped"), strict=True):
        project.apply(plan_stage(project, [beam], stage))
    project.apply(plan_planned(project, beams, "Produced", "2024-01-01"))
    assert found(project) == []
    required = {"Approved": ["PieceMark", "LiftingStrength", "ToppingType"], "Produced": ["SerialNumber"]}
    configure(project, required=required)
    assert flagged(project, "required") == ["B", "C", "C"]
    put(project, beams, LiftingStrength="20 MPa")
    assert found(project) == [("required", "SerialNumber")]


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize("name", ["SerialNumber", "DesignLocationNumber", "AsBuiltLocationNumber"])
def test_repeated_numbers_flag_both_sides_of_a_selection(schema, name):
    project, beams = several(*({name: value} for value in ("7", "7", "07", "8", "8")), schema=schema)
    rule = "repeated-serial" if name == "SerialNumber" else "repeated-location"
    assert flagged(project, rule) == ["A", "B", "D", "E"]
    assert flagged(project, rule, beams[:1]) == ["A", "B"]
    assert found(project, beams[2:3]) == []
    assert "also on B, " in check(project).findings[0].message


def test_a_serial_on_a_type_or_in_a_shared_set():
    b = Builder()
    beams = [b.element(name=name) for name in "ABCDE"]
    b.pset(b.type("IfcBeamType", beams[:1]), FABRICATION, SerialNumber=("1", "IfcIdentifier"))
    b.pset(beams[1:3], FABRICATION, SerialNumber=("2", "IfcIdentifier"))
    b.pset(beams[3:], FABRICATION, ProductionLotId=("3", "IfcIdentifier"))
    assert flagged(b.project(), "shared-serial") == ["B", "BeamType", "C"]
    assert len(found(b.project())) == 3


def test_a_body_that_repeats_its_pieces_sets_is_no_second_piece():
    b = Builder()
    slab = b.element("IfcSlab")
    b.pset([slab, b.element("IfcBuildingElementProxy", parent=slab)], FABRICATION, SerialNumber=("2", "IfcIdentifier"))
    assert found(b.project()) == []


def test_one_mark_means_equal_design_values():
    same = {"PieceMark": "B1", "LiftingStrength": 25.3e6}
    project, beams = several(
        same | {"SerialNumber": "1", "Status": "NEW", "ActualProductionDate": "2024-03-05"},
        same | {"SerialNumber": "2", "LiftingStrength": 25299999.2},
        {"PieceMark": "B2", "LiftingStrength": "30 MPa"},
    )
    assert found(project) == []
    put(project, beams[2], PieceMark="B1")
    assert flagged(project, "mark-properties", beams[2:]) == ["A", "B", "C"]
    assert "LiftingStrength '25.3 MPa' ≠ '30 MPa'" in check(project).findings[0].message


def test_pieces_of_one_mark_may_swap_slots_and_others_may_not():
    project, beams = several(
        {"PieceMark": "B1", "DesignLocationNumber": "1", "AsBuiltLocationNumber": "2"},
        {"PieceMark": "B1", "DesignLocationNumber": "2", "AsBuiltLocationNumber": "1"},
        {"PieceMark": "B2", "DesignLocationNumber": "3"},
    )
    assert found(project) == []
    put(project, beams[0], AsBuiltLocationNumber="3")
    assert flagged(project, "wrong-slot", beams[:1]) == flagged(project, "wrong-slot", beams[2:]) == ["A", "C"]


def test_an_end_thickness_needs_a_start_and_a_length():
    whole = {"NominalThicknessEnd": "300 mm", "NominalThickness": "400 mm", "NominalLength": "20 m"}
    assert found(one("IfcPavement", **whole)) == []
    for name in ("NominalThickness", "NominalLength"):
        (finding,) = check(one("IfcPavement", **whole | {name: None})).findings
        assert finding.rule == "thickness-transition"
        assert f"{name} is not set" in finding.message


def test_crossfall_is_no_structural_slope():
    assert found(one("IfcPavement", StructuralSlope="2.5 %")) == [("crossfall", "StructuralSlope")]
    assert found(one("IfcPavement", StructuralSlope="1:10")) == []


@pytest.mark.parametrize(
    ("courses", "trips"),
    [
        ({"Surface": 40, "Base": 260}, False),
        ({"Surface": 40, "Base": 200}, True),
        ({"Surface": 40, "Binder": 60, "Base": 260}, True),
        ({"Surface": 40, "Base": 260, "Left shoulder": 50}, False),
        ({"Surface 1": 40, "Base 1": 260, "Surface 2": 40, "Base 2": 260}, False),
        ({"Surface": 40, "Base": None}, False),
    ],
)
def test_courses_add_up(courses, trips):
    b = Builder()
    pavement = b.element("IfcPavement")
    parts = [b.element("IfcCourse", name, parent=pavement) for name in courses]
    put(project := b.project(), pavement, NominalThickness="300 mm")
    for part, thickness in zip(parts, courses.values(), strict=True):
        put(project, part, NominalThickness=thickness and f"{thickness} mm")
    assert found(project) == found(project, parts[:1]) == [("course-sum", "NominalThickness")] * trips


def test_scenario_05_a_check_sees_the_types_values_and_the_occurrences():
    b = Builder("IFC4", ("mm", "MPa"))
    beams = [b.element(name=name) for name in "ABC"]
    beam_type = b.type("IfcBeamType", beams)
    b.pset(beam_type, GENERAL, LiftingStrength=pressure(30), TransportationStrength=pressure(25))
    b.pset(beams[0], GENERAL, PieceMark="B1")
    b.pset(beams[1], GENERAL, FormStrippingStrength=pressure(35))
    b.pset(beams[2], FABRICATION, ActualProductionDate=moment("never"))
    project = b.project()
    assert flagged(project, "strength-order") == ["B", "BeamType"]
    assert check(project, beams[:1]).severity_by_element() == {beam_type.id(): "warning", beams[0].id(): "warning"}
    assert check(project).severity_by_element()[beams[2].id()] == "error"

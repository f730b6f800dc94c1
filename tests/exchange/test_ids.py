"""The IDS is valid, and IfcTester run with it agrees with Castway."""

import math
import re
from collections import defaultdict
from pathlib import Path

import ifcopenshell
import ifctester.ids
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from xmlschema import XMLSchema

from castway.checks.rules import RULES
from castway.checks.run import check
from castway.checks.settings import Checking, Limit
from castway.common.dates import is_stored_date
from castway.common.messages import CastwayError
from castway.exchange.reports.ids import write_ids
from castway.exchange.reports.ids_rules import DATE_TIME
from castway.ifc.files.model_file import open_file
from castway.production.stages import plan_stage
from castway.project.project import Project
from castway.psets.coverage import FABRICATION, GENERAL, PRODUCTION
from support.cli import castway
from support.models import SCHEMAS, Builder, put, real_model
from support.reports import HOSTILE, pressure

EXPRESSED = (
    "measure-type", "enumeration", "positive-measure", "label-length", "date-syntax", "implausible", "crossfall",
    "required",
)  # fmt: skip
UNITS = {
    ("m", "Pa", "rad"): (1, 1, 1),
    ("mm", "MPa", "deg", "g"): (1e-3, 1e6, math.pi / 180),
    ("ft", "psi", "deg", "lb"): (0.3048, 6894.7572932, math.pi / 180),
}


@pytest.fixture(scope="module", autouse=True)
def offline_schema():
    """IfcTester's copy of the XSD, without the look-ups on the network that IfcTester itself would make."""
    ifctester.ids.schema = XMLSchema(str(Path(ifctester.ids.__file__).with_name("ids.xsd")), allow="local")


def verdicts(project, folder):
    """The names of the elements that fail, by rule: according to Castway, and to IfcTester."""
    count = write_ids(project, folder / "rules.ids")
    ids = ifctester.ids.open(str(folder / "rules.ids"), validate=True)
    assert len(ids.specifications) == count
    ids.validate(project.file)
    ours, theirs = defaultdict(set), defaultdict(set)
    for specification in ids.specifications:
        assert specification.is_ifc_version
        rule = next(rule for rule in EXPRESSED if specification.name.startswith(f"{RULES[rule].title}:"))
        for element in specification.failed_entities:
            theirs[rule].add(element.Name)
    report = check(project)
    for finding in report.findings:
        for key in (finding.element_id, *report.occurrences.get(finding.element_id, ())):
            if finding.rule in EXPRESSED:
                ours[finding.rule].add(project.file.by_id(key).Name)
    return dict(ours), dict(theirs)


def configured(model, **settings):
    project = model.project()
    plan = project.plan()
    project.settings.plan(plan, Checking(**settings))
    project.apply(plan)
    return project


def add_sound_elements(model):
    """With values on their limits too."""
    beam, column = model.element("IfcBeam"), model.element("IfcColumn")
    project = model.project()
    put(project, beam, LiftingStrength="5 MPa", TransportationStrength="120 MPa", CornerChamfer="2 mm", Status="new")
    put(project, beam, InitialTension="1488 MPa", TendonRelaxation="8 %", MinimumAllowableSupportLength="25 mm")
    put(project, beam, PieceMark="x" * 255, ElementWeight="2 t", Twisting="10°", CamberAtMidspan="L/100")
    put(project, beam, SupportDuringTransportDocReference="plan.pdf", SupportDuringTransportDescription="x" * 300)
    put(project, column, Slope="90°", LoadBearing="yes", ActualProductionDate="2024-02-29", ShippedDate="2024-03-05")
    if model.schema == "IFC4X3":
        pavement = model.element("IfcPavement")
        put(model.project(), pavement, NominalThickness="2 m", NominalLength="0 m", StructuralSlope="1:10")


@pytest.mark.parametrize("units", UNITS, ids=" ".join)
@pytest.mark.parametrize("schema", SCHEMAS)
def test_sound_elements_pass_and_each_fault_fails_the_same_elements(tmp_path, schema, units):
    model, (metre, pascal, radian) = Builder(schema, units), UNITS[units]
    add_sound_elements(model)
    expected = defaultdict(set)

    def fault(rule, ifc_class, set_name, *properties, **values):
        element = model.element(ifc_class)
        model.pset(element, set_name, *properties, **values)
        expected[rule].add(element.Name)

    fault("measure-type", "IfcBeam", GENERAL, LiftingStrength=(25e6 / pascal, "IfcReal"))
    fault("measure-type", "IfcColumn", "Pset_ColumnCommon", LoadBearing="yes")
    fault("positive-measure", "IfcSlab", GENERAL, CornerChamfer=(0.0, "IfcPositiveLengthMeasure"))
    fault("label-length", "IfcWall", GENERAL, ManufacturingToleranceClass="x" * 256)
    fault("implausible", "IfcBeam", GENERAL, LiftingStrength=pressure(4.99e6 / pascal))
    fault("implausible", "IfcBuildingElementPart", GENERAL, InitialTension=pressure(1490e6 / pascal))
    fault("implausible", "IfcBeam", GENERAL, ReleaseStrength=(2.5, "IfcPressureMeasure", "ksi"))
    fault("implausible", "IfcBeam", GENERAL, CornerChamfer=(0.101 / metre, "IfcPositiveLengthMeasure"))
    fault("implausible", "IfcBeam", GENERAL, TendonRelaxation=(2.5, "IfcPositiveRatioMeasure"))
    fault("implausible", "IfcColumn", "Pset_ColumnCommon", Slope=(4 / radian, "IfcPlaneAngleMeasure"))
    heir = model.element("IfcBeam", "Heir")
    model.pset(model.type("IfcBeamType", [heir]), GENERAL, LiftingStrength=pressure(15 / pascal))
    expected["implausible"] |= {"Heir", "BeamType"}
    if schema == "IFC2X3":
        fault("date-syntax", "IfcBeam", PRODUCTION, ActualProductionDate="05.03.2026")
        model.pset(model.element(), PRODUCTION, ActualProductionDate="2024-03-05")
        fault("enumeration", "IfcBeam", "EPset_Status", model.enumerated("Status", "OLD"))
    else:
        for text in ("2026-03-05", "2026-02-29T00:00:00", "05.03.2026"):
            fault("date-syntax", "IfcBeam", FABRICATION, ActualProductionDate=(text, "IfcDateTime"))
        fault("enumeration", "IfcColumn", "Pset_ColumnCommon", model.enumerated("Status", "New"))
        fault("enumeration", "IfcDoor", "Pset_DoorCommon", model.enumerated("Status", "OLD"))
    if schema == "IFC4X3":
        common = "Pset_PavementCommon"
        fault("crossfall", "IfcPavement", common, StructuralSlope=(0.025, "IfcPositiveRatioMeasure"))
        fault("positive-measure", "IfcPavement", common, NominalLength=(-1.0, "IfcNonNegativeLengthMeasure"))

    ours, theirs = verdicts(model.project(), tmp_path)
    assert ours == expected
    # One value may break several rules, of which Castway names the first.
    assert all(theirs[rule] >= names for rule, names in expected.items())
    assert set().union(*theirs.values()) == set().union(*expected.values())


def test_the_projects_limits_and_switches_hold(tmp_path):
    model = Builder()
    for name, megapascals in (("Allowed", 1600), ("Too high", 1601)):
        model.pset(model.element(name=name), GENERAL, InitialTension=pressure(megapascals * 1e6))
    model.pset(model.element(name="Long"), GENERAL, PieceMark="x" * 256)
    model.pset(model.element(name="Real"), GENERAL, TendonRelaxation=(0.025, "IfcReal"))
    limits = {"InitialTension": Limit(max="1600 MPa"), "ElementWeight": Limit(max="20 t")}
    project = configured(model, off=("label-length", "measure-type"), limits=limits)
    assert verdicts(project, tmp_path) == ({"implausible": {"Too high"}},) * 2
    with pytest.raises(CastwayError, match="switched off"):
        write_ids(configured(model, off=EXPRESSED), tmp_path / "none.ids")


@pytest.mark.parametrize("schema", SCHEMAS)
def test_required_fields_hold_from_their_stage_on(tmp_path, schema):
    model = Builder(schema)
    pieces = {name: model.element(name=name) for name in ("Early", "Complete", "Unmarked", "Shipped", "Dated")}
    project = configured(model, required={"Produced": ("PieceMark", "SerialNumber")})
    put(project, [pieces["Complete"], pieces["Shipped"]], PieceMark="B1")
    put(project, pieces["Complete"], SerialNumber="1")
    put(project, pieces["Unmarked"], SerialNumber="2")
    put(project, pieces["Dated"], ActualErectionDate="2024-03-05")
    stages = {"Early": "Approved", "Complete": "Erected", "Unmarked": "Produced", "Shipped": "Shipped"}
    for name, stage in stages.items():
        project.apply(plan_stage(project, [pieces[name]], stage, "2024-03-05"))
    assert verdicts(project, tmp_path) == ({"required": {"Unmarked", "Shipped", "Dated"}},) * 2


def test_what_ifctester_would_misread_in_the_model_is_left_out_and_said(tmp_path):
    model = Builder(units=("mm", "MPa"))
    beam = model.element("IfcBeam")
    model.pset(model.type("IfcBeamType", [beam]), GENERAL, LiftingStrength=pressure(25))
    model.pset(beam, GENERAL, DesignLocationNumber="A1")
    model.pset(beam, FABRICATION, PieceMark="B1", ActualProductionDate=("2024-03-05T00:00:00", "IfcDateTime"))
    model.pset(model.element("IfcColumn", "Weak"), GENERAL, LiftingStrength=pressure(2))
    project = configured(model, required={"Produced": ("PieceMark",)})
    assert verdicts(project, tmp_path) == ({"implausible": {"Weak"}},) * 2
    status, out, _ = castway("ids", model.save(tmp_path), tmp_path / "out.ids")
    assert (status, re.findall(r"\.(\w+) on IfcBeam\.", out)) == (0, ["LiftingStrength", "PieceMark"])


@pytest.mark.parametrize("name", ["pgsuper-girders", "road-pavements-rc3", "revit-tall-2x3"])
def test_both_fail_the_same_elements_of_a_suppliers_file(tmp_path, name):
    project = Project(open_file(real_model(name)).file)
    for element in (*project.file.by_type("IfcElement"), *project.file.by_type("IfcElementType")):
        element.Name = str(element.id())
    ours, theirs = verdicts(project, tmp_path)
    assert set().union(*ours.values()) == set().union(*theirs.values())


@given(st.sampled_from([1900, 2000, 2023, 2024, 2100]), st.integers(0, 13), st.integers(27, 32), st.integers(22, 24))
@example(1900, 2, 29, 0)
@example(2000, 2, 29, 0)
@example(2024, 4, 31, 0)
def test_the_date_pattern_knows_the_calendar(year, month, day, hour):
    for end in ("", ".5", "Z", "-05:00", " ", "+0500"):
        text = f"{year}-{month:02}-{day:02}T{hour:02}:59:00{end}"
        assert bool(re.fullmatch(DATE_TIME, text)) == is_stored_date(text), text


def test_any_project_name_gives_a_valid_file_and_so_does_no_project(tmp_path):
    model = Builder()
    model.root.Name = HOSTILE + "\x01"
    assert verdicts(model.project(), tmp_path) == ({}, {})
    assert HOSTILE in ifctester.ids.open(str(tmp_path / "rules.ids")).info["title"]
    assert verdicts(Project(ifcopenshell.file(schema="IFC4")), tmp_path) == ({}, {})


def test_the_command_never_writes_over_a_model_or_with_unreadable_settings(tmp_path):
    model = Builder()
    path = model.save(tmp_path)
    before = path.read_bytes()
    assert (castway("ids", path, path).status, path.read_bytes()) == (2, before)
    model.pset(model.root, "Castway_Settings", FormatVersion=(99, "IfcInteger"))
    status, _, err = castway("ids", model.save(tmp_path), tmp_path / "out.ids")
    assert (status, "newer Castway" in err, (tmp_path / "out.ids").exists()) == (2, True, False)

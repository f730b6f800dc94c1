"""Fixes change what is wrong, nothing else, and once."""

import random

import ifcopenshell
import pytest

from castway.checks.fixes import plan_fixes, plan_guess
from castway.checks.run import check
from castway.common.messages import CastwayError
from castway.ifc.files.model_file import open_file
from castway.project.project import Project
from castway.psets.coverage import CONCRETE, FABRICATION, GENERAL, PRODUCTION, STATUS_SET
from support import oracle
from support.checking import found, moment, pressure
from support.cli import castway
from support.models import MODEL_NAMES, SCHEMAS, Builder, put, real_model
from support.oracle import own, raw

COLUMN = "Pset_ColumnCommon"


def fix(project):
    """Fix all, and make sure that this reached the end and broke nothing."""
    errors, orphans = oracle.schema_errors(project.file), oracle.orphans(project.file)
    project.apply(plan_fixes(project, check(project).findings))
    assert not plan_fixes(project, findings := check(Project(project.file)).findings)
    assert not any(finding.fix and finding.fix.safe for finding in findings)
    assert oracle.orphans(project.file) <= orphans
    assert len(oracle.schema_errors(project.file)) <= len(errors)
    return project


@pytest.mark.parametrize(
    ("set_name", "name", "given", "right", "measure", "value"),
    [
        (COLUMN, "Roll", (0.5, "IfcReal"), "Roll", "IfcPlaneAngleMeasure", 0.5),
        (COLUMN, "loadbearing", "TRUE", "LoadBearing", "IfcBoolean", True),
        (COLUMN, "IsExternal", (False, "IfcLogical"), "IsExternal", "IfcBoolean", False),
        (COLUMN, "Status", "existing", "Status", None, ["EXISTING"]),
        (GENERAL, "CornerChamfer", (12.7, "IfcLengthMeasure"), "CornerChamfer", "IfcPositiveLengthMeasure", 12.7),
        (GENERAL, "LiftingStrength", (4.9, "IfcReal", "ksi"), "LiftingStrength", "IfcPressureMeasure", 4.9),
        (GENERAL, "LiftingStrength", "25 N/mm2", "LiftingStrength", "IfcPressureMeasure", 25e6),
        (GENERAL, "TypeDesignator", "K", "TypeDesignation", "IfcLabel", "K"),
        (CONCRETE, "ConstructionMethod", "In-situ", "CastingMethod", None, ["INSITU"]),
        (FABRICATION, "SerialNumber", (7, "IfcInteger"), "SerialNumber", "IfcIdentifier", "7"),
        (FABRICATION, "ActualErectionDate", moment("26.03.2024"), None, "IfcDateTime", "2024-03-26T00:00:00"),
        (FABRICATION, "ActualErectionDate", ("2024-03-26", "IfcDate"), None, "IfcDateTime", "2024-03-26T00:00:00"),
    ],
)
def test_one_right_answer(set_name, name, given, right, measure, value):
    b = Builder()
    column, right = b.element("IfcColumn"), right or name
    b.pset(column, set_name, **{name: given})
    project = b.project()
    before = project.get(column, project.field(right))
    assert found(project)
    assert found(fix(project)) == []
    assert raw(column, set_name, right) == value
    assert measure is None or own(column, set_name, right).NominalValue.is_a() == measure
    assert before is None or project.get(column, project.field(right)) == before


@pytest.mark.parametrize(
    ("set_name", "values"),
    [
        (FABRICATION, {"ActualErectionDate": moment("03/04/2024")}),
        (FABRICATION, {"SerialNumber": (7.5, "IfcReal")}),
        (GENERAL, {"LiftingStrength": (25.0, "IfcLengthMeasure")}),
        (GENERAL, {"LiftingStrength": "1,395"}),
        (GENERAL, {"LiftingStrength": pressure(15)}),
        (GENERAL, {"CornerChamfer": (-5.0, "IfcLengthMeasure")}),
        (GENERAL, {"TypeDesignator": "K", "TypeDesignation": "P"}),
        (GENERAL, {"PieceMark": ("m" * 300, "IfcText")}),
        (GENERAL, {"PeiceMark": "B1"}),
        (COLUMN, {"Status": "Planned"}),
        (COLUMN, {"IsExternal": ("UNKNOWN", "IfcLogical")}),
    ],
)
def test_no_safe_fix_where_it_takes_a_guess(set_name, values):
    b = Builder()
    b.pset(b.element("IfcColumn"), set_name, **values)
    project = b.project()
    assert (findings := check(project).findings)
    assert not plan_fixes(project, findings)


@pytest.mark.parametrize(
    ("schema", "set_name", "name", "home", "value"),
    [
        ("IFC2X3", GENERAL, "PieceMark", PRODUCTION, "NEW"),
        ("IFC4", GENERAL, "SerialNumber", FABRICATION, "NEW"),
        ("IFC2X3", COLUMN, "Status", STATUS_SET, ["NEW"]),
    ],
)
def test_another_schemas_property_moves_to_its_place(schema, set_name, name, home, value):
    b = Builder(schema)
    free, taken = b.element("IfcColumn"), b.element("IfcColumn")
    b.pset(free, set_name, **{name: "NEW"})
    b.pset(taken, set_name, **{name: "EXISTING"})
    b.pset(taken, home, **{name: "OTHER"})
    fix(b.project())
    assert (raw(free, set_name, name), raw(free, home, name)) == (None, value)
    assert raw(taken, set_name, name) == "EXISTING"


@pytest.mark.parametrize("schema", SCHEMAS)
def test_duplicate_sets_are_merged_only_where_they_agree(schema):
    b = Builder(schema, ("mm", "MPa"))
    agreeing, differing, bystander = (b.element() for _ in range(3))
    b.pset([agreeing, differing, bystander], GENERAL, LiftingStrength=pressure(20), ManufacturingToleranceClass="A")
    b.pset(agreeing, GENERAL.lower(), LiftingStrength=(20.0, "IfcReal"), TransportationStrength=pressure(30))
    b.pset(differing, GENERAL, LiftingStrength=(25.0, "IfcReal"))
    before = oracle.snapshot(b.file)
    project = fix(b.project())
    assert {key[0] for key in oracle.differences(before, oracle.snapshot(b.file))} == {agreeing.id()}
    (merged,) = oracle.sets_of(agreeing)
    assert (merged.Name, len(merged.HasProperties)) == (GENERAL, 3)
    assert found(project) == [("duplicate-set", ""), ("measure-type", "LiftingStrength")]


def test_a_shared_set_stays_shared_unless_only_some_owners_are_fixed():
    b = Builder()
    columns = [b.element("IfcColumn") for _ in range(3)]
    shared = b.pset(columns, COLUMN, Roll=(0.5, "IfcReal"), Status="new")
    project = b.project()
    plan = plan_fixes(project, [f for f in check(project, columns[:1]).findings if f.rule == "measure-type"])
    assert [row.note for row in plan.rows()] == ["Pset_ColumnCommon: Write Roll as IfcPlaneAngleMeasure 0.5"]
    project.apply(plan)
    assert [own(c, COLUMN, "Roll").NominalValue.is_a() == "IfcReal" for c in columns] == [False, True, True]
    assert raw(columns[0], COLUMN, "Status") == "new"
    assert found(fix(project)) == []
    assert oracle.sets_of(columns[1]) == oracle.sets_of(columns[2]) == [shared]


def test_all_fixes_are_one_undo_step():
    b = Builder()
    column = b.element("IfcColumn")
    b.pset(column, COLUMN, Roll=(0.5, "IfcReal"))
    b.pset([column, b.type("IfcColumnType", [column])], COLUMN.upper(), Status="new")
    before = oracle.snapshot(b.file)
    assert found(fix(b.project())) == []
    b.file.undo()
    assert oracle.snapshot(b.file) == before


def test_an_old_finding_never_overwrites_a_newer_value():
    b = Builder("IFC4", ("mm", "Pa", "rad"))
    column = b.element("IfcColumn")
    b.pset(column, GENERAL, LiftingStrength=(15.0, "IfcReal"))
    project = b.project()
    wrong_type, slip = check(project).findings
    put(project, column, LiftingStrength="30 MPa")
    assert not plan_fixes(project, [wrong_type])
    with pytest.raises(CastwayError, match="changed since the check"):
        plan_guess(project, slip)


@pytest.mark.parametrize("seed", range(12))
def test_random_faults_are_fixed_in_one_go_and_no_value_changes(seed):
    chance, b = random.Random(seed), Builder(SCHEMAS[seed % 3], ("mm", "MPa", "rad"))
    columns = [b.element("IfcColumn") for _ in range(5)]
    holders = [*columns, b.type("IfcColumnType", columns[:3])]
    pool = {
        GENERAL: {
            "LiftingStrength": [pressure(20), (20.0, "IfcReal"), "25 MPa", (None,), ""],
            "liftingstrength": [pressure(20)], "TypeDesignator": ["K", "P"], "TypeDesignation": ["K"],
            "PieceMark": ["A", ("A", "IfcText")], "SerialNumber": ["1", ("2", "IfcIdentifier")], "Colour": ["red"],
        },
        FABRICATION: {"SerialNumber": ["1"], "ActualProductionDate": ["5 March 2024", "3/4/24"]},
        COLUMN: {"Status": ["new", "NEW", "odd"], "Slope": [(1, "IfcInteger")], "FireRating": [(60, "IfcInteger")]},
    }  # fmt: skip
    for name in chance.choices(list(pool), k=8):
        values = {key: chance.choice(options) for key, options in pool[name].items() if chance.random() < 0.5}
        b.pset(chance.sample(holders, chance.randint(1, 3)), name, **values or {"Remark": "x"})
    project = b.project()
    before = [{name: r.value for name, r in project.store.readings(holder).items()} for holder in holders]
    store = Project(fix(project).file).store
    for holder, values in zip(holders, before, strict=True):
        after = {name: reading.value for name, reading in store.readings(holder).items()}
        assert after.items() >= values.items()


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_suppliers_files_keep_their_values(name):
    project = Project(open_file(real_model(name)).file)
    fixable = [f for f in check(project).findings if f.fix and f.fix.safe]
    if fixable:
        before = oracle.snapshot(project.file)
        project.apply(plan_fixes(project, fixable))
        changed = oracle.differences(before, oracle.snapshot(project.file))
        assert changed == {(f.element_id, f.set_name, f.property) for f in fixable}
    assert not plan_fixes(project, check(project).findings)


@pytest.fixture
def faulty(tmp_path):
    b = Builder("IFC4", ("mm", "rad"))
    column = b.element("IfcColumn")
    b.pset(column, GENERAL, LiftingStrength=pressure(15), TypeDesignation="P")
    b.pset(column, COLUMN, Status="new")
    return b.save(tmp_path), column.GlobalId


def test_the_command_fixes_once_and_names_the_guesses(faulty, tmp_path):
    path, global_id = faulty
    first = castway("fix", path, "-o", tmp_path / "1.ifc")
    assert first.status == 0
    assert f"--guess '{global_id}.LiftingStrength'" in first.out
    assert found(Project(ifcopenshell.open(tmp_path / "1.ifc"))) == [("implausible", "LiftingStrength")]
    assert "Nothing to change" in castway("fix", tmp_path / "1.ifc", "-o", tmp_path / "2.ifc").out
    assert (tmp_path / "1.ifc").read_bytes() == (tmp_path / "2.ifc").read_bytes()


def test_the_command_takes_one_rule_or_one_guess(faulty):
    path, global_id = faulty
    castway("fix", path, "--in-place", "--guess", f"{global_id}.liftingstrength")
    castway("fix", path, "--in-place", "--rule", "other-schema", "--select", global_id)
    file = ifcopenshell.open(path)
    assert raw(file.by_guid(global_id), GENERAL, "LiftingStrength") == 15e6
    assert found(Project(file)) == [("enumeration", "Status"), ("property-kind", "Status")]


@pytest.mark.parametrize(("option", "words"), [("--rule", "one of measure-type"), ("--guess", "There is no guess")])
def test_the_command_refuses_what_it_does_not_know(faulty, tmp_path, option, words):
    result = castway("fix", faulty[0], "-o", tmp_path / "out.ifc", option, "measure-typo")
    assert (result.status, result.err.count("\n")) == (2, 1)
    assert words in result.err
    assert not (tmp_path / "out.ifc").exists()

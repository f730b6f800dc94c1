"""Selections, reports, settings, and checking again."""

import random
import re

import ifcopenshell.api.pset
import pytest

from castway.checks.fixes import plan_fixes
from castway.checks.rules import RULES
from castway.checks.run import Checker, check
from castway.checks.settings import DEFAULT_LIMITS
from castway.checks.waivers import plan_waive
from castway.common.messages import Cancelled, CastwayError
from castway.common.progress import listening
from castway.ifc.files.model_file import open_file
from castway.project.editing import plan_set
from castway.project.project import Project
from castway.project.settings import SETTINGS_SET
from castway.psets.coverage import FABRICATION, GENERAL
from castway.psets.fields import all_fields, find_field
from castway.psets.index import Index
from support import oracle
from support.checking import configure, found, pressure
from support.models import MODEL_NAMES, ROOT, SCHEMAS, Builder, put, real_model

# Each was read against its file: none of these sets is the standard's for that class, and those floors are whole.
KNOWN = {
    "archicad-hollowcore": {("set-name", None): 1},
    "archicad-stairs": {("set-name", None): 1},
    "revit-columns-ifc4": {("applicability", None): 78},
    "revit-structure-2x3": {("oversize-piece", None): 7},
    "road-pavements-rc3": {
        ("applicability", None): 27,
        ("measure-type", "NominalLength"): 60,
        ("measure-type", "NominalThickness"): 60,
        ("measure-type", "NominalWidth"): 9,
        ("measure-type", "StructuralSlope"): 9,
    },
}


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_suppliers_files_have_only_true_findings_in_a_few_rows(name):
    file = open_file(real_model(name)).file
    report = check(Project(file))
    assert {(g.rule, g.property): len(g.findings) for g in report.groups()} == KNOWN.get(name, {})
    assert not file.history
    lazy, at_once = Index(file), Index(file)
    at_once.read_all()
    assert all(lazy.holder(e).set_ids == at_once.holder(e).set_ids for e in file.by_type("IfcObject"))


def test_a_check_never_edits_and_says_when_nothing_applied():
    b = Builder()
    beam, _ = b.element(), b.element()
    assert check(b.project()).summary() == "Elements examined: 2. No rule applied to any, so nothing has passed"
    b.pset(beam, GENERAL, LiftingStrength=(15.0, "IfcReal"))
    before = oracle.records(b.file)
    summary = check(b.project()).summary()
    assert summary == "Elements examined: 2, with data to check: 1. Errors: 1, warnings: 1, notes: 0, waived: 0"
    assert oracle.records(b.file) == before


def test_a_selected_insert_means_its_piece():
    b = Builder()
    unit = b.element("IfcElementAssembly", AssemblyPlace="FACTORY")
    body, insert = b.element(parent=unit), b.element("IfcDiscreteAccessory", parent=unit)
    b.pset([body, b.element()], GENERAL, LiftingStrength=pressure(15))
    report = check(b.project(), [insert])
    assert (report.examined, [finding.global_id for finding in report.findings]) == (3, [body.GlobalId])


def test_shapes_are_only_compared_on_request_and_obey_the_settings():
    b = Builder()
    columns = [b.element("IfcColumn", size=(0.4, 0.4, height)) for height in (3, 4)]
    put(project := b.project(), columns, PieceMark="C1", Slope="30°")
    assert found(project) == []
    assert [group.rule for group in check(project, geometry=True).groups()] == ["mark-geometry", "shape-angle"]
    configure(project, off=["shape-angle"])
    project.apply(plan_waive(project, check(project, geometry=True).findings, "Cut on site"))
    report = check(project, geometry=True)
    assert (report.findings, len(report.waived)) == ([], 2)


def test_rules_can_be_switched_off_and_limits_changed():
    b = Builder()
    put(project := b.project(), b.element(), InitialTension="1600 MPa")
    put(project, b.element("IfcCourse"), NominalThickness="30 mm")
    put(project, b.element("IfcPavement"), NominalThickness="30 mm")
    assert found(project) == [("implausible", "InitialTension"), ("prestressing", "InitialTension")]
    limits = {"initialtension": {"max": "1700 MPa"}, "Pset_PavementCommon.NominalThickness": {"min": "2 in"}}
    configure(project, off=["prestressing"], limits=limits)
    assert found(project) == [("implausible", "NominalThickness")]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"off": ["implausibel"]}, "not one of implausible"),
        ({"limits": {"PieceMark": {"max": "3"}}}, "no number"),
        ({"limits": {"LiftingStrength": {"max": "3 mm"}}}, "does not fit"),
        ({"limits": {"LiftingStrength": {"max": "3 MPa"}}}, "lies above the upper"),
        ({"required": {"Produced": ["SerialNumbr"]}}, "did you mean SerialNumber"),
    ],
)
def test_bad_settings_are_refused(changes, words):
    with pytest.raises(CastwayError, match=words):
        configure(Builder().project(), **changes)


@pytest.mark.parametrize(
    ("version", "values", "words"),
    [
        (2, {}, "needs a newer Castway"),
        (1, {"Checks": "{"}, "Checks is damaged"),
        (1, {"Stages": '{"stages": 3}'}, "Stages is damaged"),
        (1, {"Checks": '{"required": {"Painted": ["PieceMark"]}}'}, "A requirement is not checked"),
        (1, {"Checks": '{"later": 1}', "Later": "?"}, None),
    ],
)
def test_unreadable_settings_are_one_finding_also_for_a_selection(version, values, words):
    b = Builder()
    beam = b.element()
    b.pset(b.root, SETTINGS_SET, FormatVersion=(version, "IfcInteger"), **values)
    for elements in (None, [beam]):
        findings = check(b.project(), elements).findings
        assert [(f.rule, words in f.message) for f in findings] == [("unreadable-settings", True)] * bool(words)


EDITS = {
    "LiftingStrength": ["15 Pa", "20 MPa", "40 MPa", ""], "TransportationStrength": ["30 MPa", ""],
    "PieceMark": ["A", "B", ""], "SerialNumber": ["1", "2", ""], "DesignLocationNumber": ["1", "2", ""],
    "AsBuiltLocationNumber": ["1", "2", ""], "ActualProductionDate": ["2024-03-05", ""],
    "ShippedDate": ["2024-03-01", ""], "NominalThickness": ["100 mm", "300 mm", ""],
}  # fmt: skip


@pytest.mark.parametrize("seed", range(3))
def test_checking_again_equals_a_full_check(seed):
    chance, b = random.Random(seed), Builder(SCHEMAS[-1 - seed % 3])
    unit = b.element("IfcElementAssembly", AssemblyPlace="FACTORY")
    elements = [b.element() for _ in range(4)] + [b.element(parent=unit), b.element(parent=unit), unit]
    elements.append(b.type("IfcBeamType", elements[:2]))
    b.pset(elements[1:4], GENERAL if b.schema == "IFC2X3" else FABRICATION, SerialNumber="1")
    if b.schema == "IFC4X3":
        elements += [road := b.element("IfcPavement"), *(b.element("IfcCourse", parent=road) for _ in range(2))]
    project = b.project()
    checker = Checker(project)
    for _ in range(60):
        action, name = chance.random(), chance.choice(list(EDITS))
        chosen, findings = chance.sample(elements, chance.randint(1, 2)), check(project).findings
        if action < 0.05:
            b.file.undo()
        elif action < 0.1:
            project.apply(plan_fixes(project, findings[:1]))
        elif action < 0.15 and findings:
            project.apply(plan_waive(project, [chance.choice(findings)], "Agreed"))
        elif action < 0.18:
            configure(project, required={"Produced": [name]})
        elif any(project.sync().target(element, project.field(name)) for element in chosen):
            project.apply(plan_set(project, chosen, {name: chance.choice(EDITS[name])}))
        if chance.random() < 0.7:
            selection = chance.choice([None, chance.sample(elements, 2)])
            again, full = checker.run(selection), check(Project(b.file), selection)
            assert vars(again) | {"revision": 0} == vars(full) | {"revision": 0}
    store = project.sync().store
    for element in elements:
        assert store.readings(element) == {n: r for n, f in all_fields().items() if (r := store.read(element, f))}


def test_an_edit_through_the_api_or_a_cancelled_run_leaves_nothing_stale():
    b = Builder("IFC4", ("mm", "MPa"))
    pset = b.pset(b.element(), GENERAL, LiftingStrength=pressure(20))
    checker = Checker(b.project())
    assert not (first := checker.run()).findings
    ifcopenshell.api.pset.edit_pset(b.file, pset, properties={"LiftingStrength": 2.0})

    def cancel(*_):
        raise Cancelled

    with pytest.raises(Cancelled), listening(cancel):
        checker.run()
    assert [finding.rule for finding in checker.run().findings] == ["implausible"]
    assert checker.run().revision != first.revision


def rows_under(heading):
    section = (ROOT / "docs/rules.md").read_text(encoding="utf-8").split(f"## {heading}\n")[1].split("\n## ")[0]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in section.splitlines() if line.startswith("| `")]


def test_the_rules_page_equals_the_code():
    expected = [[f"`{rule.id}`", rule.title, rule.severity, rule.basis, rule.default] for rule in RULES.values()]
    assert [row[:2] + row[3:] for row in rows_under("All rules")] == expected
    assert all(re.fullmatch("[a-z]+(-[a-z]+)*", rule) for rule in RULES)
    limits = {f"`{name}`": [find_field(name).unit.format(end) for end in ends] for name, ends in DEFAULT_LIMITS.items()}
    assert {name: ends for name, *ends in rows_under("Limits")} == limits

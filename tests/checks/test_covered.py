"""Findings about precast and road data stand apart from other IFC findings."""

import json

import pytest

import castway
from castway.checks.listing import OTHERS, lines_of
from castway.checks.run import check
from castway.psets.coverage import GENERAL, WAIVERS_SET
from support.checking import pressure
from support.cli import castway as command
from support.models import Builder, put, shared
from support.suppliers import made_of


def mixed():
    """Two errors beside the pieces, which come first in the file, and a warning on a piece."""
    b = Builder("IFC4")
    b.pset(b.element("IfcRailing", "Rail"), "Pset_RailingCommon", Height=(900.0, "IfcLengthMeasure"))
    wall = made_of(b, "Precast concrete", "IfcWall")
    b.pset(wall, "Pset_Draughting", Colour="red")
    b.pset(wall, GENERAL, PieceMark="W1", LiftingStrength=pressure(25))
    return b


def test_the_findings_keep_their_order_and_the_groups_put_covered_ones_first():
    report = check(mixed().project())
    assert [(f.rule, f.covered) for f in report.findings] == [
        ("measure-type", False), ("set-name", False), ("implausible", True),
    ]  # fmt: skip
    assert [group.rule for group in report.groups()] == ["implausible", "set-name", "measure-type"]


@pytest.mark.parametrize(
    ("ifc_class", "material", "set_name", "values", "covered"),
    [
        ("IfcWall", "Precast concrete", "Pset_WallCommon", {"Status": "NEW"}, True),
        ("IfcRailing", "Steel", "Pset_RailingCommon", {"Status": "NEW"}, False),
        ("IfcWall", "Precast concrete", "Pset_PrecastConcreteElementGenral", {"PieceMark": "W1"}, True),
        ("IfcWall", "Precast concrete", "Pset_Concourse", {"Note": "x"}, False),
        ("IfcDoor", "Oak", GENERAL, {"PieceMark": "D1"}, True),
        ("IfcPavement", "Asphalt", "Pset_PavementCommon", {"NominalWidth": "wide"}, True),
    ],
)
def test_what_counts_as_precast_or_road_data(ifc_class, material, set_name, values, covered):
    b = Builder()
    b.pset(made_of(b, material, ifc_class), set_name, **values)
    assert {finding.covered for finding in check(b.project()).findings} == {covered}


def test_the_terminal_folds_the_others_and_covered_changes_only_its_own_exit_status(tmp_path):
    path = mixed().save(tmp_path)
    status, out, _ = command("check", path)
    assert (status, out.index("W1, Level 1: LiftingStrength") < out.index("Other IFC findings: 2")) == (1, True)
    assert [each["covered"] for each in json.loads(command("check", path, "--json").out)["findings"]] == [0, 0, 1]
    status, out, _ = command("check", path, "--covered")
    assert (status, "Rail" in out, "Other IFC findings left out: 2" in out) == (0, False, True)
    assert [finding.rule for finding in castway.open(path).check(covered=True).findings] == ["implausible"]


def test_errors_beside_the_pieces():
    path = shared("cases/pieces/errors-beside-the-pieces.ifc")
    assert (command("check", path).status, command("check", path, "--covered").status) == (1, 0)


def test_the_list_folds_and_searches():
    groups = check(mixed().project()).groups()

    def texts(*arguments):
        return [line.text for line in lines_of(groups, *arguments)]

    assert texts({}) == ["Implausible value", "LiftingStrength", "W1, Level 1", "Other IFC findings"]
    assert texts({OTHERS: "open"})[4:] == ["Unknown standard set", "Wrong measure type", "Height"]
    assert texts({}, "RAIL measure") == ["Other IFC findings", "Wrong measure type", "Height", "Rail, Level 1"]
    assert texts({}, "nothing") == []


def test_the_odd_ones_of_a_mark_come_first():
    b = Builder()
    columns = [b.element("IfcColumn") for _ in range(9)]
    put(project := b.project(), columns, PieceMark="C1", LiftingStrength="25 MPa")
    put(project, [columns[0], columns[7]], LiftingStrength="30 MPa")
    [group] = check(project).groups()
    assert [(f.element_id, f.odd) for f in group.findings[:3]] == [
        (columns[0].id(), True), (columns[7].id(), True), (columns[1].id(), False),
    ]  # fmt: skip
    assert [line.text for line in lines_of([group], {})][-1] == "and 5 more"


def test_a_waiver_that_holds_a_released_message_still_waives():
    b = Builder()
    b.pset(b.root, "Castway_Settings", FormatVersion=(1, "IfcInteger"), Checks=("{", "IfcText"))
    [finding] = check(b.project()).findings
    record = {
        "rule": finding.rule, "set": finding.set_name, "property": finding.property, "reason": "Known",
        "value": f"IfcProject 'Project': {finding.cause}",
    }  # fmt: skip
    b.pset(b.root, WAIVERS_SET, Waivers=(json.dumps([record]), "IfcText"))
    assert [reason for _, reason in check(b.project()).waived] == ["Known"]

"""Waivers stay in the file, and end when the value changes."""

import ifcopenshell
import pytest

from castway.checks.run import check
from castway.checks.waivers import WAIVERS_SET, plan_unwaive, plan_waive
from castway.common.messages import CastwayError
from castway.project.project import Project
from castway.psets.coverage import GENERAL
from support import oracle
from support.checking import flagged, found, pressure
from support.models import SCHEMAS, Builder, put


def waive(project, reason="Agreed", elements=None):
    return project.apply(plan_waive(project, check(project, elements).findings, reason))


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_waiver_survives_saving_and_ends_with_its_value(schema, tmp_path):
    b = Builder(schema)
    beam, reason = b.element(), 'Trial mix, see "memo" \\ <b>Ü</b>\n橋'
    put(project := b.project(), beam, LiftingStrength="4 MPa")
    waive(project, reason)
    assert not oracle.schema_errors(b.file)
    project = Project(ifcopenshell.open(b.save(tmp_path)))
    beam = project.file.by_id(beam.id())
    beam.Name = "Renamed"
    put(project, beam, PieceMark="B1")
    report = check(project)
    assert (report.findings, [(w.finding.rule, w.reason) for w in report.waived]) == ([], [("implausible", reason)])
    put(project, beam, LiftingStrength="3 MPa")
    assert found(project) == [("implausible", "LiftingStrength")]
    assert check(project).waived == []


def test_a_waiver_is_for_one_side_and_one_finding():
    b = Builder()
    beams = [b.element(name=name) for name in "AB"]
    put(project := b.project(), beams, SerialNumber="1", LiftingStrength="4 MPa")
    project.apply(plan_waive(project, [f for f in check(project).findings if f.rule == "repeated-serial"][:1], "Copy"))
    assert flagged(project, "repeated-serial") == flagged(project, "repeated-serial", beams[1:]) == ["B"]
    assert flagged(project, "implausible") == ["A", "B"]


def test_pavements_and_types_take_waivers_and_nothing_becomes_precast():
    b = Builder(units=("mm", "MPa", "rad"))
    pavement, column, beam = b.element("IfcPavement"), b.element("IfcColumn"), b.element()
    b.pset(b.type("IfcBeamType", [beam]), GENERAL, LiftingStrength=pressure(30), TransportationStrength=pressure(20))
    put(project := b.project(), pavement, StructuralSlope="2 %")
    put(project, column, Slope="200°")
    before = oracle.snapshot(b.file)
    waive(project)
    assert (found(project), len(check(project).waived)) == ([], 3)
    assert [piece.root for piece in project.pieces.among(None)] == [beam]
    project.apply(plan_unwaive(project, [pavement, column, beam]))
    assert oracle.snapshot(b.file) == before
    assert not oracle.orphans(b.file)


def test_a_waiver_needs_a_reason_and_is_written_once():
    b = Builder()
    put(project := b.project(), b.element(), LiftingStrength="4 MPa")
    findings = check(project).findings
    with pytest.raises(CastwayError, match="needs a reason"):
        plan_waive(project, findings, " ")
    waive(project)
    assert not plan_waive(project, findings, "Agreed")


@pytest.mark.parametrize("text", ["[{", "7", '[{"rule": "implausible"}]'])
def test_damaged_waivers_are_reported_and_kept(text):
    b = Builder()
    beam = b.element()
    b.pset(beam, WAIVERS_SET, Waivers=(text, "IfcText"))
    put(project := b.project(), beam, LiftingStrength="4 MPa")
    assert found(project) == [("implausible", "LiftingStrength"), ("unreadable-waivers", "Waivers")]
    assert "cannot be read" in waive(project).remarks()[0]
    assert oracle.raw(beam, WAIVERS_SET, "Waivers") == text
    project.apply(plan_unwaive(project, [beam]))
    assert found(project) == [("implausible", "LiftingStrength")]

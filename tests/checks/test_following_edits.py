"""After any edits, what is checked and colored again equals what a fresh start gives, and only the edit is read."""

import random

import ifcopenshell.api.root
import ifcopenshell.api.spatial
import pytest

from castway.checks.hints import hints_for
from castway.checks.run import Checker
from castway.checks.waivers import plan_waive
from castway.colors import Choice
from castway.colors.coloring import Colorist
from castway.common.progress import listening
from castway.project.project import Project
from support.models import Builder, put
from support.suppliers import CastUnit, made_of

VALUES = {
    "PieceMark": ["A", "B", "C", ""],
    "SerialNumber": ["1", "2", "3", ""],
    "DesignLocationNumber": ["X", "Y", ""],
    "AsBuiltLocationNumber": ["X", "Y", ""],
    "LiftingStrength": ["20 MPa", "30 MPa", "3000 MPa", ""],
    "FormStrippingStrength": ["15 MPa", "25 MPa"],
}
CHOICES = [Choice("FINDINGS"), Choice("MARK"), Choice("STAGE"), Choice("PROPERTY", "LiftingStrength")]


def seen(checker, colorist):
    report = checker.run()
    colorings = [colorist.color(choice, report) for choice in CHOICES]
    colors = [(c.counts, {n: c.swatches[k] for n, k in zip(c.ids, c.classes, strict=True)}) for c in colorings]
    return report.findings, report.waived, report.examined, report.covered, report.occurrences, colors


@pytest.mark.parametrize("seed", range(6))
def test_an_incremental_result_equals_a_full_one(seed):
    b, chance = Builder(("IFC2X3", "IFC4", "IFC4X3")[seed % 3]), random.Random(seed)
    columns = [made_of(b, "Precast concrete", "IfcColumn") for _ in range(5)]
    kind, upper = b.type("IfcColumnType", columns[:2]), b.rooted("IfcBuildingStorey", "Level 2")
    CastUnit(b)
    file, project = b.file, b.project()
    checker, colorist = Checker(project), Colorist(project)

    def any_piece():
        return chance.choice(project.sync().pieces.among(None))

    def by_others(edit):
        file.begin_transaction()
        edit(any_piece())
        file.end_transaction()

    def set_a_value():
        name = chance.choice(list(VALUES))
        put(project, chance.choice([*any_piece().members, any_piece().root]), **{name: chance.choice(VALUES[name])})

    def waive():
        if findings := checker.run().findings:
            project.apply(plan_waive(project, [chance.choice(findings)], "Agreed"))

    edits = [
        *[set_a_value] * 8,
        waive,
        file.undo,
        file.redo,
        lambda: put(project, kind, LiftingStrength=chance.choice(VALUES["LiftingStrength"])),
        lambda: by_others(lambda piece: setattr(piece.root, "Name", f"N{chance.random():.2}")),
        lambda: by_others(lambda piece: ifcopenshell.api.root.copy_class(file, piece.carrier)),
        lambda: by_others(lambda piece: ifcopenshell.api.spatial.assign_container(file, [piece.root], upper)),
        lambda: (
            len(file.by_type("IfcColumn")) > 3
            and by_others(lambda piece: ifcopenshell.api.root.remove_product(file, piece.members[-1]))
        ),
    ]
    if b.schema == "IFC2X3":
        # IfcOpenShell's own edits want an application there.
        del edits[-3:]
    for step in range(60):
        chance.choice(edits)()
        if step % 3:
            hints_for(checker, [any_piece().root])
        if step % 4:
            fresh = Project(file)
            assert seen(checker, colorist) == seen(Checker(fresh), Colorist(fresh))


def test_an_edit_of_one_piece_reads_one_piece():
    b = Builder()
    columns = [made_of(b, "Precast concrete", "IfcColumn") for _ in range(300)]
    put(project := b.project(), columns, LiftingStrength="25 MPa")
    checker, colorist, totals = Checker(project), Colorist(project), []
    seen(checker, colorist)
    put(project, columns[7], LiftingStrength="3000 MPa", PieceMark="C7")
    with listening(lambda _label, _done, total: totals.append(total)):
        findings, *_ = seen(checker, colorist)
    assert (len(findings), set(totals)) == (1, {1})

"""Comparing what a long-lived project has kept with a fresh reading of its file."""

from castway.checks.run import Checker
from castway.colors import Choice
from castway.colors.coloring import Colorist
from castway.production.overview import piece_rows
from castway.project.naming import name_of
from castway.project.project import Project
from castway.psets.index import owners_of


class Kept:
    def __init__(self, project, checker=None, colorist=None):
        self.project, self.checker, self.colorist = project, checker or Checker(project), colorist or Colorist(project)
        self.view()

    def view(self):
        project = self.project.sync()
        report, elements = self.checker.run(), project.file.by_type("IfcElement")
        found = {name: getattr(report, name) for name in ("findings", "waived", "examined", "covered", "occurrences")}
        for scheme in ("STATUS", "MARK", "STAGE"):
            coloring = self.colorist.color(Choice(scheme))
            labels = [coloring.swatches[each].label for each in coloring.classes]
            found[scheme] = dict(zip(coloring.ids, labels, strict=True)), coloring.counts
        found["pieces"] = {
            piece.root.id(): (piece.carrier.id(), piece.reason, [each.id() for each in piece.members])
            for piece in project.pieces.among(None)
        }
        found["rows"] = {row.root.id(): (row.mark, row.stage, row.weight, row.storey) for row in piece_rows(project)}
        found["names"] = {each.id(): name_of(project, each) for each in elements}
        found["values"] = {
            each.id(): {name: (r.value, r.set_id, r.inherited) for name, r in project.store.readings(each).items()}
            for each in elements
        }
        return found

    def assert_equals_afresh(self, after):
        kept, afresh = self.view(), Kept(Project(self.project.file)).view()
        for name in afresh:
            assert kept[name] == afresh[name], f"{name} after {after}"
        file, index = self.project.file, self.project.store.index
        for pset in file.by_type("IfcPropertySet"):
            count = len(owners_of(file, pset))
            assert count <= 1 or not index.is_unshared(pset.id()), f"A shared set counts as unshared after {after}"
            assert not count or index.owner_count(pset.id()) == count

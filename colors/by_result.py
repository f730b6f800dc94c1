"""Colors for what a check or a comparison of two issues found."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from ..checks.findings import SEVERITIES, Report
from ..common.messages import say
from ..ifc.entities import Entity, existing, unique
from ..ifc.trees import tree_of
from ..project.project import Project
from ..psets.fields import find_field
from .palette import BLUE, BROWN, GREEN, NO_DATA, NOT_APPLICABLE, ORANGE, PINK, RED, SKY, YELLOW, Swatch

SEVERITY_SWATCHES = {
    "error": Swatch((0, 0), say("Error"), RED),
    "warning": Swatch((0, 1), say("Warning"), YELLOW),
    "info": Swatch((0, 2), say("Note"), SKY),
}
OTHER_FINDINGS = Swatch((0, 3), say("Other IFC findings"), BROWN)
_BY_RANK = (*SEVERITY_SWATCHES.values(), OTHER_FINDINGS, Swatch((0, 4), say("No findings"), BLUE))
_FINE = len(_BY_RANK) - 1
REISSUE_SWATCHES = {
    "produced": Swatch((0, 0), say("Changed after production"), RED),
    "changed": Swatch((0, 1), say("Changed in shape"), ORANGE),
    "moved": Swatch((0, 2), say("Moved"), YELLOW),
    "new": Swatch((0, 3), say("New"), GREEN),
    "ambiguous": Swatch((0, 4), say("No clear match"), PINK),
    "same": Swatch((0, 5), say("Unchanged"), BLUE),
}


class FindingColors:
    """A piece or a pavement shows the worst finding of any of its members. Other IFC findings have a class apart."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._ranks: dict[int, int] = {}
        self._covered: frozenset[int] = frozenset()
        self._has_report = False
        self._known: dict[int, Swatch | None] = {}

    def take(self, report: Report) -> set[int]:
        """Returns the ids of the elements that may look different by this report than by the last."""
        ranks: dict[int, int] = {}
        for finding in report.findings:
            rank = SEVERITIES.index(finding.severity) if finding.covered else len(SEVERITIES)
            if rank < ranks.get(finding.element_id, _FINE):
                ranks[finding.element_id] = rank
        for type_id, occurrences in report.occurrences.items():
            for element_id in occurrences if type_id in ranks else ():
                ranks[element_id] = min(ranks[type_id], ranks.get(element_id, _FINE))
        changed = {element_id for element_id, _ in ranks.items() ^ self._ranks.items()} | report.covered ^ self._covered
        is_first, self._has_report = not self._has_report, True
        self._ranks, self._covered, self._known = ranks, report.covered, {}
        if is_first:
            return set()
        subjects = unique(map(self._project.subject, existing(self._project.file, changed)))
        return {member.id() for subject in subjects for member in self._members(subject)}

    def read(self, element: Entity) -> tuple[int, Swatch]:
        subject = self._project.subject(element)
        if (key := subject.id()) not in self._known:
            ids = [member.id() for member in self._members(subject)]
            rank = min(self._ranks.get(n, _FINE if n in self._covered else _FINE + 1) for n in ids)
            self._known[key] = _BY_RANK[rank] if rank <= _FINE else None
        applies = self._known[key] or self._project.store.place(element, find_field("Status"))
        return key, self._known[key] or (NO_DATA if applies else NOT_APPLICABLE)

    def _members(self, subject: Entity) -> Sequence[Entity]:
        if piece := self._project.pieces.of(subject):
            return piece.members
        if subject.is_a() != "IfcPavement":
            return [subject]
        return [subject, *(e for e in tree_of(subject)[1:] if self._project.subject(e).id() == subject.id())]


def reissue_reader(project: Project, states: Mapping[int, str]) -> Callable[[Entity], tuple[int, Swatch]]:
    def read(element: Entity) -> tuple[int, Swatch]:
        if (piece := project.pieces.of(element)) is None:
            return project.subject(element).id(), NOT_APPLICABLE
        return piece.carrier.id(), REISSUE_SWATCHES.get(states.get(piece.root.id(), ""), NO_DATA)

    return read

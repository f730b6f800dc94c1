"""Colors for what a check or a comparison of two issues found."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ..checks.findings import SEVERITIES, Report
from ..common.messages import say
from ..ifc.entities import Entity
from ..project.project import Project
from .palette import BLUE, GREEN, NO_DATA, NOT_APPLICABLE, ORANGE, PINK, RED, SKY, YELLOW, Swatch

SEVERITY_SWATCHES = {
    "error": Swatch((0, 0), say("Error"), RED),
    "warning": Swatch((0, 1), say("Warning"), YELLOW),
    "info": Swatch((0, 2), say("Note"), SKY),
}
_SOUND = Swatch((0, 3), say("No findings"), BLUE)
REISSUE_SWATCHES = {
    "produced": Swatch((0, 0), say("Changed after production"), RED),
    "changed": Swatch((0, 1), say("Changed in shape"), ORANGE),
    "moved": Swatch((0, 2), say("Moved"), YELLOW),
    "new": Swatch((0, 3), say("New"), GREEN),
    "ambiguous": Swatch((0, 4), say("No clear match"), PINK),
    "same": Swatch((0, 5), say("Unchanged"), BLUE),
}


def finding_reader(project: Project, report: Report) -> Callable[[Entity], tuple[int, Swatch]]:
    """A piece or a pavement shows the worst finding of any of its members."""
    file, worst = project.file, dict[int, int]()
    for element_id, severity in report.severity_by_element().items():
        key = project.subject(file.by_id(element_id)).id()
        worst[key] = min(worst.get(key, len(SEVERITIES)), SEVERITIES.index(severity))
    covered = {project.subject(file.by_id(element_id)).id() for element_id in report.covered}
    status = project.field("Status")

    def read(element: Entity) -> tuple[int, Swatch]:
        key = project.subject(element).id()
        if key in worst:
            return key, SEVERITY_SWATCHES[SEVERITIES[worst[key]]]
        return key, _SOUND if key in covered else NO_DATA if project.store.place(element, status) else NOT_APPLICABLE

    return read


def reissue_reader(project: Project, states: Mapping[int, str]) -> Callable[[Entity], tuple[int, Swatch]]:
    def read(element: Entity) -> tuple[int, Swatch]:
        if (piece := project.pieces.of(element)) is None:
            return project.subject(element).id(), NOT_APPLICABLE
        return piece.carrier.id(), REISSUE_SWATCHES.get(states.get(piece.root.id(), ""), NO_DATA)

    return read

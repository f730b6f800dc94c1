"""How far the laying has come, in square metres and tonnes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..ifc.entities import Entity
from ..project.chain import ON_HOLD, REJECTED
from ..project.project import Project
from ..project.road_roles import is_laid
from .stacking import stacks_of
from .takeoff import Quantities, Takeoff, Total, take_off, total_of

THERE_ALREADY = ("EXISTING", "DEMOLISH")
"""The statuses of courses that nobody has to lay."""
_MOST_NAMES = 25


@dataclass(frozen=True)
class LayingProgress:
    """A course that is on hold or rejected counts there. None stands for no stage."""

    stages: list[str | None]
    """Those of the chain, and the other states that occur."""
    rows: dict[str, list[Quantities]]
    """The courses that share a name, from the top down."""

    @property
    def courses(self) -> dict[str, dict[str | None, Total]]:
        return {name: self._by_stage(rows) for name, rows in self.rows.items()}

    @property
    def totals(self) -> dict[str, Total]:
        return {name: total_of(rows) for name, rows in self.rows.items()}

    def as_dict(self) -> list[dict[str, Any]]:
        def amounts(total: Total) -> dict[str, Any]:
            return {
                "elements": total.elements,
                "area": total.area,
                "tonnes": total.mass / 1000,
                "unknown": total.unknown,
            }

        totals = self.totals
        return [
            {"course": name, **amounts(totals[name]), "stages": [{"stage": s, **amounts(t)} for s, t in stages.items()]}
            for name, stages in self.courses.items()
        ]

    def _by_stage(self, rows: list[Quantities]) -> dict[str | None, Total]:
        return {stage: total_of([row for row in rows if state_of(row) == stage]) for stage in self.stages}


def state_of(row: Quantities) -> str | None:
    return row.hold or row.stage


def laying_progress(project: Project, elements: Iterable[Entity] | None = None) -> LayingProgress:
    return progress_in(project, take_off(project, elements))


def progress_in(project: Project, takeoff: Takeoff) -> LayingProgress:
    """The same, for a take-off that is at hand."""
    rows = [row for row in takeoff.rows if row.is_counted and is_laid(project.store, row.element)]
    rows = [row for row in rows if state_of(row) or row.status not in THERE_ALREADY]
    stacks = stacks_of(project, [row.element for row in rows])
    depths = {key: depth for stack in reversed(stacks) for depth, key in enumerate(stack.ids)}
    # Where each stretch has a name of its own, the material tells which are the same course.
    is_named = len({row.name for row in rows}) <= _MOST_NAMES or not all(row.material for row in rows)
    groups: dict[str, list[Quantities]] = {}
    for row in rows:
        groups.setdefault(row.name if is_named else row.material or "", []).append(row)
    means = {name: sum(depths.get(row.element.id(), 0) for row in own) / len(own) for name, own in groups.items()}
    states = set(map(state_of, rows))
    stages = [*(stage.name for stage in project.laying.stages), *(s for s in (None, ON_HOLD, REJECTED) if s in states)]
    return LayingProgress(stages, {name: groups[name] for name in sorted(groups, key=means.__getitem__)})

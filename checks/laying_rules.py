"""The rule that a course is laid after the one beneath it."""

from __future__ import annotations

from collections.abc import Iterator

from ..common.messages import say
from ..ifc.entities import Entity
from ..production.stages import standing_of
from ..project.chain import LAID
from ..project.naming import name_beside
from ..project.project import Project
from ..project.road_roles import all_with_role, is_laid
from ..psets.paving import COURSE, PAVING
from ..roads.elements import status_of
from ..roads.laying import THERE_ALREADY
from ..roads.stacking import lying_on, stacks_of
from .findings import Finding, Rule

LAYING_ORDER = Rule("laying-order", say("Laid before the course beneath"), "warning", "A course needs what it lies on")
RULES = (LAYING_ORDER,)


def laying_order(project: Project, courses: list[Entity]) -> Iterator[Finding]:
    """Shapes are built only once a course is laid."""
    if (rank := project.laying.ranks.get(LAID)) is None:
        return
    laid = [(course, standing) for course in courses if (standing := standing_of(project, course)).rank >= rank]
    if not laid:
        return
    beneath, field = (
        lying_on(stacks_of(project, all_with_role(project.store, COURSE))),
        project.laying.stages[rank].date,
    )
    for course, standing in laid:
        for lower in map(project.file.by_id, beneath.get(course.id(), ())):
            if not is_laid(project.store, lower) or status_of(project, lower) in THERE_ALREADY:
                continue
            other = standing_of(project, lower)
            days = [each.dates[rank].date().isoformat() for each in (standing, other) if rank in each.dates]
            if other.rank < rank:
                cause = say("It is laid, but {other} beneath it is not", other=name_beside(project, lower, course))
            elif len(days) == 2 and days[0] < days[1]:
                cause = say(
                    "It was laid on {day}, but {other} beneath it only on {later}",
                    day=days[0], other=name_beside(project, lower, course), later=days[1],
                )  # fmt: skip
            else:
                continue
            yield LAYING_ORDER.finding(course, field.name, cause, set_name=PAVING, value=(lower.GlobalId, *days))

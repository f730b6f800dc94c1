"""Colors by stage, now or on an earlier day, and against the plan."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, datetime
from typing import NamedTuple

from ..common.messages import say
from ..ifc.entities import Entity
from ..production.stages import standing_of
from ..project.chain import ON_HOLD, REJECTED, Chain
from ..project.project import Project
from ..project.road_roles import is_laid
from .palette import BLUE, NO_DATA, NOT_YET, ORANGE, PINK, RED, Color, Swatch, from_hex, ramp

HOLD_SWATCHES: dict[str, Swatch] = {ON_HOLD: Swatch((1, 0), ON_HOLD, PINK), REJECTED: Swatch((1, 1), REJECTED, RED)}
_OVERDUE = Swatch((0, 0), say("Overdue"), RED)
_DONE_LATE = Swatch((0, 1), say("Done late"), ORANGE)
_ON_PLAN = Swatch((0, 2), say("On plan"), BLUE)


class History(NamedTuple):
    """A piece's standing by whole days, so that pieces with the same story are judged once."""

    rank: int
    days: tuple[tuple[int, int], ...]
    """Rank and ordinal day, the furthest stage first."""
    planned: tuple[tuple[int, int], ...]
    hold: str | None
    held_since: int
    is_course: bool = False

    def rank_on(self, day: int) -> int:
        """A stage without a date counts from the last date that the piece has."""
        for position, (rank, reached) in enumerate(self.days):
            if reached <= day:
                return rank if position else self.rank
        return -1 if self.days else self.rank


def history_of(project: Project, carrier: Entity) -> History:
    rank, dates, planned, hold, since = standing_of(project, carrier)
    return History(
        rank, _days(dates), _days(planned), hold, since.toordinal() if since else 0, is_laid(project.store, carrier)
    )


def stage_colors(chain: Chain) -> list[Color]:
    """The project's own colors, or else the ramp from light to dark."""
    last = max(len(chain.stages) - 1, 1)
    return [from_hex(stage.color) if stage.color else ramp(rank / last) for rank, stage in enumerate(chain.stages)]


def stage_swatches(chain: Chain) -> list[Swatch]:
    return [Swatch((0, n), chain.stages[n].label, color) for n, color in enumerate(stage_colors(chain))]


def stage_judge(chain: Chain, as_of: date | None, laying: Chain | None = None) -> Callable[[History], Swatch]:
    swatches, day = stage_swatches(chain), (as_of or date.max).toordinal()
    # In a legend, the courses' stages follow the pieces', and say whose they are.
    of_courses = [
        Swatch((0, len(swatches) + each.order[1]), say("Course: {stage}", stage=each.label), each.color)
        for each in (stage_swatches(laying) if laying else ())
    ]

    def judge(history: History) -> Swatch:
        if history.hold and history.held_since <= day:
            return HOLD_SWATCHES[history.hold]
        rank = history.rank_on(day)
        if rank < 0:
            return NOT_YET if history.days else NO_DATA
        return (of_courses if history.is_course else swatches)[rank]

    return judge


def lateness_judge(as_of: date | None) -> Callable[[History], Swatch]:
    day = (as_of or date.today()).toordinal()

    def judge(history: History) -> Swatch:
        if not history.planned:
            return NO_DATA
        reached, days = history.rank_on(day), dict(history.days)
        if any(rank > reached and due < day for rank, due in history.planned):
            return _OVERDUE
        return _DONE_LATE if any(due < days.get(rank, 0) <= day for rank, due in history.planned) else _ON_PLAN

    return judge


def _days(dates: dict[int, datetime]) -> tuple[tuple[int, int], ...]:
    return tuple([(rank, moment.toordinal()) for rank, moment in reversed(dates.items())]) if dates else ()

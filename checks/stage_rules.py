"""Rules about a piece's dates, and about what its stage requires."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time
from itertools import pairwise
from typing import NamedTuple

from ..common.dates import as_datetime, format_date
from ..common.messages import CastwayError, quote, say
from ..ifc.entities import Entity
from ..production.stages import standing_of
from ..project.chain import ERECTED, HOLD_DATE, PRODUCED, STANDARD_DATES, Chain
from ..project.project import Project
from ..project.road_roles import is_laid
from ..psets.coverage import PRODUCTION
from ..psets.fields import Field
from ..psets.paving import PAVING
from . import rules
from .findings import Fault, Rule
from .piece_rules import Readings
from .settings import Checking

_PRODUCED_ON, _ERECTED_ON = STANDARD_DATES[PRODUCED], STANDARD_DATES[ERECTED]
_AS_BUILT = "AsBuiltLocationNumber"


class _Dated(NamedTuple):
    name: str
    text: str
    moment: datetime


class StageRules:
    def __init__(self, project: Project, today: date, chain: Chain | None = None) -> None:
        self._project = project
        self._today = today
        chain, checking = chain or project.chain, project.settings.get(Checking)
        self._actual = [stage.date for stage in chain.stages]
        self._planned = [stage.planned for stage in chain.stages]
        self._required: list[dict[Field, str]] = [{} for _ in chain.stages]
        for rank, fields in enumerate(self._required):
            for name, key in checking.required_at(chain, rank).items():
                with suppress(CastwayError):  # reported with the settings
                    fields.setdefault(project.field(name), chain.find(key).label)
        self._requires = any(self._required)

    def faults(self, element: Entity, readings: Readings, has_own_set: bool, is_type: bool) -> Iterator[Fault]:
        """`has_own_set` says whether the element or its type has `Castway_Production`."""
        standard = [d for n in (_PRODUCED_ON, _ERECTED_ON) if n in readings and (d := _dated(n, readings[n].value))]
        if len(standard) == 2 and _is_before(standard[1], standard[0]):
            yield _too_early(rules.ERECTED_BEFORE_PRODUCED, standard[1], standard[0])
        is_course = has_own_set and is_laid(self._project.store, element)
        yield from self._date_faults(element, standard, PRODUCTION if has_own_set and not is_course else None)
        if not is_type and (standard or has_own_set) and (self._requires or _AS_BUILT in readings):
            yield from self._by_stage(element, readings)

    def course_faults(self, course: Entity) -> Iterator[Fault]:
        return self._date_faults(course, [], PAVING)

    def _date_faults(self, element: Entity, standard: list[_Dated], own_set: str | None) -> Iterator[Fault]:
        actual = standard
        if own_set:
            present = self._project.store.names_in(element, (own_set,)) | {d.name.casefold() for d in standard}
            chained = self._dates(element, self._actual, present)
            for dates in (chained, self._dates(element, self._planned, present)):
                for earlier, later in pairwise(dates):
                    if _is_before(later, earlier) and (earlier.name, later.name) != (_PRODUCED_ON, _ERECTED_ON):
                        yield _too_early(rules.DATE_ORDER, later, earlier)
            actual = list(dict.fromkeys((*standard, *chained, *self._dates(element, [HOLD_DATE], present))))
        for name, text, moment in actual:
            if moment.date() > self._today:
                cause = say("{name} is {value}, and should not lie in the future", name=name, value=format_date(text))
                yield Fault(rules.FUTURE_DATE, name, cause, text)

    def _dates(self, element: Entity, fields: list[Field], present: set[str]) -> list[_Dated]:
        found = (_dated(f.name, self._project.store.get(element, f)) for f in fields if f.name.casefold() in present)
        return [dated for dated in found if dated]

    def _by_stage(self, element: Entity, readings: Readings) -> Iterator[Fault]:
        project = self._project
        piece = project.pieces.of(element)
        if piece is None or piece.carrier.id() != element.id() or (rank := standing_of(project, element).rank) < 0:
            return
        if _AS_BUILT in readings and rank < project.chain.ranks.get(ERECTED, -1):
            value = readings[_AS_BUILT].value
            text = say(
                "AsBuiltLocationNumber is {value}, but the piece is not erected: it is at the stage {stage}",
                value=quote(value), stage=project.chain.stages[rank].label,
            )  # fmt: skip
            yield Fault(rules.AS_BUILT_EARLY, _AS_BUILT, text, value)
        for field, stage in self._required[rank].items():
            if project.store.place(element, field, is_carrier=True) and project.store.get(element, field) is None:
                text = say("{name} is not set, and is required from the stage {stage} on", name=field.name, stage=stage)
                yield Fault(rules.REQUIRED, field.name, text, "not set")


def _dated(name: str, value: object) -> _Dated | None:
    moment = as_datetime(value)
    return _Dated(name, str(value), moment) if moment else None


def _is_before(first: _Dated, second: _Dated) -> bool:
    """Midnight stands for a whole day. Times count in their zones where both name one."""
    if time() in (first.moment.time(), second.moment.time()):
        return first.moment.date() < second.moment.date()
    with suppress(TypeError, ValueError):
        return datetime.fromisoformat(first.text) < datetime.fromisoformat(second.text)
    return first.moment < second.moment


def _too_early(rule: Rule, later: _Dated, earlier: _Dated) -> Fault:
    text = say(
        "{name} is {value}, and should not lie before {other}, which is {limit}",
        name=later.name, value=format_date(later.text), other=earlier.name, limit=format_date(earlier.text),
    )  # fmt: skip
    return Fault(rule, later.name, text, (later.text, earlier.text))

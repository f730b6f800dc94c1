"""Short answers about pieces, ready to be shown: a selection's stages, and a searchable list."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from natsort import natsort_keygen, ns

from ..ifc.entities import Entity, unique
from ..project.chain import HOLD_REASON, STAGE, Chain, Stage
from ..project.project import Project
from ..psets.labels import MIXED
from .overview import PieceRow
from .stages import courses_in, standing_of
from .suppliers.precast_decision import explain
from .suppliers.vendor import mark_of

_natural = natsort_keygen(alg=ns.IGNORECASE)


@dataclass(frozen=True)
class StageLine:
    stage: Stage
    count: int
    actual: str
    planned: str
    """A day, `MIXED` or nothing, like `actual`."""


@dataclass(frozen=True)
class SelectionSummary:
    pieces: int
    can_have_stage: bool
    lines: list[StageLine]
    holds: dict[str, int]
    hold_reason: str
    mark: str
    why: str
    """Why the first element counts as precast, or does not."""
    chain: Chain
    courses: int = 0
    """How many the lines are about. Where pieces are selected too, they are about those."""

    @property
    def count(self) -> int:
        return self.pieces or self.courses


def summary_of(project: Project, elements: Sequence[Entity]) -> SelectionSummary:
    pieces = project.sync().pieces.among(elements)
    courses = [] if pieces else unique(course for element in elements for course in courses_in(project, element))
    carriers, chain = courses or [piece.carrier for piece in pieces], project.laying if courses else project.chain
    standings = [standing_of(project, carrier) for carrier in carriers]
    ranks = Counter(standing.rank for standing in standings)
    held = [carrier for carrier, standing in zip(carriers, standings, strict=True) if standing.hold]
    lines = [
        StageLine(
            stage,
            ranks[rank],
            _common({_day(standing.dates.get(rank)) for standing in standings}),
            _common({_day(standing.planned.get(rank)) for standing in standings}),
        )
        for rank, stage in enumerate(chain.stages)
    ]
    return SelectionSummary(
        len(pieces),
        bool(carriers) or any(project.target(element, STAGE) for element in elements),
        lines,
        Counter(standing.hold for standing in standings if standing.hold),
        _common({str(project.store.get(carrier, HOLD_REASON) or "") for carrier in held}),
        _common({mark_of(project, piece) or "" for piece in pieces}),
        explain(project, elements[0]) if elements else "",
        chain,
        len(courses),
    )


def arranged(project: Project, rows: Sequence[PieceRow], search: str, order: str, reverse: bool) -> list[PieceRow]:
    """The rows that have every word of the search, by MARK, STAGE, STOREY or WEIGHT and then by mark."""
    words = search.casefold().split()
    found = [row for row in rows if all(word in _text(row) for word in words)] if words else rows
    ranks = {stage.name: rank for rank, stage in enumerate(project.chain.stages)}
    keys: dict[str, Callable[[PieceRow], Any]] = {
        "MARK": lambda row: row.mark is None,
        "STAGE": lambda row: (row.hold or "", ranks.get(row.stage or "", -1)),
        "STOREY": lambda row: (row.storey is not None, row.storey_rank),
        "WEIGHT": lambda row: row.weight or 0,
    }
    names = {name: _natural(name) for name in {row.mark or row.name for row in found}}
    return sorted(found, key=lambda row: (keys[order](row), names[row.mark or row.name]), reverse=reverse)


def _text(row: PieceRow) -> str:
    return " ".join(filter(None, (row.mark, row.name, row.stage, row.hold, row.storey, row.global_id))).casefold()


def _day(moment: datetime | None) -> str:
    return moment.date().isoformat() if moment else ""


def _common(texts: set[str]) -> str:
    return MIXED if len(texts) > 1 else next(iter(texts), "")

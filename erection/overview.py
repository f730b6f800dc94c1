"""The erection plan as one list: each piece with its weight, supports, place in the order, crane and load."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..ifc.entities import Entity
from ..production.suppliers.vendor import mark_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from .boxes import Point
from .cranes import Lift, best_lift
from .fields import LOAD, SEQUENCE, number_of, readable
from .settings import Bearings, Cranes
from .supports import Seat, Support, find_seats
from .weighing import hoisted


@dataclass(frozen=True)
class ErectionRow:
    """Numbers are SI, and None where they are unknown."""

    root: Entity = field(repr=False)
    global_id: str
    mark: str | None
    weight: float | None
    weight_source: str | None
    centre: Point | None
    """Of gravity, in the model's coordinates."""
    supports: list[Support]
    sequence: int | None
    load: int | None
    crane: str | None
    """The name of the best."""
    radius: float | None
    capacity: float | None
    """What the chart gives at that radius, for piece and rigging together. Out of reach it is 0."""
    lift: Lift | None = field(repr=False)
    seat: Seat = field(repr=False)

    def as_dict(self) -> dict[str, Any]:
        """As JSON has it."""
        plain = ("global_id", "mark", "weight", "weight_source", "sequence", "crane", "radius", "capacity", "load")
        share = self.lift.share if self.lift else None
        return {
            **{key: getattr(self, key) for key in plain},
            "centre": list(self.centre) if self.centre else None,
            "supports": [support.as_dict() for support in self.supports],
            "strips": [each.as_dict() for each in self.seat.contacts if each.kind == "side"],
            "net_capacity": self.lift.net_capacity if self.lift else None,
            "share": None if share == math.inf else share,
            "liftable": self.lift.passes if self.lift else None,
        }


class Load(NamedTuple):
    number: int | None
    """None holds the pieces that are on no load."""
    rows: list[ErectionRow]

    @property
    def weight(self) -> float:
        """Of the pieces whose weight is known."""
        return math.fsum(row.weight or 0 for row in self.rows)


def erection_rows(project: Project, elements: Sequence[Entity] | None, others: Sequence[Project]) -> list[ErectionRow]:
    """In the order of erection. Pieces without a number come last, in the order of the file."""
    cranes, _ = readable(project, Cranes).cranes, readable(project, Bearings)
    pieces = in_erection_order(project, project.pieces.among(elements))
    seats = find_seats(project, pieces, others)
    rows = []
    for piece, seat, (centre, weight) in zip(pieces, seats, hoisted(project, pieces), strict=True):
        lift = best_lift(cranes, centre, weight.kg)
        rows.append(
            ErectionRow(
                root=piece.root,
                global_id=piece.root[0] or "",
                mark=mark_of(project, piece),
                weight=weight.kg,
                weight_source=weight.source,
                centre=centre,
                supports=seat.supports,
                sequence=number_of(project, piece, SEQUENCE),
                load=number_of(project, piece, LOAD),
                crane=lift.crane.name if lift else None,
                radius=lift.radius if lift else None,
                capacity=lift.capacity if lift else None,
                lift=lift,
                seat=seat,
            )
        )
    return rows


def in_erection_order(project: Project, pieces: Sequence[Piece]) -> list[Piece]:
    return sorted(pieces, key=lambda piece: (number_of(project, piece, SEQUENCE) or math.inf, piece.root.id()))


def by_load(rows: Sequence[ErectionRow]) -> list[Load]:
    loads: dict[int | None, Load] = {}
    for row in sorted(rows, key=lambda row: row.load or math.inf):
        loads.setdefault(row.load, Load(row.load, [])).rows.append(row)
    return list(loads.values())

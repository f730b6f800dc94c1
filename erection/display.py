"""What the panel and the viewport show of the plan. It holds no entities, which an undo may take away."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..common.messages import say
from ..ifc.entities import Entity
from ..production.castings import rejected_castings
from ..production.stages import standing_of
from ..project.chain import REJECTED
from ..project.naming import name_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from .boxes import Point
from .cranes import best_lift
from .fields import LOAD, SEQUENCE, number_of
from .settings import Bearings, Cranes, Vehicles, mass_of
from .supports import Seat, Support, find_seats, short_bearings
from .weighing import believed_weights, hoisted
from .wording import distance_text, mass_text, size_text

MOST_DRAWN = 200


class LoadLine(NamedTuple):
    number: int
    pieces: int
    weight: str
    is_doubtful: bool
    """Whether it exceeds the payload, or has a piece of unknown weight."""
    stage: str
    """That of the piece that is furthest behind."""


class Tally(NamedTuple):
    pieces: int
    numbered: int
    loads: list[LoadLine]


class Footprint(NamedTuple):
    """One bearing, in the coordinates of the model."""

    rings: list[list[Point]]
    line: tuple[Point, Point]
    text: str
    state: str
    """One of "end", "other", and "fault" for one that is too short or sunk."""


class Details(NamedTuple):
    """Of the selection."""

    lines: list[tuple[str, bool]]
    """About its first piece, each with whether it is a warning."""
    footprints: list[Footprint]
    centres: list[tuple[Point, str]]
    pieces: int
    has_rejected: bool = False


def tally_of(project: Project) -> Tally:
    pieces = project.sync().pieces.among(None)
    loaded = [(number, piece) for piece in pieces if (number := number_of(project, piece, LOAD))]
    loads: dict[int, list[tuple[Piece, float | None]]] = {}
    for (number, piece), weight in zip(loaded, believed_weights(project, [p for _, p in loaded]), strict=True):
        loads.setdefault(number, []).append((piece, weight.kg))
    payload, lines = mass_of(project.settings.get(Vehicles).payload), []
    for number, held in sorted(loads.items()):
        total, rank = math.fsum(kg or 0 for _, kg in held), min(standing_of(project, p.carrier).rank for p, _ in held)
        is_doubtful = total > payload + 1e-6 or any(kg is None for _, kg in held)
        stage = project.chain.stages[rank].label if rank >= 0 else ""
        lines.append(LoadLine(number, len(held), mass_text(project, total), is_doubtful, stage))
    return Tally(len(pieces), sum(number_of(project, piece, SEQUENCE) is not None for piece in pieces), lines)


def details_of(
    project: Project, elements: Sequence[Entity], others: Sequence[Project], bearings: bool, centres: bool
) -> Details:
    """Shapes are built only for the bearings or the centres."""
    every = project.sync().pieces.among(elements)
    if not (pieces := every[:MOST_DRAWN]):
        return Details([], [], [], 0)
    first = pieces[0]
    lines = [(name_of(project, first.root), False)]
    order, load = (number_of(project, first, name) or "–" for name in (SEQUENCE, LOAD))
    lines.append((say("Order {order}, load {load}", order=order, load=load), False))
    for casting in rejected_castings(project, first):
        text = say(
            "Replaces {serial}, rejected on {date}: {reason}",
            serial=casting.serial,
            date=casting.date,
            reason=casting.reason,
        )
        lines.append((text, False))
    spots, footprints = [], []
    if centres:
        weighed = hoisted(project, pieces)
        spots = [(centre, mass_text(project, weight.kg) if weight.kg else "?") for centre, weight in weighed if centre]
        lines += _lift_lines(project, weighed[0][0], weighed[0][1].kg)
    if bearings:
        seats = find_seats(project, pieces, others)
        footprints = [footprint for seat in seats for footprint in _footprints(project, seat)]
        lines += _bearing_lines(project, seats[0])
    has_rejected = any(standing_of(project, piece.carrier).hold == REJECTED for piece in every)
    is_worth_showing = bearings or centres or len(lines) > 2
    return Details(lines * is_worth_showing, footprints, spots, len(every), has_rejected)


def _lift_lines(project: Project, centre: Point | None, kg: float | None) -> list[tuple[str, bool]]:
    lines = [(say("Weight: {weight}", weight=mass_text(project, kg)) if kg else say("Its weight is unknown"), not kg)]
    if lift := best_lift(project.settings.get(Cranes).cranes, centre, kg):
        crane, radius = lift.crane.name, distance_text(project, lift.radius)
        if lift.capacity:
            capacity = mass_text(project, lift.net_capacity)
            text = say(
                "Crane {crane} lifts {capacity} at {radius}, besides its rigging",
                crane=crane,
                capacity=capacity,
                radius=radius,
            )
        else:
            text = say("It is out of reach: {radius} from crane {crane}", crane=crane, radius=radius)
        lines.append((text, not lift.passes))
    return [*lines]


def _faulty(project: Project, seat: Seat) -> list[Support]:
    deepest = project.settings.get(Bearings).deepest
    return [*short_bearings(project, seat), *(each for each in seat.contacts if each.gap < -deepest - 1e-6)]


def _caption(project: Project, support: Support) -> str:
    length = size_text(project, support.length)
    if support.gap < -project.settings.get(Bearings).deepest - 1e-6:
        return say("{length}, sunk {depth}", length=length, depth=size_text(project, -support.gap))
    if support.kind == "middle":
        return say("{length}, under the middle", length=length)
    return say("{length}, along the side", length=length) if support.kind == "side" else length


def _bearing_lines(project: Project, seat: Seat) -> list[tuple[str, bool]]:
    if seat.frame is None:
        return [(say("Its shape cannot be built, so its supports are unknown"), True)]
    faulty = {id(each) for each in _faulty(project, seat)}
    return [
        (say("{name}: {cause}", name=each.name, cause=_caption(project, each)), id(each) in faulty)
        for each in sorted(seat.supports, key=lambda each: (each.kind != "end", each.length))
    ] or [(say("No support found"), False)]


def _footprints(project: Project, seat: Seat) -> list[Footprint]:
    if (frame := seat.frame) is None:
        return []
    faulty, found = {id(each) for each in _faulty(project, seat)}, []
    for support in seat.contacts:
        rings = [
            [frame.to_model(x, y, a * x + b * y + c) for x, y in ring]
            for patch in support.bearing.patches
            for a, b, c in [patch.plane]
            for ring in patch.rings
        ]
        (a, b, c), line = support.bearing.patches[0].plane, support.bearing.line
        start, end = (frame.to_model(x, y, a * x + b * y + c) for x, y in (line[:2], line[2:]))
        state = "fault" if id(support) in faulty else "end" if support.kind in ("end", "bed") else "other"
        found.append(Footprint(rings, (start, end), _caption(project, support), state))
    return found

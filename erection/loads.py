"""Filling trucks in the order of erection, and whether a piece fits a vehicle."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain, count

from ..common.messages import CastwayError, quote, say
from ..common.progress import track
from ..ifc.entities import Entity
from ..production.stages import standing_of
from ..project.chain import ERECTED
from ..project.pieces.recognition import Piece
from ..project.project import Project
from ..psets.fields import find_field
from ..psets.plan import Plan
from .boxes import Box
from .fields import LOAD, SEQUENCE, number_of, pieces_among, readable
from .order import propose
from .settings import Vehicle, Vehicles, mass_of
from .weighing import believed_weights
from .wording import mass_text

_ON_THE_ROAD = ("Shipped", "Delivered", ERECTED)
_SLACK = 0.0005


def has_left(project: Project, piece: Piece) -> bool:
    """Whether the piece has left the factory."""
    first = min((project.chain.ranks[key] for key in _ON_THE_ROAD if key in project.chain.ranks), default=None)
    return first is not None and standing_of(project, piece.carrier).rank >= first


def plan_loads(project: Project, elements: Sequence[Entity] | None, payload: str | float | None) -> Plan:
    """Fill the trucks afresh. A load of which a piece has left the factory stays as it is."""
    plan, field, limit = project.plan(), find_field(LOAD), payload_of(project, payload)
    everything, chosen = pieces_among(project, None), pieces_among(project, elements)
    present = {piece.root.id(): number for piece in everything if (number := number_of(project, piece, LOAD))}
    gone = {present[key] for piece in everything if (key := piece.root.id()) in present and has_left(project, piece)}
    for piece in chosen:
        if present.get(piece.root.id()) in gone:
            plan.skip(piece.root, say("Its load has left the factory"))
    chosen = [piece for piece in chosen if present.get(piece.root.id()) not in gone]
    freed = {present.pop(piece.root.id(), 0) for piece in chosen} - {0, *present.values()}
    highest = max(present.values(), default=0)
    numbers = chain(sorted(number for number in freed if number < highest), count(highest + 1))

    chosen = _in_order(project, plan, chosen)
    load, room, trucks = 0, 0.0, 0
    weighed = zip(chosen, believed_weights(project, chosen), strict=True)
    for piece, weight in track(weighed, say("Preparing the changes"), len(chosen)):
        if weight.kg is None or weight.kg > limit + 1e-6:
            plan.skip(piece.root, say("Its weight is unknown") if weight.kg is None else say("It exceeds the payload"))
            plan.set(piece.carrier, field, None)
            continue
        if weight.kg > room + 1e-6:
            load, room, trucks = next(numbers), limit, trucks + 1
        room -= weight.kg
        plan.set(piece.carrier, field, float(load))
    plan.notes.insert(0, say("Loads: {count}, each within {payload}", count=trucks, payload=mass_text(project, limit)))
    return plan


def payload_of(project: Project, given: object = None) -> float:
    """In kg: the one given, or else the project's."""
    if given is None or (isinstance(given, str) and not given.strip()):
        return mass_of(readable(project, Vehicles).payload)
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise CastwayError(say("{text} is not a number", text=quote(given)))
    return mass_of(given if isinstance(given, str) else f"{given} kg")


def _in_order(project: Project, plan: Plan, pieces: list[Piece]) -> list[Piece]:
    numbers = {piece.root.id(): number_of(project, piece, SEQUENCE) or 0 for piece in pieces}
    if missing := sum(not number for number in numbers.values()):
        unnumbered = [piece for piece in project.pieces.among(None) if not number_of(project, piece, SEQUENCE)]
        numbers = propose(project, unnumbered).numbers
        plan.notes.append(say("Without an erection order, and so loaded in a proposed one: {count}", count=missing))
    return sorted(pieces, key=lambda piece: numbers[piece.root.id()])


def pieces_on(project: Project, loads: Iterable[int]) -> list[Piece]:
    """In the order of erection. Every load must have a piece."""
    wanted = list(loads)
    found = [(n, piece) for piece in pieces_among(project, None) if (n := number_of(project, piece, LOAD)) in wanted]
    present = list({number for number, _ in found})
    for number in (each for each in wanted if each not in present):
        raise CastwayError(say("There is no load {number}", number=number if type(number) is int else quote(number)))
    return sorted((piece for _, piece in found), key=lambda piece: number_of(project, piece, SEQUENCE) or 2**31)


def carriage_of(project: Project, piece: Piece, box: Box) -> tuple[Vehicle, str] | None:
    """The first vehicle that takes the piece, and the position. On it, the piece may be turned a quarter round."""
    vehicles = project.settings.get(Vehicles)
    positions = vehicles.positions_for(project.file.schema_identifier, piece.carrier.is_a())
    for position in positions:
        up = {"end": 0, "edge": 1, "flat": 2, "upright": box.upright}[position]
        length, width = (size for axis, size in enumerate(box.sizes) if axis != up)
        for vehicle in vehicles.vehicles:
            *floor, height = (size + _SLACK for size in vehicle.room)
            if box.sizes[up] <= height and length <= max(floor) and width <= min(floor):
                return vehicle, position
    return None

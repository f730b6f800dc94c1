"""The rules of the erection plan: bearings, order, cranes and vehicles."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from ..common.messages import say
from ..common.progress import track
from ..erection.boxes import boxes_of
from ..erection.cranes import Lift, lifts_of
from ..erection.fields import SEQUENCE, number_of
from ..erection.loads import carriage_of
from ..erection.settings import Bearings, Cranes, Vehicles
from ..erection.supports import MINIMUM, Seat, Support, find_seats, minimum_of, short_bearings
from ..erection.wording import distance_text, mass_text, size_text
from ..ifc.entities import Entity
from ..production.stages import standing_of
from ..project.chain import ERECTED
from ..project.naming import name_beside, name_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from ..psets.fields import find_field
from .findings import Finding, Rule
from .request import Request

_WHEN = "on with `--geometry`"

# fmt: off
BEARING_LENGTH = Rule(
    "bearing-length", say("Bearing too short"), "warning",
    "The piece's MinimumAllowableSupportLength, or else the project's minimum", _WHEN)
SUNK = Rule("sunk-in-support", say("Sunk into its support"), "warning", "Two bodies cannot share a place", _WHEN)
NO_SUPPORT = Rule("no-support", say("No support found"), "info", "The support may stand in another file", _WHEN)
ORDER = Rule("erection-order", say("Before its support"), "warning", "A piece follows what it rests on", _WHEN)
CRANE_CAPACITY = Rule(
    "crane-capacity", say("Beyond the crane"), "warning", "The load charts of the project's cranes", _WHEN)
TRANSPORT_SIZE = Rule("transport-size", say("Fits no vehicle"), "warning", "The project's vehicles", _WHEN)
# fmt: on

RULES = (BEARING_LENGTH, SUNK, NO_SUPPORT, ORDER, CRANE_CAPACITY, TRANSPORT_SIZE)


def find(project: Project, elements: list[Entity], request: Request) -> Iterator[Finding]:
    """Naming other models asks for these rules as well."""
    if not (request.geometry or request.others) or not (pieces := project.pieces.among(elements)):
        return
    for seat in track(find_seats(project, pieces, request.others), say("Checking")):
        yield from seat_findings(project, seat)
    if project.settings.get(Cranes).cranes:
        for piece, lift in zip(pieces, lifts_of(project, pieces), strict=True):
            yield from lift_findings(project, piece, lift)
    yield from size_findings(project, pieces)


def seat_findings(project: Project, seat: Seat) -> Iterator[Finding]:
    piece = seat.piece
    if seat.frame is None:
        cause = say("Its shape cannot be built, so its supports are unknown")
        yield NO_SUPPORT.finding(piece.carrier, None, cause, value="no shape")
    elif seat.within:
        cause = say(
            "It reaches into {support}, which has no seat cut for it, so no bearing can be measured",
            support=name_of(*seat.within),
        )
        yield NO_SUPPORT.finding(piece.carrier, None, cause, value="within")
    elif not seat.contacts and not seat.is_grounded:
        cause = say("Nothing bears it in these models. Its support may be in another supplier's file")
        if seat.unbuilt:
            cause = say(
                "{cause}, or among the elements whose shape cannot be built: {count}", cause=cause, count=seat.unbuilt
            )
        yield NO_SUPPORT.finding(piece.carrier, None, cause, value="none")
    elif seat.contacts and all(each.kind == "side" for each in seat.contacts):
        cause = say("It rests only on a strip along its span, on {support}", support=seat.contacts[0].name)
        yield NO_SUPPORT.finding(piece.carrier, None, cause, value="strip")
    if not seat.contacts:
        return
    if (sunk := min(seat.contacts, key=lambda each: each.gap)).gap < -project.settings.get(Bearings).deepest - 1e-6:
        cause = say("It is sunk {depth} into {support}", depth=size_text(project, -sunk.gap), support=sunk.name)
        yield SUNK.finding(piece.carrier, None, cause, value=round(sunk.gap, 3))
    if short := short_bearings(project, seat):
        shortest, least = min(short, key=lambda each: each.length), minimum_of(project, piece)
        cause = say(
            "It bears {length} on {support}, and needs {minimum}",
            length=size_text(project, shortest.length),
            support=shortest.name,
            minimum=size_text(project, least),
        )
        yield BEARING_LENGTH.finding(piece.carrier, MINIMUM, cause, value=(round(shortest.length, 3), least))
    yield from _order_findings(project, piece, seat.contacts)


def _order_findings(project: Project, piece: Piece, supports: Iterable[Support]) -> Iterator[Finding]:
    """One for each of number, plan and fact. Numbers of another model are a series of their own."""
    beneath = {id(each.piece): (each.project, each.piece) for each in supports if each.piece}
    if not beneath:
        return
    number, (planned, erected, is_erected) = number_of(project, piece, SEQUENCE), _erection(project, piece)
    found: dict[str, tuple[str, object]] = {}
    for model, support in beneath.values() if number or planned or is_erected else ():
        its_number = number_of(model, support, SEQUENCE) if model is project else None
        its_planned, its_erected, stands = _erection(model, support)
        name = partial(_name_of_support, project, piece, model, support)
        if number and its_number and number < its_number:
            cause = say(
                "It is number {own}, and rests on number {other}: {support}",
                own=number,
                other=its_number,
                support=name(),
            )
            found.setdefault(SEQUENCE, (cause, (number, its_number)))
        if planned and (due := its_erected or its_planned) and planned < due and not (stands and is_erected):
            cause = say(
                "It is planned for {own}, before its support on {other}: {support}",
                own=planned,
                other=due,
                support=name(),
            )
            found.setdefault("PlannedErectedDate", (cause, (planned, due)))
        if erected and its_erected and erected < its_erected:
            cause = say(
                "It was erected on {own}, before its support on {other}: {support}",
                own=erected,
                other=its_erected,
                support=name(),
            )
            found.setdefault("ActualErectionDate", (cause, (erected, its_erected)))
        elif is_erected and not stands and model is project and not _was_there(model, support):
            cause = say("It is erected, and its support is not: {support}", support=name())
            found.setdefault("ActualErectionDate", (cause, "not erected"))
    for key, (text, value) in found.items():
        yield ORDER.finding(piece.carrier, key, text, value=value)


def _name_of_support(project: Project, piece: Piece, model: Project, support: Piece) -> str:
    return name_beside(model, support.root, piece.root) if model is project else name_of(model, support.root)


def _erection(project: Project, piece: Piece) -> tuple[str, str, bool]:
    """The planned and the actual day of erection, and whether it stands."""
    if (rank := project.chain.ranks.get(ERECTED)) is None:
        return "", "", False
    standing = standing_of(project, piece.carrier)
    planned, actual = (
        days[rank].date().isoformat() if rank in days else "" for days in (standing.planned, standing.dates)
    )
    return planned, actual, standing.rank >= rank


def _was_there(project: Project, piece: Piece) -> bool:
    return project.store.get(piece.carrier, find_field("Status")) == "EXISTING"


def lift_findings(project: Project, piece: Piece, lift: Lift | None) -> Iterator[Finding]:
    """For a project that has cranes. Without a lift, the centre of gravity is unknown."""
    if lift is None:
        cause = say("Its centre of gravity is unknown, so no crane is known to lift it")
        yield CRANE_CAPACITY.finding(piece.carrier, None, cause, value="no shape")
    elif not lift.passes:
        crane, radius = lift.crane.name, distance_text(project, lift.radius)
        if not lift.capacity:
            cause = say("It is out of reach: {radius} from crane {crane}", crane=crane, radius=radius)
        elif lift.weight is None:
            cause = say("Its weight is unknown, so no crane is known to lift it")
        else:
            cause = say(
                "It weighs {weight} with rigging, and crane {crane} lifts {capacity} at {radius}",
                weight=mass_text(project, lift.weight + lift.crane.rigging_kg),
                crane=crane,
                capacity=mass_text(project, lift.capacity),
                radius=radius,
            )
        yield CRANE_CAPACITY.finding(piece.carrier, None, cause, value=(crane, round(lift.weight or 0), lift.capacity))


def size_findings(project: Project, pieces: Sequence[Piece]) -> Iterator[Finding]:
    if not project.settings.get(Vehicles).vehicles:
        return
    for piece, box in zip(pieces, boxes_of(project, pieces), strict=True):
        if box and not carriage_of(project, piece, box):
            cause = say("At {size} it fits no vehicle in an allowed position", size=size_text(project, *box.sizes))
            yield TRANSPORT_SIZE.finding(piece.carrier, None, cause, value=[round(size, 3) for size in box.sizes])

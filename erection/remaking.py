"""Casting a rejected piece again."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from datetime import date
from itertools import count

from ..common.messages import CastwayError, quote, say
from ..common.progress import track
from ..ifc.entities import Entity
from ..production.castings import REJECTED_CASTINGS, Casting, rejected_castings, serial_of, stored_castings
from ..production.stages import move_to, require_chain, standing_of
from ..project.chain import HOLD, HOLD_DATE, HOLD_REASON, PRODUCED, REJECTED, Chain, Stage
from ..project.naming import names_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from ..psets.fields import find_field
from ..psets.plan import Plan
from ..psets.values import parse_value
from .fields import LOAD, pieces_among
from .loads import has_left

_LOT = "ProductionLotId"


def plan_remake(project: Project, elements: Sequence[Entity], serial: str) -> Plan:
    """A new serial, and the stage Approved. The rejected casting goes on record."""
    plan, chosen, serial = project.plan(), pieces_among(project, elements), serial.strip()
    require_chain(project)
    rejected = []
    for piece in chosen:
        if standing_of(project, piece.carrier).hold == REJECTED:
            rejected.append(piece)
        else:
            plan.skip(piece.root, say("It is not rejected"))
    if not rejected:
        names = names_of(project, [piece.root for piece in chosen])
        raise CastwayError(say("Only a rejected piece can be remade. Reject it first: {names}", names=names))
    if serial and len(rejected) > 1:
        raise CastwayError(say("One serial number cannot go to several pieces"))
    taken = {
        text.casefold()
        for piece in track(project.pieces.among(None), say("Finding pieces"))
        for text in (serial_of(project, piece), *(casting.serial for casting in rejected_castings(project, piece)))
    }
    if serial and serial.casefold() in taken:
        raise CastwayError(say("The serial number {text} has been used", text=quote(serial)))
    for piece in rejected:
        new = serial or _next_serial(serial_of(project, piece) or str(piece.root[0]), taken)
        taken.add(new.casefold())
        _remake(project, plan, piece, new)
    plan.notes.append(say("Print new labels: the old ones name the rejected castings"))
    return plan


def _next_serial(old: str, taken: set[str]) -> str:
    """S-008 is followed by S-008-R1, which no later number of the factory's own series can meet."""
    stem = re.sub("-R[0-9]+$", "", old)
    return next(text for number in count(1) if (text := f"{stem}-R{number}").casefold() not in taken)


def _remake(project: Project, plan: Plan, piece: Piece, serial: str) -> None:
    store, carrier, standing = project.store, piece.carrier, standing_of(project, piece.carrier)
    produced = standing.dates.get(project.chain.ranks.get(PRODUCED, -1))
    casting = Casting(
        serial_of(project, piece),
        (standing.held_since.date() if standing.held_since else date.today()).isoformat(),
        str(store.get(carrier, HOLD_REASON) or ""),
        produced.date().isoformat() if produced else "",
        str(store.get(carrier, find_field(_LOT)) or ""),
    )
    records = [*stored_castings(project, piece), casting._asdict()]
    plan.set(carrier, find_field("SerialNumber"), parse_value(find_field("SerialNumber"), serial))
    plan.set(carrier, REJECTED_CASTINGS, json.dumps(records, ensure_ascii=False))
    move_to(project, plan, carrier, _fresh_stage(project.chain), None)
    cleared = (_LOT, "AsBuiltLocationNumber", *[LOAD] * has_left(project, piece))
    for field in (HOLD, HOLD_REASON, HOLD_DATE, *map(find_field, cleared)):
        plan.set(carrier, field, None)


def _fresh_stage(chain: Chain) -> Stage:
    """In a chain without Approved, the last before the piece is cast."""
    return chain.lookup("Approved") or chain.stages[max(chain.ranks.get(PRODUCED, 0) - 1, 0)]

"""A piece's serial number, and the castings that were rejected before the present one."""

from __future__ import annotations

import json
from typing import NamedTuple

from ..common.messages import CastwayError, say
from ..project.naming import name_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from ..psets.fields import find_field, own_field
from .suppliers.vendor import vendor_value

REJECTED_CASTINGS = own_field("RejectedCastings", "IfcText", say("Rejected castings"))


class Casting(NamedTuple):
    """One that was rejected. Dates are YYYY-MM-DD, and what was not known is empty."""

    serial: str = ""
    date: str = ""
    reason: str = ""
    produced: str = ""
    lot: str = ""


def serial_of(project: Project, piece: Piece) -> str:
    """The standard's, or else the supplier's."""
    field = find_field("SerialNumber")
    return str(project.store.get(piece.carrier, field) or vendor_value(project, piece.root, field) or "").strip()


def stored_castings(project: Project, piece: Piece) -> list[dict[str, object]]:
    """With any keys that this release does not know. Raises `CastwayError` where the record is damaged."""
    try:
        records = json.loads(str(project.store.get(piece.carrier, REJECTED_CASTINGS) or "[]"))
    except (ValueError, RecursionError):
        records = None
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise CastwayError(say("{name}: its record of rejected castings is damaged", name=name_of(project, piece.root)))
    return records


def rejected_castings(project: Project, piece: Piece) -> list[Casting]:
    """The oldest first. A damaged record gives none."""
    try:
        records = stored_castings(project, piece)
    except CastwayError:
        return []
    return [Casting(*(str(record.get(key) or "") for key in Casting._fields)) for record in records]

"""Issuing serial numbers and location numbers from a pattern."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ..common.messages import CastwayError, not_one_of, say
from ..common.progress import track
from ..geometry.placements import placements_of, stations_of
from ..ifc.entities import Entity
from ..project.editing import require_selection
from ..project.naming import names_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from ..project.storeys import Storeys
from ..psets.fields import Field, find_field
from ..psets.plan import Plan
from .castings import rejected_castings
from .patterns import Pattern
from .suppliers.vendor import mark_of, vendor_value

NUMBERED = ("SerialNumber", "DesignLocationNumber", "AsBuiltLocationNumber")
PLACEHOLDERS = ("mark", "storey", "lot", "type")
_PROPERTIES = {"lot": "ProductionLotId", "type": "TypeDesignation"}

Series = tuple[str, str]
"""The texts before and after the running number, in lower case."""


def plan_numbers(
    project: Project, elements: Sequence[Entity] | None, field: str | Field, pattern: str, *, overwrite: bool = False
) -> Plan:
    """Number pieces by storey and position. Each series goes on after its highest number in the whole model."""
    plan, numbered, parsed = project.plan(), _numbered(field), Pattern(pattern, PLACEHOLDERS)
    storeys, wanted = Storeys(), []
    for piece in _in_order(project, _selected(project, plan, elements), storeys):
        values = {name: _placeholder(project, piece, name, storeys) for name in sorted(parsed.names)}
        if not overwrite and (reason := _keeps_its_number(project, piece, numbered)):
            plan.skip(piece.root, reason)
        elif missing := [name for name, value in values.items() if not value]:
            plan.skip(piece.root, say("It has no value for {name}", name=f"{{{missing[0]}}}"))
        else:
            before, after = parsed.around(**values)
            wanted.append((piece, values, (before.casefold(), after.casefold())))
    taken = _taken(project, numbered, {piece.root.id() for piece, _, _ in wanted}) if wanted else set()
    last = _highest(taken, {series for _, _, series in wanted})
    for piece, values, series in track(wanted, say("Preparing the changes")):
        last[series] += 1
        # Two series can meet: B1 with 11, and B11 with 1.
        while (text := parsed.format(last[series], **values)).casefold() in taken:
            last[series] += 1
        taken.add(text.casefold())
        plan.set(piece.carrier, numbered, text)
    return plan


def _numbered(given: str | Field) -> Field:
    name = (given if isinstance(given, str) else given.name).strip().rpartition(".")[2]
    for known in NUMBERED:
        if known.casefold() == name.casefold():
            return find_field(known)
    raise not_one_of(name, NUMBERED)


def _selected(project: Project, plan: Plan, elements: Sequence[Entity] | None) -> list[Piece]:
    if elements is not None:
        require_selection(elements)
    pieces = project.pieces.among(elements)
    if not pieces and elements is None:
        raise CastwayError(say("The model has no precast pieces"))
    if not pieces:
        raise CastwayError(
            say(
                "Numbers are for precast pieces, and do not apply to {element}",
                element=names_of(project, elements or ()),
            )
        )
    for element in elements or ():
        if not project.pieces.of(element):
            plan.skip(element, say("It is no precast piece"))
    return pieces


def _keeps_its_number(project: Project, piece: Piece, field: Field) -> str | None:
    reading = project.store.read(piece.carrier, field)
    # A number on the type is shared by all its pieces, and so is none of this one.
    if reading and not reading.inherited:
        return say("It has a number already")
    if vendor_value(project, piece.root, field):
        return say("It has a number from the supplier: adopt it, or overwrite it")
    return None


def _placeholder(project: Project, piece: Piece, name: str, storeys: Storeys) -> str:
    if name == "storey":
        text = storey.name if (storey := storeys.of(piece)) else None
    elif name == "mark":
        text = mark_of(project, piece)
    else:
        text = str(project.store.get(piece.carrier, find_field(_PROPERTIES[name])) or "")
    return (text or "").strip()


def _taken(project: Project, field: Field, renumbered: set[int]) -> set[str]:
    """The numbers that stay in the model, with those that adopting would bring, and those of rejected castings."""
    values = []
    for element in track(project.file.by_type("IfcElement"), say("Finding pieces")):
        piece = project.pieces.of(element)
        is_carrier = piece is not None and piece.carrier.id() == element.id()
        if not (piece and is_carrier and piece.root.id() in renumbered):
            values.append(project.store.get(element, field))
            values.append(vendor_value(project, element, field) if is_carrier else None)
        if piece and is_carrier:
            values += [casting.serial for casting in rejected_castings(project, piece) if field.name == "SerialNumber"]
    return {str(value).strip().casefold() for value in values if value}


def _highest(taken: Iterable[str], wanted: set[Series]) -> dict[Series, int]:
    last = dict.fromkeys(wanted, 0)
    lengths = {(len(before), len(after)) for before, after in wanted}
    for text in taken:
        for start, tail in lengths:
            end = max(len(text) - tail, start)
            digits, series = text[start:end], (text[:start], text[end:])
            if series in last and digits.isascii() and digits.isdigit() and len(digits) < 100:
                last[series] = max(last[series], int(digits))
    return last


def _in_order(project: Project, pieces: list[Piece], storeys: Storeys) -> list[Piece]:
    """Storey by storey; in each along the roads, then row by row from the south-west. Not as they were selected."""
    matrices, keys = placements_of(project.file, [piece.carrier for piece in pieces]), {}
    stations = stations_of(project.file, [each for piece in pieces for each in (piece.carrier, piece.root)])
    for piece in track(pieces, say("Finding pieces")):
        storey, matrix = storeys.of(piece), matrices.get(piece.carrier.id())
        origin = np.nan_to_num(matrix[:3, 3] * 1000, posinf=0, neginf=0).tolist() if matrix is not None else (0, 0, 0)
        x, y, z = map(round, origin)
        along = stations.get(piece.carrier.id()) or stations.get(piece.root.id())
        place = storeys.place(storey)[0] if storey else math.inf
        keys[piece] = (place, along is None, along or (), y, x, z, piece.root[0] or "", piece.root.id())
    return sorted(pieces, key=keys.__getitem__)

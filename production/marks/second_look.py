"""Pieces whose shapes match although they state different weights or volumes. A cut may have been lost unnoticed."""

from __future__ import annotations

from contextlib import suppress

from ...geometry.copies import find_copies
from ...geometry.omissions import is_cut
from ...ifc.entities import FAULTS, Entity
from ...project.pieces.layers import layers_of
from ...project.pieces.recognition import Piece
from ...project.pieces.sizes import stated_volume
from ...project.project import Project
from ..weights import stated_weight

_NOISE = 0.02


def looked_at_again(project: Project, group: list[Piece]) -> tuple[bool, set[Piece]]:
    """Whether the group's statements differ, and the pieces that a lost cut would explain.

    Those state less than another piece, have cuts, and are written differently from it.
    """
    cast = {piece: layers_of(project.store, piece).cast for piece in group}
    weights = {piece: stated_weight(project, piece) for piece in group}
    volumes = {piece: _volume(project, piece, cast[piece]) for piece in group}
    differ, suspects = False, set[Piece]()
    for amounts in (weights, volumes):
        most = max(filter(None, amounts.values()), default=0.0)
        lesser = {piece for piece, amount in amounts.items() if amount and amount < (1 - _NOISE) * most}
        differ |= bool(lesser)
        if cut := [piece for piece in lesser if _has_cuts(cast[piece])]:
            lots = find_copies(project.file, [body for bodies in cast.values() for body in bodies])
            numbers = {body.id(): number for number, lot in enumerate(lots) for body in lot.elements}
            written = {piece: tuple(sorted(numbers[body.id()] for body in cast[piece])) for piece in group}
            sound = {written[piece] for piece in group if amounts[piece] and piece not in lesser}
            suspects.update(piece for piece in cut if written[piece] not in sound)
    return differ, suspects


def _volume(project: Project, piece: Piece, bodies: list[Entity]) -> float | None:
    volumes = [stated_volume(project.store, body) or 0.0 for body in bodies]
    return sum(volumes) if all(volumes) else stated_volume(project.store, piece.root)


def _has_cuts(bodies: list[Entity]) -> bool:
    with suppress(*FAULTS):
        return any(map(is_cut, bodies))
    return True

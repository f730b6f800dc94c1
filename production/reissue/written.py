"""How a piece's geometry is written. Two that are written alike have one shape, and need no mesh to show it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import ifcopenshell
import numpy as np

from ...common.units import Quantity
from ...geometry.placements import placements_of
from ...geometry.viewport import pending_in
from ...ifc.entities import FAULTS, REPRESENTATION, Entity, native
from ...ifc.trees import ancestors_of
from ...project.pieces.recognition import Piece
from ...project.project import Project
from .bodies import Point
from .digests import Digests, mixed

_STEP = 1e-6
"""In metres and radians. Placements that differ by less may count as alike."""
_FARTHEST = 1e11


class Written(NamedTuple):
    form: int
    """The same for pieces that differ by a shift at most, in files with the same units."""
    origin: Point
    """The mean of its members' origins, in metres."""
    members: dict[int, int]
    """By the id of each member that has a shape, a number for that shape and its place in the piece."""


class _Product(NamedTuple):
    entity: Entity
    shape: int
    cut: int
    """For an opening, the id of the shape that it cuts."""


def written_forms(project: Project, pieces: Sequence[Piece]) -> dict[Piece, Written]:
    """A piece is absent where it has no shape, or one of its shapes or placements is faulty or being edited."""
    file, openings, reshaped = project.file, _openings(project.file), pending_in(project.file).reshaped
    products: dict[Piece, list[_Product]] = {}
    for piece in pieces:
        with suppress(*FAULTS):
            products[piece] = _products_of(piece, openings)
    matrices = placements_of(file, (each.entity for own in products.values() for each in own))
    usable = matrices.keys() - reshaped
    products = {piece: own for piece, own in products.items() if own and all(p.entity.id() in usable for p in own)}
    if not products:
        return {}
    flat, counts = [each for own in products.values() for each in own], np.array(list(map(len, products.values())))
    ids, firsts, digests = [each.entity.id() for each in flat], np.cumsum(counts) - counts, Digests(file)
    places = np.array([matrices[key][:3] for key in ids])
    shapes = digests.of(np.array([each.shape for each in flat]))
    is_sound = np.logical_and.reduceat((shapes != 0) & (np.abs(places) < _FARTHEST).all(axis=(1, 2)), firsts)
    places = np.nan_to_num(places).clip(-_FARTHEST, _FARTHEST)
    origins = np.add.reduceat(places[:, :, 3], firsts) / counts[:, None]
    places[:, :, 3] -= np.repeat(origins, counts, axis=0)
    words = mixed(shapes + mixed(digests.of(np.array([each.cut for each in flat]))))
    # Round numbers, and their means, lie far from where this rounds.
    for column in np.floor(places.reshape(-1, 12) / _STEP + 0.382).astype(np.int64).T:
        words = mixed(words + column.astype(np.uint64))
    units = [project.store.units.effective(quantity).factor for quantity in (Quantity.LENGTH, Quantity.ANGLE)]
    forms, members = np.add.reduceat(words, firsts).tolist(), list(zip(ids, words.tolist(), strict=True))
    rows = zip(products, forms, origins.tolist(), firsts.tolist(), counts.tolist(), is_sound.tolist(), strict=True)
    return {
        piece: Written(hash((form, *map(float, units))), tuple(origin), dict(members[first : first + count]))
        for piece, form, origin, first, count, sound in rows
        if sound
    }


def _products_of(piece: Piece, openings: dict[int, list[Entity]]) -> list[_Product]:
    shapes = [(member, _shape_of(member)) for member in piece.members]
    products = [_Product(member, shape, 0) for member, shape in shapes if shape]
    if openings and products:
        for host, cut in (*shapes, *((whole, 0) for whole in ancestors_of(piece.root))):
            products += [_Product(each, own, cut) for each in openings.get(host.id(), ()) if (own := _shape_of(each))]
    return products


def _shape_of(product: Entity) -> int:
    shape = native(product).get_argument(REPRESENTATION)
    return 0 if shape is None else shape.id()


def _openings(file: ifcopenshell.file) -> dict[int, list[Entity]]:
    openings = defaultdict(list)
    for relation in file.by_type("IfcRelVoidsElement"):
        with suppress(*FAULTS):
            openings[relation[4].id()].append(relation[5])
    return openings

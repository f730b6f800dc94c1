"""What hangs on the hook: each piece's weight and centre of gravity."""

from __future__ import annotations

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from ..production.weights import Weight, weights_of
from ..project.pieces.layers import layers_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from .boxes import Point, centres_of
from .shapes import meshes_of

Hoisted = tuple[Point | None, Weight]
_KEPT: WeakKeyDictionary[Project, tuple[int, dict[int, Hoisted]]] = WeakKeyDictionary()


def hoisted(project: Project, pieces: Sequence[Piece]) -> list[Hoisted]:
    """A piece without a believable stated weight is weighed from its shape. Only those that were edited are redone."""
    revision, known = _KEPT.get(project.sync(), (project.revision, {}))
    affected = project.affected_since(revision)
    for key in list(known) if affected is None else affected:
        known.pop(key, None)
    _KEPT[project] = project.revision, known
    if missing := [piece for piece in pieces if piece.root.id() not in known]:
        bodies = [body for piece in missing for body in layers_of(project.store, piece).all]
        built = meshes_of(project, bodies)
        meshes = {body.id(): mesh for body in bodies if (mesh := built[body.id()])}
        weights = weights_of(project, missing, measure=True, meshes=meshes)
        found = zip(centres_of(project, missing), weights, strict=True)
        known.update(zip((piece.root.id() for piece in missing), found, strict=True))
    return [known[piece.root.id()] for piece in pieces]


def believed_weights(project: Project, pieces: Sequence[Piece]) -> list[Weight]:
    return [weight for _, weight in hoisted(project, pieces)]

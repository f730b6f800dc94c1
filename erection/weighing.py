"""What hangs on the hook: each piece's weight and centre of gravity."""

from __future__ import annotations

from collections.abc import Sequence

from ..production.weights import Weight, weights_of
from ..project.pieces.layers import layers_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from .boxes import Point, centres_of
from .shapes import meshes_of


def believed_weights(project: Project, pieces: Sequence[Piece]) -> list[Weight]:
    """A piece without a believable stated weight is weighed from its shape."""
    bodies = [body for piece in pieces for body in layers_of(project.store, piece).all]
    built = meshes_of(project, bodies)
    meshes = {body.id(): mesh for body in bodies if (mesh := built[body.id()])}
    return weights_of(project, pieces, measure=True, meshes=meshes)


def hoisted(project: Project, pieces: Sequence[Piece]) -> list[tuple[Point | None, Weight]]:
    return list(zip(centres_of(project, pieces), believed_weights(project, pieces), strict=True))

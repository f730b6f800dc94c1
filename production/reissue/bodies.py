"""Where a piece lies and how large it is."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...common.messages import say
from ...common.progress import track
from ...geometry.compare.difference import CONCRETE
from ...geometry.compare.shape import Part, Shape
from ...geometry.solids import Floats, Solid
from ...measuring.declared_axes import placement_of
from ...project.pieces.recognition import Piece
from ...project.project import Project
from ..marks.piece_shapes import Shapes

Point = tuple[float, float, float]


class Body(NamedTuple):
    piece: Piece
    shapes: Shapes
    concrete: list[Part]
    area: float
    """Of the concrete, or 0 where the piece has no geometry."""
    centre: Point | None
    """Of the concrete's surface, which no change to an insert moves. Without geometry, the placement's origin."""

    def box(self) -> Floats:
        """The concrete's lowest and highest corner."""
        vertices = np.concatenate([part.mesh.world_vertices() for part in self.concrete])
        return np.array([vertices.min(axis=0), vertices.max(axis=0)])


def build_bodies(project: Project, pieces: Collection[Piece]) -> dict[Piece, Body]:
    shapes = Shapes(project, list(pieces))
    metres = project.store.units.metres
    areas: dict[Solid, float] = {}
    bodies = {}
    for piece in track(pieces, say("Measuring shapes")):
        concrete = [part for _, part in shapes.members(piece, frozenset({CONCRETE}))]
        for part in concrete:
            if part.mesh.solid not in areas:
                areas[part.mesh.solid] = Shape([part]).area
        centre = shapes.centre(piece)
        if centre is None and (placement := placement_of(piece.root)) is not None:
            centre = tuple((placement[:3, 3] * metres).tolist())
        bodies[piece] = Body(piece, shapes, concrete, sum(areas[part.mesh.solid] for part in concrete), centre)
    return bodies

"""Which pieces are identical, and what tells two pieces apart."""

from __future__ import annotations

from collections.abc import Iterable

from ..psets.messages import say
from .pieces import Piece
from .project import Project
from .shapes.congruence import find_motion
from .shapes.frames import moved
from .shapes.meshes import build_meshes, has_body
from .shapes.shape import Part, Shape


class Shapes:
    """The geometry of these pieces, all built at once."""

    def __init__(self, project: Project, pieces: Iterable[Piece]) -> None:
        self._meshes = build_meshes(project.file, [m for piece in pieces for m in piece.members if has_body(m)])

    def has(self, piece: Piece) -> bool:
        """Whether the piece's geometry could be built."""
        return any(member.id() in self._meshes for member in piece.members)

    def shape(self, piece: Piece, body_only: bool = False) -> Shape:
        members = [member for member in piece.members if member.id() in self._meshes]
        if body_only and piece.carrier.id() in self._meshes:
            members = [piece.carrier]
        return Shape([Part(self._meshes[member.id()]) for member in members])

    def centre(self, piece: Piece) -> tuple[float, float, float] | None:
        """The middle of the concrete's surface, in metres in the world."""
        if not self.has(piece):
            return None
        shape = self.shape(piece, body_only=True)
        x, y, z = moved(shape.placement, shape.center[None])[0].tolist()
        return x, y, z


def shape_difference(
    shapes_a: Shapes, piece_a: Piece, shapes_b: Shapes, piece_b: Piece, *, body_only: bool = False
) -> str | None:
    """What tells the two shapes apart, or None where they are the same. The pieces may be of different files."""
    if not (shapes_a.has(piece_a) and shapes_b.has(piece_b)):
        return say("the geometry cannot be built")
    a, b = shapes_a.shape(piece_a, body_only), shapes_b.shape(piece_b, body_only)
    if find_motion(a, b, 0.001) is not None:
        return None
    return say("mirrored") if find_motion(a, b, 0.001, mirrored=True) is not None else say("the concrete differs")

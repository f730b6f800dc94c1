"""The geometry of pieces, and comparing it alone: also between two files."""

from __future__ import annotations

from collections.abc import Iterable

from ...common.messages import say
from ...common.progress import track
from ...common.units import Quantity, find_unit, si_unit
from ...geometry.compare.congruent_sets import layout
from ...geometry.compare.difference import CONCRETE, INSERT, OTHER, REINFORCEMENT, difference
from ...geometry.compare.frames import moved
from ...geometry.compare.shape import Part, Shape
from ...geometry.meshes import build_meshes, has_body
from ...geometry.solids import Floats
from ...geometry.viewport import pending_in
from ...ifc.entities import Entity
from ...project.pieces.recognition import Piece
from ...project.pieces.roles import roles_in
from ...project.project import Project
from .settings import Marking

UNBUILDABLE = say("Its geometry cannot be built")
_KINDS = {"concrete": CONCRETE, "other": OTHER, "insert": INSERT, "reinforcement": REINFORCEMENT}
_BODY = frozenset({CONCRETE})


class Shapes:
    """The geometry of these pieces, all built at once. `counted_only` leaves out what the settings ignore."""

    def __init__(self, project: Project, pieces: Iterable[Piece], *, counted_only: bool = False) -> None:
        marking = project.sync().settings.get(Marking)
        self._file = project.file
        self.tolerance = marking.tolerance
        self.kinds = frozenset([CONCRETE, OTHER, *[INSERT] * marking.inserts, *[REINFORCEMENT] * marking.reinforcement])
        """The kinds of members that count."""
        self._is_imperial = project.store.units.is_imperial
        roles = roles_in(project.store)
        self._members: dict[int, list[tuple[Entity, int]]] = {}
        for piece in track(list(pieces), say("Reading geometry")):
            if len(piece.members) == 1:
                self._members[piece.root.id()] = [(piece.root, CONCRETE)]
                continue
            kinds = [(member, _KINDS.get(roles.of(member))) for member in piece.members]
            if not any(kind == CONCRETE for _, kind in kinds):
                # The user may call anything precast.
                kinds = [(member, CONCRETE if member == piece.carrier else kind) for member, kind in kinds]
            self._members[piece.root.id()] = [
                (member, kind)
                for member, kind in kinds
                if kind is not None and (kind in self.kinds or not counted_only)
            ]
        self._meshes = build_meshes(project.file, [member for each in self._members.values() for member, _ in each])
        self._centres: dict[object, Floats] = {}
        self.verdicts: dict[object, str | None] = {}
        """Earlier results of `shape_difference`, by the layouts of the two pieces."""

    def has(self, piece: Piece) -> bool:
        """Whether the piece has concrete, and every member that counts was built whole."""
        return bool(self.members(piece))

    def why_not(self, piece: Piece) -> str:
        """For a piece that it does not have."""
        ids = [member.id() for member, kind in self._members.get(piece.root.id(), ()) if kind in self.kinds]
        if not pending_in(self._file).reshaped.isdisjoint(ids):
            return say("It was not compared, since Bonsai has not written its edited shape yet")
        if any(key in self._meshes and not self._meshes[key].is_whole for key in ids):
            return say("It was not compared, since a cut, an opening or a part of it cannot be built")
        return UNBUILDABLE

    def members(self, piece: Piece, kinds: frozenset[int] | None = None) -> list[tuple[Entity, Part]]:
        """The members of those kinds that have a body, or none at all unless all were built."""
        found, has_concrete = [], False
        for member, kind in self._members.get(piece.root.id(), ()):
            if kind in (kinds or self.kinds):
                if (mesh := self._meshes.get(member.id())) and mesh.is_whole:
                    found.append((member, Part(mesh, kind)))
                    has_concrete |= kind == CONCRETE
                elif has_body(member):
                    return []
        return found if has_concrete else []

    def centre(self, piece: Piece) -> tuple[float, float, float] | None:
        """The middle of the concrete's surface, in metres in the world."""
        if not (parts := [part for _, part in self.members(piece, _BODY)]):
            return None
        if (key := layout(parts)) not in self._centres:
            self._centres[key] = Shape(parts).center_in_first[None]
        x, y, z = moved(parts[0].mesh.placement, self._centres[key])[0].tolist()
        return x, y, z

    def show(self, metres: float) -> str:
        """A length as this project's people read it."""
        symbol, decimals = ("in", 2) if self._is_imperial else ("mm", 1)
        unit = find_unit(symbol, Quantity.LENGTH) or si_unit(Quantity.LENGTH)
        return unit.format(unit.to_si(round(unit.from_si(float(metres)), decimals)))


def shape_difference(
    shapes_a: Shapes, piece_a: Piece, shapes_b: Shapes, piece_b: Piece, *, body_only: bool = False
) -> str | None:
    """What tells the two shapes apart, or None where they are the same. The first one's settings hold for both."""
    kinds = _BODY if body_only else shapes_a.kinds
    a, b = ([part for _, part in s.members(p, kinds)] for s, p in ((shapes_a, piece_a), (shapes_b, piece_b)))
    if not (a and b):
        return say("the geometry cannot be built")
    if (key := (layout(a), layout(b))) not in shapes_a.verdicts:
        shapes_a.verdicts[key] = difference(a, b, shapes_a.tolerance, shapes_a.show)
    return shapes_a.verdicts[key]

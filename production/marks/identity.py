"""Which pieces are identical, and what tells two pieces apart."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from ...common.messages import CastwayError, say
from ...common.progress import track
from ...geometry.compare.congruence import find_motion
from ...geometry.compare.congruent_sets import group_congruent
from ...geometry.compare.shape import Part, Shape
from ...ifc.entities import Entity
from ...ifc.trees import text_of
from ...project.editing import require_selection
from ...project.naming import names_of
from ...project.pieces.recognition import Piece
from ...project.project import Project
from .piece_shapes import Shapes, shape_difference
from .second_look import looked_at_again
from .settings import Marking
from .traits import Makeup, Traits

_STATES_LESS = say("It was not compared, since it states less than its twins weigh or hold, and a cut may be missing")


class Comparison:
    """Compares pieces of one project by its settings."""

    def __init__(self, project: Project, pieces: Collection[Piece], rivals: Iterable[Piece] = ()) -> None:
        """Of the rivals it takes in those that may be a twin of one of the pieces, and builds no others."""
        self._project = project
        self.marking = project.settings.get(Marking)
        self._traits = Traits(project.store, self.marking)
        self._keys = {piece: self._traits.key(piece) for piece in track(pieces, say("Reading properties"))}
        wanted = set(self._keys.values())
        for piece in track([rival for rival in rivals if rival not in self._keys], say("Reading properties")):
            if (key := self._traits.key(piece)) in wanted:
                self._keys[piece] = key
        self.shapes = Shapes(project, self._keys, counted_only=True)
        self._kinds: dict[tuple[int, Makeup], int] = {}
        self._kinds_by_likeness: dict[int | None, int] = {}

    def group(self) -> Grouping:
        pieces, bodies, unbuildable = [], [], dict[Piece, str]()
        for piece in track(self._keys, say("Reading properties")):
            if parts := self._parts(piece):
                pieces.append(piece)
                bodies.append((self._keys[piece], parts))
            else:
                unbuildable[piece] = self.shapes.why_not(piece)
        sets = group_congruent(bodies, self.marking.tolerance)
        guids = [text_of(piece.root, 0) for piece in pieces]
        sets.sort(key=lambda each: (-len(each.bodies), each.order, min(map(guids.__getitem__, each.bodies))))
        groups = {each: [pieces[position] for position in each.bodies] for each in sets}
        at_odds = []
        for group in groups.values():
            differ, suspects = looked_at_again(self._project, group) if len(group) > 1 else (False, set())
            unbuildable.update((piece, _STATES_LESS) for piece in group if piece in suspects)
            group[:] = [piece for piece in group if piece not in suspects]
            at_odds += [group] * (differ and not suspects)
        groups = {each: group for each, group in groups.items() if group}
        sets = [each for each in sets if each in groups]
        ranks = {each: rank for rank, each in enumerate(sets)}
        mirrored = [(groups[s], groups[s.mirror]) for s in sets if s.mirror and ranks[s] < ranks.get(s.mirror, -1)]
        return Grouping(list(groups.values()), mirrored, unbuildable, at_odds, self)

    def identical(self, a: Piece, b: Piece) -> bool:
        first, second = self._parts(a), self._parts(b)
        if (
            self._keys[a] != self._keys[b]
            or not first
            or sorted(p.kind for p in first) != sorted(p.kind for p in second)
        ):
            return False
        return find_motion(Shape(first), Shape(second), self.marking.tolerance) is not None

    def difference(self, a: Piece, b: Piece) -> str | None:
        """The first real difference between two pieces that have been built, or None."""
        if self.identical(a, b):
            return None
        members_a, members_b = ([member for member, _ in self.shapes.members(piece)] for piece in (a, b))
        return (
            self._traits.class_difference(a, b)
            or shape_difference(self.shapes, a, self.shapes, b)
            or self._traits.difference(a, members_a, b, members_b)
            or say("parts of different materials, values or names have changed places")
        )

    def _parts(self, piece: Piece) -> list[Part]:
        return [Part(part.mesh, self._kind(piece, member, part)) for member, part in self.shapes.members(piece)]

    def _kind(self, piece: Piece, member: Entity, part: Part) -> int:
        if (kind := self._kinds_by_likeness.get(piece.likeness)) is None:
            kind = self._kinds.setdefault((part.kind, self._traits.makeup(piece, member)), len(self._kinds))
            if piece.likeness is not None:
                self._kinds_by_likeness[piece.likeness] = kind
        return kind


@dataclass(frozen=True)
class Grouping:
    groups: list[list[Piece]]
    """Identical pieces: the most numerous first, then the largest. The order of the file has no say in it."""
    mirrored: list[tuple[list[Piece], list[Piece]]]
    """Pairs of those groups that are each other's mirror image."""
    unbuildable: dict[Piece, str]
    """The pieces whose geometry is absent or cannot be built whole, and why. They are in no group."""
    at_odds: list[list[Piece]]
    """Those groups whose pieces state different weights or volumes all the same."""
    comparison: Comparison = field(repr=False)
    """For further questions about the same pieces."""

    def alike(self, first: Sequence[Piece], second: Sequence[Piece]) -> bool:
        """Whether pieces of two groups match all the same, as where sizes creep up by less than the tolerance."""
        ends = {first[0], first[-1]}, {second[0], second[-1]}
        return all(self.comparison.identical(a, b) for a in ends[0] for b in ends[1])


def group_pieces(
    project: Project, elements: Iterable[Entity] | None = None, *, with_identical: bool = False
) -> Grouping:
    """Sort pieces into identical ones. `with_identical` adds those from the whole model that may be a twin of any."""
    pieces = project.sync().pieces.among(elements)
    rivals = project.pieces.among(None) if with_identical and elements is not None else ()
    return Comparison(project, pieces, rivals).group()


def identical_to(project: Project, elements: Sequence[Entity]) -> list[Piece]:
    """The selected pieces, and all in the model that are identical to any of them."""
    chosen = set(require_pieces(project, elements))
    grouping = group_pieces(project, elements, with_identical=True)
    if chosen <= set(grouping.unbuildable):
        raise _unbuildable(project, {piece: grouping.unbuildable[piece] for piece in chosen})
    found = chosen.union(*(group for group in grouping.groups if not chosen.isdisjoint(group)))
    return sorted(found, key=lambda piece: piece.root.id())


def why_different(project: Project, a: Entity, b: Entity) -> str | None:
    """The first real difference between the pieces that two elements belong to, or None where they are identical."""
    pieces = [require_pieces(project, [element])[0] for element in (a, b)]
    comparison = Comparison(project, pieces)
    if missing := comparison.group().unbuildable:
        raise _unbuildable(project, missing)
    return comparison.difference(*pieces)


def require_pieces(project: Project, elements: Sequence[Entity] | None) -> list[Piece]:
    """The pieces among the elements, of which there must be one at least."""
    if elements is not None:
        require_selection(elements)
    if pieces := project.sync().pieces.among(elements):
        return pieces
    if elements is None:
        raise CastwayError(say("The model has no precast pieces"))
    raise CastwayError(say("No precast piece: {element}", element=names_of(project, elements)))


def _unbuildable(project: Project, reasons: dict[Piece, str]) -> CastwayError:
    pieces = sorted(reasons, key=lambda piece: piece.root.id())
    roots = [piece.root for piece in pieces if reasons[piece] == reasons[pieces[0]]]
    return CastwayError(say("{name}: {cause}", name=names_of(project, roots), cause=reasons[pieces[0]]))

"""The counterparts of the members of a matched piece, and of types."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable

from ...geometry.compare.difference import CONCRETE, INSERT, OTHER, REINFORCEMENT
from ...ifc.entities import Entity, plain_class
from .issue import Issue, Item
from .neighbours import Spot, nearest_pairs

_REACH = 0.05
_ALL_KINDS = frozenset({CONCRETE, OTHER, INSERT, REINFORCEMENT})


def member_counterparts(
    old: Issue, new: Issue, earlier: Item, later: Item, wanted: Iterable[Entity]
) -> dict[int, Entity]:
    """By the old member's id: through GlobalIds, then a name that only one has, then the place within the whole.

    It looks no further once the wanted members have theirs.
    """
    first, second = ({m.id(): m for m in item.piece.members[1:]} for item in (earlier, later))
    counterparts, ids = {earlier.root.id(): later.root}, {member.id() for member in wanted}
    ways: tuple[Callable[[], Iterable[tuple[Entity, Entity | None]]], ...] = (
        lambda: ((member, old.namesake(member, new)) for member in first.values()),
        lambda: only_ones(first.values(), second.values(), class_and_name),
        lambda: _written_alike(earlier, later, first, second),
        lambda: (
            nearest_pairs(_spots(old, earlier, first), _spots(new, later, second), _REACH) if earlier.is_piece else ()
        ),
    )
    for way in ways:
        for one, other in list(way()) if second and not ids.isdisjoint(first) else ():
            if other is not None and other.id() in second and plain_class(one) == plain_class(other):
                counterparts[first.pop(one.id()).id()] = second.pop(other.id())
    return counterparts


def _written_alike(
    earlier: Item, later: Item, first: dict[int, Entity], second: dict[int, Entity]
) -> list[tuple[Entity, Entity]]:
    if earlier.written is None or later.written is None:
        return []
    sides = (first, earlier.written.members), (second, later.written.members)
    keys = {member: words.get(key) for members, words in sides for key, member in members.items()}
    return only_ones(first.values(), second.values(), keys.get)


def type_counterparts(old: Issue, new: Issue) -> list[tuple[Entity, Entity]]:
    """Through GlobalIds, and then a name that only one type has."""
    first, second = ({each.id(): each for each in i.project.file.by_type("IfcTypeObject")} for i in (old, new))
    pairs = []
    for one in list(first.values()):
        other = old.namesake(one, new)
        if other is not None and other.is_a() == one.is_a():
            pairs.append((first.pop(one.id()), second.pop(other.id())))
    return pairs + only_ones(first.values(), second.values(), lambda each: each.Name and class_and_name(each))


def class_and_name(entity: Entity) -> Hashable:
    return plain_class(entity), entity.Name


def only_ones(
    first: Iterable[Entity], second: Iterable[Entity], key: Callable[[Entity], Hashable]
) -> list[tuple[Entity, Entity]]:
    groups: dict[Hashable, tuple[list[Entity], list[Entity]]] = defaultdict(lambda: ([], []))
    for position, side in enumerate((first, second)):
        for entity in side:
            groups[key(entity)][position].append(entity)
    return [(ones[0], others[0]) for found, (ones, others) in groups.items() if found and len(ones) == len(others) == 1]


def _spots(issue: Issue, item: Item, members: dict[int, Entity]) -> dict[Entity, Spot]:
    """The middles of the members' boxes, from that of the piece."""
    issue.build([item])
    body, spots = item.body, dict[Entity, Spot]()
    for member, part in body.shapes.members(body.piece, _ALL_KINDS):
        if member.id() in members and body.centre is not None:
            vertices = part.mesh.world_vertices()
            x, y, z = ((vertices.min(axis=0) + vertices.max(axis=0)) / 2 - body.centre).tolist()
            spots[member] = plain_class(member), (x, y, z)
    return spots

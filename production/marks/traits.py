"""What identical pieces share besides their shape: class, materials, design properties and perhaps names."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from functools import cache, lru_cache
from itertools import zip_longest
from typing import Any, NamedTuple

from ...common.messages import quote, say
from ...geometry.compare.concrete_difference import against
from ...ifc.entities import Entity, plain_class
from ...project.pieces.materials import Material
from ...project.pieces.recognition import Piece
from ...project.pieces.roles import roles_in
from ...psets.fields import all_fields, find_field
from ...psets.places import LAYER
from ...psets.store import Store
from ...psets.values import NOISE, Value, same_value
from .settings import Marking

# Slope and Roll tell how a column stands, not what it is. Exporters fill Reference with a name or their own mark.
_NOT_DESIGN = frozenset({"PieceMark", "Slope", "Roll", "Reference"})
_ZERO = 1e-12

Values = tuple[tuple[str, Value], ...]


class Makeup(NamedTuple):
    """The traits of a member. It can only stand for a member of the same makeup."""

    materials: tuple[str, ...]
    values: Values
    """A layer's own design properties."""
    name: str


class Traits:
    """Reads traits so that equal ones compare equal, and can be looked up."""

    def __init__(self, store: Store, marking: Marking) -> None:
        self._store, self._marking, self._roles = store, marking, roles_in(store)
        self._numbers: dict[str, list[float]] = defaultdict(list)
        self._keys: dict[int | None, Hashable] = {}
        self._by_sources: dict[Hashable, Values] = {}

    def key(self, piece: Piece) -> Hashable:
        """The traits of the piece as a whole."""
        if (key := self._keys.get(like := piece.likeness)) is None:
            key = self._classes(piece), self._materials(piece.root), self._values(piece.carrier), self._names(piece)
            if like is not None:
                self._keys[like] = key
        return key

    def makeup(self, piece: Piece, member: Entity) -> Makeup:
        is_layer = member is not piece.carrier and member.is_a(LAYER)
        name = _plain(member.Name) if self._marking.names else ""
        return Makeup(self._materials(member), self._values(member) if is_layer else (), name)

    def class_difference(self, a: Piece, b: Piece) -> str | None:
        first, second = self._classes(a), self._classes(b)
        if first == second:
            return None
        first, second = _unshared(first, second)
        return say("class {first} against {second}", first=", ".join(first), second=", ".join(second))

    def difference(self, a: Piece, members_a: list[Entity], b: Piece, members_b: list[Entity]) -> str | None:
        """The first of the materials, design properties and names that differs, wherever the members lie."""
        sides = [(a, members_a), (b, members_b)]
        for own, other in _pairs(*([self._materials(e) for e in (p.root, *members)] for p, members in sides)):
            shown = (self._shown_materials(p, m, found) for (p, m), found in zip(sides, (own, other), strict=True))
            return say("material {first} against {second}", first=next(shown), second=next(shown))
        if (first := self._values(a.carrier)) != (second := self._values(b.carrier)):
            return self._value_difference(first, second)
        for own, other in _pairs(*([self.makeup(p, m).values for m in members] for p, members in sides)):
            return self._value_difference(own or (), other or ())
        for own, other in _pairs(*([*self._names(p), *(self.makeup(p, m).name for m in ms)] for p, ms in sides)):
            return say("name {first} against {second}", first=quote(own or ""), second=quote(other or ""))
        return None

    def _classes(self, piece: Piece) -> tuple[str, ...]:
        """Of all concrete members, since the order of the file decides which of two equal ones is the carrier."""
        if len(piece.members) == 1:
            return (plain_class(piece.root),)
        parts = {plain_class(m) for m in piece.members[1:] if self._roles.of(m) == "concrete"}
        return (plain_class(piece.root), *sorted(parts))

    def _materials(self, element: Entity) -> tuple[str, ...]:
        return _material_names(self._roles.materials(element))

    def _shown_materials(self, piece: Piece, members: list[Entity], materials: tuple[str, ...] | None) -> str:
        owner = next((e for e in (piece.root, *members) if materials and self._materials(e) == materials), None)
        return quote(", ".join(m.name for m in self._roles.materials(owner))) if owner else say("none")

    def _names(self, piece: Piece) -> tuple[str, ...]:
        if not self._marking.names:
            return ()
        return _plain(piece.root.Name), _plain(
            self._store.get(piece.carrier, find_field("Pset_ColumnCommon.Reference"))
        )

    def _values(self, element: Entity) -> Values:
        design = _design_names()
        if (values := self._by_sources.get(sources := self._store.sources(element, design))) is None:
            readings = [(name, each.value) for name, each in self._store.readings(element).items() if name in design]
            values = tuple(sorted([(name, self._first_like(name, value)) for name, value in readings]))
            self._by_sources[sources] = values
        return values

    def _first_like(self, name: str, value: Value) -> Value:
        """A number stands for all that are nearly equal to it. Rounding would part those around a boundary."""
        if not isinstance(value, float):
            return value
        if abs(value) < _ZERO:
            return 0.0
        known = self._numbers[name]
        place = bisect_left(known, value)
        for near in known[max(place - 1, 0) : place + 1]:
            if same_value(near, value, NOISE):
                return near
        known.insert(place, value)
        return value

    def _value_difference(self, a: Values, b: Values) -> str:
        own, other = dict(a), dict(b)
        field = next(field for name, field in all_fields().items() if own.get(name) != other.get(name))
        values = own.get(field.name), other.get(field.name)
        first, second = (
            say("none") if value is None else quote(value) if isinstance(value, str) else self._store.show(field, value)
            for value in values
        )
        if all(isinstance(value, float) for value in values):
            first, second = against(first, second)
        return say("{name} {first} against {second}", name=field.name, first=first, second=second)


def _pairs(first: Iterable[Hashable], second: Iterable[Hashable]) -> Iterable[tuple[Any, Any]]:
    """What only the first has, each beside something that only the second has."""
    own, other = Counter(first), Counter(second)
    return zip_longest(sorted(own - other, key=repr), sorted(other - own, key=repr))


def _unshared(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Without the class of the roots where that is the same, and each has more."""
    return (first[1:], second[1:]) if first[0] == second[0] and first[1:] and second[1:] else (first, second)


@lru_cache(maxsize=1024)
def _material_names(materials: tuple[Material, ...]) -> tuple[str, ...]:
    return tuple(sorted(material.name.strip().casefold() for material in materials))


def _plain(text: object) -> str:
    return " ".join(str(text or "").split())


@cache
def _design_names() -> frozenset[str]:
    return frozenset(name for name, field in all_fields().items() if not field.entry.per_piece) - _NOT_DESIGN

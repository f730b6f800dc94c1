"""Which item of the new issue is which of the old. The surest evidence goes first, and a tie pairs nothing."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from operator import attrgetter

import numpy as np

from ...common.messages import say
from ...common.progress import track
from ...geometry.solids import Floats
from ...psets.fields import find_field
from ..suppliers.vendor import vendor_value
from .bodies import Point
from .issue import Issue, Item, is_well_formed
from .neighbours import SAME_PLACE, Spot, nearest_pairs
from .origin import UNMOVED, common_shift, shifted

Key = Callable[[Item], Hashable]
"""None where an item has no such key."""
Pair = tuple[Item, Item]

_MARKS: tuple[Key, ...] = attrgetter("supplied_mark"), attrgetter("mark")
_REACHES = (0.02, 0.1, 0.5, 2.5)
_SMALLEST_BAY = 0.1


class Matching:
    def __init__(self, old: Issue, new: Issue, wanted: set[Item]) -> None:
        """`wanted` are the old items that are worth building geometry for: the pieces, and what holds data."""
        self._old, self._new = old, new
        self.pairs: dict[Item, Item] = {}
        self.rivals: dict[Item, tuple[Item, ...]] = {}
        """For an item of either issue, the equal candidates of the other."""
        self._earlier, self._later = dict.fromkeys(old.items), dict.fromkeys(new.items)
        self._offset = UNMOVED

        self._pair((a, b) for a, b in self._namesakes() if self._is_confirmed(a, b, a in wanted or b.is_piece))
        kinds = {item.kind[0] for item in self._earlier if item in wanted}
        self._earlier = {item: None for item in self._earlier if item.is_piece or item.kind[0] in kinds}
        self._later = {item: None for item in self._later if item.is_piece or item.kind[0] in kinds}
        if not (self._earlier and self._later):
            self._earlier, self._later = {}, {}
        old.read([*self._earlier, *(a for a in self.pairs if a.is_piece)])
        new.read([*self._later, *(b for a, b in self.pairs.items() if a.is_piece)])
        before = dict(self.pairs), dict(self._earlier), dict(self._later)
        self._pair(self._written_alike())
        self._build()
        if not before[0] and self._may_be_one_bay_on():
            self.pairs, self._earlier, self._later = before
            self._build()
        if self._earlier and self._later:
            self._offset = common_shift(self._spots(self._earlier), self._spots(self._later), self._sure_shifts())
            for step in track(self._steps(), say("Matching pieces")):
                self._pair(step() if self._earlier and self._later else ())
            self._list_rivals()

    def _written_alike(self) -> list[Pair]:
        """Those whose geometry and place read the same, and that no mark or GlobalId claims for another."""
        if not (self._earlier and self._later):
            return []
        first, second = (
            {item: (written.form, written.origin) for item in side if (written := item.written)}
            for side in (self._earlier, self._later)
        )
        known = (a.shift_to(b) for a, b in (*self.pairs.items(), *self._only_in_files(_MARKS[0])))
        offset = common_shift(first, second, [shift for shift in known if shift is not None])
        old_marks, new_marks = ({item.supplied_mark for item in side} - {None} for side in (self._earlier, self._later))
        claims = {item: pair for pair in self._namesakes() for item in pair}

        def is_free(a: Item, b: Item) -> bool:
            is_claimed = any(claims.get(item, (a, b)) != (a, b) for item in (a, b))
            return not (is_claimed or a.supplied_mark in new_marks or b.supplied_mark in old_marks) and a.kind == b.kind

        found = nearest_pairs(shifted(first, offset), second, SAME_PLACE)
        return [(a, b) for a, b in found if _have_one_mark(a, b) or is_free(a, b)]

    def _build(self) -> None:
        """Meshes for what is still to be matched, and for the matched pieces that may have changed."""
        differing = {a: b for a, b in self.pairs.items() if a.is_piece and a.shift_to(b) is None}
        if not (self._earlier and self._later):
            self._earlier, self._later = {}, {}
        self._old.build([*self._earlier, *differing])
        self._new.build([*self._later, *differing.values()])

    def _may_be_one_bay_on(self) -> bool:
        """Where shapes hold the world's coordinates, a grid with a new origin reads alike but for two outer rows."""
        if not self.pairs or not self._earlier or len(self._earlier) != len(self._later):
            return False
        sides = [[item.body for item in side] for side in (self._earlier, self._later)]
        areas = [sorted(body.area for body in side) for side in sides]
        sums = [np.sum([body.centre or UNMOVED for body in side], axis=0) for side in sides]
        shift = math.dist(*sums) / (len(self.pairs) + len(self._earlier))
        return shift > _SMALLEST_BAY and bool(np.allclose(areas[0], areas[1], rtol=1e-3))

    def _spots(self, side: Iterable[Item]) -> dict[Item, Spot]:
        return {item: ((item.kind, bool(item.body.area)), at) for item in side if (at := item.body.centre)}

    def _sure_shifts(self) -> list[Floats]:
        shifts = []
        for a, b in [pair for pair in self.pairs.items() if pair[0].is_piece] + self._only_in_files(_MARKS[0]):
            if (shift := a.shift_to(b)) is not None:
                shifts.append(shift)
            elif (here := a.body.centre) and (there := b.body.centre):
                shifts.append(np.subtract(there, here))
        return shifts

    def _steps(self) -> list[Callable[[], Iterable[Pair]]]:
        def for_marks(find: Callable[[Key], Iterable[Pair]]) -> Iterable[Pair]:
            return (pair for key in _MARKS for pair in find(key))

        def approaching() -> Iterable[Pair]:
            # A generator, so that what one reach has paired is no rival at the next.
            for reach in _REACHES:
                yield from for_marks(lambda key: self._near(key, reach))  # noqa: B023
                if reach < 1:
                    yield from self._near(_nameless, reach)

        return [
            lambda: for_marks(lambda key: self._near(key, SAME_PLACE)),
            self._renamed_namesakes,
            lambda: (pair for pair in for_marks(self._only_in_files) if self._has_same_size(*pair)),
            lambda: (pair for pair in self._near(attrgetter("kind"), SAME_PLACE) if self._fills_same_space(*pair)),
            lambda: self._only_left(_serial),
            approaching,
            lambda: for_marks(self._only_left),
            lambda: self._only_left(self._look),
            self._sole_pieces,
        ]

    def _sole_pieces(self) -> list[Pair]:
        """Each file has one piece, and only one of them a mark."""
        pairs = [] if self.pairs or len(self._earlier) + len(self._later) > 2 else self._only_left(attrgetter("kind"))
        return [(a, b) for a, b in pairs if not (a.supplied_mark and b.supplied_mark) and self._has_same_size(a, b)]

    def _pair(self, pairs: Iterable[Pair]) -> None:
        for earlier, later in pairs:
            if earlier in self._earlier and later in self._later and earlier.may_become(later):
                self.pairs[earlier] = later
                del self._earlier[earlier], self._later[later]
                if earlier.is_piece and later.is_group:
                    # The user's yes makes one piece of all that the group holds.
                    for member in later.piece.members[1:]:
                        if (inner := self._new.item_of(member)) is not None:
                            self._later.pop(inner, None)

    def _namesakes(self) -> Iterable[Pair]:
        """By the roots' GlobalIds, and then the carriers': an assembly may be made anew around the same body."""
        for end in ("root", "carrier"):
            for earlier in list(self._earlier):
                found = self._old.namesake(getattr(earlier.piece, end), self._new)
                later = self._new.item_of(found) if found is not None and found.is_a("IfcElement") else None
                if later and found in (later.root, later.piece.carrier):
                    yield earlier, later

    def _is_confirmed(self, earlier: Item, later: Item, matters: bool) -> bool:
        """A shared GlobalId needs no look at the geometry where the mark, or without one the class, agrees."""
        if not is_well_formed(earlier.root[0] or ""):
            return False
        if matters and (earlier.supplied_mark or later.supplied_mark):
            return _have_one_mark(earlier, later)
        return earlier.kind[0] == later.kind[0]

    def _renamed_namesakes(self) -> list[Pair]:
        """A shared GlobalId that is malformed, or under another mark. Some exporters only count, and so reuse ids."""
        old_marks, new_marks = ({item.supplied_mark for item in side} - {None} for side in (self._earlier, self._later))
        return [
            (a, b)
            for a, b in self._namesakes()
            if a in self._earlier
            and b in self._later
            and self._is_plausible(a, b, has_rival=a.supplied_mark in new_marks or b.supplied_mark in old_marks)
        ]

    def _is_plausible(self, earlier: Item, later: Item, *, has_rival: bool) -> bool:
        here, there = self._place(earlier), self._place(later)
        distance = math.dist(here, there) if here and there else math.inf
        # Elements without geometry often all stand at the origin, which then proves little.
        if distance <= SAME_PLACE and (earlier.body.area or earlier.supplied_mark == later.supplied_mark):
            return True
        if earlier.kind[0] != later.kind[0] or not is_well_formed(earlier.root[0] or ""):
            return False
        a, b = earlier.body, later.body
        if not (a.area and b.area):
            return not has_rival
        (low, high), (other_low, other_high) = a.box() + self._offset, b.box()
        overlaps = (np.minimum(high, other_high) - np.maximum(low, other_low) > (high - low) / 4).all()
        return bool(overlaps) or (self._has_same_size(earlier, later) and not has_rival)

    def _near(self, key: Key, reach: float) -> list[Pair]:
        sides: list[dict[Item, Spot]] = [
            {
                item: ((found, bool(item.body.area)), at)
                for item in side
                if (found := key(item)) and (at := self._place(item))
            }
            for side in (self._earlier, self._later)
        ]
        return nearest_pairs(sides[0], sides[1], reach)

    def _only_left(self, key: Key) -> list[Pair]:
        return [(ones[0], others[0]) for ones, others in self._groups(key) if len(ones) == len(others) == 1]

    def _only_in_files(self, key: Key) -> list[Pair]:
        taken = {key(item) for pair in self.pairs.items() for item in pair}
        return [pair for pair in self._only_left(key) if key(pair[0]) not in taken]

    def _groups(self, key: Key) -> list[tuple[list[Item], list[Item]]]:
        """The free items of both issues, by the keys that both have."""
        groups: dict[Hashable, tuple[list[Item], list[Item]]] = defaultdict(lambda: ([], []))
        for position, side in enumerate((self._earlier, self._later)):
            for item in side:
                if found := key(item):
                    groups[found][position].append(item)
        return [group for group in groups.values() if all(group)]

    def _list_rivals(self) -> None:
        for key in (*_MARKS, self._look):
            for ones, others in self._groups(key):
                if len(ones) + len(others) > 2:
                    for items, candidates in (ones, tuple(others)), (others, tuple(ones)):
                        self.rivals.update({item: candidates for item in items if item not in self.rivals})

    def _place(self, item: Item) -> Point | None:
        """In the new issue's coordinates."""
        at, (x, y, z) = item.body.centre, self._offset
        return (at[0] + x, at[1] + y, at[2] + z) if at and item in self._earlier else at

    def _has_same_size(self, earlier: Item, later: Item) -> bool:
        return math.isclose(earlier.body.area, later.body.area, rel_tol=1e-3)

    def _fills_same_space(self, earlier: Item, later: Item) -> bool:
        a, b = earlier.body, later.body
        if not (a.area and self._has_same_size(earlier, later)):
            return False
        return bool(np.abs(a.box() + self._offset - b.box()).max() <= SAME_PLACE)

    def _look(self, item: Item) -> Hashable:
        """What stands in for a mark where there is none."""
        return (found := _nameless(item)) and (found, round(item.body.area, 2))


def _have_one_mark(earlier: Item, later: Item) -> bool:
    return any(key(earlier) and key(earlier) == key(later) for key in _MARKS)


def _nameless(item: Item) -> Hashable:
    return None if item.supplied_mark else (item.kind, item.root.Name)


def _serial(item: Item) -> Hashable:
    field = find_field("SerialNumber")
    serial = item.project.store.get(item.piece.carrier, field) or vendor_value(item.project, item.root, field)
    return (item.supplied_mark, serial) if serial else None

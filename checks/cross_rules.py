"""Rules that compare pieces with each other."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from ..common.messages import listing, quote, say
from ..ifc.entities import Entity
from ..production.suppliers.vendor import mark_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from ..psets.fields import all_fields
from ..psets.values import NOISE, Value, same_value
from . import rules
from .findings import Contrast, Fault, Finding
from .wording import Wording

_SERIAL, _DESIGNED, _AS_BUILT, _MARK = "SerialNumber", "DesignLocationNumber", "AsBuiltLocationNumber", "PieceMark"

_Key = tuple[str, str]
"""A property's name and value. The pieces that have it are compared."""
_Design = frozenset[tuple[str, Value]]


class _Facts(NamedTuple):
    carrier: Entity
    numbers: dict[str, str]
    """Its mark, and its serial and location numbers."""
    serial_set: int
    """The set of its own that holds the serial, or 0."""
    design: _Design


class CrossRules:
    """Keeps the pieces by their numbers, and compares again only where one has changed."""

    def __init__(self, project: Project, wording: Wording) -> None:
        self._project, self._wording = project, wording
        self._facts: dict[int, _Facts] = {}
        self._members: dict[_Key, dict[int, _Facts]] = {}
        self._designs: dict[str, dict[_Design, set[int]]] = {}
        self._contrasts: dict[str, dict[_Design, Fault]] = {}
        """A mark may have thousands of pieces, so its faults are kept by design and not by piece."""
        self._changed_designs: set[tuple[str, _Design]] = set()
        self._known_designs: dict[_Design, _Design] = {}
        self._carriers: dict[int, bool] = {}
        self._stale: set[_Key] = set()
        self._found: dict[_Key, dict[int, list[Fault]]] = {}
        self._changed: set[int] = set()
        self._named: dict[int, str] = {}

    def update(self, element_id: int, element: Entity | None) -> bool:
        """Read an element anew, and say whether it takes part in comparisons. None stands for a deleted one."""
        old, new = self._facts.pop(element_id, None), None if element is None else self._read(element)
        was_carrier = self._carriers.pop(element_id, None)
        if old is None and new is None:
            return False
        # Most edits leave a piece's numbers alone, and thousands of findings about them may then stand.
        is_same = old is not None and new is not None and (old.numbers, old.serial_set) == (new.numbers, new.serial_set)
        if is_same and was_carrier is not None:
            is_same = was_carrier == self._is_carrier(element)
        if is_same and element_id in self._named:
            is_same = self._named[element_id] == self._wording.name(element)
        if old:
            for key in old.numbers.items():
                del self._members[key][element_id]
            self._file_design(old, element_id, is_leaving=True)
        if new:
            self._facts[element_id] = new
            for key in new.numbers.items():
                self._members.setdefault(key, {})[element_id] = new
            self._file_design(new, element_id)
        if not is_same:
            for facts in filter(None, (old, new)):
                self._expire(facts.numbers.items())
        elif old and new and old.design is not new.design and _MARK in new.numbers:
            self._expire([(_MARK, new.numbers[_MARK])])
        return new is not None

    def changed(self) -> set[int]:
        """The ids of the elements whose findings differ since the last call."""
        self._settle()
        changed, self._changed = self._changed, set()
        while self._changed_designs:
            mark, design = self._changed_designs.pop()
            changed.update(self._designs[mark].get(design, ()))
        return changed

    def on(self, element_id: int) -> list[Finding]:
        """One element's own, as of the last `changed` or `around`."""
        return self._findings(element_id, self._keys(element_id))

    def around(self, element_ids: Iterable[int], all_sides: bool) -> list[Finding]:
        """Those of every comparison that any of the elements takes part in."""
        self._settle()
        if not all_sides:
            return [finding for element_id in element_ids for finding in self.on(element_id)]
        keys = {key for element_id in element_ids for key in self._keys(element_id)}
        return [finding for key in keys for n in self._members_of(key) for finding in self._findings(n, [key])]

    def _findings(self, element_id: int, keys: list[_Key]) -> list[Finding]:
        if not keys:
            return []
        facts, faults = self._facts[element_id], list[Fault]()
        for name, value in keys:
            if name != _MARK:
                faults += self._found[name, value].get(element_id, ())
            elif self._is_carrier(facts.carrier):
                faults.append(self._contrasts[value][facts.design])
        return [self._wording.finding(facts.carrier, fault) for fault in faults]

    def _members_of(self, key: _Key) -> Iterable[int]:
        return self._members[key] if key[0] == _MARK else self._found[key]

    def _name(self, other: Entity, beside: Entity) -> str:
        """Findings that name another piece are made anew when that one's name changes."""
        for element in (other, beside):
            self._named[element.id()] = self._wording.name(element)
        return self._wording.name_beside(other, beside)

    def _keys(self, element_id: int) -> list[_Key]:
        """The comparisons with findings that an element takes part in."""
        numbers = self._facts[element_id].numbers if element_id in self._facts else {}
        slots = {("", numbers[name]) for name in (_DESIGNED, _AS_BUILT) if name in numbers}
        return [key for key in (*numbers.items(), *slots) if key in self._found]

    def _settle(self) -> None:
        for key in self._stale:
            if key[0] == _MARK:
                self._settle_mark(key[1])
                continue
            old, found = self._found.pop(key, {}), dict[int, list[Fault]]()
            for carrier, fault in self._compare(key):
                found.setdefault(carrier.id(), []).append(fault)
            self._changed.update(n for n in old.keys() | found if old.get(n) != found.get(n))
            if found:
                self._found[key] = found
        self._stale.clear()

    def _settle_mark(self, mark: str) -> None:
        old, new = self._contrasts.pop(mark, {}), self._mark(mark)
        self._changed_designs.update((mark, each) for each in old.keys() | new if old.get(each) != new.get(each))
        self._found.pop((_MARK, mark), None)
        if new:
            self._contrasts[mark], self._found[_MARK, mark] = new, {}

    def _read(self, element: Entity) -> _Facts | None:
        readings = self._project.store.readings(element)
        precast, design_names = _names()
        if precast.isdisjoint(readings):
            return None
        numbers = {n: str(readings[n].value).strip() for n in (_MARK, _SERIAL, _DESIGNED, _AS_BUILT) if n in readings}
        if _MARK not in numbers and (piece := self._piece(element)) and (mark := mark_of(self._project, piece)):
            numbers[_MARK] = mark.strip()
        serial = readings.get(_SERIAL)
        design = frozenset([(name, readings[name].value) for name in design_names.intersection(readings)])
        design = self._known_designs.setdefault(design, design)
        serial_set = serial.set_id if serial and not serial.inherited else 0
        return _Facts(element, numbers, serial_set, design) if numbers else None

    def _file_design(self, facts: _Facts, element_id: int, is_leaving: bool = False) -> None:
        if (mark := facts.numbers.get(_MARK)) is None:
            return
        designs = self._designs.setdefault(mark, {})
        if not is_leaving:
            designs.setdefault(facts.design, set()).add(element_id)
        elif len(designs[facts.design]) > 1:
            designs[facts.design].remove(element_id)
        else:
            del designs[facts.design]

    def _expire(self, keys: Iterable[_Key]) -> None:
        for key in keys:
            if key[0] in (_DESIGNED, _AS_BUILT):
                # The key without a name stands for a slot: what was designed for it, against what stands in it.
                self._stale.add(("", key[1]))
            if len(self._members[key]) > 1 or key in self._found:
                self._stale.add(key)

    def _compare(self, key: _Key) -> Iterator[tuple[Entity, Fault]]:
        name, value = key
        if not name:
            yield from self._slot(value)
        elif len(members := self._sorted(key)) > 1:
            sharing = Counter(facts.serial_set for facts in members)
            for facts in members:
                other = members[facts is members[0]].carrier
                names = self._name(other, facts.carrier)
                if len(members) > 2:
                    names = say("{names} and {count} more", names=names, count=len(members) - 2)
                if name == _SERIAL and facts.serial_set and sharing[facts.serial_set] > 1:
                    rule = rules.SHARED_SERIAL
                    text = say(
                        "SerialNumber {value} stands in a set that {count} pieces share, and belongs on one piece",
                        value=quote(value), count=sharing[facts.serial_set],
                    )  # fmt: skip
                else:
                    rule = rules.REPEATED_SERIAL if name == _SERIAL else rules.REPEATED_LOCATION
                    text = say(
                        "{name} {value} should be unique, and is also on {others}",
                        name=name, value=quote(value), others=names,
                    )  # fmt: skip
                yield facts.carrier, Fault(rule, name, text, value)

    def _sorted(self, key: _Key) -> list[_Facts]:
        """The carriers. Finding pieces takes time, so that waits until there is something to compare."""
        members = self._members.get(key, {})
        return [members[element_id] for element_id in sorted(members) if self._is_carrier(members[element_id].carrier)]

    def _is_carrier(self, element: Entity) -> bool:
        if element.id() not in self._carriers:
            self._carriers[element.id()] = self._piece(element) is not None
        return self._carriers[element.id()]

    def _piece(self, carrier: Entity) -> Piece | None:
        piece = self._project.pieces.of(carrier)
        return piece if piece and piece.carrier.id() == carrier.id() else None

    def _slot(self, slot: str) -> Iterator[tuple[Entity, Fault]]:
        if not self._members.get((_AS_BUILT, slot)):
            return
        erected, meant = (
            [facts for facts in self._sorted((name, slot)) if _MARK in facts.numbers] for name in (_AS_BUILT, _DESIGNED)
        )
        marks = {facts.numbers[_MARK] for facts in meant}
        strays = [facts for facts in erected if facts.numbers[_MARK] not in marks] if meant else []
        for facts in strays:
            pair = (facts.numbers[_MARK], meant[0].numbers[_MARK])
            text = say(
                "AsBuiltLocationNumber is {value}, a slot designed for the mark {other}, but the piece is a {mark}",
                value=quote(slot), mark=quote(pair[0]), other=quote(pair[1]),
            )  # fmt: skip
            yield facts.carrier, Fault(rules.WRONG_SLOT, _AS_BUILT, text, (slot, *pair))
        for facts in meant if strays else ():
            pair = (facts.numbers[_MARK], strays[0].numbers[_MARK])
            text = say(
                "DesignLocationNumber {value} is a slot for the mark {mark}, but {element}, a {other}, stands in it",
                value=quote(slot), mark=quote(pair[0]), other=quote(pair[1]),
                element=self._name(strays[0].carrier, facts.carrier),
            )  # fmt: skip
            yield facts.carrier, Fault(rules.WRONG_SLOT, _DESIGNED, text, (slot, *pair))

    def _mark(self, mark: str) -> dict[_Design, Fault]:
        designs = self._designs.get(mark, {})
        leaders = filter(None, map(self._first_carrier, designs.values())) if len(designs) > 1 else ()
        members = sorted(leaders, key=lambda facts: facts.carrier.id())
        values = {facts.design: dict(facts.design) for facts in members}
        # Whoever does not differ from the first piece differs from the first one that does.
        second = next((each for each in members if _differences(values[each.design], values[members[0].design])), None)
        if second is None:
            return {}
        usual, faults = values[max(values, key=lambda design: len(designs[design]))], {}
        for facts in members:
            own = values[facts.design]
            other = members[0] if _differences(own, values[members[0].design]) else second
            fault = self._contrast(mark, own, self._name(other.carrier, facts.carrier), values[other.design])
            is_odd = bool(_differences(own, usual))
            theirs = usual if is_odd else values[other.design]
            contrasts = tuple(Contrast(name, own.get(name), theirs.get(name)) for name in _differences(own, theirs))
            faults[facts.design] = fault._replace(odd=is_odd, contrasts=contrasts)
        return faults

    def _first_carrier(self, ids: set[int]) -> _Facts | None:
        if self._is_carrier((first := self._facts[min(ids)]).carrier):
            return first
        return next((self._facts[n] for n in sorted(ids) if self._is_carrier(self._facts[n].carrier)), None)

    def _contrast(self, mark: str, own: dict[str, Value], other: str, theirs: dict[str, Value]) -> Fault:
        names = _differences(own, theirs)
        contrasts = (f"{name} {self._shown(name, own)} ≠ {self._shown(name, theirs)}" for name in names)
        text = say(
            "PieceMark {value} is for identical pieces, but {element} has it too and differs: {differences}",
            value=quote(mark), element=other, differences=listing(contrasts),
        )  # fmt: skip
        found = [mark, *((name, own.get(name), theirs.get(name)) for name in names)]
        return Fault(rules.MARK_PROPERTIES, _MARK, text, found)

    def _shown(self, name: str, values: dict[str, Value]) -> str:
        return quote(self._project.store.show(all_fields()[name], values[name])) if name in values else "–"


def _differences(first: dict[str, Value], second: dict[str, Value]) -> list[str]:
    return sorted(name for name in first.keys() | second if not same_value(first.get(name), second.get(name), NOISE))


@cache
def _names() -> tuple[frozenset[str], frozenset[str]]:
    """The precast properties, and those of them in which identical pieces agree."""
    precast = [field for field in all_fields().values() if field.is_precast]
    design = (field.name for field in precast if not field.entry.per_piece and field.name != _MARK)
    return frozenset(field.name for field in precast), frozenset(design)

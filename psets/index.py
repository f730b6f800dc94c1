"""The property sets of a file as plain data, read on demand and kept."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import ifcopenshell

from ..common.messages import say
from ..common.progress import track
from ..ifc.entities import Entity, existing, lineage, native
from .standard import ENUMERATED, REFERENCE, SINGLE

_SET_CLASSES = ("IfcPropertySet", "IfcElementQuantity")


@dataclass(slots=True, eq=False)
class Stored:
    """A property or quantity as the file has it. Equal properties of different sets are one object."""

    name: str
    kind: str
    """Its IFC class."""
    measure: str | None = None
    """The value's IFC type, or the class of the entity that it refers to."""
    raw: Any = None
    """In the file's unit. A tuple for enumerated and list values, and for a document reference."""
    unit_id: int = 0
    key: str = field(init=False)
    """The name in lower case."""

    def __post_init__(self) -> None:
        self.key = self.name.casefold()


@dataclass(slots=True, eq=False)
class StoredSet:
    id: int
    name: str
    properties: tuple[Stored, ...]
    """In the order of the set's own list."""
    by_name: dict[str, Stored]
    """The properties that have a value, by their name in lower case. Sets of equal properties share it."""


class Layout(dict[str, list[int]]):
    """The positions of a set's properties, by their name in lower case. Sets with the same names share one."""

    __hash__ = object.__hash__  # type: ignore[assignment]


@dataclass(slots=True, eq=False)
class Outline:
    """The names of a holder's own sets, and of what is in them. Holders that differ in values alone share one."""

    sets: tuple[tuple[str, Layout], ...]


@dataclass(slots=True, eq=False)
class Holder:
    """An element or a type, and the sets that it has itself."""

    id: int
    ifc_class: str
    set_ids: dict[str, list[int]] = field(default_factory=dict)
    """By name. More than one id means duplicate sets."""
    type: Holder | None = None
    survey: tuple[Outline, list[int]] | None = None


class Index:
    def __init__(self, file: ifcopenshell.file) -> None:
        self.file = file
        self._has_is_typed_by = file.schema != "IFC2X3"
        self._holders: dict[int, Holder] = {}
        self._sets: dict[int, StoredSet] = {}
        self._by_text: dict[str, Stored] = {}
        self._alike: dict[tuple[Stored, ...], tuple[tuple[Stored, ...], dict[str, Stored]]] = {}
        self._owner_counts: dict[int, int] = {}
        self._contents: dict[int, list[tuple[str, int]]] = {}
        self._picked: dict[int, dict[str, Stored | None]] = {}
        self._surveys: dict[int, tuple[Layout, list[int]]] = {}
        self._layouts: dict[tuple[object, ...], Layout] = {}
        self._outlines: dict[tuple[object, ...], Outline] = {}
        self._unshared: set[int] = set()
        self.has_bundles = False
        """Whether a relation was found to give several sets at once."""
        self._is_whole = False
        self._schema: str = file.schema_identifier

    def holder(self, element: Entity) -> Holder:
        return self._holders.get(element.id()) or self._read_holder(element)

    def is_type(self, holder_id: int) -> bool:
        holder = self._holders.get(holder_id)
        ifc_class = holder.ifc_class if holder else self.file.by_id(holder_id).is_a()
        return "IfcTypeObject" in lineage(self._schema, ifc_class)

    def read_all(self) -> None:
        """Find the sets of all occurrences at once. Going through the relations is quicker than asking each element."""
        if self._is_whole:
            return
        classes = {element.id(): element.is_a() for element in map(native, self.file.by_type("IfcObject"))}
        found = {n: Holder(n, ifc_class) for n, ifc_class in classes.items() if n not in self._holders}
        ours = set[int]()
        others = {each.id() for t in self.file.by_type("IfcTypeObject") for each in native(t).get_argument(5) or ()}
        for relation in track(self.file.by_type("IfcRelDefinesByProperties"), say("Reading properties")):
            definition = (relation := native(relation)).get_argument(5)
            is_one = definition is not None and type(definition) is not tuple and definition.is_a() in _SET_CLASSES
            for each in (definition,) if is_one else _sets_among(self._definitions_of(relation)):
                set_id, name = each.id(), each.get_argument(2) or ""
                for element in relation.get_argument(4) or ():
                    if (holder := found.get(element.id())) and name in holder.set_ids:
                        _add(holder, set_id, name)
                    elif holder:
                        holder.set_ids[name] = [set_id]
                    (others if holder is None or set_id in ours else ours).add(set_id)
        for relation in map(native, self.file.by_type("IfcRelDefinesByType")):
            if (relating := relation.get_argument(5)) is not None:
                element_type = self._type_holder(relating)
                for element in relation.get_argument(4) or ():
                    if holder := found.get(element.id()):
                        holder.type = _first_type(holder.type, element_type)
        self._holders.update(found)
        self._unshared = ours - others
        self._is_whole = True

    def read_sets(self, names: Collection[str]) -> None:
        """Read all sets of these names in one pass each, for work that will need both their values and contents."""
        self.read_all()
        for holder in track(list(self._holders.values()), say("Reading properties")):
            for name, set_ids in holder.set_ids.items():
                for set_id in set_ids if name in names else ():
                    if set_id not in self._sets:
                        self._read_set(set_id, with_contents=True)

    def sets(self, holder: Holder, name: str) -> list[StoredSet]:
        """The holder's own sets of that name."""
        return [self.set(set_id) for set_id in holder.set_ids.get(name, ())]

    def set(self, set_id: int) -> StoredSet:
        return self._sets.get(set_id) or self._read_set(set_id)

    def contents(self, set_id: int) -> list[tuple[str, int]]:
        """The name in lower case and the id of each property of a set, without reading its value."""
        if (found := self._contents.get(set_id)) is None:
            items = _items_of(native(self.file.by_id(set_id)))
            found = self._contents[set_id] = [(_key_of(item.get_argument(0)), item.id()) for item in items]
        return found

    def survey(self, holder: Holder) -> tuple[Outline, list[int]]:
        """With the ids of its sets. Suppliers' sets are large, so a search is worked out once for each outline."""
        if holder.survey is None:
            ids, key, surveys = [], [], self._surveys
            for name, set_ids in holder.set_ids.items():
                for set_id in set_ids:
                    ids.append(set_id)
                    key.append((name, (surveys.get(set_id) or self._survey(set_id))[0]))
            sets = tuple(key)
            holder.survey = self._outlines.get(sets) or self._outlines.setdefault(sets, Outline(sets)), ids
        return holder.survey

    def all_named(self, set_id: int, key: str) -> list[Stored]:
        """Those properties of a set that have this name in lower case, and a value. They are not kept."""
        layout, ids = self._surveys.get(set_id) or self._survey(set_id)
        found = [_read_property(native(self.file.by_id(ids[position]))) for position in layout.get(key, ())]
        return [stored for stored in found if stored.raw is not None]

    def _survey(self, set_id: int) -> tuple[Layout, list[int]]:
        items = _items_of(native(self.file.by_id(set_id)))
        if (layout := self._layouts.get(names := tuple([item.get_argument(0) for item in items]))) is None:
            layout = self._layouts[names] = Layout()
            for position, name in enumerate(names):
                layout.setdefault(_key_of(name), []).append(position)
        found = self._surveys[set_id] = layout, [item.id() for item in items]
        return found

    def pick(self, set_id: int, key: str) -> Stored | None:
        """What the set's `by_name` holds under a key. The set's other values stay unread."""
        if whole := self._sets.get(set_id):
            return whole.by_name.get(key)
        picked = self._picked.setdefault(set_id, {})
        if key not in picked:
            for name, property_id in self.contents(set_id):
                if name == key and (stored := self._read(native(self.file.by_id(property_id)))).raw is not None:
                    picked[key] = stored
                    break
        return picked.setdefault(key, None)

    def values(self, set_id: int) -> Iterator[Stored]:
        """Those of `by_name`, read one by one, for a search that will mostly end at the first."""
        if whole := self._sets.get(set_id):
            return iter(whole.by_name.values())
        return filter(None, (self.pick(set_id, key) for key, _ in self.contents(set_id)))

    def find(self, element: Entity, set_name: str, name: str) -> Stored | None:
        """Any property or quantity that has a value, on the element or else on its type."""
        holder: Holder | None = self.holder(element)
        while holder:
            for set_id in holder.set_ids.get(set_name, ()):
                if stored := self.pick(set_id, name.casefold()):
                    return stored
            holder = holder.type
        return None

    def owner_count(self, set_id: int) -> int:
        """How many elements and types have a set."""
        if set_id not in self._owner_counts:
            self._owner_counts[set_id] = len(owners_of(self.file, self.file.by_id(set_id)))
        return self._owner_counts[set_id]

    def is_unshared(self, set_id: int) -> bool:
        """Whether `read_all` has found that a set has one owner, which spares a search for its owners."""
        return set_id in self._unshared

    def forget(self, holder_ids: Iterable[int]) -> None:
        for holder_id in holder_ids:
            if holder := self._holders.pop(holder_id, None):
                self._forget_sets(holder)

    def read_again(self, holder_ids: Iterable[int]) -> None:
        """After `forget`, where those holders may have come to share a set, or have left one that was never read."""
        self._owner_counts.clear()
        for element in existing(self.file, holder_ids):
            self._forget_sets(self.holder(element))

    def _forget_sets(self, holder: Holder) -> None:
        for set_ids in holder.set_ids.values():
            for set_id in set_ids:
                for kept in (self._sets, self._contents, self._picked, self._surveys, self._owner_counts):
                    kept.pop(set_id, None)
                self._unshared.discard(set_id)

    def _read_holder(self, element: Entity) -> Holder:
        holder = self._holders[element.id()] = Holder(element.id(), element.is_a())
        definitions: list[Any] = []
        if element.is_a("IfcTypeObject"):
            definitions += native(element).get_argument(5) or ()
            # The schema forbids it, but exporters relate sets to a type as they do to an occurrence.
            for relation in map(native, self.file.get_inverse(element)):
                if relation.is_a() == "IfcRelDefinesByProperties":
                    definitions += self._definitions_of(relation)
        elif element.is_a("IfcObject") or element.is_a("IfcProject"):
            typed_by = element.IsTypedBy if self._has_is_typed_by and not element.is_a("IfcProject") else ()
            for relation in map(native, (*element.IsDefinedBy, *typed_by)):
                relating = relation.get_argument(5)
                if relating is None:
                    continue
                if relation.is_a() == "IfcRelDefinesByType":
                    holder.type = _first_type(holder.type, self._type_holder(relating))
                else:
                    definitions += self._definitions_of(relation)
        for set_id, name in _named(definitions):
            _add(holder, set_id, name)
        return holder

    def _definitions_of(self, relation: Any) -> tuple[Any, ...]:
        relating = relation.get_argument(5)
        if (found := definitions_in(relating)) and found[0] is not relating:
            self.has_bundles = True
        return found

    def _type_holder(self, relating: Any) -> Holder | None:
        if not relating.is_a("IfcTypeObject"):
            return None
        return self._holders.get(relating.id()) or self._read_holder(self.file.by_id(relating.id()))

    def _read_set(self, set_id: int, with_contents: bool = False) -> StoredSet:
        entity = native(self.file.by_id(set_id))
        items, known = _items_of(entity), self._by_text.get
        # As `_read` does, without a call for each property.
        properties = tuple(
            [known(text := item.to_string(False).partition("=")[2]) or self._read_new(item, text) for item in items]
        )
        if with_contents:
            self._contents[set_id] = [(each.key, item.id()) for each, item in zip(properties, items, strict=True)]
        if (alike := self._alike.get(properties)) is None:
            by_name = {stored.key: stored for stored in reversed(properties) if stored.raw is not None}
            alike = self._alike[properties] = properties, by_name
        found = self._sets[set_id] = StoredSet(set_id, entity.get_argument(2) or "", *alike)
        return found

    def _read(self, item: Any) -> Stored:
        # One call for the text costs less than five for the parts, and most properties repeat.
        text = item.to_string(False).partition("=")[2]
        return self._by_text.get(text) or self._read_new(item, text)

    def _read_new(self, item: Any, text: str) -> Stored:
        if (stored := _read_property(item)).kind != REFERENCE:
            self._by_text[text] = stored
        return stored


def definitions_in(relating: Any) -> tuple[Any, ...]:
    """The sets of a relation: one, or since IFC4 several."""
    if relating is None or isinstance(relating, tuple):
        return relating or ()
    return (relating,) if relating.id() else tuple(relating.get_argument(0) or ())


def owners_of(file: ifcopenshell.file, pset: Entity) -> dict[int, Entity]:
    """The elements and types that have a set, by id."""
    owners: dict[int, Entity] = {}
    for inverse in file.get_inverse(pset):
        if inverse.is_a("IfcRelDefinesByProperties"):
            owners.update((element.id(), element) for element in inverse.RelatedObjects or ())
        elif inverse.is_a("IfcTypeObject"):
            owners[inverse.id()] = inverse
    return owners


@lru_cache(maxsize=4096)
def _key_of(name: str | None) -> str:
    """Kept, so that all sets share one copy of a name."""
    return (name or "").casefold()


def _items_of(definition: Any) -> tuple[Any, ...]:
    return definition.get_argument(4 if definition.is_a() == "IfcPropertySet" else 5) or ()


def _named(definitions: Iterable[Any]) -> list[tuple[int, str]]:
    return [(each.id(), each.get_argument(2) or "") for each in _sets_among(definitions)]


def _sets_among(definitions: Iterable[Any]) -> list[Any]:
    """Those that hold properties or quantities."""
    return [each for each in definitions if each.is_a() in _SET_CLASSES]


def _add(holder: Holder, set_id: int, name: str) -> None:
    """Duplicates stand in the order of the file, however they were found."""
    set_ids = holder.set_ids.get(name)
    holder.set_ids[name] = [set_id] if set_ids is None else sorted({*set_ids, set_id})


def _first_type(present: Holder | None, other: Holder | None) -> Holder | None:
    """Where a faulty file gives an element several types, the first in the file counts."""
    return present if present and not (other and other.id < present.id) else other


def _read_property(item: Any) -> Stored:
    stored = Stored(item.get_argument(0) or "", item.is_a())
    unit = None
    if stored.kind == SINGLE:
        value, unit = item.get_argument(2), item.get_argument(3)
        if hasattr(value, "get_argument"):
            stored.measure, stored.raw = value.is_a(), value.get_argument(0)
        else:
            stored.raw = value
    elif stored.kind in (ENUMERATED, "IfcPropertyListValue"):
        if values := [value for value in item.get_argument(2) or () if hasattr(value, "get_argument")]:
            stored.measure, stored.raw = values[0].is_a(), tuple(value.get_argument(0) for value in values)
        unit = item.get_argument(3) if stored.kind != ENUMERATED else None
    elif stored.kind == REFERENCE and (target := item.get_argument(3)) is not None:
        stored.measure = target.is_a()
        if target.is_a("IfcExternalReference"):
            stored.raw = tuple(target.get_argument(position) for position in range(3))
    elif item.is_a("IfcPhysicalSimpleQuantity"):
        stored.measure = f"Ifc{stored.kind.removeprefix('IfcQuantity').replace('Weight', 'Mass')}Measure"
        unit, stored.raw = item.get_argument(2), item.get_argument(3)
    stored.unit_id = unit.id() if unit is not None else 0
    return stored

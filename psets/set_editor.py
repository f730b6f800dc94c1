"""Putting properties into the sets of elements and types, so that nothing else in the file changes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import ifcopenshell
import ifcopenshell.guid

from ..common.messages import say
from ..common.progress import track
from ..ifc.entities import Entity, native, new_relation
from .index import Index, owners_of
from .standard import ENUMERATED, REFERENCE, SINGLE, Definition

_MANY_SETS = 20_000
_SUPPORTING = (
    "IfcProperty", "IfcPropertyEnumeration", "IfcExternalReference", "IfcNamedUnit", "IfcDerivedUnit",
    "IfcDerivedUnitElement", "IfcMeasureWithUnit", "IfcDimensionalExponents",
)  # fmt: skip


class Content(NamedTuple):
    """A property to write. `raw` is in the file's unit; a tuple for choices and for a document's three parts."""

    definition: Definition
    raw: Any
    unit_id: int = 0


class Put(NamedTuple):
    spellings: tuple[str, ...]
    """The names, in lower case, of the properties that it replaces."""
    content: Content | None
    """None only removes them."""


class SetEditor:
    """Collects puts, and then writes each set once. Use it inside `Journal.edit`."""

    def __init__(self, index: Index) -> None:
        self._index = index
        self._file = index.file
        self._waiting: list[tuple[Entity, Any]] = []
        self._is_ifc2x3 = index.file.schema == "IFC2X3"
        self._elements: dict[int, Entity] = {}
        self._edits: dict[int, dict[int, list[Put]]] = {}
        self._new: dict[tuple[int, str], list[Content]] = {}
        self._leaving: dict[int, set[int]] = {}
        self._loose: dict[int, Entity] = {}
        self._enumerations: dict[Definition, Entity] = {}

    def put(self, element: Entity, set_name: str, put: Put) -> None:
        holder = self._index.holder(element)
        self._elements[holder.id] = element
        if not (set_ids := holder.set_ids.get(set_name)):
            if put.content:
                self._new.setdefault((holder.id, set_name), []).append(put.content)
            return
        holding = set_ids
        if len(set_ids) > 1 or not put.content:
            holding = [n for n in set_ids for name, _ in self._index.contents(n) if name in put.spellings]
        for set_id in dict.fromkeys(holding) or (set_ids[:1] if put.content else ()):
            self._edits.setdefault(set_id, {}).setdefault(holder.id, []).append(put)

    def write(self) -> set[int]:
        """Write, and return the ids of the elements and types whose sets are different now."""
        touched = set(self._elements)
        for set_id, edits in track(self._edits.items(), say("Writing properties")):
            touched.update(self._edit_set(set_id, edits))
        for prop, value in track(self._waiting, say("Writing properties")):
            prop[2] = value
        self._waiting.clear()
        for (holder_id, name), contents in track(self._new.items(), say("Adding property sets")):
            self._add_set(self._elements[holder_id], name, None, list(map(self._create, contents)))
        for set_id, holder_ids in track(self._leaving.items(), say("Removing property sets")):
            self.detach(self._file.by_id(set_id), holder_ids)
        self.sweep()
        return touched

    def detach(self, pset: Entity, holder_ids: set[int]) -> None:
        """Take a set from some of its owners, and out of the file where none is left. `sweep` must follow."""
        for inverse in self._file.get_inverse(pset):
            if inverse.is_a("IfcTypeObject") and inverse.id() in holder_ids:
                inverse.HasPropertySets = [s for s in inverse.HasPropertySets if s != pset] or None
            elif inverse.is_a("IfcRelDefinesByProperties"):
                self._leave_relation(inverse, pset, holder_ids)
        if not owners_of(self._file, pset):
            self._release(pset.HasProperties or ())
            for link in self._file.get_inverse(pset):
                if link.is_a("IfcRelDefinesByTemplate") and len(link.RelatedPropertySets) == 1:
                    self._file.remove(link)
            self._file.remove(pset)

    def sweep(self) -> None:
        """Remove the properties, units and references that nothing uses any more."""
        while self._loose:
            batch, self._loose = self._loose, {}
            for entity_id, entity in track(batch.items(), say("Removing unused properties")):
                if not self._file.get_total_inverses(entity):
                    self._release(self._file.traverse(entity, max_levels=1)[1:])
                    self._loose.pop(entity_id, None)
                    self._file.remove(entity)

    def _release(self, entities: Iterable[Entity | None]) -> None:
        for entity in entities:
            if entity is not None and entity.id() and any(entity.is_a(name) for name in _SUPPORTING):
                self._loose[entity.id()] = entity

    def _edit_set(self, set_id: int, edits: dict[int, list[Put]]) -> Iterable[int]:
        owners = edits if self._index.is_unshared(set_id) else owners_of(self._file, self._file.by_id(set_id))
        staying = None
        if len(edits) >= len(owners):
            staying = next(iter(edits.values()))
            # Owners that all get the same values go on sharing. Otherwise the first one keeps the set.
            is_mixed = len(edits) > 1 and any(puts != staying for puts in edits.values())
            edits = dict(list(edits.items())[1:]) if is_mixed else {}
        if edits:
            self._unshare(self._file.by_id(set_id), edits)
        if staying is None:
            # The set itself is as it was, so its other owners need not be read again.
            return edits.keys()
        if not self._edit_in_place(set_id, staying):
            self._leaving.setdefault(set_id, set()).update(owners)
        return owners.keys()

    def _unshare(self, pset: Entity, edits: dict[int, list[Put]]) -> None:
        """Give each of those owners an edited copy of the set."""
        properties = [(name, self._file.by_id(n)) for name, n in self._index.contents(pset.id())]
        set_name, description = pset.Name, pset.Description
        for holder_id, puts in track(edits.items(), say("Unsharing property sets")):
            replaced = {name for put in puts for name in put.spellings}
            kept = [self._copy(p) for name, p in properties if name not in replaced]
            for put in puts:
                if put.content:
                    kept.append(self._create(put.content, next((p for n, p in properties if n in put.spellings), None)))
            if kept:
                self._add_set(self._elements[holder_id], set_name, description, kept)
        self._leaving.setdefault(pset.id(), set()).update(edits)

    def _edit_in_place(self, set_id: int, puts: list[Put]) -> bool:
        """False where the set would be left empty."""
        by_id = self._file.by_id
        result = contents = self._index.contents(set_id)
        for spellings, content in puts:
            old = [by_id(n) for name, n in result if name in spellings]
            if content and len(old) == 1 and self._update(old[0], content):
                continue
            if old:
                self._release(old)
                result = [(name, n) for name, n in result if name not in spellings]
            if content:
                result = [*result, (spellings[0], self._create(content, old[0] if old else None).id())]
        if result and result is not contents:
            by_id(set_id)[4] = [by_id(n) for _, n in result]
        return bool(result)

    def _update(self, prop: Entity, content: Content) -> bool:
        """Change a property itself, which is possible where it has the right kind and no other set shares it."""
        definition, own = content.definition, native(prop)
        if own.is_a() != definition.kind or self._file.get_total_inverses(prop) > 1:
            return False
        if own.get_argument(0) != definition.name:
            prop[0] = definition.name
        last = prop[3] if own.get_argument(3) is not None else None
        if definition.kind != REFERENCE and len(self._edits) < _MANY_SETS:
            prop[2] = self._value(content)
        elif definition.kind != REFERENCE:
            # For each typed value that it drops, 0.9 searches all that were written before. So all are dropped first.
            self._waiting.append((prop, self._value(content)))
            prop[2] = None
        wanted = self._last_attribute(content, last)
        if (wanted.id() if wanted is not None else 0) != (last.id() if last is not None else 0):
            prop[3] = wanted
            self._release([last])
        return True

    def _create(self, content: Content, old: Entity | None = None) -> Entity:
        definition = content.definition
        value = None if definition.kind == REFERENCE else self._value(content)
        description = old[1] if old is not None else None
        last = self._last_attribute(content, None)
        return self._file.create_entity(definition.kind, definition.name, description, value, last)

    def _value(self, content: Content) -> Any:
        measure = content.definition.measure
        if content.definition.kind == ENUMERATED:
            return [self._file.create_entity(measure, choice) for choice in content.raw]
        return self._file.create_entity(measure, content.raw)

    def _last_attribute(self, content: Content, present: Entity | None) -> Entity | None:
        """The unit of a single value, the enumeration of a choice, or the target of a reference."""
        if content.definition.kind == SINGLE:
            return self._file.by_id(content.unit_id) if content.unit_id else None
        if content.definition.kind == ENUMERATED:
            listed = {value[0] for value in present.EnumerationValues or ()} if present is not None else set()
            return present if listed.issuperset(content.raw) else self._enumeration(content.definition)
        if present is None or not present.is_a("IfcDocumentReference") or self._file.get_total_inverses(present) > 1:
            return self._file.create_entity("IfcDocumentReference", *content.raw)
        # The schema wants either a name or a link to a document's record, never both.
        is_linked = not self._is_ifc2x3 and present.ReferencedDocument is not None
        for position, part in enumerate(content.raw[: 2 if is_linked else 3]):
            present[position] = part
        return present

    def _enumeration(self, definition: Definition) -> Entity:
        if definition not in self._enumerations:
            for existing in self._file.by_type("IfcPropertyEnumeration"):
                values = {value[0] for value in existing.EnumerationValues or ()}
                if existing.Name == definition.enumeration and values == set(definition.choices):
                    self._enumerations[definition] = existing
                    break
            else:
                labels = self._value(Content(definition, definition.choices))
                created = self._file.create_entity("IfcPropertyEnumeration", definition.enumeration, labels)
                self._enumerations[definition] = created
        return self._enumerations[definition]

    def _copy(self, value: Any) -> Any:
        """Properties and typed values are copied, since a property belongs to one set. The rest is shared."""
        if isinstance(value, tuple):
            return [self._copy(item) for item in value] or None
        if not isinstance(value, ifcopenshell.entity_instance):
            return value
        if not value.id():
            return self._file.create_entity(value.is_a(), value[0])
        if not value.is_a("IfcProperty"):
            return value
        return self._file.create_entity(value.is_a(), *(self._copy(value[position]) for position in range(len(value))))

    def _add_set(self, element: Entity, name: str, description: str | None, properties: list[Entity]) -> None:
        history, guid = self._history(element), ifcopenshell.guid.new()
        pset = self._file.create_entity("IfcPropertySet", guid, history, name, description, properties)
        if self._index.is_type(element.id()):
            element.HasPropertySets = [*(element.HasPropertySets or ()), pset]
        else:
            self._relate(history, [element], pset)

    def _relate(self, history: Entity | None, elements: list[Entity], pset: Entity) -> None:
        new_relation(
            self._file, "IfcRelDefinesByProperties", history, RelatedObjects=elements, RelatingPropertyDefinition=pset
        )

    def _history(self, element: Entity) -> Entity | None:
        if native(element).get_argument(1) is not None:
            return element[1]
        return next(iter(self._file.by_type("IfcOwnerHistory")), None) if self._is_ifc2x3 else None

    def _leave_relation(self, relation: Entity, pset: Entity, holder_ids: set[int]) -> None:
        related, relating = relation.RelatedObjects or (), relation.RelatingPropertyDefinition
        leaving = [element for element in related if element.id() in holder_ids]
        if not leaving:
            return
        bundle = relating if isinstance(relating, tuple) else () if relating.id() else relating[0]
        for other in bundle:
            if other != pset:
                self._relate(relation[1], leaving, other)
        if len(leaving) == len(related):
            self._file.remove(relation)
        else:
            relation[4] = [element for element in related if element.id() not in holder_ids]

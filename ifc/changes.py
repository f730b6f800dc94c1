"""Which elements and types an edit concerns, read from the notes in IfcOpenShell's transactions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import ifcopenshell

from .entities import FAULTS, Entity, existing, lineage

_MOST_STEPS = 20_000
"""Beyond that, reading the model again is quicker than following the edit."""
_OWNER_HISTORY = 1
_KINDS = {
    "looks": (
        "IfcPresentationStyle", "IfcPresentationItem", "IfcStyledItem", "IfcPresentationLayerAssignment",
        "IfcPresentationStyleAssignment", "IfcMaterialDefinitionRepresentation", "IfcStyleModel",
    ),
    "history": ("IfcOwnerHistory",),
    # These give a meaning to what they point to, and nothing points to them.
    "everything": (
        "IfcMaterialProperties", "IfcProfileProperties", "IfcResourceLevelRelationship", "IfcCoordinateOperation",
        "IfcMaterialClassificationRelationship",
    ),
    "unit": ("IfcNamedUnit", "IfcDerivedUnit", "IfcDerivedUnitElement", "IfcDimensionalExponents"),
    "holder": (
        "IfcElement", "IfcTypeObject", "IfcAnnotation", "IfcPort", "IfcProcess", "IfcControl", "IfcGroup",
        "IfcResource", "IfcActor",
    ),
    "place": ("IfcObjectDefinition",),
    "sets": ("IfcRelDefinesByProperties",),
    "tree": ("IfcRelAggregates", "IfcRelNests", "IfcRelVoidsElement", "IfcRelProjectsElement", "IfcRelFillsElement"),
    "relation": ("IfcRelationship",),
    "set": ("IfcPropertySetDefinition",),
}  # fmt: skip
"""The first that fits a class counts. Whatever fits none matters only through what points to it."""


@dataclass(frozen=True)
class Changes:
    """Elements and types by their ids. Those of a type's occurrences come with the type's."""

    values: frozenset[int] = frozenset()
    """Their property sets are different."""
    others: frozenset[int] = frozenset()
    """Anything else about them is different, or they are new or gone."""
    moved: frozenset[int] = frozenset()
    """They stand elsewhere, and are otherwise the same."""
    has_new_or_gone: bool = False
    is_foreign: bool = False
    """Castway's own edits never give a set a further owner. Others may."""

    def __or__(self, other: Changes) -> Changes:
        flags = self.has_new_or_gone or other.has_new_or_gone, self.is_foreign or other.is_foreign
        return Changes(self.values | other.values, self.others | other.others, self.moved | other.moved, *flags)


def changes_in(file: ifcopenshell.file, operations: Iterable[Any]) -> Changes | None:
    """For operations that were done or undone. None where anything may have changed, or a note has another form."""
    reader = _Reader(file)
    try:
        for operation in operations:
            reader.read(operation)
        return reader.result()
    except (_EverythingError, *FAULTS):
        return None


def changes_of(file: ifcopenshell.file, entity: Entity) -> Changes | None:
    """For an entity whose own attributes were written."""
    with suppress(_EverythingError):
        return _Reader(file, edited=[entity.id()]).result()
    return None


def with_occurrences(file: ifcopenshell.file, types: Iterable[Entity]) -> Iterator[int]:
    for element_type in types:
        yield element_type.id()
        for relation in element_type.ObjectTypeOf if file.schema == "IFC2X3" else element_type.Types:
            yield from (element.id() for element in relation.RelatedObjects or ())


class _EverythingError(Exception):
    """The edit concerns the project, a storey or a unit, or is too large to follow."""


@dataclass
class _Reader:
    file: ifcopenshell.file
    values: set[int] = field(default_factory=set)
    others: set[int] = field(default_factory=set)
    moved: set[int] = field(default_factory=set)
    has_new_or_gone: bool = False
    edited: list[int] = field(default_factory=list)
    """Entities that matter through what points to them."""
    classes: dict[int, str] = field(default_factory=dict)
    """Of the entities that came or went."""
    left_behind: list[tuple[int, int, set[int]]] = field(default_factory=list)
    """Edits of entities that are gone: the id, the position, and the ids that the attribute gained or lost."""
    steps: int = 0

    def read(self, operation: Any) -> None:
        self._count()
        action = operation["action"]
        if action == "edit":
            differing = {*_ids(operation["old"])} ^ {*_ids(operation["new"])}
            if found := existing(self.file, [operation["id"]]):
                self._edited(found[0], operation["index"], differing)
            else:
                self.left_behind.append((operation["id"], operation["index"], differing))
        elif action in ("create", "delete"):
            self._came_or_went(operation["value"])
        elif action != "batch_delete":
            raise _EverythingError
        # Whatever pointed to a removed entity has lost it.
        for pointing in existing(self.file, operation.get("inverses", ())):
            for position, _ in operation["inverses"][pointing.id()]:
                self._edited(pointing, position, set())

    def result(self) -> Changes:
        for number, position, differing in self.left_behind:
            if (ifc_class := self.classes.get(number)) is None:
                raise _EverythingError
            self._was_related(ifc_class, _names(self.file.schema_identifier, ifc_class)[position], differing)
        seen: set[int] = set()
        for number in self.edited:
            if number not in seen:
                seen.add(number)
                self._count()
                self._climb(number)
        for element in existing(self.file, self.moved | self.others):
            # Openings are part of a shape, and need not have moved with it.
            if element.is_a("IfcFeatureElement") or getattr(element, "HasOpenings", None):
                self.others.update([element.id(), *_hosts_of(element)])
        for ids in (self.values, self.others):
            types = [each for each in existing(self.file, ids) if each.is_a("IfcTypeObject")]
            ids.update(with_occurrences(self.file, types))
        values, moved = frozenset(self.values - self.others), frozenset(self.moved - self.others)
        return Changes(values, frozenset(self.others), moved, self.has_new_or_gone, True)

    def _came_or_went(self, record: dict[str, Any]) -> None:
        kind = self._kind(ifc_class := record["type"])
        self.classes[record["id"]] = ifc_class
        if kind in ("place", "everything"):
            raise _EverythingError
        if kind == "holder":
            self.others.add(record["id"])
            self.has_new_or_gone = True
        for name, value in record.items():
            self._was_related(ifc_class, name, _ids(value))

    def _was_related(self, ifc_class: str, attribute: str, ids: Iterable[int]) -> None:
        kind = self._kind(ifc_class)
        if kind in ("sets", "tree", "relation") and attribute.startswith("Related"):
            self._note(ids, self.values if kind == "sets" else self.others)
        elif kind == "tree" and attribute.startswith("Relating"):
            self._note_holders(ids, self.others)

    def _edited(self, entity: Entity, position: int, differing: set[int]) -> None:
        kind = self._kind(entity.is_a())
        if kind == "history":
            # Recognition asks which program made an element. Bonsai notes who changed it last.
            if entity.attribute_name(position) == "OwningApplication" and entity.id() not in self.classes:
                self.edited.append(entity.id())
        elif kind in ("sets", "tree", "relation"):
            name = entity.attribute_name(position)
            if name.startswith("Related"):
                self._related(entity, differing)
            elif name.startswith("Relating"):
                self._related(entity, _members(entity))
                self._note_holders(differing if kind == "tree" else (), self.others)
        elif kind == "holder" and entity.attribute_name(position) == "HasPropertySets":
            self.values.add(entity.id())
        elif kind == "holder" and self._is_move(entity, position, differing):
            self.moved.add(entity.id())
        elif kind == "holder" or position != _OWNER_HISTORY or not entity.is_a("IfcRoot"):
            self.edited.append(entity.id())

    def _is_move(self, entity: Entity, position: int, differing: set[int]) -> bool:
        """With a move, IfcOpenShell gives an element a copy of its owner history."""
        if position == _OWNER_HISTORY:
            return len({history.OwningApplication for history in existing(self.file, differing)}) < 2
        return entity.attribute_name(position) == "ObjectPlacement"

    def _climb(self, number: int) -> None:
        for entity in existing(self.file, [number]):
            kind = self._kind(entity.is_a())
            if kind in ("place", "everything", "unit"):
                raise _EverythingError
            if kind == "holder":
                self.others.add(number)
            elif kind in ("sets", "tree", "relation"):
                self._related(entity, _members(entity))
            elif kind != "looks":
                for pointing in self.file.get_inverse(entity):
                    if kind == "set" and pointing.is_a("IfcTypeObject"):
                        self.values.add(pointing.id())
                    elif entity.is_a("IfcObjectPlacement") and self._kind(pointing.is_a()) == "holder":
                        self.moved.add(pointing.id())
                    else:
                        self.edited.append(pointing.id())

    def _related(self, relation: Entity, ids: Iterable[int]) -> None:
        kind = self._kind(relation.is_a())
        self._note(ids, self.values if kind == "sets" else self.others)
        if kind == "tree" and (whole := relation[4]) is not None:
            self._note_holders([whole.id()], self.others)

    def _note(self, ids: Iterable[int], into: set[int]) -> None:
        """What is gone has a note of its own."""
        for entity in existing(self.file, ids):
            self._count()
            if (kind := self._kind(entity.is_a())) == "place":
                raise _EverythingError
            if kind == "holder":
                into.add(entity.id())

    def _note_holders(self, ids: Iterable[int], into: set[int]) -> None:
        into.update(each.id() for each in existing(self.file, ids) if self._kind(each.is_a()) == "holder")

    def _kind(self, ifc_class: str) -> str:
        return _kind(self.file.schema_identifier, ifc_class)

    def _count(self) -> None:
        self.steps += 1
        if self.steps > _MOST_STEPS:
            raise _EverythingError


@cache
def _kind(schema: str, ifc_class: str) -> str:
    names = set(lineage(schema, ifc_class))
    return next((kind for kind, classes in _KINDS.items() if not names.isdisjoint(classes)), "")


@cache
def _names(schema: str, ifc_class: str) -> list[str]:
    declaration = ifcopenshell.schema_by_name(schema).declaration_by_name(ifc_class)
    return [attribute.name() for attribute in declaration.all_attributes()]


def _ids(value: Any) -> Iterator[int]:
    """Of the entities in a noted value."""
    if isinstance(value, dict):
        yield from [value["id"]] if "id" in value else _ids(value["value"])
    elif isinstance(value, tuple | list):
        for item in value:
            yield from _ids(item)


def _hosts_of(feature: Entity) -> list[int]:
    relations = (*getattr(feature, "VoidsElements", ()), *getattr(feature, "ProjectsElements", ()))
    return [relation[4].id() for relation in relations if relation[4] is not None]


def _members(relation: Entity) -> Iterator[int]:
    for position in range(len(relation)):
        if relation.attribute_name(position).startswith("Related"):
            value = relation[position]
            items = value if isinstance(value, tuple) else (value,)
            yield from (item.id() for item in items if isinstance(item, ifcopenshell.entity_instance))

"""Small facts about IFC entities that every layer needs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from operator import attrgetter
from typing import Any, TypeAlias

import ifcopenshell
import ifcopenshell.guid

Entity: TypeAlias = Any
"""An `ifcopenshell.entity_instance`. Its attributes depend on its IFC class."""

PLACEMENT, REPRESENTATION = 5, 6
"""The positions of those attributes in an `IfcProduct`."""

FAULTS = (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)
"""What reading geometry raises where it is incomplete or circular, or an attribute holds the wrong thing.

Never take such an attribute's truth or length, nor compare it with `== None`: before 0.9, a native entity in its place
ends the process then.
"""


class PublicEntity:
    """What Castway asks of a native entity, through IfcOpenShell's public interface alone."""

    def __init__(self, entity: Entity) -> None:
        self._entity = entity
        self.id, self.is_a = entity.id, entity.is_a

    def get_argument(self, position: int) -> Any:
        return _public(self._entity[position])

    def to_string(self, _is_upper: bool = False) -> str:
        return str(self._entity)

    def get_attribute_names(self) -> list[str]:
        return [self._entity.attribute_name(position) for position in range(len(self._entity))]

    def file_pointer(self) -> int:
        return self._entity.file.file_pointer()

    def __len__(self) -> int:
        return len(self._entity)


def _public(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_public, value))
    return PublicEntity(value) if isinstance(value, ifcopenshell.entity_instance) else value


def _quickest_way() -> Callable[[Entity], Any]:
    """`get_argument` is four times as fast as an attribute. Before 0.9, only the native entity inside has it."""

    def offers(owner: object) -> bool:
        return all(hasattr(owner, name) for name in ("get_argument", "get_attribute_names", "to_string"))

    if offers(ifcopenshell.entity_instance):
        return lambda entity: entity
    inner = getattr(getattr(ifcopenshell, "ifcopenshell_wrapper", None), "entity_instance", None)
    is_wrapped = "wrapped_data" in getattr(ifcopenshell.entity_instance, "__annotations__", ())
    return attrgetter("wrapped_data") if is_wrapped and offers(inner) else _public


native = _quickest_way()


def describe(element: Entity) -> str:
    """How a message names an element."""
    name = " ".join((element.Name or "").split())
    return f"{element.is_a()} '{name}'" if name else f"{element.is_a()} {element.GlobalId}"


def plain_class(entity: Entity) -> str:
    """The class by the name that all schemas share. An IfcWallStandardCase is an IfcWall with a simple shape."""
    return entity.is_a().removesuffix("StandardCase").removesuffix("ElementedCase")


def occurrence_class(ifc_class: str) -> str:
    """The name that a type's class gives its occurrences. The schema may have no such class."""
    return ifc_class.removesuffix("Type").removesuffix("Style")


def unique(entities: Iterable[Entity]) -> list[Entity]:
    """Each entity once, in the order of first appearance."""
    return list({entity.id(): entity for entity in entities}.values())


def existing(file: ifcopenshell.file, ids: Iterable[int]) -> list[Entity]:
    """The entities with those STEP ids that the file still has."""
    found = []
    for entity_id in ids:
        with suppress(RuntimeError):
            found.append(file.by_id(entity_id))
    return found


def new_relation(file: ifcopenshell.file, ifc_class: str, history: Entity | None, **attributes: Any) -> Entity:
    """Made empty, and then filled. Otherwise 0.8.1 walks all that it relates, and ends the process in a circle."""
    relation = file.create_entity(ifc_class, ifcopenshell.guid.new(), history)
    for name, value in attributes.items():
        setattr(relation, name, value)
    return relation


def highest_id(file: ifcopenshell.file) -> int:
    for name in ("get_max_id", "getMaxId"):
        if ask := getattr(file, name, None):
            return ask()
    return max((entity.id() for entity in file), default=0)


@cache
def lineage(schema_identifier: str, ifc_class: str) -> tuple[str, ...]:
    """A class and its supertypes, nearest first."""
    declaration = ifcopenshell.schema_by_name(schema_identifier).declaration_by_name(ifc_class)
    names = []
    while declaration:
        names.append(declaration.name())
        declaration = declaration.supertype()
    return tuple(names)

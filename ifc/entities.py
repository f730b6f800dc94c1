"""Small facts about IFC entities that every layer needs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from operator import attrgetter
from typing import Any, TypeAlias

import ifcopenshell

Entity: TypeAlias = Any
"""An `ifcopenshell.entity_instance`. Its attributes depend on its IFC class."""

PLACEMENT, REPRESENTATION = 5, 6
"""The positions of those attributes in an `IfcProduct`."""

FAULTS = (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)
"""What reading geometry raises where it is incomplete or circular, or an attribute holds the wrong thing.

Never take such an attribute's truth or length, nor compare it with `== None`: before 0.9, a native entity in its place
ends the process then.
"""

# Before 0.9 an entity wraps a native one, whose `get_argument` is four times as fast as an attribute.
_IS_WRAPPED = not hasattr(ifcopenshell.entity_instance, "get_argument")
native: Callable[[Entity], Any] = attrgetter("wrapped_data") if _IS_WRAPPED else lambda entity: entity


def describe(element: Entity) -> str:
    """How a message names an element."""
    name = " ".join((element.Name or "").split())
    return f"{element.is_a()} '{name}'" if name else f"{element.is_a()} {element.GlobalId}"


def plain_class(entity: Entity) -> str:
    """The class by the name that all schemas share. An IfcWallStandardCase is an IfcWall with a simple shape."""
    return entity.is_a().removesuffix("StandardCase").removesuffix("ElementedCase")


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


def highest_id(file: ifcopenshell.file) -> int:
    return file.wrapped_data.getMaxId() if _IS_WRAPPED else file.get_max_id()


@cache
def lineage(schema_identifier: str, ifc_class: str) -> tuple[str, ...]:
    """A class and its supertypes, nearest first."""
    declaration = ifcopenshell.schema_by_name(schema_identifier).declaration_by_name(ifc_class)
    names = []
    while declaration:
        names.append(declaration.name())
        declaration = declaration.supertype()
    return tuple(names)

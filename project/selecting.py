"""Choosing elements with IfcOpenShell's selector syntax."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import ifcopenshell

from ..common.messages import CastwayError, nearest, quote, say
from ..common.native_output import silenced
from ..ifc.entities import Entity, describe, native, unique
from ..psets.standard import SCHEMAS

Lookup = Callable[[Any], Iterable[Any]]
"""Replaces an object of the host by its element, or by nothing where it has none, and hands anything else on."""


station_filters: list[Callable[[list[Entity], ifcopenshell.file, str, str], list[Entity]]] = []
"""What keeps the elements between two stations, for a query's `Station=0+100..0+250`."""
_STATIONS = re.compile(r"(?:^|,)\s*Station\s*=\s*([^,]+?)(?:\s*\.\.\s*([^,]+?))?\s*(?=,|$)", re.I)


def no_lookup(given: Any) -> Iterable[Any]:
    return (given,)


@cache
def _selector() -> Any:
    """Some versions import `bpy` where it is installed, and that may print a line."""
    with silenced():
        from ifcopenshell.util import selector
    return selector


def select(file: ifcopenshell.file, query: str) -> list[Entity]:
    """The entities that a query finds, in the order of the file. A GlobalId is a query, even a malformed one."""
    from lark.exceptions import LarkError

    query = query.strip()
    if not query:
        raise CastwayError(say("The query is empty: try a class such as IfcColumn"))
    if station_filters and (stations := _STATIONS.search(query)):
        others = select(file, query.replace(stations[0], "", 1).strip(", ") or "IfcElement")
        return station_filters[0](others, file, stations[1], stations[2] or stations[1])
    words = {word.strip() for word in query.split(",")}
    if not any(re.search(r"[=<>]|^!? ?Ifc[A-Za-z]", word) for word in words):
        # The selector refuses malformed ids, and finds one element where several have the same.
        objects = [entity for entity in file.by_type("IfcObjectDefinition") if entity[0] in words]
        if {entity[0] for entity in objects} == words:
            return sorted(objects, key=lambda entity: entity.id())
    for word in words:
        if re.fullmatch(r"Ifc[A-Za-z0-9]+", word):
            _require_class(file, word)
    try:
        found = _selector().filter_elements(file, query)
    except (LarkError, RuntimeError, re.error, AttributeError, TypeError, ValueError, IndexError):
        raise CastwayError(
            say("{text} is no selector query, and no GlobalId of this model", text=quote(query))
        ) from None
    return sorted(found, key=lambda entity: entity.id())


def resolve(file: ifcopenshell.file, given: Any, lookup: Lookup = no_lookup) -> list[Entity]:
    """The entities that a script means by a query, an entity, a piece, or several of these."""
    is_one = isinstance(given, str | bytes | ifcopenshell.entity_instance) or not isinstance(given, Iterable)
    found, pointer = [], file.file_pointer()
    for part in (given,) if is_one else given:
        for each in select(file, part) if isinstance(part, str) else lookup(part):
            entity = each if isinstance(each, ifcopenshell.entity_instance) else getattr(each, "root", None)
            if not isinstance(entity, ifcopenshell.entity_instance) or not entity.is_a("IfcObjectDefinition"):
                raise CastwayError(say("{text} is no IFC element", text=quote(each)))
            if native(entity).file_pointer() != pointer:
                raise CastwayError(say("{element} belongs to another model", element=describe(entity)))
            found.append(entity)
    return unique(found)


def resolve_some(file: ifcopenshell.file, given: Any, lookup: Lookup = no_lookup) -> list[Entity]:
    """The same, where finding nothing is a mistake."""
    if found := resolve(file, given, lookup):
        return found
    if isinstance(given, str):
        raise CastwayError(say("The selection is empty: {text} finds nothing", text=quote(given)))
    raise CastwayError(say("Nothing is selected: select one or more IFC elements"))


def _require_class(file: ifcopenshell.file, name: str) -> None:
    names = [entity.name() for entity in ifcopenshell.schema_by_name(file.schema_identifier).entities()]
    if name.casefold() not in map(str.casefold, names):
        known = {e.name() for schema in SCHEMAS.values() for e in ifcopenshell.schema_by_name(schema).entities()}
        # A class of another schema is a fair question, and its answer is "none".
        if name.casefold() not in map(str.casefold, known):
            likely = nearest(name, names) or "IfcElement"
            raise CastwayError(say("Unknown class {name}: did you mean {other}?", name=quote(name), other=likely))

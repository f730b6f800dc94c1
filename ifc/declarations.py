"""What a schema lets the text of a record hold."""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

import ifcopenshell

_NUMBER = "+-0123456789"
_OPENINGS = {"string": "'", "binary": '"', "boolean": ".", "logical": "."}


class Attribute(NamedTuple):
    name: str
    optional: bool
    literals: frozenset[str]
    real: bool
    openings: str
    """The characters with which its value can start."""
    is_select: bool = False


class Class(NamedTuple):
    name: str
    attributes: tuple[Attribute, ...]
    lasting: bool
    """An object or a property set, which is worth reading even when something that it needs is gone."""


@cache
def entity_class(schema: str, name: str) -> Class | None:
    declaration = _declaration(schema, name)
    entity = declaration and declaration.as_entity()
    if not entity:
        return None
    ancestor = entity
    while ancestor and ancestor.name() not in ("IfcObjectDefinition", "IfcPropertyDefinition"):
        ancestor = ancestor.supertype()
    attributes = tuple(_attribute(a.name(), a.optional(), a.type_of_attribute()) for a in entity.all_attributes())
    return Class(entity.name(), attributes, bool(ancestor))


@cache
def value_type(schema: str, name: str) -> Attribute | None:
    """What a typed value such as `IFCLABEL('a')` holds, where IfcOpenShell can read that type."""
    declaration = _declaration(schema, name)
    if declaration is None or declaration.as_entity() or declaration.as_select_type():
        return None
    if declaration.name() == "IfcPropertySetDefinitionSet" and not _reads_typed_references():
        return None
    return _attribute(name, False, declaration)


def _declaration(schema: str, name: str) -> Any:
    try:
        return ifcopenshell.ifcopenshell_wrapper.schema_by_name(schema).declaration_by_name(name)
    except RuntimeError:
        return None


def _reads_typed_references() -> bool:
    lines = (
        "#1=IFCPROPERTYSET('a',$,$,$,$)",
        "#2=IFCRELDEFINESBYPROPERTIES('b',$,$,$,$,IFCPROPERTYSETDEFINITIONSET((#1)))",
    )
    blank = ifcopenshell.file(schema="IFC4").to_string()
    return "((#1))" in ifcopenshell.file.from_string(blank.replace("DATA;", ";".join(["DATA", *lines, ""]))).to_string()


def _attribute(name: str, optional: bool, kind: Any) -> Attribute:
    is_list = False
    while hasattr(kind, "declared_type") or hasattr(kind, "type_of_element"):
        is_list = is_list or hasattr(kind, "type_of_element")
        kind = kind.declared_type() if hasattr(kind, "declared_type") else kind.type_of_element()
    if hasattr(kind, "enumeration_items"):
        literals, openings = kind.enumeration_items(), "."
    elif isinstance(kind, str):
        literals, openings = "TFU" if kind in ("boolean", "logical") else "", _OPENINGS.get(kind, _NUMBER)
    else:
        literals, openings = "", "#Ii" if hasattr(kind, "select_list") else "#"
    words = frozenset(f".{literal}." for literal in literals)
    return Attribute(name, optional, words, kind == "real", "$*" + ("(" if is_list else openings), "I" in openings)

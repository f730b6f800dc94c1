"""IFC's types of value, such as `IfcLabel` and `IfcForceMeasure`, and what each is made of."""

from __future__ import annotations

from functools import cache
from typing import Any

import ifcopenshell

from .standard import SCHEMAS

_PLAINEST = {"real": "IfcReal", "number": "IfcReal", "integer": "IfcInteger", "boolean": "IfcBoolean"}


def known_measure(name: str) -> str | None:
    """The type that a name means in any letter case, where a property can hold it as one plain value."""
    found = (_values(schema).get(name.strip().upper()) for schema in reversed(SCHEMAS))
    return next((measure for measure, _ in filter(None, found)), None)


@cache
def base_of(measure: str, schema: str | None = None) -> str:
    """`string`, `real`, `number`, `integer`, `boolean` or `logical`; in the newest schema that has the type."""
    found = (_values(each).get(measure.upper()) for each in ([schema] if schema else reversed(SCHEMAS)))
    return next((base for _, base in filter(None, found)), "")


def measure_in(schema: str, measure: str) -> str:
    """The type itself, or what stands in for it where the schema lacks it."""
    if base_of(measure, schema):
        return measure
    return "IfcLengthMeasure" if measure.endswith("LengthMeasure") else _PLAINEST.get(base_of(measure), "IfcLabel")


@cache
def _values(schema: str) -> dict[str, tuple[str, str]]:
    """By name in upper case, the name and the base."""
    found = {}
    pending: list[Any] = [ifcopenshell.schema_by_name(SCHEMAS[schema]).declaration_by_name("IfcValue")]
    while pending:
        declared = named = pending.pop()
        if hasattr(declared, "select_list"):
            pending += declared.select_list()
            continue
        while hasattr(declared, "declared_type"):
            declared = declared.declared_type()
        if isinstance(declared, str) and declared != "binary":
            found[named.name().upper()] = named.name(), declared
    return found

"""Copying properties that are no fields, such as settings and waivers, from one file into another as they are."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import ifcopenshell

from ...ifc.entities import Entity
from ...psets.set_editor import Content, Put, SetEditor
from ...psets.standard import Definition
from ...psets.store import Store

_DEEPEST = 20
_WITH_UNIT = ("IfcPropertySingleValue", "IfcPropertyListValue", "IfcPropertyBoundedValue")


class Copy(NamedTuple):
    source: Entity
    """The property in the old file."""
    target: Entity
    """The element, type or project in the new one."""
    text: str | None = None
    """What the copy holds in place of the source's value."""


def write_copies(old: ifcopenshell.file, store: Store, set_name: str, copies: list[Copy]) -> Iterable[int]:
    """The editor unshares the sets and makes room with a blank, which the real property then replaces."""
    editor, file = SetEditor(store.index), store.file
    for number, (source, target, _) in enumerate(copies):
        editor.put(target, set_name, Put((source.Name.casefold(),), Content(Definition(source.Name), str(number))))
    touched = editor.write()
    store.forget(touched)
    for source, target, text in copies:
        for stored_set in store.index.sets(store.index.holder(target), set_name):
            pset = file.by_id(stored_set.id)
            if blank := next((each for each in pset.HasProperties or () if each.Name == source.Name), None):
                made = _property(source, old, file)
                if text is not None:
                    made.NominalValue = file.create_entity("IfcText", text)
                pset.HasProperties = [made if each == blank else each for each in pset.HasProperties]
                file.remove(blank)
    return touched


def fits(value: Any, schema: str, depth: int = 0) -> bool:
    """Whether a file of that schema can hold a property."""
    if isinstance(value, tuple):
        return all(fits(each, schema, depth) for each in value)
    if not isinstance(value, ifcopenshell.entity_instance) or not value.id():
        return True
    if depth > _DEEPEST or value.is_a("IfcRoot") or not _has(schema, value.is_a()):
        return False
    return all(fits(value[position], schema, depth + 1) for position in range(len(value)))


def content_of(value: Any, depth: int = 0) -> Any:
    """What a property holds, in a form that compares across files and schemas."""
    if isinstance(value, tuple):
        return tuple(content_of(each, depth) for each in value)
    if not isinstance(value, ifcopenshell.entity_instance) or depth > _DEEPEST:
        return value if depth <= _DEEPEST else None
    if not value.id():
        return value[0]
    is_property = value.is_a("IfcProperty")
    names = [value.attribute_name(n) for n in range(2 if is_property else 0, len(value))]
    found = (content_of(getattr(value, name), depth + 1) for name in names if name not in ("Unit", "Dimensions"))
    return tuple(each for each in found if each is not None)


def _property(source: Entity, old: ifcopenshell.file, file: ifcopenshell.file) -> Entity:
    """A number keeps its meaning in a project of other units, since it takes its old unit along."""
    from ifcopenshell.util.unit import get_property_unit

    made = _clone(source, file)
    if source.is_a() in _WITH_UNIT and source.Unit is None:
        unit = get_property_unit(source, old)
        if unit is not None and content_of(unit) != content_of(get_property_unit(made, file)):
            made.Unit = _clone(unit, file)
    return made


def _clone(value: Any, file: ifcopenshell.file) -> Any:
    if isinstance(value, tuple):
        return [_clone(each, file) for each in value]
    if not isinstance(value, ifcopenshell.entity_instance):
        return value
    if not value.id():
        plain = "IfcReal" if isinstance(value[0], int | float) else "IfcLabel"
        return file.create_entity(value.is_a() if _has(file.schema_identifier, value.is_a()) else plain, value[0])
    made = file.create_entity(value.is_a())
    # Later schemas rename some attributes and add others at the end, but reorder none of these.
    for position in range(min(len(value), len(made))):
        is_derived = value.is_a("IfcSIUnit") and position == 0
        if not is_derived and value[position] not in (None, ()):
            made[position] = _clone(value[position], file)
    return made


@cache
def _has(schema: str, name: str) -> bool:
    try:
        return ifcopenshell.schema_by_name(schema).declaration_by_name(name) is not None
    except (RuntimeError, IndexError):
        return False

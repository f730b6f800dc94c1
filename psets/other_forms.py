"""Properties that hold no one value, such as a range or a table. They read as empty, yet an edit replaces them."""

from __future__ import annotations

from ..common.messages import say
from ..ifc.entities import Entity
from .fields import Field
from .index import Stored
from .places import sources_of, spellings_of
from .standard import SINGLE
from .store import Store

_RANGE = "IfcPropertyBoundedValue"


def other_form_of(store: Store, element: Entity, field: Field) -> str:
    """What the element itself holds under a field's name in such a form, as text for people, or nothing."""
    holder = store.index.holder(element)
    for set_name in sources_of(field, store.schema, holder.ifc_class):
        for set_id in holder.set_ids.get(set_name, ()):
            for name, number in store.index.contents(set_id):
                if name in spellings_of(field) and (text := _shown(store, field, store.file.by_id(number))):
                    return text
    return ""


def _shown(store: Store, field: Field, entity: Entity) -> str:
    def value(typed: Entity | None, unit: Entity | None) -> str:
        if not hasattr(typed, "is_a") or typed is None:
            return ""
        stored = Stored(field.name, SINGLE, typed.is_a(), typed[0], unit.id() if unit is not None else 0)
        return store.show(field, store.decode(stored, field))

    if entity.is_a(_RANGE):
        high, low = value(entity[2], entity[4]), value(entity[3], entity[4])
        target = value(entity[5], entity[4]) if len(entity) > 5 else ""
        span = f"{low} – {high}" if low and high else f"≥ {low}" if low else f"≤ {high}" if high else ""
        return f"{target} ({span})" if target and span else target or span
    if entity.is_a("IfcPropertyTableValue") and entity[3]:
        return say("a table: {values}", values=", ".join(value(each, entity[6]) for each in entity[3]))
    if entity.is_a("IfcComplexProperty") and entity[3]:
        return say("a group of properties: {names}", names=", ".join(each.Name or "" for each in entity[3]))
    return ""

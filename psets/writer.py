"""Applying a plan to a file."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .entities import Entity
from .fields import Field, Kind
from .journal import Journal
from .messages import say
from .places import sources_of, spellings_of
from .plan import Change, Plan
from .progress import track
from .set_editor import Content, Put, SetEditor
from .standard import Definition
from .store import Reading, Store
from .units import Quantity
from .values import Value


def apply_plan(plan: Plan, journal: Journal) -> None:
    """Write the plan as one transaction. On any failure the file is as it was."""
    if not plan:
        return
    store = plan.store
    with journal.edit() as touched:
        for step in track(plan.steps, say("Writing properties")):
            ids = _with_occurrences(store, step.run())
            store.forget(ids)
            touched.update(ids)
        writer = _Writer(store)
        for change in track(plan.changes, say("Preparing the changes")):
            writer.add(change)
        touched.update(_with_occurrences(store, writer.editor.write()))
    store.forget(touched)


class _Writer:
    """Turns typed values into what the file stores."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.editor = SetEditor(store.index)
        self._si_units: dict[Quantity, int] = {}
        self._contents: dict[tuple[Field, Definition, Value, int], Content] = {}

    def add(self, change: Change) -> None:
        element, field, place, _, value, _ = change
        spellings = spellings_of(field)
        holder = self.store.index.holder(element)
        content = None
        if value is not None:
            key = (field, place.definition, value, self._unit_id(field, self.store.read(element, field)))
            content = self._contents.get(key) or self._contents.setdefault(key, self._content(*key))
        self.editor.put(element, place.set_name, Put(spellings, content))
        for set_name in sources_of(field, self.store.schema, holder.ifc_class):
            if set_name == place.mirror and self.store.read_in(element, field, set_name):
                self.editor.put(element, set_name, Put(spellings, content))
            elif set_name != place.set_name and set_name in holder.set_ids:
                # A copy in a set where it does not belong would contradict the new value.
                self.editor.put(element, set_name, Put(spellings, None))

    def _unit_id(self, field: Field, reading: Reading | None) -> int:
        """A property's own unit survives. Without one, SI is spelled out where the project has no unit."""
        if field.kind is not Kind.NUMBER:
            return 0
        units, own = self.store.units, reading.stored.unit_id if reading else 0
        if own and (field.quantity is Quantity.NUMBER or units.own(own, field.quantity)):
            return own
        if not field.quantity.has_dimension or units.declared(field.quantity):
            return 0
        if field.quantity is Quantity.AREA_DENSITY and self.store.schema == "IFC2X3":
            return 0  # that schema has no such unit
        if field.quantity not in self._si_units:
            self._si_units[field.quantity] = units.si_entity(field.quantity.value).id()
        return self._si_units[field.quantity]

    def _content(self, field: Field, definition: Definition, value: Value, unit_id: int) -> Content:
        raw: Any = value
        if isinstance(value, float):
            raw = self.store.units.effective(field.quantity, unit_id).from_si(value)
        elif field.kind is Kind.CHOICE and isinstance(value, str):
            raw = (value,)
        return Content(definition, raw, unit_id)


def _with_occurrences(store: Store, holder_ids: Iterable[int]) -> set[int]:
    ids = set(holder_ids)
    types: list[Entity] = [e for e in map(store.file.by_id, ids) if e.is_a("IfcTypeObject")]
    for element_type in types:
        relations = element_type.ObjectTypeOf if store.schema == "IFC2X3" else element_type.Types
        ids.update(element.id() for relation in relations for element in relation.RelatedObjects or ())
    return ids

"""Applying a plan to a file."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..common.messages import say
from ..common.progress import track
from ..common.units import Quantity
from ..ifc.changes import with_occurrences
from ..ifc.files.bundles import part_bundles
from ..ifc.journal import Journal
from ..ifc.log import log_paused
from .fields import Field, Kind
from .places import sources_of, spellings_of
from .plan import Change, Plan
from .set_editor import Content, Put, SetEditor
from .standard import Definition
from .store import Store
from .values import Value, stored_form


def apply_plan(plan: Plan, journal: Journal) -> None:
    """Write the plan as one transaction. On any failure the file is as it was."""
    if not plan:
        return
    store = plan.store
    if store.index.has_bundles:
        part_bundles(store.file)
        store.index.has_bundles = False
    with journal.edit() as touched, log_paused():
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
        self._puts: dict[tuple[Field, str, Value | None, int], tuple[Put, Put]] = {}

    def add(self, change: Change) -> None:
        element, field, place, _, value, _ = change
        store, editor = self.store, self.editor
        holder = store.index.holder(element)
        own_unit = 0
        if field.kind is Kind.NUMBER and value is not None:
            own_unit = reading.stored.unit_id if (reading := store.read(element, field)) else 0
        key = (field, place.set_name, value, own_unit)
        if (puts := self._puts.get(key)) is None:
            content = None if value is None else self._content(field, place.definition, value, own_unit)
            puts = self._puts[key] = Put(spellings_of(field), content), Put(spellings_of(field), None)
        put, removal = puts
        editor.put(element, place.set_name, put)
        for set_name in sources_of(field, store.schema, store.kind(holder)):
            if set_name not in holder.set_ids and not holder.type:
                continue
            if set_name == place.mirror and store.read_in(element, field, set_name):
                editor.put(element, set_name, put)
            elif set_name != place.set_name and set_name in holder.set_ids:
                # A copy in a set where it does not belong would contradict the new value.
                editor.put(element, set_name, removal)

    def _unit_id(self, field: Field, own: int) -> int:
        """A property's own unit survives. Without one, SI is spelled out where the project has no unit."""
        if field.kind is not Kind.NUMBER:
            return 0
        units = self.store.units
        if own and (field.quantity is Quantity.NUMBER or units.own(own, field.quantity)):
            return own
        if not units.needs_own_unit(field.quantity):
            return 0
        if field.quantity not in self._si_units:
            self._si_units[field.quantity] = units.si_entity(field.quantity.value).id()
        return self._si_units[field.quantity]

    def _content(self, field: Field, definition: Definition, value: Value, own_unit: int) -> Content:
        unit_id = self._unit_id(field, own_unit)
        raw: Any = value
        if isinstance(value, float):
            raw = self.store.units.effective(field.quantity, unit_id).from_si(value)
        return Content(definition, stored_form(field, definition, raw, self.store.schema), unit_id)


def _with_occurrences(store: Store, holder_ids: Iterable[int]) -> set[int]:
    ids = set(holder_ids)
    return ids | set(with_occurrences(store.file, [store.file.by_id(n) for n in ids if store.index.is_type(n)]))

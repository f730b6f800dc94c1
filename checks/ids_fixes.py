"""Fixes for properties that fail a client's requirement."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..common.messages import CastwayError, say
from ..ifc.entities import Entity, existing
from ..project.requirements.demands import Demand, shown
from ..project.requirements.specifications import forget_values, listed
from ..psets.fields import Kind
from ..psets.index import Holder, Stored
from ..psets.plan import Plan
from ..psets.set_editor import Put, SetEditor
from ..psets.store import Store
from ..psets.values import Value, parse_value, violation
from .findings import Fix
from .repairs import keeps_meaning, values_of
from .scope import add_batch


class Write(NamedTuple):
    element_id: int
    global_id: str
    old: Value | None
    value: Value
    safe: bool
    source: str = ""
    """The other set that the value comes from."""


@dataclass(frozen=True, slots=True)
class Fill(Fix):
    """Gives the elements of one piece a value that passes."""

    demands: tuple[Demand, ...] = ()
    """The one that fails, then all others on the same field."""
    writes: tuple[Write, ...] = ()


def fill_for(store: Store, demands: tuple[Demand, ...], elements: Iterable[Entity]) -> Fill | None:
    writes = list(filter(None, (_write_for(store, demands, element) for element in elements)))
    if not (writes := [each for each in writes if each.safe] or writes):
        return None
    field, first = demands[0].field, writes[0]
    value = shown(store, field, first.value)
    if first.source:
        label = say("Take {value} from {set}", value=value, set=first.source)
    elif first.old is not None and first.safe:
        label = say(
            "Write {name} as {form} {value}", name=field.definition.name, form=field.definition.measure, value=value
        )
    else:
        label = say("Set {name} to {value}", name=field.definition.name, value=value)
    return Fill(label, first.safe, demands, tuple(writes))


def plan_fills(plan: Plan, fills: Iterable[Fill]) -> None:
    """Add those writes that a check would still offer, so that an old report never overwrites a newer value."""
    store, moved = plan.store, list[tuple[Entity, str, str]]()
    forget_values()
    for fill in fills:
        demand = fill.demands[0]
        for write in fill.writes:
            for element in existing(store.file, [write.element_id]):
                is_same = element.is_a("IfcObjectDefinition") and _write_for(store, fill.demands, element) == write
                if is_same and demand.specification.applies(element) and not demand.facet(element):
                    note = write.source or ("" if write.safe else say("a guess"))
                    plan.set(element, demand.field, write.value, note, pin=True)
                    if _is_misspelled(write.source, demand) and write.source in store.index.holder(element).set_ids:
                        moved.append((element, write.source, demand.field.definition.name))

    def remove() -> set[int]:
        editor = SetEditor(store.index)
        for element, set_name, name in moved:
            editor.put(element, set_name, Put((name.casefold(),), None))
        return editor.write()

    add_batch(plan, ((e, say("Remove {name} from {set}", name=name, set=source)) for e, source, name in moved), remove)


def _write_for(store: Store, demands: Sequence[Demand], element: Entity) -> Write | None:
    """What the element says already comes first. A value that contradicts it is only a guess."""
    demand, field = demands[0], demands[0].field
    if (place := store.place(element, field, is_carrier=True)) is None or place.set_name != demand.set_name:
        return None
    asked = [each for each in demands if each is demand or each.specification.applies(element)]

    def passes(value: Value | None) -> bool:
        return (
            value is not None and not violation(place.definition, value) and all(d.allows(store, value) for d in asked)
        )

    def write(value: Value, safe: bool, source: str = "") -> Write:
        return Write(element.id(), element[0] or "", store.get(element, field), value, safe, source)

    found = list(_namesakes(store, store.index.holder(element), field.definition.name))
    own = [(name, stored) for name, stored in found if name == place.set_name]
    stated = own[:1] or [each for each in found if _is_misspelled(each[0], demand)][:1] or found
    values = {_converted(store, demand, stored) for _, stored in stated}
    if len(values) == 1 and (value := values.pop()) is not None and passes(value):
        source, stored = stated[0]
        is_exact = (stored.name, stored.measure, store.decode(stored, field)) == (
            place.definition.name,
            place.definition.measure,
            value,
        )
        if own:
            return None if is_exact else write(value, True)
        # A bare number in a vendor's set may be in any unit.
        is_sure = not field.quantity.has_dimension or stored.measure == place.definition.measure
        return write(value, is_sure or _is_misspelled(source, demand), source)
    right = [demand.value_of(text) for text in listed(demand.facet.value)]
    if len(right) == 1 and right[0] is not None and passes(right[0]):
        return write(right[0], not stated and not _holds_other_kind(store, element, demand))
    return None


def _is_misspelled(set_name: str, demand: Demand) -> bool:
    return set_name != demand.set_name and set_name.strip().casefold() == demand.set_name.casefold()


def _namesakes(store: Store, holder: Holder, name: str) -> Iterator[tuple[str, Stored]]:
    """Per set, the property of that name in any letter case. The element's own hides its type's."""
    seen = set()
    for owner in (holder, holder.type) if holder.type else (holder,):
        for set_name, set_ids in owner.set_ids.items():
            for stored in filter(None, (store.index.pick(set_id, name.casefold()) for set_id in set_ids)):
                if set_name not in seen and str(stored.raw).strip():
                    seen.add(set_name)
                    yield set_name, stored


def _holds_other_kind(store: Store, element: Entity, demand: Demand) -> bool:
    """Whether a range or a table stands there, which the index does not read."""
    sets = store.index.sets(store.index.holder(element), demand.set_name)
    named = (
        stored for each in sets for stored in each.properties if stored.key == demand.field.definition.name.casefold()
    )
    return any(stored.kind not in ("IfcPropertySingleValue", "IfcPropertyEnumeratedValue") for stored in named)


def _converted(store: Store, demand: Demand, stored: Stored) -> Value | None:
    """The same value in the field's kind and the client's spelling, where nothing is lost."""
    field, values = demand.field, values_of(stored)
    if len(values) != 1:
        return None
    raw = values[0]
    if field.kind is Kind.NUMBER and not isinstance(raw, str):
        is_same = keeps_meaning(stored.measure, field.definition.measure) or stored.measure == "IfcCountMeasure"
        value = store.decode(stored, field) if is_same else None
        return value if isinstance(value, float) else None
    if field.kind in (Kind.TEXT, Kind.CHOICE):
        if type(raw) not in (str, int):
            return None
        spellings = [each for each in listed(demand.facet.value) if each.casefold() == str(raw).strip().casefold()]
        raw = spellings[0] if len(spellings) == 1 else str(raw)
    try:
        return parse_value(field, raw, store.units.effective(field.quantity, stored.unit_id))
    except CastwayError:
        return None

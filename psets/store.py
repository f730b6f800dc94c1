"""Reading fields from elements as typed values."""

from __future__ import annotations

import math
from collections.abc import Container, Hashable, Iterable
from functools import cache, partial
from typing import NamedTuple

import ifcopenshell

from ..common.dates import is_stored_date
from ..common.messages import CastwayError
from ..common.units import MEASURES, UNITS, Quantity, Unit, imperial
from ..ifc.entities import Entity
from ..ifc.file_units import FileUnits
from .fields import Field, Kind, all_fields, in_set, named_fields
from .further import FURTHER_SETS
from .index import Holder, Index, Stored
from .paving import kind_of
from .places import Place, place_of, sources_of, spellings_of
from .standard import ENUMERATED, REFERENCE, standard
from .values import Document, Value, format_value, parse_value

_TEXTS = ("IfcLabel", "IfcIdentifier", "IfcText")
_new_tuple = tuple.__new__
"""Twice as fast as a named tuple's own constructor."""


class Reading(NamedTuple):
    value: Value
    """What cannot be read as the field's kind, such as a bad date, is its text."""
    stored: Stored
    set_name: str
    set_id: int
    inherited: bool
    """True where it comes from the element's type."""


class Store:
    """The values of one file. It reads an element once: `Project.sync` keeps it current."""

    def __init__(self, file: ifcopenshell.file) -> None:
        self.file = file
        self.schema: str = file.schema
        self.standard = standard(self.schema)
        self.index = Index(file)
        self.units = FileUnits(file)
        self._decoded: dict[tuple[Stored, Field], Value | None] = {}
        self._readings: dict[int, dict[str, Reading]] = {}
        self._handed_down: dict[int, dict[str, dict[str, Reading]]] = {}
        """Per type, the readings that occurrences of each class inherit."""

    def place(self, element: Entity, field: Field, is_carrier: bool = False) -> Place | None:
        holder = self.index.holder(element)
        if field.is_clients and self.has_quantities(holder, field.sets[0]):
            return None
        return place_of(field, self.schema, self.kind(holder), is_carrier)

    def has_quantities(self, holder: Holder, set_name: str) -> bool:
        """Whether the name is that of a set of quantities here, which can take no property."""
        set_ids = (*holder.set_ids.get(set_name, ()), *(holder.type.set_ids.get(set_name, ()) if holder.type else ()))
        return any(self.file.by_id(set_id).is_a() != "IfcPropertySet" for set_id in set_ids)

    def kind(self, holder: Holder) -> str:
        """The class, with the role in a road where that changes where values go."""
        return kind_of(self.index, holder)

    def get(self, element: Entity, field: Field) -> Value | None:
        reading = self.read(element, field)
        return reading.value if reading else None

    def read(self, element: Entity, field: Field) -> Reading | None:
        """The element's own value, or else its type's."""
        return self._read(self.index.holder(element), field)

    def read_in(self, element: Entity, field: Field, set_name: str) -> Reading | None:
        """The same, from one set alone."""
        return self._find(self.index.holder(element), field, (set_name,))

    def readings(self, element: Entity) -> dict[str, Reading]:
        """Every property of `all_fields` that has a value, by its bare IFC4X3 name. The further sets are left out."""
        holder = self.index.holder(element)
        found = self._readings.get(holder.id)
        if found is None:
            found = self._own_readings(holder, kind := self.kind(holder), False)
            if holder.type:
                handed = self._handed_down.setdefault(holder.type.id, {})
                if kind not in handed:
                    handed[kind] = self._own_readings(holder.type, kind, True)
                found = handed[kind] | found
            self._readings[holder.id] = found
        return found

    def further_readings(self, element: Entity) -> dict[Field, Reading]:
        """The values of the further sets. A field has its bare name where that means this set on this element."""
        holder, found = self.index.holder(element), dict[Field, Reading]()
        for owner in (holder.type, holder) if holder.type else (holder,):
            for set_name in filter(FURTHER_SETS.__contains__, owner.set_ids):
                fields = _further_lookup(self.schema, self.kind(holder), set_name)
                for set_id in reversed(owner.set_ids[set_name]):
                    for spelling, stored in self.index.set(set_id).by_name.items():
                        if (field := fields.get(spelling)) and (value := self.decode(stored, field)) is not None:
                            found[field] = Reading(value, stored, set_name, set_id, owner is not holder)
        return found

    def sources(self, element: Entity, names: Container[str]) -> Hashable:
        """Equal for elements whose readings of these fields must be equal, and quicker to find than those."""
        holder = self.index.holder(element)
        found: list[object] = [kind := self.kind(holder), holder.type]
        lookups = _lookups(self.schema, kind)
        for set_name, set_ids in holder.set_ids.items():
            if fields := lookups.get(set_name):
                for set_id in set_ids:
                    found.append(set_name)
                    for spelling, stored in self.index.set(set_id).by_name.items():
                        if (field := fields.get(spelling)) and field.name in names:
                            found.append(stored)
        return tuple(found)

    def names_in(self, element: Entity, set_names: tuple[str, ...]) -> set[str]:
        """The names, in lower case, that have a value in any of those sets, on the element or its type."""
        names: set[str] = set()
        owner: Holder | None = self.index.holder(element)
        while owner:
            for set_name in set_names:
                for set_id in owner.set_ids.get(set_name, ()):
                    names.update(self.index.set(set_id).by_name)
            owner = owner.type
        return names

    def decode(self, stored: Stored, field: Field) -> Value | None:
        """A stored property as a value of the field, however it was written."""
        key = (stored, field)
        if key not in self._decoded:
            self._decoded[key] = self._decode(stored, field)
        return self._decoded[key]

    def number(self, stored: Stored, quantity: Quantity | None = None) -> float | None:
        """Any stored number in SI. Without `quantity`, its measure type says what it is."""
        if isinstance(stored.raw, bool) or not isinstance(stored.raw, int | float) or not math.isfinite(stored.raw):
            return None
        quantity = quantity or MEASURES.get(stored.measure or "", Quantity.NUMBER)
        return self.units.effective(quantity, stored.unit_id).to_si(stored.raw)

    def conforms(self, reading: Reading, field: Field, place: Place) -> bool:
        """Whether a value is written as the schema defines it."""
        stored, definition = reading.stored, place.definition
        if (reading.set_name, stored.name, stored.kind) != (place.set_name, definition.name, definition.kind):
            return False
        if field.kind is Kind.DOCUMENT:
            return True
        if stored.measure != definition.measure:
            return False
        if definition.choices:
            chosen = stored.raw if stored.kind == ENUMERATED else (stored.raw,)
            return all(choice in definition.choices for choice in chosen)
        if field.definition.measure == "IfcDate":
            return is_stored_date(f"{stored.raw}T00:00:00")
        return field.kind is not Kind.DATE or is_stored_date(stored.raw)

    def display_unit(self, field: Field, reading: Reading | None = None) -> Unit:
        """The unit to show: the value's own where that is one for people, else the usual one for this project."""
        unit_id = reading.stored.unit_id if reading else 0
        own = self.units.own(unit_id, field.quantity) if unit_id else None
        if own in UNITS[field.quantity][1:] and own is not None:
            return own
        declared = self.units.declared(field.quantity)
        if declared and declared.symbol in ("psi", "ksi"):
            return declared
        return imperial(field.unit) if self.units.is_imperial else field.unit

    def show(self, field: Field, value: Value | None, reading: Reading | None = None) -> str:
        """A value as this project's people read it."""
        if not isinstance(value, float):
            return format_value(field, value)
        unit = self.display_unit(field, reading)
        # After a slip of unit, 15 Pa says more than 1.5e-05 MPa.
        is_tiny = abs(value) < unit.factor / 1000 and abs(value) >= 0.001
        return format_value(field, value, UNITS[field.quantity][0] if is_tiny else unit)

    def forget(self, holder_ids: Iterable[int]) -> None:
        holder_ids = list(holder_ids)
        self.index.forget(holder_ids)
        for holder_id in holder_ids:
            self._readings.pop(holder_id, None)
            self._handed_down.pop(holder_id, None)

    def _own_readings(self, owner: Holder, ifc_class: str, inherited: bool) -> dict[str, Reading]:
        """What `_find` gives for every field, in one pass over the owner's sets."""
        found: dict[str, Reading] = {}
        decoded, lookups = self._decoded, _lookups(self.schema, ifc_class)
        for set_name, set_ids in owner.set_ids.items():
            if (fields := lookups.get(set_name)) is None:
                continue
            for set_id in set_ids:
                for spelling, stored in self.index.set(set_id).by_name.items():
                    if (field := fields.get(spelling)) is None:
                        continue
                    value = decoded.get((stored, field))
                    if value is None and (value := self.decode(stored, field)) is None:
                        continue
                    reading = _new_tuple(Reading, (value, stored, set_name, set_id, inherited))
                    if field.name in found:
                        sources = sources_of(field, self.schema, ifc_class)
                        reading = min(found[field.name], reading, key=partial(_rank, field, sources))
                    found[field.name] = reading
        return found

    def _read(self, holder: Holder, field: Field) -> Reading | None:
        if not (holder.set_ids or holder.type):
            return None
        return self._find(holder, field, sources_of(field, self.schema, self.kind(holder)))

    def _find(self, holder: Holder, field: Field, set_names: tuple[str, ...]) -> Reading | None:
        spellings, pick = spellings_of(field), self.index.pick
        owner: Holder | None = holder
        while owner:
            for set_name in set_names:
                for set_id in owner.set_ids.get(set_name, ()):
                    for name in spellings:
                        if (stored := pick(set_id, name)) and (value := self.decode(stored, field)) is not None:
                            return Reading(value, stored, set_name, set_id, owner is not holder)
            owner = owner.type
        return None

    def _decode(self, stored: Stored, field: Field) -> Value | None:
        raw = stored.raw
        if field.kind is Kind.TEXT and stored.measure in _TEXTS and type(raw) is str and raw.isprintable():
            return raw if raw.strip() else None
        if stored.kind == REFERENCE:
            document = Document(*(part or None for part in raw or ()))
            return None if not any(document) else document if field.kind is Kind.DOCUMENT else str(document.name)
        if isinstance(raw, tuple) and field.kind is not Kind.CHOICE:
            if len(raw) > 1:
                return ", ".join(map(str, raw))
            raw = raw[0]
            stored = Stored(stored.name, stored.kind, stored.measure, raw, stored.unit_id)
        if raw is None or (stored.measure == "IfcLogical" and raw == "UNKNOWN"):
            return None
        if field.kind is Kind.NUMBER and (number := self.number(stored, field.quantity)) is not None:
            return number
        try:
            return parse_value(field, raw, self.units.effective(field.quantity, stored.unit_id))
        except CastwayError:
            return ", ".join(map(str, raw)) if isinstance(raw, tuple) else str(raw)


@cache
def _lookups(schema: str, ifc_class: str) -> dict[str, dict[str, Field]]:
    """For one class, the fields that each set may hold, by their spellings."""
    lookups: dict[str, dict[str, Field]] = {}
    for field in all_fields().values():
        for set_name in sources_of(field, schema, ifc_class):
            if set_name not in field.further:
                lookups.setdefault(set_name, {}).update(dict.fromkeys(spellings_of(field), field))
    return lookups


@cache
def _further_lookup(schema: str, kind: str, set_name: str) -> dict[str, Field]:
    lookup = {}
    for bare in named_fields().values():
        if set_name in (*bare.sets, *bare.further) and (place := place_of(in_set(bare, set_name), schema, kind)):
            is_meant = place_of(bare, schema, kind) == place
            lookup[spellings_of(bare)[0]] = bare if is_meant else in_set(bare, set_name)
    return lookup


def _rank(field: Field, sources: tuple[str, ...], reading: Reading) -> tuple[int, int, int]:
    return sources.index(reading.set_name), reading.set_id, spellings_of(field).index(reading.stored.key)

"""Turning what specifications ask of properties into fields."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...common.messages import CastwayError, quote, say
from ...common.units import MEASURES, Quantity, find_unit
from ...ifc.entities import lineage, native
from ...psets.coverage import PRODUCTION, RENAMED, SETS, Entry
from ...psets.fields import Field, Kind, clients_field, find_field, named_fields
from ...psets.further import FURTHER_SETS
from ...psets.labels import choice_label
from ...psets.measures import base_of, known_measure
from ...psets.places import Place, place_of
from ...psets.standard import ENUMERATED, SINGLE, Definition
from ...psets.store import Store
from ...psets.values import NOISE, Value, parse_value, same_value, stored_form
from .specifications import Facet, Specification, kind_of, listed, options_of
from .wording import sentences, wanted_text

_OUR_SETS = {*SETS, *FURTHER_SETS, PRODUCTION}
_UNITS = ("MPa", "kN", "°", "days")
"""What people read in place of SI."""
_BASES = {
    "double": "IfcReal",
    "decimal": "IfcReal",
    "float": "IfcReal",
    "integer": "IfcInteger",
    "boolean": "IfcBoolean",
}
_MOST_KEPT = 8
_kept: dict[tuple[object, ...], dict[Field, list[Demand]]] = {}
_REACH = 200
"""Where a range has one end, a bare number this many times beyond it is taken for a slip of unit."""


@dataclass(frozen=True, eq=False)
class Demand:
    """What one specification asks of one field."""

    field: Field
    specification: Specification
    facet: Facet

    @property
    def set_name(self) -> str:
        return listed(self.facet.propertySet)[0]

    @property
    def key(self) -> str:
        return f"{self.set_name}.{listed(self.facet.baseName)[0]}"

    @property
    def is_required(self) -> bool:
        return self.facet.cardinality == "required"

    @property
    def instructions(self) -> str:
        return " ".join((self.facet.instructions or "").split()) or self.specification.instructions

    def value_of(self, text: str) -> Value | None:
        """A value as an IDS writes it, in SI. None where it is none of the field's kind."""
        if self.field.kind is Kind.NUMBER:
            return _number(text)
        if self.field.kind is Kind.BOOLEAN:
            return {"true": True, "1": True, "false": False, "0": False}.get(text)
        if self.field.kind is Kind.DATE:
            with suppress(CastwayError):
                return parse_value(self.field, text)
            return None
        return text

    def wanted(self, store: Store) -> str:
        """The values that pass, in this project's units. Empty where any does."""

        def show(text: str) -> str:
            value = self.value_of(text)
            return shown(store, self.field, text if value is None else value)

        return wanted_text(self.facet.value, show)

    def allows(self, store: Store, value: Value) -> bool:
        wanted = self.facet.value
        if wanted is None:
            return True
        if isinstance(wanted, str):
            values = value if type(value) is tuple else (value,)
            return any(same_value(each, self.value_of(wanted), NOISE) for each in values)
        raw = stored_form(self.field, self.field.definition, value, store.schema)
        return any(wanted == each for each in (raw if type(raw) is tuple else (raw,)))


def shown(store: Store, field: Field, value: Value) -> str:
    """A value inside a sentence."""
    text = store.show(field, value)
    return choice_label(text) if isinstance(value, bool) else text if isinstance(value, float) else quote(text)


class _Asked(NamedTuple):
    specification: Specification
    facet: Facet


def demands_of(store: Store, specifications: Iterable[Specification]) -> dict[Field, list[Demand]]:
    """A property that Castway has anyway, in just that place, keeps its field. Any other gets one of the client's."""
    # `Model` reads its project afresh for every call, and a large IDS has thousands of properties.
    units = (unit.symbol if (unit := store.units.declared(quantity)) else "" for quantity in Quantity)
    key = (specifications := tuple(specifications)), store.schema, *units
    if (found := _kept.get(key)) is None:
        found = _demands_of(store, specifications, usual := _UsualMeasures(store))
        if not usual.was_asked:
            if len(_kept) >= _MOST_KEPT:
                del _kept[next(iter(_kept))]
            _kept[key] = found
    return found


def _demands_of(
    store: Store, specifications: Iterable[Specification], usual: _UsualMeasures
) -> dict[Field, list[Demand]]:
    by_name: dict[tuple[str, str], list[_Asked]] = {}
    for specification in specifications:
        for facet in specification.requirements if specification.usage != "prohibited" else ():
            is_literal = (
                kind_of(facet) == "Property" and len(listed(facet.propertySet)) == len(listed(facet.baseName)) == 1
            )
            if is_literal and facet.cardinality != "prohibited":
                names = listed(facet.propertySet)[0], listed(facet.baseName)[0]
                by_name.setdefault(names, []).append(_Asked(specification, facet))
    found: dict[Field, list[Demand]] = {}
    for (set_name, name), asked in by_name.items():
        field = _ours(store, set_name, name, asked) or _clients(store, set_name, name, asked, usual)
        if field:
            found.setdefault(field, []).extend(Demand(field, *each) for each in asked)
    return found


def _ours(store: Store, set_name: str, name: str, asked: Sequence[_Asked]) -> Field | None:
    if RENAMED.get(name, name) not in named_fields() or (name != "Status" and set_name not in _OUR_SETS):
        return None
    try:
        field = find_field(f"{set_name}.{name}")
    except CastwayError:
        return None
    for specification, facet in asked:
        classes = list(_known_classes(store, specification.classes))
        places = [place_of(field, store.schema, each, True) for each in classes]
        # A template's classes take in their subclasses, and one without classes may meet any.
        if specification.is_template or not classes:
            places = [each for each in places if each] or [_standard_place(store, field, set_name)]
        for place in places:
            if place is None or (place.set_name, place.definition.name) != (set_name, name):
                return None
            if (facet.dataType or "").upper() not in ("", place.definition.measure.upper()):
                return None
    return field


def _standard_place(store: Store, field: Field, set_name: str) -> Place | None:
    covered = store.standard.get(set_name)
    classes = _known_classes(store, (name for name, _ in covered.classes)) if covered else iter(())
    return place_of(field, store.schema, next(classes, "IfcBeam"), True)


def _known_classes(store: Store, names: Iterable[str]) -> Iterator[str]:
    for name in names:
        with suppress(RuntimeError, IndexError, AttributeError):
            yield lineage(store.file.schema_identifier, name)[0]


def _clients(store: Store, set_name: str, name: str, asked: Sequence[_Asked], usual: _UsualMeasures) -> Field | None:
    is_quantity = set_name.startswith("Qto_") or set_name.endswith("BaseQuantities")
    if is_quantity or set_name.startswith("Castway_") or not (set_name.strip() and name.strip()):
        return None
    if (definition := _definition(store, set_name, name, asked, usual)) is None:
        return None
    values = tuple(dict.fromkeys(value for each in asked for value in listed(each.facet.value) if value.strip()))
    is_text = base_of(definition.measure) == "string" and definition.measure not in ("IfcDate", "IfcDateTime")
    # One right value is no list: where the element has another, that must be possible to say.
    is_list = all(listed(each.facet.value) for each in asked) and any(len(listed(e.facet.value)) > 1 for e in asked)
    if is_text and is_list and not definition.choices:
        definition = replace(definition, choices=values)
    draft = plain_field(store, set_name, definition)
    entry = replace(draft.entry, plausible=None if is_text else _plausible(asked))
    hints = (hint_of(store, Demand(draft, *each)) for each in asked[:3])
    suggestions = values if is_text and not definition.choices else ()
    return clients_field(
        set_name, definition, replace(entry, tooltip=sentences(*hints) or draft.key, suggestions=suggestions)
    )


def plain_field(store: Store, set_name: str, definition: Definition) -> Field:
    """Any property as a field, in the unit that this project's people read."""
    unit = _unit(store, definition.name, MEASURES.get(definition.measure, Quantity.NUMBER))
    return clients_field(set_name, definition, Entry(definition.name, "", set_name, unit))


def hint_of(store: Store, demand: Demand) -> str:
    """The client's instructions, and the values that pass where no list shows them."""
    is_shown = bool(demand.field.definition.choices) and len(listed(demand.facet.value)) > 1
    wanted = "" if is_shown else demand.wanted(store)
    measure = demand.field.definition.measure
    is_raw = (
        demand.field.kind is Kind.NUMBER
        and measure.endswith("Measure")
        and measure not in (*MEASURES, "IfcCountMeasure")
    )
    unit = say("A plain number, in the project's unit for {form}", form=measure) if is_raw else ""
    return sentences(demand.instructions, unit, wanted and say("Wanted: {value}", value=wanted))


def _definition(
    store: Store, set_name: str, name: str, asked: Sequence[_Asked], usual: _UsualMeasures
) -> Definition | None:
    for each in asked:
        if name in each.specification.templated:
            return each.specification.templated[name]
    stated = next((each.facet.dataType for each in asked if each.facet.dataType), None)
    measure = known_measure(stated) if stated else None
    if stated and not measure:
        return None
    covered = store.standard.get(set_name)
    if covered and (definition := covered.properties.get(name)):
        is_plain = definition.kind in (SINGLE, ENUMERATED) and known_measure(definition.measure)
        return replace(definition, measure=measure or definition.measure) if is_plain else None
    bases = (_BASES.get(getattr(each.facet.value, "base", "")) for each in asked)
    return Definition(name, SINGLE, measure or usual.of(set_name, name) or next(filter(None, bases), "IfcLabel"))


class _UsualMeasures:
    """An IDS need not name a property's type. Then it is the one that the model uses already."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._set_ids: dict[str, list[int]] | None = None

    @property
    def was_asked(self) -> bool:
        return self._set_ids is not None

    def of(self, set_name: str, name: str) -> str | None:
        if self._set_ids is None:
            self._set_ids = {}
            for each in map(native, self._store.file.by_type("IfcPropertySet")):
                self._set_ids.setdefault(each.get_argument(2), []).append(each.id())
        for set_id in self._set_ids.get(set_name, ()):
            if stored := self._store.index.pick(set_id, name.casefold()):
                return known_measure(stored.measure or "")
        return None


def _unit(store: Store, name: str, quantity: Quantity) -> str:
    if (namesake := named_fields().get(name)) and namesake.quantity is quantity:
        return namesake.entry.unit
    if quantity is Quantity.LENGTH:
        return "mm" if store.units.metres < 0.1 else "m"
    return next((symbol for symbol in _UNITS if find_unit(symbol, quantity)), "")


def _plausible(asked: Sequence[_Asked]) -> tuple[float, float] | None:
    ends: list[float] = []
    for _, facet in asked:
        options = options_of(facet.value)
        low, high = (
            [options[k] for k in (f"{end}Inclusive", f"{end}Exclusive") if k in options] for end in ("min", "max")
        )
        numbers = [n for each in (*low, *high, *listed(facet.value)) if (n := _number(each)) is not None]
        ends += numbers + [n * _REACH for n in numbers if not high] + [n / _REACH for n in numbers if not low]
    return (min(ends), max(ends)) if len(set(ends)) > 1 else None


def _number(text: object) -> float | None:
    try:
        number = float(str(text))
    except ValueError:
        return None
    return number if math.isfinite(number) else None

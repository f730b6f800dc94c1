"""How a property would be written rightly, where there is one right answer."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

import ifcopenshell

from ..common.dates import parse_date
from ..common.messages import CastwayError
from ..common.units import MEASURES, Quantity
from ..psets.fields import Field, own_field
from ..psets.index import Stored
from ..psets.set_editor import Content
from ..psets.standard import ENUMERATED, REFERENCE, SCHEMAS, SINGLE, Definition
from ..psets.store import Store
from ..psets.values import MAX_LABEL_LENGTH, parse_value
from .findings import Fix

_LIST = "IfcPropertyListValue"
_UNITLESS = ("IfcReal", "IfcNumericMeasure", "IfcInteger")


@dataclass(frozen=True, slots=True)
class Rewrite(Fix):
    """Replaces a property. Without content it removes one that holds nothing."""

    spellings: tuple[str, ...] = ()
    content: Content | None = None
    moves_to: str | None = None
    """The set that it belongs in, where that is another."""


@dataclass(frozen=True, slots=True)
class Merge(Fix):
    """Makes one set, rightly named, of an element's sets."""

    name: str = ""
    set_ids: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Guess(Fix):
    """Sets the value that was likely meant."""

    field: Field | None = None
    value: float = 0.0


def is_blank(stored: Stored) -> bool:
    """Whether a property holds nothing. Of bounded, table and complex ones the index does not know."""
    return stored.kind in (SINGLE, ENUMERATED, _LIST) and all(
        value is None or (isinstance(value, str) and not value.strip()) for value in values_of(stored)
    )


def values_of(stored: Stored) -> tuple[Any, ...]:
    return stored.raw if isinstance(stored.raw, tuple) else () if stored.raw is None else (stored.raw,)


def breaks_range(measure: str, value: object) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    if measure == "IfcNormalisedRatioMeasure":
        return not 0 <= value <= 1
    return value <= 0 if measure.startswith("IfcPositive") else measure.startswith("IfcNonNegative") and value < 0


def is_too_long(measure: str, value: object) -> bool:
    return measure in ("IfcLabel", "IfcIdentifier") and isinstance(value, str) and len(value) > MAX_LABEL_LENGTH


def has_foreign_unit(store: Store, stored: Stored, measure: str) -> bool:
    """Whether the property's own unit is one of another quantity."""
    quantity = MEASURES.get(measure)
    if not (stored.unit_id and quantity and quantity.has_dimension):
        return False
    return getattr(store.file.by_id(stored.unit_id), "UnitType", None) not in (quantity.value, "USERDEFINED")


def keeps_meaning(measure: str | None, wanted: str) -> bool:
    """Whether a number means the same under another measure type."""
    if measure == wanted or measure in _UNITLESS:
        return True
    quantity = MEASURES.get(measure or "")
    return quantity is not None and quantity is MEASURES.get(wanted)


def rightly_written(store: Store, stored: Stored, definition: Definition, is_date: bool) -> Content | None:
    """The same value as the definition wants it, or None where that would take a guess or lose something."""
    if definition.kind == REFERENCE:
        is_document = stored.kind == REFERENCE and stored.measure == "IfcDocumentReference"
        return Content(definition, stored.raw) if is_document else None
    values = values_of(stored)
    if stored.kind not in (SINGLE, ENUMERATED, _LIST) or not values or not definition.measure:
        return None
    if definition.kind == ENUMERATED:
        known = {_bare(choice): choice for choice in definition.choices}
        choices = [known.get(_bare(value), "") if isinstance(value, str) else "" for value in values]
        return Content(definition, tuple(dict.fromkeys(choices))) if all(choices) else None
    if definition.kind != SINGLE or len(values) > 1 or has_foreign_unit(store, stored, definition.measure):
        return None
    try:
        raw = parse_date(str(values[0])) if is_date else _converted(store, stored, values[0], definition.measure)
    except CastwayError:
        return None
    if raw is None or breaks_range(definition.measure, raw) or is_too_long(definition.measure, raw):
        return None
    if definition.measure == "IfcDate":
        return Content(definition, raw[:10]) if raw.endswith("T00:00:00") else None
    return Content(definition, raw, stored.unit_id)


def _converted(store: Store, stored: Stored, value: Any, measure: str) -> Any:
    base = _base_type(store.schema, measure)
    if base == "string":
        is_text = isinstance(value, str) and stored.measure != "IfcLogical"
        fits = measure in ("IfcLabel", "IfcIdentifier", "IfcText", stored.measure) and not stored.unit_id
        return str(value) if fits and (is_text or type(value) is int) else None
    if base in ("boolean", "logical"):
        return parse_value(own_field(measure, "IfcBoolean"), value)
    if isinstance(value, str) and measure in MEASURES:
        return _parsed(store, stored, value, measure)
    if type(value) not in (int, float) or not math.isfinite(value) or not keeps_meaning(stored.measure, measure):
        return None
    if base == "integer":
        return int(value) if value == int(value) and abs(value) < 2**31 else None
    return float(value) if base in ("real", "number") else None


def _parsed(store: Store, stored: Stored, text: str, measure: str) -> float | None:
    """A number written as text, with or without its unit."""
    quantity = MEASURES[measure]
    unit = store.units.effective(quantity, stored.unit_id if quantity is not Quantity.NUMBER else 0)
    value = parse_value(own_field(measure, measure), text, unit)
    return unit.from_si(value) if isinstance(value, float) else None


def _bare(word: str) -> str:
    return re.sub(r"[\s_-]", "", word).upper()


@cache
def _base_type(schema: str, measure: str) -> str:
    """`real`, `string` and so on, or something else where the measure is no simple type."""
    try:
        declared = ifcopenshell.schema_by_name(SCHEMAS[schema]).declaration_by_name(measure)
    except RuntimeError:
        return ""
    while hasattr(declared, "declared_type"):
        declared = declared.declared_type()
    return declared if isinstance(declared, str) else ""

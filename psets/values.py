"""Typed values: taking them from people and scripts, comparing them, and showing them."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from numbers import Integral, Real
from typing import NamedTuple, TypeAlias, cast

from ..common.dates import DateOrder, format_date, parse_date
from ..common.messages import CastwayError, not_one_of, quote, say
from ..common.quantities import DecimalSign, parse_amount
from ..common.units import Unit, format_number, si_unit
from .coverage import COUNTED
from .fields import Field, Kind
from .measures import base_of
from .standard import ENUMERATED, Definition

MAX_LABEL_LENGTH = 255
NOISE = 1e-6
"""Numbers this close are equal: units are rounded in files, and Bonsai's own editor saves 32 bits."""
_LARGEST = 1e30
_YES = {"yes", "y", "true", "t", ".t.", "1", "ja", "oui", "wahr", "vrai", "はい", "是"}
_NO = {"no", "n", "false", "f", ".f.", "0", "nein", "nee", "non", "falsch", "faux", "いいえ", "否"}


class Document(NamedTuple):
    """A reference to a document. As text its parts stand between bars: `location | identification | name`."""

    location: str | None = None
    identification: str | None = None
    name: str | None = None


Value: TypeAlias = float | bool | str | tuple[str, ...] | Document
"""Numbers are SI, dates are ISO 8601 text, and several choices at once are a tuple."""


def parse_value(
    field: Field,
    given: object,
    unit: Unit | None = None,
    *,
    decimal: DecimalSign | None = None,
    order: DateOrder | None = None,
) -> Value | None:
    """What a person or a script means. None and empty text mean no value.

    A Python number is SI. Text without a unit is in `unit`, or else SI where that is plausible.
    """
    if given is None or (isinstance(given, str) and not given.strip()):
        return None
    if field.kind is Kind.NUMBER:
        return _number(field, given, unit, decimal)
    if field.kind is Kind.BOOLEAN:
        return _boolean(given)
    if field.kind is Kind.CHOICE:
        return _choices(field, given)
    if field.kind is Kind.DOCUMENT:
        return _document(given)
    if field.kind is Kind.DATE:
        moment = parse_date(given if isinstance(given, date) else str(given), order)
        return f"{moment[:10]}T00:00:00" if field.definition.measure == "IfcDate" else moment
    return _choice(field, _text(given)) if field.definition.choices else _text(given)


def stored_form(field: Field, definition: Definition, raw: Value, schema: str) -> object:
    """A value, in the file's unit, as the type of its property holds it."""
    if definition.kind == ENUMERATED:
        return (raw,) if isinstance(raw, str) else raw
    if isinstance(raw, float) and base_of(definition.measure, schema) == "integer":
        return int(raw)
    return raw[:10] if isinstance(raw, str) and field.definition.measure == "IfcDate" else raw


def violation(definition: Definition, value: Value) -> str | None:
    """Why the schema forbids a value, or None where it is allowed."""
    if isinstance(value, float):
        # IfcOpenShell 0.8.5 keeps integers in 32 bits.
        if definition.name in COUNTED and not (value.is_integer() and 1 <= value < 2**31):
            return say("The value must be a whole number from 1")
        if base_of(definition.measure) == "integer" and not (value.is_integer() and abs(value) < 2**31):
            return say("The value must be a whole number")
        if definition.measure == "IfcNormalisedRatioMeasure" and not 0 <= value <= 1:
            return say("The value must lie between 0 and 1")
        if definition.measure.startswith("IfcPositive") and value <= 0:
            return say("The value must be greater than zero")
        if definition.measure.startswith("IfcNonNegative") and value < 0:
            return say("The value must not be negative")
    elif not isinstance(value, bool) and definition.measure != "IfcText":
        longest = max(len(text or "") for text in value) if isinstance(value, tuple) else len(value)
        if longest > MAX_LABEL_LENGTH:
            return say("The text has {count} characters, and IFC allows 255", count=longest)
    return None


def same_value(first: Value | None, second: Value | None, tolerance: float = 1e-12) -> bool:
    """Numbers are the same within a relative tolerance. Pass `NOISE` for those that others may have written."""
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=tolerance)
    return first == second and isinstance(first, bool) == isinstance(second, bool)


def format_value(field: Field, value: Value | None, unit: Unit | None = None, digits: int = 6) -> str:
    """Text that `parse_value` reads back. A number is in `unit`, or else in the field's metric unit."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return (unit or field.unit).format(value, digits)
    if isinstance(value, Document):
        return " | ".join(part or "" for part in value).rstrip(" |")
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return format_date(value) if field.kind is Kind.DATE else value


def _number(field: Field, given: object, unit: Unit | None, decimal: DecimalSign | None) -> float:
    if isinstance(given, str):
        amount = parse_amount(given, field.quantity, decimal)
        value = (amount.unit or unit or si_unit(field.quantity)).to_si(amount.number)
        low, high = field.entry.plausible or (value, value)
        if not (amount.unit or unit) and field.quantity.has_dimension and value > 0 and not low <= value <= high:
            example = f"{given.strip()} {field.unit.symbol}"
            raise CastwayError(say("{text} needs a unit, such as {example}", text=quote(given), example=quote(example)))
    elif isinstance(given, Real | Decimal) and not isinstance(given, bool):
        try:
            value = float(given)
        except (OverflowError, ValueError):
            value = math.inf
    else:
        raise CastwayError(say("{text} is not a number", text=quote(given)))
    if not abs(value) < _LARGEST:
        raise CastwayError(say("{text} is out of range", text=quote(given)))
    return value + 0.0


def _boolean(given: object) -> bool:
    word = (format_number(given) if isinstance(given, float) and given in (0, 1) else str(given)).strip().casefold()
    if word not in _YES | _NO:
        raise CastwayError(say("{text} is neither yes nor no", text=quote(given)))
    return word in _YES


def _choices(field: Field, given: object) -> Value | None:
    if isinstance(given, list | tuple):
        words = given
    else:
        # A client's choice may have a comma in it.
        is_one = any(_bare(choice) == _bare(str(given)) for choice in field.definition.choices)
        words = [given] if is_one else re.split("[,;]", str(given))
    found = dict.fromkeys(_choice(field, str(word)) for word in words)
    return tuple(found) if len(found) > 1 else next(iter(found), None)


def _choice(field: Field, word: str) -> str:
    """Letter case, gaps and dashes are forgiven as far as that leaves one choice."""
    choices = field.definition.choices
    for simplified in (str, str.strip, str.casefold, _bare):
        if len(fitting := [choice for choice in choices if simplified(choice) == simplified(word)]) == 1:
            return fitting[0]
    raise not_one_of(word, choices, likeliest_first=True)


def _bare(word: str) -> str:
    return re.sub(r"[\s_-]", "", word).upper()


def _document(given: object) -> Document | None:
    if isinstance(given, Mapping) and {str(key).lower() for key in given} <= set(Document._fields):
        given = Document(**{str(key).lower(): part for key, part in given.items()})
    parts = given.split("|", 2) if isinstance(given, str) else given
    if not isinstance(parts, list | tuple) or len(parts) > len(Document._fields):
        raise CastwayError(say("{text} is no document: give its location, identification and name", text=quote(given)))
    document = Document(*(_text(part).strip() or None if part is not None else None for part in parts))
    # IFC demands a name, so a reference without one takes its file's name or its identification.
    file_name = re.split(r"[/\\]", (document.location or "").rstrip("/\\"))[-1]
    name = document.name or file_name or document.identification or document.location
    return document._replace(name=name) if name else None


def _text(given: object) -> str:
    # A table library hands over an empty cell as NaN, and the serial 12 as 12.0.
    is_number = (
        isinstance(given, float | Integral) and not isinstance(given, bool) and abs(cast(float, given)) < _LARGEST
    )
    if not (is_number or isinstance(given, str)):
        raise CastwayError(say("{text} is not text", text=quote(given)))
    text = str(given).removesuffix(".0") if is_number else str(given)
    if re.search("[\x00\ud800-\udfff]", text):
        raise CastwayError(say("The text holds a character that IFC cannot store"))
    return text

"""What a cell shows for a value of the model."""

from __future__ import annotations

from datetime import datetime

from ...common.dates import as_datetime
from ...common.units import Unit, format_number
from ...psets.fields import Field, Kind
from ...psets.values import Value, format_value
from .tables import MAX_CELL_LENGTH, Entry

CLEAR = "<clear>"
"""What a cell holds to remove a value."""
GLOBAL_ID = "GlobalId"

FIRST_DAY = datetime(1950, 1, 1)
"""An earlier date in a workbook is a small number that has taken on the format of its column."""
_LAST_DAY = datetime(9000, 1, 1)


def entry_of(field: Field, value: Value, unit: Unit) -> Entry:
    """What cannot be read as the field's kind, such as a bad date, stays text."""
    if isinstance(value, float):
        return tidy(unit.from_si(value))
    if field.kind is Kind.DATE and (moment := as_datetime(value)) and FIRST_DAY <= moment < _LAST_DAY:
        return moment.replace(microsecond=0)
    text = value if isinstance(value, str) else format_value(field, value)
    return text.strip()[:MAX_CELL_LENGTH] or None


def tidy(number: float) -> float:
    """A number that someone typed stays whole. One that a conversion left endless gets the six digits of a form."""
    return number if float(f"{number:.10g}") == number else float(format_number(number))


def titled(name: str, unit: Unit) -> str:
    return f"{name} [{unit.symbol}]" if unit.symbol else name

"""Reading the cells of one column as values. What a single cell leaves open, the whole column decides."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache, partial

from ...common.dates import DateOrder
from ...common.messages import CastwayError, not_one_of, say
from ...common.quantities import DecimalSign
from ...common.units import Unit
from ...project.chain import HOLD, ON_HOLD, REJECTED, STAGE
from ...psets.fields import Field, Kind, own_field
from ...psets.values import Value, parse_value, same_value
from .entries import CLEAR, entry_of
from .tables import Cell, Day, Loose, Number, Table, Unquoted, Unreadable
from .words import Stages, choice_of, hold_of

_YES_OR_NO = own_field(HOLD.name, "IfcBoolean")
_SHORTENED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+")


@dataclass(frozen=True)
class Context:
    table: Table
    stages: Stages
    order: DateOrder | None = None
    decimal: DecimalSign | None = None
    orders: Mapping[str, DateOrder] | None = None
    """By separator, the order of day and month that the sheet's unedited cells prove."""


class Reader:
    """Reads text, choices and the like. Call `weigh` before `value`."""

    def __init__(self, field: Field, context: Context, unit: Unit | None = None) -> None:
        self.field, self.context, self.unit = field, context, unit
        self.rounded = 0
        """How many cells were taken for the present value although they show fewer digits than an export."""
        self._entry = cache(partial(entry_of, field, unit=unit or field.unit))
        self.exported = cache(self._exported)
        self._read: dict[Cell, Value | None] = {}

    def _exported(self, value: Value) -> str:
        """The text of the cell that an export writes for a value."""
        entry = self._entry(value)
        if isinstance(entry, datetime):
            return self.text(Day(entry))
        return self.text(Number(entry) if isinstance(entry, float) else entry or "")

    def text(self, cell: Cell) -> str:
        """A cell's text, to compare with `exported`."""
        text = str(cell)
        return text if text.isprintable() else re.sub(r"[\s\0]+", " ", text).strip()

    def is_untouched(self, cell: Cell, present: Value | None) -> bool:
        """Such a cell is not read at all, so even a value that breaks the schema comes back unharmed."""
        if present is None or not isinstance(cell, str):
            return False
        return self.text(cell) == self.exported(present) or (isinstance(cell, Unquoted) and cell.original == present)

    def weigh(self, cells: Iterable[Cell], untouched: Iterable[Cell]) -> None:
        """Take the evidence of the column's cells."""

    def value(self, cell: Cell, present: Value | None) -> Value | None:
        """What a cell asks for: None to clear, and `present` itself where it says the same."""
        if cell not in self._read:
            if isinstance(cell, Unreadable):
                raise CastwayError(cell.cause)
            self._read[cell] = None if isinstance(cell, str) and cell.casefold() == CLEAR else self._parse(cell)
        value = self._read[cell]
        return present if value is not None and self._is_present(cell, value, present) else value

    def _parse(self, cell: Cell) -> Value | None:
        if self.field is STAGE:
            return self.context.stages.find(str(cell))
        if self.field is HOLD:
            return _hold(cell)
        if self.field.kind is Kind.BOOLEAN:
            return parse_value(self.field, cell.value if isinstance(cell, Number) else str(cell))
        text = choice_of(self.field, text_of(cell)) if self.field.kind is Kind.CHOICE else text_of(cell)
        if self.field.kind is Kind.TEXT and self.field.definition.measure != "IfcText" and re.search("[\r\n]", text):
            raise CastwayError(say("The text runs over several lines"))
        return parse_value(self.field, text.replace("\r\n", "\n"))

    def _is_present(self, cell: Cell, value: Value, present: Value | None) -> bool:
        if isinstance(value, tuple) and isinstance(present, tuple) and self.field.kind is Kind.CHOICE:
            return set(value) == set(present)
        if isinstance(value, str) and isinstance(present, str):
            if value == present.strip():
                return True
            if isinstance(cell, Loose | Number) and (_SHORTENED.fullmatch(value) or _is_respelled(present, value)):
                raise _converted()
        elif isinstance(cell, Loose) and _SHORTENED.fullmatch(cell):
            raise _converted()
        return same_value(value, present)


def text_of(cell: Cell) -> str:
    """A cell as the text that its author saw."""
    if isinstance(cell, Unreadable):
        raise CastwayError(cell.cause)
    if isinstance(cell, bool) or (isinstance(cell, Day) and not cell.is_iso):
        raise _converted()
    if isinstance(cell, Number) and cell.shown() is None:
        raise _converted()
    return str(cell)


def _hold(cell: Cell) -> str | None:
    if hold := hold_of(str(cell)):
        return hold
    try:
        return str(ON_HOLD) if parse_value(_YES_OR_NO, str(cell)) else None
    except CastwayError:
        raise not_one_of(cell, (ON_HOLD, REJECTED, CLEAR)) from None


def _is_respelled(present: str, text: str) -> bool:
    """Whether a text is what a spreadsheet makes of the present one, as 7 is of 007."""
    try:
        return float(present.replace(",", ".")) == float(text.replace(",", "."))
    except ValueError:
        return False


def _converted() -> CastwayError:
    return CastwayError(
        say("A spreadsheet has taken this text for a number or a date: type it again, with an apostrophe before it")
    )

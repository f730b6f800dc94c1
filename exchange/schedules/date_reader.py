"""Reading a column of dates, in the order of day and month that it proves."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import time, timedelta

from ...common.dates import AmbiguousDate, DateOrder, as_datetime, looks_like_date, order_shown, parse_date
from ...common.messages import CastwayError, quote, say
from ...psets.fields import Field
from ...psets.values import Value
from .entries import FIRST_DAY
from .memory import Said
from .readers import Reader
from .tables import Cell, Day, Number, Row

_SERIAL_DAYS = range(30_000, 60_000)
"""The numbers that can pass for a date that has lost its format: 1982 to 2064."""
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy")
_YEARS = range(1900, 2200)


def is_date(cell: Cell) -> bool:
    """Whether a cell can pass for one."""
    text = str(cell)
    return (
        isinstance(cell, Day)
        or looks_like_date(text)
        or (text.isdecimal() and len(text) == 5 and int(text) in _SERIAL_DAYS)
    )


def orders_proven(rows: list[Row], memory: Mapping[int, Said], fields: Mapping[int, Field]) -> dict[str, DateOrder]:
    """A spreadsheet rewrites all dates in its own order. Those that still say what the export said show which."""
    votes: dict[str, Counter[DateOrder]] = {}
    pairs = {
        (cell, memory[row.number].of(field))
        for index, field in (fields.items() if memory else ())
        for row in rows
        if isinstance(cell := row.cells.get(index), str) and cell[4:5] != "-"
    }
    for cell, base in pairs:
        if (moment := as_datetime(base)) and (shown := order_shown(cell)) and moment.day != moment.month:
            for order in _ORDERS:
                with suppress(CastwayError):
                    if parse_date(cell, order)[:10] == moment.date().isoformat():
                        votes.setdefault(shown[0], Counter())[order] += 1
    # One cell may be someone's correction of a swapped date.
    return {
        separator: order
        for separator, each in votes.items()
        for order, count in each.most_common(1)
        if count > 1 and count >= 0.9 * each.total()
    }


class DateReader(Reader):
    _orders: dict[str, set[DateOrder]]
    """By separator, since 26.03.2026 says nothing about whoever wrote 03/04/2026."""

    def text(self, cell: Cell) -> str:
        return re.sub("(?<=[0-9]) (?=[0-9]{2}:)", "T", super().text(cell))

    def is_untouched(self, cell: Cell, present: Value | None) -> bool:
        return super().is_untouched(cell, present) or (isinstance(cell, str) and cell == present)

    def weigh(self, cells: Iterable[Cell], untouched: Iterable[Cell]) -> None:
        self._orders = {separator: {order} for separator, order in (self.context.orders or {}).items()}
        for cell in cells:
            if isinstance(cell, str) and (shown := order_shown(cell)) and shown[1]:
                self._orders.setdefault(shown[0], set()).add(shown[1])

    def _parse(self, cell: Cell) -> Value | None:
        if isinstance(cell, Day):
            stamp = self._day(cell)
        elif isinstance(cell, Number):
            stamp = self._serial(f"{cell.value:.15g}") or self._written(f"{cell.value:.15g}")
        else:
            stamp = self._serial(str(cell)) or self._written(str(cell))
        if int(stamp[:4]) not in _YEARS:
            raise CastwayError(say("{text} is out of range", text=quote(cell)))
        return stamp

    def _day(self, cell: Day) -> str:
        if cell.moment < FIRST_DAY:
            raise CastwayError(
                say("The date is out of range: a number, such as that of a week, stands in a cell for dates")
            )
        # A spreadsheet set to the other order swaps what it can, and leaves the rest as text.
        may_be_swapped = not cell.is_iso and 12 >= cell.moment.day != cell.moment.month
        if may_be_swapped and self._orders.keys() - {"."} and self.context.order is None:
            raise CastwayError(
                say(
                    "Other dates in the column stayed text, so the spreadsheet may have swapped day and month: "
                    "check this one, then set the option Date order (--date-order)"
                )
            )
        return parse_date(cell.moment)

    def _serial(self, text: str) -> str | None:
        if not re.fullmatch(r"[0-9]{5}(?:\.[0-9]{4,}|\.[0-9]{1,2})?", text) or int(text[:5]) not in _SERIAL_DAYS:
            return None
        # 50326 may as well be 05.03.26.
        if 1 <= int(text[1:3]) <= 12:
            return None
        return parse_date(self.context.table.epoch + timedelta(seconds=round(float(text) * 86400)))

    def _written(self, text: str) -> str:
        order, shown = self.context.order, order_shown(text)
        proven = self._orders.get(shown[0], set()) if shown else set()
        with suppress(AmbiguousDate):
            if order or len(proven) < 2:
                return parse_date(text, order or next(iter(proven), None))
            raise CastwayError(say("The column has dates with the day first and others with the month first"))
        raise CastwayError(
            say("{text} is ambiguous: set the option Date order (--date-order) to dmy or mdy", text=quote(text))
        )

    def _is_present(self, cell: Cell, value: Value, present: Value | None) -> bool:
        """A sheet has no time zones, and may hide the seconds or the whole time."""
        new, old = as_datetime(value), as_datetime(present)
        if new is None or old is None or new.date() != old.date():
            return False
        return new.time() == time() or abs((old - new).total_seconds()) < (1 if new.second else 60)

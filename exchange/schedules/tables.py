"""Sheets as plain data, whatever their file format, and the limits on their size."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple, TypeAlias

from ...common.dates import format_date
from ...common.messages import CastwayError, say
from ...psets.fields import Kind

MAX_FILE_SIZE = 100_000_000
MAX_UNPACKED_SIZE = 500_000_000
MAX_ROWS = 500_000
MAX_CELL_LENGTH = 32_767
"""Excel's own limit. Longer text is exported cut."""

EPOCH = datetime(1899, 12, 30)
"""Excel's day 0. It counts a 29 February 1900, so this holds only from March of that year."""

_LITERAL = r'"[^"]*"|\\.'
_PADDING = re.compile(rf"({_LITERAL})|\[[^\]]*\]|[_*].")
_FIGURES = re.compile(rf"((?:{_LITERAL}|[ -])*)(General|@|#*(0+)(?:\.(0+))?)((?:{_LITERAL}|[ -])*)", re.I)


class Loose(str):
    """A CSV cell that nothing marks as text: a spreadsheet may have taken it for a number on its way."""


class Number(NamedTuple):
    value: float
    code: str = "General"
    """The cell's number format."""

    def __str__(self) -> str:
        return self.shown() or f"{self.value:.15g}"

    @property
    def is_percent(self) -> bool:
        return "%" in bare_format(self.code)

    @property
    def suffix(self) -> str:
        """The text that the format puts after the figures, such as a unit."""
        match = re.search(rf"(?:{_LITERAL}| )+$", _first_section(self.code))
        return _unquoted(match[0]).strip() if match else ""

    def shown(self) -> str | None:
        """What the spreadsheet shows, such as 007. None where the format is an involved one or hides digits."""
        match = _FIGURES.fullmatch(_first_section(self.code))
        if not match or abs(self.value) >= 1e15:
            return None
        figures = f"{self.value:.15g}"
        if match[3]:
            decimals = len(match[4] or "")
            width = len(match[3]) + (decimals and decimals + 1) + (self.value < 0)
            figures = f"{self.value:0{width}.{decimals}f}"
        return f"{_unquoted(match[1])}{figures}{_unquoted(match[5])}".strip() if float(figures) == self.value else None


class Day(NamedTuple):
    """A cell that the spreadsheet holds as a date."""

    moment: datetime
    is_iso: bool = True
    """Whether it shows the year first."""

    def __str__(self) -> str:
        return format_date(self.moment.isoformat())


class Unreadable(NamedTuple):
    """A formula without a result, or an error such as #N/A."""

    text: str
    cause: str

    def __str__(self) -> str:
        return self.text


Cell: TypeAlias = str | bool | Number | Day | Unreadable


class Row(NamedTuple):
    number: int
    cells: dict[int, Cell]
    """By column, from 0. Empty cells are left out, and text has no space around it."""
    width: int = 0
    """The number of fields in a CSV row, empty ones included."""


@dataclass
class Table:
    """A sheet that was read."""

    name: str
    rows: list[Row]
    """Without the empty ones."""
    delimiter: str = ""
    """Empty for a workbook."""
    epoch: datetime = EPOCH
    ends_in_mid_line: bool = False
    notes: list[str] = field(default_factory=list)


Entry: TypeAlias = str | float | datetime | None


@dataclass(frozen=True)
class Heading:
    text: str
    kind: Kind = Kind.TEXT
    read_only: bool = False
    choices: Sequence[str] = ()
    colors: Sequence[str] = ()
    """`#rrggbb` for each of the choices."""
    hint: str = ""
    is_rounded: bool = False
    """Whether its numbers are shown with one decimal."""


@dataclass
class Sheet:
    """A sheet to write."""

    name: str
    headings: list[Heading]
    rows: list[list[Entry]]
    frozen_columns: int = 1
    has_total: bool = False
    """Whether the last row sums up the others."""


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def bare_format(code: str) -> str:
    """A number format without its literal text, colors and locale."""
    return re.sub(_LITERAL, "", _first_section(code))


def error_cell(text: str) -> Unreadable:
    return Unreadable(text, say("The cell holds an error instead of a value"))


def check_row_count(count: int, name: str) -> None:
    if count > MAX_ROWS:
        raise CastwayError(say("{path} has more than the limit of {limit} rows.", path=name, limit=MAX_ROWS))


def _first_section(code: str) -> str:
    return _PADDING.sub(lambda match: match[1] or "", code[:255]).partition(";")[0]


def _unquoted(literals: str) -> str:
    return re.sub(_LITERAL, lambda match: match[0][1:-1] if match[0][0] == '"' else match[0][1], literals)

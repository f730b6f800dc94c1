"""Sheets as plain data, whatever their file format, and the limits on their size."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple, TypeAlias

from ...common.dates import format_date
from ...common.messages import CastwayError, say
from ...psets.fields import Kind

MAX_FILE_SIZE = 100_000_000
MAX_UNPACKED_SIZE = 500_000_000
MAX_ROWS = 500_000
MAX_COLUMNS = 16_384
MAX_CELLS = 20_000_000
MAX_CELL_LENGTH = 32_767
"""Excel's own limit. Longer text is exported cut."""

EPOCH = datetime(1899, 12, 30)
"""Excel's day 0. It counts a 29 February 1900, so this holds only from March of that year."""

_BLANKS = frozenset(("N/A", "n/a", "N/a", "n.a.", "N.A.", *"-‐‑‒–—―−－ー"))
_LITERAL = r'"[^"]*"|\\.'
_PADDING = re.compile(rf"({_LITERAL})|\[[^\]]*\]|[_*].")
_FIGURES = re.compile(rf"((?:{_LITERAL}|[ -])*)(General|@|#*(0+)(?:\.(0+))?)((?:{_LITERAL}|[ -])*)", re.I)


class Loose(str):
    """A CSV cell that nothing marks as text: a spreadsheet may have taken it for a number on its way."""


class Unquoted(str):
    """A workbook's cell without the apostrophe that protected it in a CSV file."""

    original: str

    def __new__(cls, text: str, original: str) -> Unquoted:
        cell = super().__new__(cls, text)
        cell.original = original
        return cell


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
    others: list[str] = field(default_factory=list)
    """The workbook's other sheets that hold something, but for the summaries of an export."""
    spans: dict[int, dict[int, int]] = field(default_factory=dict)
    """For each row with cells that are merged sideways, their last column by their first."""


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
    is_hidden: bool = False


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


def check_size(columns: int, cells: int, name: str) -> None:
    if columns > MAX_COLUMNS:
        raise CastwayError(say("{path} has more than the limit of {limit} columns.", path=name, limit=MAX_COLUMNS))
    if cells > MAX_CELLS:
        raise CastwayError(say("{path} has more than the limit of {limit} cells.", path=name, limit=MAX_CELLS))


def is_blank(cell: Cell) -> bool:
    """Whether a cell only says that it has no value."""
    return cell in _BLANKS


def fill_merged(table: Table, areas: Iterable[tuple[int, int, int, int]]) -> None:
    """A cell that is merged down several rows speaks for each of them. An area is top, left, bottom and right."""
    rows = table.rows
    rows.sort(key=lambda row: row.number)
    numbers = [row.number for row in rows]
    for top, column, bottom, right in areas:
        start, end = bisect_left(numbers, top), bisect_right(numbers, bottom)
        if start < end and numbers[start] == top and column in rows[start].cells:
            if right > column:
                table.spans.setdefault(top, {})[column] = right
            for index in range(start + 1, end):
                if column in rows[index].cells:
                    break
                rows[index].cells[column] = rows[start].cells[column]


def _first_section(code: str) -> str:
    return _PADDING.sub(lambda match: match[1] or "", code[:255]).partition(";")[0]


def _unquoted(literals: str) -> str:
    return re.sub(_LITERAL, lambda match: match[0][1:-1] if match[0][0] == '"' else match[0][1], literals)

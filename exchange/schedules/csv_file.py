"""Reading and writing CSV, so that text stays text on its way through a spreadsheet."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from functools import cache
from itertools import islice
from pathlib import Path

from ...common.messages import CastwayError, say
from ...common.progress import track
from .decoding import decode
from .tables import (
    MAX_COLUMNS,
    MAX_ROWS,
    Cell,
    Day,
    Entry,
    Loose,
    Row,
    Sheet,
    Table,
    Unreadable,
    check_row_count,
    check_size,
    error_cell,
)

_DELIMITERS = ",;\t|"
_SAMPLED_ROWS = 100
_SEP_LINE = re.compile(r'"?sep=([^\r\n])"?[,;\t ]*(?:\r\n?|\n)', re.I)
_FILLED_LINE = re.compile(r'[^\s,;|"][^\r\n]*')
_LONG_LINE = re.compile(rf"(?<![^\r\n])[^\r\n]{{{2 * MAX_COLUMNS},}}")
_MONTH = "(?:jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]{0,6}"
# What some spreadsheet, in some language, would run as a formula or turn into a number, a date or a truth value.
_CONVERTIBLE = re.compile(
    rf"\s*+(?:[-=+@#＝＋－＠].*|Err:.*|true|false|wahr|falsch|vrai|faux|waar|onwaar|(?=\D*\d)"
    rf"(?:[\d\s.,:/()%$€£¥'+-]|(?<=[\d.])[ET](?=[-+\d])|{_MONTH}|[AP]M?$)++)",
    re.I | re.S,
)
_SURVIVES = re.compile(r"[1-9][0-9]{0,10}|0")
_ERROR = re.compile(r"#(?:N/A|NV|N/B|DIV/0!|[A-Z]{3,7}[!?]|#{3,})|Err:5[0-9]{2}")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def write_csv(path: Path, sheet: Sheet) -> None:
    """UTF-8 with a byte-order mark, without which Excel takes it for a legacy encoding."""
    field = cache(_field)
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as stream:
        stream.write(",".join(field(heading.text) for heading in sheet.headings) + "\r\n")
        for row in track(sheet.rows, say("Writing the schedule")):
            stream.write(",".join(["" if entry is None else field(entry) for entry in row]) + "\r\n")


def read_csv(data: bytes, name: str, encoding: str | None, score: Callable[[Row], int]) -> Table:
    """`score` says how much a row looks like the header. The delimiter is the one that gives the best header."""
    text, notes = decode(data, name, encoding)
    text = text.removesuffix("\x1a")
    count = sum(1 for _ in islice(_FILLED_LINE.finditer(text), MAX_ROWS + 1))
    check_row_count(count, name)

    # A row is split whole, so one that is far too wide is refused before.
    for line in _LONG_LINE.finditer(text):
        check_size(max(map(line[0].count, _DELIMITERS)) // 2, 0, name)

    def best_score(delimiter: str) -> tuple[int, int]:
        """Where no header is known, the delimiter that parts the most cells."""
        scores, cells = [0], 0
        with suppress(CastwayError):
            for row in islice(_rows(text[:1_000_000], delimiter, 1, name), _SAMPLED_ROWS):
                scores.append(score(row))
                cells += len(row.cells) > 1
        return max(scores), cells

    if (declared := _SEP_LINE.match(text)) and declared[1] not in '" ':
        delimiter, text, first = declared[1], text[declared.end() :], 2
    else:
        delimiter, first = max(_DELIMITERS, key=best_score), 1
    rows = list(track(_rows(text, delimiter, first, name), say("Reading the schedule"), count))
    return Table(name, rows, delimiter, ends_in_mid_line=not text.endswith(("\n", "\r")), notes=notes)


def _rows(text: str, delimiter: str, first: int, name: str) -> Iterator[Row]:
    # Unless it is strict, an unclosed quote swallows all later rows without a word.
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    cell, number, count = cache(_cell), first - 1, 0
    try:
        for number, fields in enumerate(reader, first):
            check_size(len(fields), count := count + len(fields), name)
            cells: dict[int, Cell] = {n: found for n, field in enumerate(fields) if field and (found := cell(field))}
            if cells:
                yield Row(number, cells, len(fields))
    except csv.Error:
        raise CastwayError(
            say("{path}, row {row}: a quotation mark is misplaced, or a cell is too long.", path=name, row=number + 1)
        ) from None


def unquoted(text: str) -> str | None:
    """A text that begins with an apostrophe without it, where an export would have put it there."""
    return text[1:].strip() if _CONVERTIBLE.fullmatch(text.lstrip("'")) else None


def _cell(field: str) -> str | Unreadable:
    # Two ditto marks make one field of the row between them. Its line break must stay, to give it away.
    if field[0] in "\r\n" and field.strip() and field[-1] in _DELIMITERS:
        return field
    text = field.strip()
    if text.startswith("'") and (plain := unquoted(text)):
        return plain
    if formula := _TEXT_FORMULA.fullmatch(text):
        return formula[1].strip()
    return error_cell(text) if _ERROR.fullmatch(text) else Loose(text)


def _field(entry: Entry) -> str:
    if isinstance(entry, datetime):
        return str(Day(entry)).replace("T", " ")
    if not isinstance(entry, str):
        return f"{entry:.15g}"
    text = entry.replace("\0", " ").strip()
    if _CONVERTIBLE.fullmatch(text.lstrip("'")) and not _SURVIVES.fullmatch(text):
        text = f"'{text}"
    # A spreadsheet that splits at semicolons would otherwise find a formula in the middle of a text.
    return '"' + text.replace('"', '""') + '"' if re.search('[",;\t\r\n]', text) else text

"""Reading the cells of an .ods workbook.

odfpy would lose entries here: of a damaged file it returns the rows that it could read, and raises nothing.
"""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element, iterparse

from ...common.messages import say
from ...common.progress import track
from .package import Package, protected
from .tables import (
    MAX_CELL_LENGTH,
    Cell,
    Day,
    Number,
    Row,
    Table,
    Unreadable,
    check_row_count,
    check_size,
    error_cell,
    fill_merged,
)

CONTENT = "content.xml"
_MANIFEST = "META-INF/manifest.xml"
_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SHOWN = re.compile(r"([^\d,.]*?)(\d+)(?:[.,](\d+))?([^\d,.]*)")


class OpenWorkbook:
    """All sheets stand in one part, and are read at once."""

    def __init__(self, package: Package) -> None:
        self._name, self._count = package.name, 0
        self._tables: dict[str, Table] = {}
        self.visible: list[str] = []
        with package.reading():
            if _MANIFEST in package and b"encryption-data" in package.part(_MANIFEST):
                raise protected(package.name)
            data = package.part(CONTENT, is_sheet=True)
            for _ in track(self._read(data), say("Reading the schedule"), data.count(b"table-row>")):
                pass
            if not self._tables:
                raise ValueError(CONTENT)

    @property
    def names(self) -> list[str]:
        return list(self._tables)

    def table(self, name: str) -> Table:
        return self._tables[name]

    def _read(self, data: bytes) -> Iterator[None]:
        """It pauses after each row."""
        hidden: set[str | None] = set()
        number, rows, areas = 1, list[Row](), list[tuple[int, int, int, int]]()
        for _, item in iterparse(io.BytesIO(data)):
            if item.tag == f"{_TABLE}table-row":
                cells, repeats = self._cells(item, number, areas), _count(item, "number-rows-repeated")
                if cells:
                    self._count += len(cells) * repeats
                    check_row_count(len(rows) + repeats, self._name)
                    check_size(0, self._count, self._name)
                    rows += (Row(number + step, dict(cells)) for step in range(repeats))
                number += repeats
                item.clear()
                yield
            elif item.tag == f"{_TABLE}table":
                name = item.get(f"{_TABLE}name", "")
                fill_merged(self._tables.setdefault(name, Table(name, rows)), areas)
                self.visible += [name] * (item.get(f"{_TABLE}style-name", "") not in hidden)
                number, rows, areas = 1, [], []
            elif item.tag == f"{_STYLE}style" and any(part.get(f"{_TABLE}display") == "false" for part in item):
                hidden.add(item.get(f"{_STYLE}name"))

    def _cells(self, row: Element, number: int, areas: list[tuple[int, int, int, int]]) -> dict[int, Cell]:
        check_size(len(row), 0, self._name)
        column, cells = 0, dict[int, Cell]()
        for item in row:
            repeats = _count(item, "number-columns-repeated")
            if item.tag == f"{_TABLE}table-cell" and (cell := _cell(item)) != "":
                check_size(column + repeats, 0, self._name)
                cells |= dict.fromkeys(range(column, column + repeats), cell)
                height, width = _count(item, "number-rows-spanned"), _count(item, "number-columns-spanned")
                if height > 1 or width > 1:
                    areas.append((number, column, number + height - 1, column + width - 1))
            column += repeats
        return cells


def _count(item: Element, name: str) -> int:
    return max(int(item.get(_TABLE + name, 1)), 1)


def _cell(item: Element) -> Cell:
    kind, formula = item.get(f"{_OFFICE}value-type"), item.get(f"{_TABLE}formula")
    # Only its own paragraphs: a comment has some too.
    text = "\n".join(_text(part) for part in item if part.tag == f"{_TEXT}p").strip()
    if item.get(_CALC_TYPE) == "error":
        return error_cell(text)
    if kind in ("float", "percentage", "currency"):
        value = float(item.attrib[f"{_OFFICE}value"])
        code = "0%" if kind == "percentage" else _format_of(text)
        return Number(float(f"{value:.15g}"), code) if math.isfinite(value) else error_cell(text)
    if kind == "date":
        stored = item.attrib[f"{_OFFICE}date-value"]
        try:
            moment = datetime.fromisoformat(stored).replace(tzinfo=None)
        except ValueError:
            return Unreadable(stored, say("{text} is no date in the calendar", text=stored))
        return Day(moment, not text or text.startswith(stored[:10]))
    if kind == "boolean":
        return item.get(f"{_OFFICE}boolean-value") == "true"
    if formula and kind is None and not len(item):
        cause = say("The formula has no stored result: open the workbook, and save it again")
        return Unreadable(formula.partition(":")[2] or formula, cause)
    return (item.get(f"{_OFFICE}string-value") or text).strip()


def _text(item: Element, depth: int = 0) -> str:
    if item.tag == f"{_TEXT}s":
        return " " * min(int(item.get(f"{_TEXT}c", 1)), MAX_CELL_LENGTH)
    if depth > 20:
        raise ValueError(item.tag)
    own = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(item.tag, item.text or "")
    return own + "".join(_text(part, depth + 1) + (part.tail or "") for part in item)


def _format_of(shown: str) -> str:
    """The number format that shows a number like this, so that 007 and 2.0 cm mean what they do in an .xlsx."""
    if not (match := _SHOWN.fullmatch(shown.removeprefix("-"))):
        return "0.00E+00" if "E+" in shown else "General"
    before, after = (f'"{part}"' if part else "" for part in (match[1].replace('"', ""), match[4].replace('"', "")))
    whole = "0" * len(match[2]) if match[2].startswith("0") else "0"
    return f"{before}{whole}{'.' + '0' * len(match[3]) if match[3] else ''}{after}"

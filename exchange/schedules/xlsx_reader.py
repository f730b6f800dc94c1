"""Reading the cells of an .xlsx workbook.

openpyxl would lose entries here. It finds no sheet in a Strict workbook, refuses a whole file over one odd style,
leaves escaped characters undecoded, and streams merged cells and formulas without a stored result as empty cells.
"""

from __future__ import annotations

import io
import math
import posixpath
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring, iterparse

from ...common.messages import say
from ...common.progress import track
from .package import Package
from .tables import (
    EPOCH,
    Cell,
    Day,
    Number,
    Row,
    Table,
    Unreadable,
    bare_format,
    check_row_count,
    check_size,
    error_cell,
    fill_merged,
)

_FORMATS = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 12: "# ?/?", 49: "@"}
_FORMATS |= dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "m/d/yy")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_DIGITS = "0123456789"
_LAST_DAY = 2_900_000


class Workbook:
    """Opens the archive at once, and reads a sheet when it is asked for."""

    def __init__(self, package: Package) -> None:
        self._package = package
        with self._package.reading():
            main = next((path for kind, path in self._links("").values() if kind == "officeDocument"), "")
            book, links = fromstring(self._package.part(main)), self._links(main)
            parts = dict(links.values())
            self._paths: dict[str, str] = {}
            self.visible: list[str] = []
            for sheet in book.iterfind("{*}sheets/{*}sheet"):
                kind, path = links[next((value for key, value in sheet.items() if key.endswith("}id")), "")]
                if kind == "worksheet" and path not in self._paths.values():
                    self._paths[sheet.attrib["name"]] = path
                    self.visible += [sheet.attrib["name"]] * (sheet.get("state", "visible") == "visible")
            self._epoch = datetime(1904, 1, 1) if _flag(book, "workbookPr", "date1904") else EPOCH
            # Libraries that cannot calculate store 0 for every formula, and ask the spreadsheet to work it out.
            self._is_uncalculated = _flag(book, "calcPr", "fullCalcOnLoad")
            self._codes = self._read_formats(parts["styles"]) if "styles" in parts else {}
            self._strings = self._read_strings(parts["sharedStrings"]) if "sharedStrings" in parts else []

    @property
    def names(self) -> list[str]:
        return list(self._paths)

    def table(self, name: str) -> Table:
        with self._package.reading():
            data = self._package.part(self._paths[name], is_sheet=True)
            count = data.count(b"</row>") + data.count(b":row>")
            check_row_count(count, self._package.name)
            merged: list[str] = []
            rows = list(track(self._rows(data, merged), say("Reading the schedule"), count))
            table = Table(name, rows, epoch=self._epoch)
            fill_merged(table, map(_area, merged))
        return table

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that a part refers to, by the link's id."""
        folder, name = posixpath.split(path)
        links = {}
        for link in fromstring(self._package.part(posixpath.join(folder, "_rels", f"{name}.rels"))):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            links[link.attrib["Id"]] = link.attrib["Type"].rpartition("/")[2], target
        return links

    def _read_formats(self, path: str) -> dict[str, str]:
        styles = fromstring(self._package.part(path))
        own = styles.iterfind("{*}numFmts/{*}numFmt")
        codes = _FORMATS | {int(item.attrib["numFmtId"]): item.get("formatCode") or "General" for item in own}
        used = styles.iterfind("{*}cellXfs/{*}xf")
        return {str(n): codes.get(int(style.get("numFmtId", 0)), "General") for n, style in enumerate(used)}

    def _read_strings(self, path: str) -> list[str]:
        strings = []
        for _, item in iterparse(io.BytesIO(self._package.part(path))):
            if item.tag.endswith("}si"):
                strings.append(_text_of(item))
                item.clear()
        return strings

    def _rows(self, data: bytes, merged: list[str]) -> Iterator[Row]:
        number, count, known = 0, 0, dict[tuple[str | None, ...], Cell]()
        for _, item in iterparse(io.BytesIO(data)):
            if item.tag.endswith("}row"):
                number, column, cells = int(item.get("r") or number + 1), -1, {}
                check_size(len(item), count := count + len(item), self._package.name)
                space = item.tag.removesuffix("row")
                result, formula = f"{space}v", f"{space}f"
                for cell in item:
                    place = cell.get("r")
                    column = _column(place.rstrip(_DIGITS)) if place else column + 1
                    if not len(cell):
                        continue
                    kind, stored = cell.get("t"), cell.findtext(result)
                    found: Cell | None = None
                    if kind == "inlineStr":
                        found = "".join(map(_text_of, cell.iterfind(f"{space}is")))
                    elif (source := cell.findtext(formula)) is not None and self._lacks_result(kind, stored):
                        cause = say("The formula has no stored result: open the workbook, and save it again")
                        found = Unreadable(f"={source}", cause)
                    elif stored and (found := known.get(key := (kind, stored, cell.get("s")))) is None:
                        found = known[key] = self._cell(kind, stored, cell.get("s", "0"))
                    if found is not None and found != "":
                        cells[column] = found
                item.clear()
                if cells:
                    yield Row(number, cells)
            elif item.tag.endswith("}mergeCell"):
                merged.append(item.attrib["ref"])

    def _lacks_result(self, kind: str | None, stored: str | None) -> bool:
        return stored is None or (not stored and kind != "str") or (stored == "0" and self._is_uncalculated)

    def _cell(self, kind: str | None, stored: str, style: str) -> Cell:
        if kind == "s":
            if int(stored) < 0:
                raise IndexError(stored)
            return self._strings[int(stored)]
        if kind == "str":
            return _unescaped(stored)
        if kind == "b":
            return stored.strip() in ("1", "true")
        if kind == "d":
            return Day(datetime.fromisoformat(stored).replace(tzinfo=None)) if "-" in stored else stored
        if kind == "e" or not math.isfinite(value := float(stored)):
            return error_cell(stored)
        code = self._codes.get(style, "General")
        bare = bare_format(code).casefold()
        if not re.search("[dmyhs]", bare):
            return Number(float(f"{value:.15g}"), code)
        if not 0 <= value < _LAST_DAY:
            return Unreadable(stored, say("{text} is no date in the calendar", text=stored))
        return Day(self._epoch + timedelta(seconds=round(value * 86400)), bare.replace("-", "").startswith("yyyymmdd"))


def _flag(book: Element, tag: str, name: str) -> bool:
    return any(item.get(name) in ("1", "true") for item in book.iterfind(f"{{*}}{tag}"))


def _text_of(item: Element) -> str:
    """Plain text, or runs of styled text. The reading aids of Japanese text are no part of it."""
    runs = (part if part.tag.endswith("}r") else (part,) for part in item)
    return _unescaped("".join(text.text or "" for run in runs for text in run if text.tag.endswith("}t")))


def _unescaped(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text.strip()


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _area(text: str) -> tuple[int, int, int, int]:
    first, _, last = text.partition(":")
    (top, left), (bottom, right) = (
        (int(corner[len(letters) :]), _column(letters))
        for corner in (first, last or first)
        for letters in [corner.rstrip(_DIGITS)]
    )
    return top, left, bottom, right

"""Reading the cells of an .xlsx workbook.

openpyxl gives either a cell's formula or its result. Telling a missing result from an empty cell would take it
two passes, each slower than this one.
"""

from __future__ import annotations

import io
import lzma
import math
import posixpath
import re
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import lru_cache
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse

from ...common.messages import CastwayError, say
from ...common.progress import track
from .tables import (
    EPOCH,
    MAX_UNPACKED_SIZE,
    Cell,
    Day,
    Number,
    Row,
    Table,
    Unreadable,
    bare_format,
    check_row_count,
    error_cell,
)

_FORMATS = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 12: "# ?/?", 49: "@"}
_FORMATS |= dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "m/d/yy")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_DIGITS = "0123456789"
_LAST_DAY = 2_900_000
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, NotImplementedError, ParseError, LookupError,
    ValueError, OverflowError,
)  # fmt: skip


class Workbook:
    """Opens the archive at once, and reads a sheet when it is asked for."""

    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            self._members = {m.filename.replace("\\", "/").casefold(): m for m in self._archive.infolist()}
            self._check_archive()
            main = next((path for kind, path in self._links("").values() if kind == "officeDocument"), "")
            book, links = fromstring(self._part(main)), self._links(main)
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
        with self._reading():
            data = self._part(self._paths[name])
            count = data.count(b"</row>") + data.count(b":row>")
            check_row_count(count, self._name)
            merged: list[str] = []
            rows = list(track(self._rows(data, merged), say("Reading the schedule"), count))
            _fill_merged(rows, merged)
        return Table(name, rows, epoch=self._epoch)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except CastwayError:
            raise
        except _DAMAGE as error:
            raise CastwayError(say("{path} is damaged, or is no .xlsx workbook.", path=self._name)) from error

    def _check_archive(self) -> None:
        members = self._archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_SIZE:
            limit = MAX_UNPACKED_SIZE // 10**6
            raise CastwayError(
                say("{path} unpacks to more than the limit of {limit} MB.", path=self._name, limit=limit)
            )
        if any(member.flag_bits & 1 for member in members):
            raise protected(self._name)
        if self._members.keys() & {"content.xml", "xl/workbook.bin", "index/document.iwa"}:
            raise other_format(self._name)

    def _part(self, path: str) -> bytes:
        member = self._members[path.casefold()]
        with self._archive.open(member) as stream:
            data = stream.read(member.file_size + 1)
        # No spreadsheet declares entities, and they could unfold far beyond the limit. UTF-16 would hide them.
        if b"<!DOCTYPE" in data or b"\0" in data:
            raise ValueError(path)
        return data

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that a part refers to, by the link's id."""
        folder, name = posixpath.split(path)
        links = {}
        for link in fromstring(self._part(posixpath.join(folder, "_rels", f"{name}.rels"))):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            links[link.attrib["Id"]] = link.attrib["Type"].rpartition("/")[2], target
        return links

    def _read_formats(self, path: str) -> dict[str, str]:
        styles = fromstring(self._part(path))
        own = styles.iterfind("{*}numFmts/{*}numFmt")
        codes = _FORMATS | {int(item.attrib["numFmtId"]): item.get("formatCode") or "General" for item in own}
        used = styles.iterfind("{*}cellXfs/{*}xf")
        return {str(n): codes.get(int(style.get("numFmtId", 0)), "General") for n, style in enumerate(used)}

    def _read_strings(self, path: str) -> list[str]:
        strings = []
        for _, item in iterparse(io.BytesIO(self._part(path))):
            if item.tag.endswith("}si"):
                strings.append(_text_of(item))
                item.clear()
        return strings

    def _rows(self, data: bytes, merged: list[str]) -> Iterator[Row]:
        number, known = 0, dict[tuple[str | None, ...], Cell]()
        for _, item in iterparse(io.BytesIO(data)):
            if item.tag.endswith("}row"):
                number, column, cells = int(item.get("r") or number + 1), -1, {}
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


def protected(name: str) -> CastwayError:
    return CastwayError(say("{path} is protected by a password: save a copy without one.", path=name))


def other_format(name: str) -> CastwayError:
    return CastwayError(say("{path} is in a format such as .xls or .ods: save it as .xlsx or CSV.", path=name))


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


def _fill_merged(rows: list[Row], ranges: list[str]) -> None:
    """A cell that is merged down several rows speaks for each of them."""
    rows.sort(key=lambda row: row.number)
    numbers = [row.number for row in rows]
    for first, _, last in (text.partition(":") for text in ranges):
        letters = first.rstrip(_DIGITS)
        top, column = int(first[len(letters) :]), _column(letters)
        start, end = bisect_left(numbers, top), bisect_right(numbers, int(re.sub("[A-Z]", "", last or first)))
        if start < end and numbers[start] == top and column in rows[start].cells:
            for index in range(start + 1, end):
                if column in rows[index].cells:
                    break
                rows[index].cells[column] = rows[start].cells[column]

"""Opening a file, and choosing the sheet that holds the schedule."""

from __future__ import annotations

import os
from pathlib import Path

from ...common.messages import CastwayError, listing, quote, say
from ...ifc.files.archive import reading
from ...ifc.files.model_file import named_path
from .csv_file import read_csv
from .decoding import mend_misread
from .header_rows import SEARCHED_ROWS, Header, find_header, header_at
from .headers import KEYS, Headers
from .matching import Finder
from .memory import MEMORY
from .ods_reader import CONTENT, OpenWorkbook
from .package import Package, damaged, other_format, protected
from .problems import UnknownHeader
from .tables import MAX_FILE_SIZE, Row, Table
from .xlsx_reader import Workbook

OWN_SUMMARIES = ("By mark", "Pavements")
_COMPOUND_FILE = bytes.fromhex("d0cf11e0")
"""How both an .xls and an encrypted .xlsx begin."""


def open_table(
    path: str | os.PathLike[str], headers: Headers, finder: Finder, encoding: str | None, sheet: str | None
) -> tuple[Table, Header]:
    """The schedule and its header."""
    name, tables = named_path(path).name, read_tables(path, headers, encoding, sheet)
    for table in tables:
        mend_misread(table)
    found = [(table, header) for table in tables if (header := find_header(table, headers) or _ours(table, headers))]
    found = [each for each in found if each[0].name not in OWN_SUMMARIES] or found
    found = [(table, header) for table, header in found if headers.score(header.row) > 1] or found[:1]
    if not found:
        raise _unknown_header(name, tables, headers, finder)
    if len(found) > 1:
        names = listing((quote(table.name) for table, _ in found), 6)
        raise CastwayError(
            say(
                "{path} has several schedules: set the option Sheet (--sheet) to one of {names}.",
                path=name,
                names=names,
            )
        )
    table = found[0][0]
    table.others = [t.name for t in tables if t is not table and t.rows and t.name not in OWN_SUMMARIES]
    if table.others:
        table.notes.append(say("Sheets that were not read: {names}", names=listing(map(quote, table.others))))
    return found[0]


def read_tables(path: str | os.PathLike[str], headers: Headers, encoding: str | None, sheet: str | None) -> list[Table]:
    """The visible sheets, or the one that is wanted. The file's content decides its format."""
    file = named_path(path)
    data, name, suffix = _read(file), file.name, file.suffix.lower()
    if data.startswith(_COMPOUND_FILE):
        is_encrypted = "EncryptedPackage".encode("utf-16-le") in data or suffix == ".xlsx"
        raise protected(name) if is_encrypted and "Workbook".encode("utf-16-le") not in data else other_format(name)
    if data.startswith((b"PK\3\4", b"PK\5\6")):
        package = Package(data, name)
        if "encrypted-package" in package:
            raise protected(name)
        return _sheets(OpenWorkbook(package) if CONTENT in package else Workbook(package), sheet)
    if suffix in (".xls", ".xlsb") or data[:200].lstrip().startswith((b"<?xml", b"<html")):
        raise other_format(name)
    if suffix in (".xlsx", ".xlsm", ".ods"):
        raise damaged(name)
    return [read_csv(data, name, encoding, headers.score)]


def _ours(table: Table, headers: Headers) -> Header | None:
    """An export needs no other key than its memory."""
    places = (place for place, row in enumerate(table.rows[:SEARCHED_ROWS]) if MEMORY in row.cells.values())
    return next((header_at(table, place, headers) for place in places), None)


def _unknown_header(name: str, tables: list[Table], headers: Headers, finder: Finder) -> UnknownHeader:
    """Where a column holds the model's serials or marks, the text above it is the header to map."""
    for key in KEYS:
        for table in tables:
            rows = table.rows[: 2 * SEARCHED_ROWS]
            for place, row in enumerate(rows):
                for index in (index for index, cell in row.cells.items() if finder.find(key, str(cell))):
                    if header := _header_above(rows[:place], index):
                        text = " ".join(str(header.cells[index]).split())
                        cause = say(
                            "{path} has no header that names the pieces, but the column {header} seems to: "
                            "set the option Columns, as in {example}",
                            path=name,
                            header=quote(text),
                            example=f'--column "{text[:200]}={key.name}"',
                        )
                        return UnknownHeader(cause, _unknown(header, headers) | {text: key.name})
    cause = say(
        "{path} has no header with GlobalId, SerialNumber, a location number or PieceMark: "
        'name one with the option Columns, as in --column "HEADER=SerialNumber"',
        path=name,
    )
    rows = [row for table in tables for row in table.rows[:SEARCHED_ROWS]]
    return UnknownHeader(cause, _unknown(max(rows, key=_words_in), headers) if rows else {})


def _header_above(rows: list[Row], index: int) -> Row | None:
    """The rows just above may be those of pieces that the model lacks."""
    return max((row for row in reversed(rows) if isinstance(row.cells.get(index), str)), key=_words_in, default=None)


def _words_in(row: Row) -> int:
    return sum(isinstance(cell, str) and not any(map(str.isdigit, cell)) for cell in row.cells.values())


def _unknown(header: Row, headers: Headers) -> dict[str, str]:
    cells = (cell for _, cell in sorted(header.cells.items()) if isinstance(cell, str) and not headers.meaning(cell))
    return {" ".join(cell.split()): headers.mapped(cell) or "" for cell in cells}


def _sheets(workbook: Workbook | OpenWorkbook, wanted: str | None) -> list[Table]:
    if wanted is None:
        return [workbook.table(name) for name in workbook.visible]
    for name in workbook.names:
        if name.strip().casefold() == wanted.strip().casefold():
            return [workbook.table(name)]
    choices = listing(map(quote, workbook.names), 10)
    raise CastwayError(say("{text} is not one of {choices}", text=quote(wanted), choices=choices))


def _read(file: Path) -> bytes:
    name = str(file)
    with reading(file):
        size = file.stat().st_size
        with file.open("rb") as stream:
            # A pipe has no size, so the limit is also kept while reading.
            data = stream.read(size + 1 if size else MAX_FILE_SIZE + 1) if size <= MAX_FILE_SIZE else b""
    if max(size, len(data)) > MAX_FILE_SIZE:
        raise CastwayError(
            say("{path} is larger than the limit of {limit} MB.", path=name, limit=MAX_FILE_SIZE // 10**6)
        )
    if not data.strip():
        raise CastwayError(say("{path} is empty.", path=name))
    return data

"""Opening a file, and choosing the sheet that holds the schedule."""

from __future__ import annotations

import os
from pathlib import Path

from ...common.messages import CastwayError, listing, quote, say
from ...ifc.files.archive import reading
from ...ifc.files.model_file import named_path
from .csv_file import read_csv
from .headers import Headers
from .tables import MAX_FILE_SIZE, Table
from .xlsx_reader import Workbook, other_format, protected

_COMPOUND_FILE = bytes.fromhex("d0cf11e0")
"""How both an .xls and an encrypted .xlsx begin."""
_OWN_SUMMARIES = ("By mark", "Pavements")


def open_table(
    path: str | os.PathLike[str], headers: Headers, encoding: str | None, sheet: str | None
) -> tuple[Table, int]:
    """The schedule, and its header's place among its rows. The file's content decides its format."""
    file = named_path(path)
    data, name = _read(file), file.name
    if data.startswith(_COMPOUND_FILE):
        is_encrypted = "EncryptedPackage".encode("utf-16-le") in data or file.suffix.lower() == ".xlsx"
        raise protected(name) if is_encrypted and "Workbook".encode("utf-16-le") not in data else other_format(name)
    if data.startswith((b"PK\3\4", b"PK\5\6")):
        tables = _sheets(Workbook(data, name), sheet)
    elif file.suffix.lower() in (".xls", ".ods", ".xlsb") or data[:200].lstrip().startswith((b"<?xml", b"<html")):
        raise other_format(name)
    elif file.suffix.lower() in (".xlsx", ".xlsm"):
        raise CastwayError(say("{path} is damaged, or is no .xlsx workbook.", path=name))
    else:
        tables = [read_csv(data, name, encoding, headers.score)]
    found = [(table, place) for table in tables if (place := headers.find(table)) is not None]
    found = [(t, place) for t, place in found if headers.score(t.rows[place]) > 1] or found[:1]
    if not found:
        raise CastwayError(
            say("{path} has no header with GlobalId, SerialNumber, a location number or PieceMark.", path=name)
        )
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
    if unread := [quote(t.name) for t in tables if t is not table and t.rows and t.name not in _OWN_SUMMARIES]:
        table.notes.append(say("Sheets that were not read: {names}", names=listing(unread)))
    return found[0]


def _sheets(workbook: Workbook, wanted: str | None) -> list[Table]:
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

"""What an export said, kept in the last column of each row, so that an import can tell what someone has edited.

A cell is `cw1:` and then, deflated and in Base64, the JSON of `[GlobalId, {header: value in SI}]`. That hides it from
a spreadsheet's search and replace, and its checksum gives damage away. It names its element and its columns, and so
depends on neither's place.
"""

from __future__ import annotations

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Mapping
from typing import NamedTuple

from ...psets.fields import Field, Kind
from ...psets.values import Document, Value
from .tables import MAX_CELL_LENGTH, Cell, Row, Unquoted

MEMORY = "CastwayMemory"
"""The column's header."""

_PREFIX = "cw1:"
_MAX_UNPACKED = 2_000_000
_ENCODER = json.JSONEncoder(separators=(",", ":"))


class Said(NamedTuple):
    """What an export said in one row."""

    global_id: str
    values: dict[str, Value]

    def of(self, field: Field) -> Value | None:
        value = self.values.get(field.key)
        return Document(*value[:3]) if field.kind is Kind.DOCUMENT and isinstance(value, tuple) else value


LOST = Said("", {})
"""For a row whose memory is missing or damaged. It can fill in values, and all else is a conflict."""


def remember(global_id: str, values: Mapping[Field, Value]) -> str:
    """A row's cell. Where that would be too long for a spreadsheet, the longest values are left out."""
    kept = {field.key: value for field, value in values.items()}
    while True:
        # A small window is much quicker to set up, and a row is short.
        packer = zlib.compressobj(6, zlib.DEFLATED, 11, 4)
        packed = packer.compress(_ENCODER.encode([global_id, kept]).encode()) + packer.flush()
        cell = _PREFIX + b64encode(packed).decode().rstrip("=")
        if len(cell) <= MAX_CELL_LENGTH or not kept:
            return cell
        del kept[max(kept, key=lambda key: len(str(kept[key])))]


def recall(cell: Cell | None) -> Said | None:
    if not isinstance(cell, str) or not cell.startswith(_PREFIX):
        return None
    try:
        unpacker = zlib.decompressobj()
        text = unpacker.decompress(b64decode(cell[len(_PREFIX) :] + "=="), _MAX_UNPACKED)
        global_id, values = json.loads(text, parse_int=float)
        for key, value in values.items():
            if type(value) is list and all(isinstance(part, str | None) for part in value):
                values[key] = tuple(value)
            elif not isinstance(value, str | float | bool):
                return None
    except (ValueError, TypeError, AttributeError, RecursionError, zlib.error):
        return None
    return Said(global_id, values) if unpacker.eof and isinstance(global_id, str) else None


def memory_column(header: Row, rows: list[Row]) -> int | None:
    """By its header, or else by its cells, since someone may have put all headers into their own words."""
    for index, cell in header.cells.items():
        if cell == MEMORY:
            return index
    cells = (item for row in rows[:20] for item in row.cells.items())
    return next((index for index, cell in cells if recall(cell)), None)


def recall_rows(rows: list[Row], index: int, key: tuple[int, Field] | None, by_id: bool) -> dict[int, Said]:
    """Each row's memory by its number, or nothing where the column is empty.

    A sort that left the column out has parted the rows from their cells. The column `key` brings them together again.
    """
    if not any(index in row.cells for row in rows):
        return {}
    own = {row.number: recall(row.cells.get(index)) for row in rows}
    if key is None:
        return {number: said or LOST for number, said in own.items()}

    def name(said: Said) -> str:
        return said.global_id if by_id else str(said.of(key[1]) or "").strip()

    named: dict[str, list[Said]] = {}
    for each in filter(None, own.values()):
        named.setdefault(name(each), []).append(each)
    found = {}
    for row in rows:
        said, cell = own[row.number], row.cells.get(key[0], "")
        text = cell.original if isinstance(cell, Unquoted) and cell.original in named else str(cell)
        others = named.get(text, [])
        if said is None or (name(said) != text and (others or by_id)):
            said = others[0] if len(others) == 1 else LOST
        found[row.number] = said
    return found

"""The zip archive of an .xlsx or .ods workbook, read within the limits."""

from __future__ import annotations

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import ParseError

from ...common.messages import CastwayError, say
from .tables import MAX_UNPACKED_SIZE, check_size

_CHUNK = 2**20
_ROW = re.compile(rb"row[\s>/]")
_CELL = re.compile(rb"<(?:[\w.-]{1,20}:)?(?:c|table-cell)[\s>/]")
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, NotImplementedError, ParseError, LookupError,
    ValueError, OverflowError,
)  # fmt: skip


class Package:
    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        with self.reading():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            members = self._archive.infolist()
        self._members = {member.filename.replace("\\", "/").casefold(): member for member in members}
        if sum(member.file_size for member in members) > MAX_UNPACKED_SIZE:
            limit = MAX_UNPACKED_SIZE // 10**6
            raise CastwayError(say("{path} unpacks to more than the limit of {limit} MB.", path=name, limit=limit))
        if any(member.flag_bits & 1 for member in members):
            raise protected(name)
        if self._members.keys() & {"xl/workbook.bin", "index/document.iwa"}:
            raise other_format(name)

    def __contains__(self, path: str) -> bool:
        return path.casefold() in self._members

    def part(self, path: str, is_sheet: bool = False) -> bytes:
        """A parser holds a whole row in memory, so a sheet with one that is far too wide is refused on the way."""
        chunks, in_row = [], 0
        with self._archive.open(self._members[path.casefold()]) as stream:
            while chunk := stream.read(_CHUNK):
                chunks.append(chunk)
                if is_sheet:
                    in_row = 0 if _ROW.search(chunk) else in_row + len(_CELL.findall(chunk))
                    check_size(in_row, 0, self.name)
        data = b"".join(chunks)
        # No spreadsheet declares entities, and they could unfold far beyond the limit. UTF-16 would hide them.
        if b"<!DOCTYPE" in data or b"\0" in data:
            raise ValueError(path)
        return data

    @contextmanager
    def reading(self) -> Iterator[None]:
        try:
            yield
        except CastwayError:
            raise
        except _DAMAGE as error:
            raise damaged(self.name) from error


def damaged(name: str) -> CastwayError:
    return CastwayError(say("{path} is damaged, or is no .xlsx or .ods workbook.", path=name))


def protected(name: str) -> CastwayError:
    return CastwayError(say("{path} is protected by a password: save a copy without one.", path=name))


def other_format(name: str) -> CastwayError:
    return CastwayError(say("{path} is in a format such as .xls: save it as .xlsx, .ods or CSV.", path=name))

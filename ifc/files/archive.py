"""The bytes of a model on disk, plain or in a zip archive."""

from __future__ import annotations

import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ...common.messages import CastwayError, listing, say

SIZE_LIMIT = 2_000_000_000
"""The most bytes that a model may have, unpacked. IfcOpenShell counts the text that it is given in 32 bits."""
SHEETS = (".csv", ".fods", ".ods", ".tsv", ".xls", ".xlsb", ".xlsm", ".xlsx")


@dataclass(frozen=True)
class Archive:
    """The name of the model inside an archive, and the files that travel with it."""

    model_name: str
    attachments: tuple[tuple[str, bytes], ...] = ()


def read_model(path: Path) -> tuple[bytes, Archive | None, int]:
    """With the checksum of the file on disk. Archives are known by their content, whatever their extension."""
    name = str(path)
    with reading(path):
        _check_size(path.stat().st_size, name)
        if not path.is_file():
            raise CastwayError(say("{path} is not an IFC file.", path=name))
        stored = path.read_bytes()
        data, archive = _unpacked(stored, name) if stored.startswith(b"PK") else (stored, None)
    if not data:
        raise CastwayError(say("{path} is empty.", path=name))
    return data, archive, zlib.crc32(stored)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Whatever keeps the block from reading the file becomes a `CastwayError`."""
    name = str(path)
    try:
        if path.is_dir():
            raise CastwayError(say("{path} is a folder, not a file.", path=name))
        yield
    except FileNotFoundError as error:
        raise CastwayError(say("{path} does not exist.", path=name)) from error
    except OSError as error:
        if isinstance(error, PermissionError) and path.suffix.lower() in SHEETS and os.access(path, os.R_OK):
            raise CastwayError(open_elsewhere(name)) from error
        raise CastwayError(say("Cannot read {path}: {cause}.", path=name, cause=error.strerror or error)) from error


def open_elsewhere(name: str) -> str:
    return say("{path} is open in Excel or another program: close it there, and try again.", path=name)


def write_archive(path: Path, model: bytes, archive: Archive) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, data in ((archive.model_name, model), *archive.attachments):
            packed.writestr(name, data)


def _check_size(size: int, name: str) -> None:
    if size > SIZE_LIMIT:
        raise CastwayError(say("{path} holds more than the limit of {limit} GB.", path=name, limit=SIZE_LIMIT // 10**9))


def _unpacked(stored: bytes, name: str) -> tuple[bytes, Archive]:
    try:
        with zipfile.ZipFile(io.BytesIO(stored)) as packed:
            members = [m for m in packed.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX/")]
            _check_size(sum(member.file_size for member in members), name)
            models = [member for member in members if member.filename.lower().endswith(".ifc")]
            if not models:
                raise CastwayError(say("The archive {path} holds no .ifc file.", path=name))
            if len(models) > 1:
                names = listing(member.filename for member in models)
                raise CastwayError(say("The archive {path} holds several models: {names}.", path=name, names=names))
            if any(member.flag_bits & 1 for member in members):
                raise CastwayError(say("The archive {path} is protected by a password.", path=name))

            def read(member: zipfile.ZipInfo) -> bytes:
                # A size, so that no more is unpacked than the archive has declared.
                with packed.open(member) as stream:
                    return stream.read(member.file_size + 1)

            others = tuple((member.filename, read(member)) for member in members if member is not models[0])
            return read(models[0]), Archive(models[0].filename, others)
    except NotImplementedError as error:
        raise CastwayError(say("Cannot read {path}: {cause}.", path=name, cause=error)) from error
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError) as error:
        if isinstance(error, CastwayError):
            raise
        raise CastwayError(say("The archive {path} is truncated or damaged.", path=name)) from error

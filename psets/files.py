"""Opening and saving IFC files."""

from __future__ import annotations

import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import ifcopenshell

from .messages import CastwayError, say


@dataclass
class Source:
    """An open model, what a person should know about how it was read, and why it must not be saved, if so."""

    file: ifcopenshell.file
    path: Path | None = None
    notices: tuple[str, ...] = ()
    refusal: str | None = None


def open_file(path: str | os.PathLike[str]) -> Source:
    path = Path(path)
    try:
        text = path.read_bytes().decode("utf-8-sig", "replace")
    except OSError as error:
        raise CastwayError(say("Cannot read {path}: {cause}.", path=str(path), cause=error.strerror)) from error
    if "ISO-10303-21" not in text[:1000]:
        raise CastwayError(say("{path} is not an IFC file.", path=str(path)))
    if "END-ISO-10303-21" not in text[-1000:]:
        raise CastwayError(say("{path} is truncated: the end of the file is missing.", path=str(path)))
    text, early = re.subn(r"'IFC4X3_RC\d'", "'IFC4X3_ADD2'", text, count=1)
    file = ifcopenshell.file.from_string(text)
    if hasattr(file, "post_init"):
        file.post_init()
    file.history, file.future, file.transaction = [], [], None
    notice = say("This file uses a pre-release schema, and cannot be saved.")
    return Source(file, path, (notice,), notice) if early else Source(file, path)


def save_file(source: Source, path: str | os.PathLike[str]) -> None:
    if source.refusal:
        raise CastwayError(source.refusal)
    with replacing(path) as temporary:
        temporary.write_bytes(source.file.to_string().encode())


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary file that replaces `path` in one step once the block has succeeded."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
    try:
        try:
            yield temporary
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise CastwayError(say("Cannot write {path}: {cause}.", path=str(path), cause=error.strerror)) from error

"""The files that requirements come from, in the form in which a project keeps them."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from ...common.messages import CastwayError, quote, say
from ...ifc.files.model_file import open_file
from .ids_text import decode_ids, parse_ids
from .specifications import Specification
from .templates import SetTemplate, template_specifications, templates_in

LARGEST = 10_000_000
"""In bytes."""


@dataclass(frozen=True)
class Document:
    name: str
    """Its file's name, without the folder."""
    ids: str = ""
    """The XML of an IDS."""
    templates: tuple[SetTemplate, ...] = ()

    def specifications(self, schema: str) -> tuple[Specification, ...]:
        return parse_ids(self.ids).specifications if self.ids else template_specifications(self.templates, schema)


def read_document(path: str | os.PathLike[str], *, ids_only: bool = False) -> Document:
    """An IDS or a file of templates, told apart by what it holds."""
    name = os.fspath(path)
    try:
        data = _bytes_of(Path(name))
        file_name = Path(name).name.encode(errors="replace").decode()
        if b"ISO-10303-21" in data[:200] and not data.lstrip().startswith(b"<"):
            if ids_only:
                raise CastwayError(say("It is an IFC file, and no IDS"))
            return Document(file_name, templates=templates_in(open_file(name).file))
        if b"<" not in data[:200]:
            raise CastwayError(say("It is no IDS") if ids_only else say("It is neither an IDS nor an IFC file"))
        parse_ids(text := decode_ids(data))
    except CastwayError as error:
        raise CastwayError(say("Cannot read {name}: {cause}", name=quote(name, 200), cause=error.message)) from None
    return Document(file_name, text)


def _bytes_of(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise CastwayError(say("It is no file") if path.exists() else say("There is no such file"))
        with path.open("rb") as stream:
            data = stream.read(LARGEST + 1)
    except (OSError, ValueError) as error:
        raise (
            error if isinstance(error, CastwayError) else CastwayError(getattr(error, "strerror", None) or str(error))
        ) from None
    if len(data) > LARGEST:
        raise CastwayError(say("It is larger than {count} MB", count=LARGEST // 10**6))
    if not data.strip():
        raise CastwayError(say("It is empty"))
    return data

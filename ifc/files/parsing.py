"""From plain IFC text to an IfcOpenShell file, making up for what that library drops on the way."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import ifcopenshell

from ...common.messages import CastwayError, quote, say
from ..entities import existing, highest_id
from . import drafts
from .bundles import BUNDLE, unbundled
from .history import own_history
from .records import Losses, fit, has_extreme_number, is_hazardous, names_in, split
from .spelling import Spelling, fragile, sections
from .step_text import Text

_BLANK_HEADER = {"FILE_DESCRIPTION": "((''),'2;1')", "FILE_NAME": "('','',(''),(''),'','','')"}
_HARMLESS = re.compile(r"non-unique GlobalId|Requested type .* at index 0|Type held at index 0")
"""Log entries about GlobalIds that are repeated or no text. The entities are read as they are."""
_LARGE = 2_000_000


def parse(text: Text, name: str) -> tuple[ifcopenshell.file, Spelling, Losses]:
    stated, schema = _schema(text, name)
    losses = Losses(lines=text.broken_lines)
    spelling = Spelling(None if stated.upper() == schema else stated)
    records, names = text.records, names_in(text.records)
    if BUNDLE in names:
        records, spelling.bundles = unbundled(records)
        names = names_in(records)
    if spelling.schema and schema == drafts.LATEST:
        records = drafts.convert(records, losses)
        names = names_in(records)
    entries = {**_BLANK_HEADER, **{key: values for key, values in text.header if _is_standard(key, values)}}
    header = _header([*entries.items(), ("FILE_SCHEMA", f"(('{schema}'))")])

    own_text = fragile(records)
    is_unfit = is_hazardous(records, names, schema) or any(map(has_extreme_number, own_text.values()))
    file, complaints = (None, []) if is_unfit else _load(header, records)
    if file is None or complaints:
        # Only now is each record looked at, so that sound files cost little.
        del file
        records, extreme = fit(records, schema, losses, stand_ins=may_be_draft(spelling, schema))
        own_text = fragile(records) | extreme
        file, losses.complaints = _load(header, records)
    if file is None:
        raise CastwayError(say("Cannot read {path}: {cause}.", path=name, cause=quote(losses.complaints[0], 200)))

    for number, own in own_text.items():
        with suppress(RuntimeError):
            spelling.records[number] = f"{file.by_id(number).to_string()};", own
    for _, parts in spelling.bundles:
        parts.update((part.id(), f"{part.to_string()};") for part in existing(file, list(parts)))
    absent = [entry for entry in _BLANK_HEADER.items() if entry[0] not in dict(text.header)]
    spelling.header, spelling.highest = (_header_as_written(header), _header(absent + text.header)), highest_id(file)
    return file, spelling, losses


def may_be_draft(spelling: Spelling, schema: str) -> bool:
    """Exporters went on writing the records of the drafts under the header of the released IFC 4.3."""
    return spelling.schema is not None or schema == drafts.LATEST


def _schema(text: Text, name: str) -> tuple[str, str]:
    """The schema that the header states, and the one in which the file is read."""
    stated = re.search(r"'([^']*)'", dict(text.header).get("FILE_SCHEMA", ""))
    if stated is None:
        raise CastwayError(say("The header of {path} is damaged, or names no schema.", path=name))
    schema = drafts.released_schema(stated[1])
    if schema is None:
        raise CastwayError(
            say("{path} has the schema {schema}, not IFC2X3, IFC4 or IFC4X3.", path=name, schema=quote(stated[1]))
        )
    return stated[1], schema


def _is_standard(key: str, values: str) -> bool:
    """Whether a header entry is fit for IfcOpenShell, which refuses a whole file for a header that is not."""
    if key not in _BLANK_HEADER:
        return False
    string = r"(?:'[^']*+')++"
    patterns = {"'": rf"\$|{string}", "(": rf"\$|\(\s*(?:{string}(?:\s*,\s*{string})*+)?\s*\)"}
    found, expected = split(values), split(_BLANK_HEADER[key])
    return (
        len(found) == len(expected)
        and re.sub(r"\s", "", f"({','.join(found)})") == re.sub(r"\s", "", values)
        and all(re.fullmatch(patterns[blank[0]], value) for value, blank in zip(found, expected, strict=True))
    )


def _header(entries: list[tuple[str, str]]) -> str:
    return "\n".join(["ISO-10303-21;", "HEADER;", *(f"{key}{values};" for key, values in entries), "ENDSEC;"])


def _header_as_written(header: str) -> str:
    file, _ = _load(header, "")
    return sections(file.to_string())[0] if file is not None else ""


def _load(header: str, records: str) -> tuple[ifcopenshell.file | None, list[str]]:
    """The file, unless IfcOpenShell refuses it, and the complaints in its log."""
    ifcopenshell.get_log()  # reading the log empties it of earlier work
    try:
        file = _parsed(f"{header}\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n")
    except (ifcopenshell.Error, RuntimeError) as error:
        return None, [str(error)]
    log = ifcopenshell.get_log().splitlines()
    complaints = [re.sub(r"^(\[.*?\] *)+", "", line) for line in log if line and not _HARMLESS.search(line)]
    if hasattr(file, "post_init"):
        if not file.good():
            return None, complaints or ["syntax error"]
        # IfcOpenShell 0.9 keeps undo history by address, where a file that is gone may have left its own.
        file.post_init()
        file.history, file.future, file.transaction = [], [], None
        own_history(file)
    return file, complaints


def _parsed(text: str) -> ifcopenshell.file:
    if len(text) > _LARGE:
        # IfcOpenShell 0.9 reads a file nearly twice as fast as a string, which remains where the disk is full.
        with suppress(OSError), TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            (path := Path(folder, "model.ifc")).write_bytes(text.encode())
            return ifcopenshell.open(str(path))
    return ifcopenshell.file.from_string(text)

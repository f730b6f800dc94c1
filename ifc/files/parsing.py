"""From plain IFC text to an IfcOpenShell file and back, making up for what that library drops on the way."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import ifcopenshell

from ...common.messages import CastwayError, quote, say
from . import drafts
from .records import RECORD, Losses, fit, is_hazardous, split
from .step_text import Text

_BLANK_HEADER = {"FILE_DESCRIPTION": "((''),'2;1')", "FILE_NAME": "('','',(''),(''),'','','')"}
_HARMLESS = re.compile(r"non-unique GlobalId|Requested type .* at index 0|Type held at index 0")
"""Log entries about GlobalIds that are repeated or no text. The entities are read as they are."""
_LARGE = 2_000_000
_AS_ZEROS = str.maketrans("123456789.", "0" * 10)


@dataclass
class Spelling:
    """What the file said, where IfcOpenShell would write something else."""

    schema: str | None = None
    header: tuple[str, str] = ("", "")
    records: dict[str, str] = field(default_factory=dict)
    """The header and records as IfcOpenShell writes them while they are unedited, each with the file's own text."""


def parse(text: Text, name: str) -> tuple[ifcopenshell.file, Spelling, Losses]:
    stated, schema = _schema(text, name)
    losses = Losses(lines=text.broken_lines)
    spelling = Spelling(None if stated.upper() == schema else stated)
    records = text.records
    if spelling.schema and schema == drafts.LATEST:
        records = drafts.convert(records, losses)
    entries = {**_BLANK_HEADER, **{key: values for key, values in text.header if _is_standard(key, values)}}
    header = _header([*entries.items(), ("FILE_SCHEMA", f"(('{schema}'))")])

    own_text: dict[int, str] = {}
    file, complaints = (None, []) if is_hazardous(records, schema) else _load(header, records)
    if file is None or complaints:
        # Only now is each record looked at, so that sound files cost little.
        del file
        records, resized = fit(records, schema, losses)
        own_text = resized if spelling.schema else {}
        file, losses.complaints = _load(header, records)
    if file is None:
        raise CastwayError(say("Cannot read {path}: {cause}.", path=name, cause=quote(losses.complaints[0], 200)))

    if not losses.notices():
        if not _writes_exactly():
            own_text = _fragile(records) | own_text
        spelling.records = {f"{file.by_id(number).to_string()};": own for number, own in own_text.items()}
        absent = [entry for entry in _BLANK_HEADER.items() if entry[0] not in dict(text.header)]
        spelling.header = (_header_as_written(header), _header(absent + text.header))
    return file, spelling, losses


def written(file: ifcopenshell.file, spelling: Spelling) -> str:
    """The file's text, in which whatever is unedited says what it said when it was read."""
    header, records = _sections(file.to_string())
    if header == spelling.header[0]:
        header = spelling.header[1]
    elif spelling.schema:
        header = header.replace(f"(('{file.schema_identifier}'));", f"(('{spelling.schema}'));")
    if spelling.records:
        records = "\n".join(spelling.records.get(line, line) for line in records.split("\n"))
    return f"{header}\nDATA;{records}"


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


def _sections(text: str) -> tuple[str, str]:
    header, _, records = text.partition("\nDATA;")
    return header, records


def _header_as_written(header: str) -> str:
    file, _ = _load(header, "")
    return _sections(file.to_string())[0] if file is not None else ""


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
    return file, complaints


def _parsed(text: str) -> ifcopenshell.file:
    if len(text) > _LARGE:
        # IfcOpenShell 0.9 reads a file nearly twice as fast as a string, which remains where the disk is full.
        with suppress(OSError), TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            (path := Path(folder, "model.ifc")).write_bytes(text.encode())
            return ifcopenshell.open(str(path))
    return ifcopenshell.file.from_string(text)


def _fragile(records: str) -> dict[int, str]:
    """The records that IfcOpenShell 0.8 would not write as they stand.

    It keeps 15 digits of a real and 32 bits of an integer, and mangles extreme exponents and unknown booleans.
    """
    # With all digits alike the patterns start with plain text, which is found ten times as fast.
    zeros = records.translate(_AS_ZEROS)
    places = [found.start() for found in (*re.finditer(r"\.U\.", records), *re.finditer("[Ee][-+]?000", zeros))]
    for found in re.finditer("0000000000+", zeros):
        digits = records[found.start() : found.end()]
        if len(digits.replace(".", "").strip("0")) > 15 if "." in digits else len(digits) > 10 or int(digits) >= 2**31:
            places.append(found.start())
    places.sort(reverse=True)
    fragile = {}
    for record in RECORD.finditer(records):
        if not places:
            break
        while places and places[-1] < record.end():
            fragile[int(record[1])] = record[0]
            places.pop()
    return fragile


@cache
def _writes_exactly() -> bool:
    file = ifcopenshell.file()
    file.create_entity("IfcCartesianPoint", (0.1 + 0.2, 0.0))
    return repr(0.1 + 0.2) in file.to_string()

"""What a file said, where IfcOpenShell would write something else although nobody has edited it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache

import ifcopenshell

from .bundles import Bundle
from .records import RECORD, Record

_AS_ZEROS = str.maketrans("123456789.", "0" * 10)
_AS_WHOLE_NUMBERS = str.maketrans("123456789(+- \t\r\n", "0" * 9 + "," * 7)


@dataclass
class Spelling:
    schema: str | None = None
    header: tuple[str, str] = ("", "")
    records: dict[int, tuple[str, str]] = field(default_factory=dict)
    """The header and records as IfcOpenShell writes them while they are unedited, each with the file's own text."""
    bundles: list[Bundle] = field(default_factory=list)
    highest: int = 0
    """The highest id that was read."""

    def header_of(self, text: str, schema: str) -> str:
        """The header of IfcOpenShell's text in the file's own words, naming that schema."""
        header = sections(text)[0]
        header = self.header[1] if header == self.header[0] else header
        return re.sub(r"(?m)^(FILE_SCHEMA\s*\(\s*\(\s*')[^']*", rf"\g<1>{schema}", header) if self.schema else header

    def records_of(self, text: str) -> str:
        """All that follows `DATA;` in IfcOpenShell's text, with the file's own for each value that is unedited."""
        copies = Copies(self.records.values())

        def restored(found: re.Match[str]) -> str:
            if (number := int(found[1])) not in self.records:
                return copies.restored(found[0]) if number > self.highest else found[0]
            before, own = self.records[number]
            return own if found[0] == before else _merged(number, own, before, found[0])

        return RECORD.sub(restored, sections(text)[1]) if self.records else sections(text)[1]


class Copies:
    """Unsharing a set copies its properties from memory. A copy gets the text of its original."""

    def __init__(self, records: Iterable[tuple[str, str]]) -> None:
        """Each as IfcOpenShell writes it, and as the file has it."""
        self._own: dict[str, set[str]] = {}
        for before, own in records:
            # 0.8.1 reads an unknown boolean as false, which a new property may well say in earnest.
            if self.takes(before) and ".U." not in own:
                self._own.setdefault(before.partition("=")[2], set()).add(Record.parse(own).text(0).partition("=")[2])

    @staticmethod
    def takes(record: str) -> bool:
        name = record[:50].partition("=")[2].partition("(")[0]
        return name.startswith("IFCQUANTITY") or (name.startswith("IFCPROPERTY") and name.endswith("VALUE"))

    def restored(self, record: str) -> str:
        number, _, content = record.partition("=")
        own = self._own.get(content, ())
        return f"{number}={next(iter(own))}" if len(own) == 1 else record


def sections(text: str) -> tuple[str, str]:
    header, _, records = text.partition("\nDATA;")
    return header, records


def fragile(records: str) -> dict[int, str]:
    """The records that this IfcOpenShell would not write as they stand.

    Depending on its version it keeps 15 digits of a real and 32 bits of an integer, and mangles extreme exponents and
    unknown booleans.
    """
    places = sorted(_fragile_places(records), reverse=True)
    found = {}
    for record in RECORD.finditer(records):
        if not places:
            break
        while places and places[-1] < record.end():
            found[int(record[1])] = record[0]
            places.pop()
    return found


def _fragile_places(records: str) -> Iterator[int]:
    # With all digits alike the patterns start with plain text, which is found ten times as fast.
    largest = 2**63 if _keeps("IFCINTEGER(4006381333931)") else 2**31
    for found in re.finditer(f",{'0' * len(str(largest))}+(?![0.])", records.translate(_AS_WHOLE_NUMBERS)):
        if len(found[0]) > 20 or int(records[found.start() + 1 : found.end()]) >= largest:
            yield found.end()
    if not _keeps("IFCBOOLEAN(.U.)"):
        yield from (found.start() for found in re.finditer(r"\.U\.", records))
    has_all_digits = _keeps("IFCREAL(0.30000000000000004)")
    if has_all_digits and _keeps("IFCREAL(5.E-324)"):
        return
    zeros = records.translate(_AS_ZEROS)
    yield from (found.start() for found in re.finditer("[Ee][-+]?000", zeros))
    for found in () if has_all_digits else re.finditer("0" * 16 + "+", zeros):
        if len(records[found.start() : found.end()].replace(".", "").strip("0")) > 15:
            yield found.start()


@cache
def _keeps(value: str) -> bool:
    blank = ifcopenshell.file(schema="IFC4").to_string()
    text = blank.replace("DATA;", f"DATA;#1=IFCPROPERTYSINGLEVALUE('a',$,{value},$);")
    return value in ifcopenshell.file.from_string(text).to_string()


def _merged(number: int, *texts: str) -> str:
    own, before, now = map(Record.parse, texts)
    if now.name != before.name or len(own.values) != len(now.values):
        return texts[-1]
    triples = zip(own.values, before.values, now.values, strict=True)
    return Record(now.name, [kept if old == new else new for kept, old, new in triples]).text(number)

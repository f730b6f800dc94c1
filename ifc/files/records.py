"""Records of an IFC file as text, and fitting them to a schema with an account of what that costs."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...common.messages import listing, say
from ...common.progress import track
from ..declarations import Attribute, Class, entity_class, value_type

RECORD = re.compile(r"#(\d+)\s*=\s*(\w+)\s*((?:[^';]++|'[^']*+')*+);")
"""One record of text that `step_text` has made plain: its id, its class, and its attributes in brackets."""

_STRING = r"'[^']*+'"
_BRACKETS = rf"\((?:[^'()]++|{_STRING})*+\)"
for _ in range(3):
    _BRACKETS = rf"\((?:[^'()]++|{_STRING}|{_BRACKETS})*+\)"
_VALUE = re.compile(rf"(?:[^'(),]++|{_STRING}|{_BRACKETS})++")
_REFERENCE = re.compile(rf"{_STRING}|#(\d+)")
_EXTREME_NUMBER = re.compile(r"(?<![\w.\"])[\d.]++[Ee][-+]?0*[1-9]\d{2,}")
_WHOLE_NUMBER = re.compile(r"(?<![\w.+#-])([-+]?\d+)(?![\w.])")


class Record(NamedTuple):
    name: str
    values: list[str]

    @classmethod
    def of(cls, found: re.Match[str]) -> Record:
        return cls(found[2].upper(), split(found[3]))

    def text(self, number: int) -> str:
        return f"#{number}={self.name}({','.join(self.values)});"


def split(brackets: str) -> list[str]:
    """The values between a pair of brackets, each as it is written."""
    return [value for found in _VALUE.findall(brackets.strip()[1:-1]) if (value := found.strip())]


@dataclass
class Losses:
    """What the model in memory lacks, or holds otherwise than the file. Any of it forbids saving."""

    lines: list[int] = field(default_factory=list)
    entities: Counter[str] = field(default_factory=Counter)
    values: Counter[str] = field(default_factory=Counter)
    converted: Counter[str] = field(default_factory=Counter)
    missing: set[int] = field(default_factory=set)
    repeated: set[int] = field(default_factory=set)
    complaints: list[str] = field(default_factory=list)

    def notices(self) -> list[str]:
        def counted(counter: Counter[str]) -> str:
            return listing((f"{name} ({count})" for name, count in counter.most_common()), 5)

        def ids(numbers: set[int]) -> str:
            return listing(f"#{number}" for number in sorted(numbers))

        sentences = (
            (self.lines, say("Lines that are not valid IFC were left out: {at}.", at=listing(map(str, self.lines)))),
            (self.repeated, say("Ids are used twice, and only the first was read: {ids}.", ids=ids(self.repeated))),
            (self.missing, say("References to missing entities were left out: {ids}.", ids=ids(self.missing))),
            (self.entities, say("Entities that could not be read: {names}.", names=counted(self.entities))),
            (self.values, say("Values that could not be read: {names}.", names=counted(self.values))),
            (self.converted, say("Entities converted to the released schema: {names}.", names=counted(self.converted))),
            (self.complaints, say("IfcOpenShell could not read everything: {text}", text=listing(self.complaints, 1))),
        )
        return [sentence for happened, sentence in sentences if happened]


def fit(text: str, schema: str, losses: Losses) -> tuple[str, dict[int, str]]:
    """Rewrite records so that the schema can hold them, and note what is lost.

    Also gives the earlier text of each record that only gained or lost unset attributes at its end.
    """
    records: dict[int, Record] = {}
    resized: dict[int, str] = {}
    unreadable: set[int] = set()
    for found in track(RECORD.finditer(text), say("Reading the model"), text.count(";")):
        number, record = int(found[1]), Record.of(found)
        declared = entity_class(schema, record.name)
        if number in records or number in unreadable:
            losses.repeated.add(number)
        elif declared is None:
            losses.entities[record.name] += 1
            unreadable.add(number)
        else:
            if len(record.values) != len(declared.attributes):
                resized[number] = found[0]
            records[number] = Record(record.name, list(_fitted(record.values, declared, schema, losses)))
    _drop_dangling(records, unreadable, schema, losses)
    return "\n".join(record.text(number) for number, record in records.items()), resized


def names_in(text: str) -> set[str]:
    """The classes and value types that records name, in upper case."""
    return set(re.findall(r"IFC\w++(?=\s*\()", text.upper()))


def is_hazardous(text: str, schema: str) -> bool:
    """Whether records must be fitted before IfcOpenShell sees them, since 0.8 would crash or drop values unlogged.

    That is a record without attributes, a value typed by a select, and a typed list of references.
    """
    unfit = any(not entity_class(schema, name) and not value_type(schema, name) for name in names_in(text))
    return unfit or re.search(r"\(\s*\)\s*;", text) is not None


def _fitted(values: list[str], declared: Class, schema: str, losses: Losses) -> Iterator[str]:
    count = len(declared.attributes)
    if any(value != "$" for value in values[count:]):
        losses.values[declared.name] += 1
    for attribute, value in zip(declared.attributes, values + ["$"] * (count - len(values)), strict=False):
        fitted = _fitted_value(value, attribute, schema)
        if fitted is None:
            losses.values[f"{declared.name}.{attribute.name}"] += 1
        yield fitted or "$"


def _fitted_value(value: str, attribute: Attribute, schema: str) -> str | None:
    if value[0] in "$*#'":
        return value
    if value[0] == ".":
        return value.upper() if value.upper() in attribute.literals else None
    if value[0].isalpha():
        name, rest = value.split("(", 1)
        typed = value_type(schema, name.strip())
        inner = typed and _fitted_value(rest[:-1].strip(), typed, schema)
        return inner and f"{name}({inner})"
    if "'" not in value and not all(0 < abs(float(number)) < math.inf for number in _EXTREME_NUMBER.findall(value)):
        return None
    if attribute.real and "'" not in value:
        return _WHOLE_NUMBER.sub(r"\1.", value)
    if value[0] == "(":
        items = [_fitted_value(item, attribute, schema) for item in split(value)]
        return f"({','.join(filter(None, items))})" if all(items) else None
    return value


def _drop_dangling(records: dict[int, Record], unreadable: set[int], schema: str, losses: Losses) -> None:
    """Unset references to what is not there. Geometry and relationships that cannot do without it go as well."""
    users: defaultdict[int, list[int]] = defaultdict(list)
    for number, record in records.items():
        for reference in filter(None, _REFERENCE.findall(",".join(record.values))):
            users[int(reference)].append(number)
    gone = set(users) - set(records)
    losses.missing |= gone - unreadable
    while gone:
        affected = {user for number in gone for user in users.pop(number, ()) if user in records}
        gone = set()
        for number in sorted(affected):
            name, values = records[number]
            declared = entity_class(schema, name)
            assert declared is not None
            kept = [_without_dangling(value, records) for value in values]
            needed = (
                new != old and new == "$" and not attribute.optional and attribute.name != "OwnerHistory"
                for new, old, attribute in zip(kept, values, declared.attributes, strict=True)
            )
            if declared.lasting or not any(needed):
                records[number] = Record(name, kept)
            else:
                losses.entities[declared.name] += 1
                del records[number]
                gone.add(number)


def _without_dangling(value: str, records: dict[int, Record]) -> str:
    if value[0] == "#":
        return value if int(value[1:]) in records else "$"
    if value[0] == "(" and "#" in value:
        items = [kept for item in split(value) if (kept := _without_dangling(item, records)) != "$"]
        return f"({','.join(items)})" if items else "$"
    return value

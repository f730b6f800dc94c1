"""Records of an IFC file as text, and fitting them to a schema with an account of what that costs."""

from __future__ import annotations

import math
import re
from collections import ChainMap, Counter, defaultdict
from collections.abc import Container, Iterator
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
REFERENCE = re.compile(rf"{_STRING}|#(\d+)")
"""A reference with its id, or a string, which may hold what looks like one."""
_TYPED = re.compile(r"\w+\s*\((.*)\)", re.DOTALL)
_EXTREME_NUMBER = re.compile(r"(?<![\w.\"])\d++(?:\.\d*+)?+[Ee][-+]?0*[1-9]\d{2,}")
_DEFINES = "IFCRELDEFINESBYPROPERTIES"
_WHOLE_NUMBER = re.compile(r"(?<![\w.+#-])([-+]?\d+)(?![\w.])")


class Record(NamedTuple):
    name: str
    values: list[str]

    @classmethod
    def of(cls, found: re.Match[str]) -> Record:
        return cls(found[2].upper(), split(found[3]))

    @classmethod
    def parse(cls, text: str) -> Record:
        found = RECORD.match(text)
        assert found is not None
        return cls.of(found)

    def text(self, number: int) -> str:
        return f"#{number}={self.name}({','.join(self.values)});"


def split(brackets: str) -> list[str]:
    """The values between a pair of brackets, each as it is written."""
    return [value for found in _VALUE.findall(brackets.strip()[1:-1]) if (value := found.strip())]


def untyped(value: str) -> str:
    """What a value such as `IFCLABEL('a')` holds. Any other is returned as it is."""
    return typed[1].strip() if (typed := _TYPED.fullmatch(value)) else value


def is_number(value: str) -> bool:
    return value[0] in "+-0123456789"


def references_in(text: str) -> Iterator[int]:
    return (int(number) for number in REFERENCE.findall(text) if number)


@dataclass
class Losses:
    """What the model in memory lacks, or holds otherwise than the file."""

    lines: list[int] = field(default_factory=list)
    entities: Counter[str] = field(default_factory=Counter)
    values: Counter[str] = field(default_factory=Counter)
    converted: Counter[str] = field(default_factory=Counter)
    missing: set[int] = field(default_factory=set)
    repeated: set[int] = field(default_factory=set)
    complaints: list[str] = field(default_factory=list)
    stand_ins: set[int] = field(default_factory=set)
    """The ids of objects that could not be read, and are groups in memory, so that their sets count as theirs."""
    has_lost_properties: bool = False
    """Whether a set lacks one of its members, which a copy of the set would lack as well."""

    def dropped(self) -> dict[str, int]:
        """All that is lacking, by the name of its class, attribute or kind."""
        others: dict[str, int] = {
            say("lines that are not valid IFC"): len(self.lines),
            say("records whose id is used twice"): len(self.repeated),
            say("references to missing entities"): len(self.missing),
        }
        others |= Counter(self.complaints)
        return {name: count for name, count in (*(self.entities + self.values).most_common(), *others.items()) if count}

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


def fit(text: str, schema: str, losses: Losses, *, stand_ins: bool = False) -> tuple[str, dict[int, str]]:
    """Rewrite records so that the schema can hold them, and note what is lost.

    Also gives the earlier text of each record with a number beyond the range of reals, for which the nearest stands.
    """
    records: dict[int, Record] = {}
    extreme: dict[int, str] = {}
    unreadable: dict[int, Record] = {}
    for found in track(RECORD.finditer(text), say("Reading the model"), text.count(";")):
        number, record = int(found[1]), Record.of(found)
        declared = entity_class(schema, record.name)
        if number in records or number in unreadable:
            losses.repeated.add(number)
        elif declared is None:
            losses.entities[record.name] += 1
            unreadable[number] = record
        else:
            values = list(_fitted(record.values, declared, schema, losses))
            records[number] = Record(record.name, values)
            if has_extreme_number(found[3]):
                extreme[number] = records[number].text(number)
                records[number] = Record(
                    record.name, [v if "'" in v else _EXTREME_NUMBER.sub(_real, v) for v in values]
                )
    groups = _stand_ins(records, unreadable) if stand_ins else {}
    losses.stand_ins.update(groups)
    _drop_dangling(records, set(unreadable), groups, schema, losses)
    fitted = "\n".join(record.text(number) for number, record in (records | groups).items())
    return fitted, {number: own for number, own in extreme.items() if number in records and not losses.dropped()}


def has_extreme_number(record: str) -> bool:
    """Whether it has one that is too large or too small for a real. Text such as a GlobalId may look like one."""
    numbers = _EXTREME_NUMBER.finditer(re.sub(_STRING, "", record)) if _EXTREME_NUMBER.search(record) else ()
    return any(_real(found) != found[0] for found in numbers)


def _real(found: re.Match[str]) -> str:
    number = float(found[0])
    return found[0] if 0 < number < math.inf else "1.7976931348623157E308" if number else "0."


def _stand_ins(records: dict[int, Record], unreadable: dict[int, Record]) -> dict[int, Record]:
    relations = (record for record in records.values() if record.name == _DEFINES)
    owners = {number for record in relations for number in references_in(record.values[4])}.intersection(unreadable)
    named = ((number, [*unreadable[number].values, "$", "$", "$"]) for number in sorted(owners))
    return {n: Record("IFCGROUP", [values[0], "$", values[2], "$", "$"]) for n, values in named if values[0][0] == "'"}


def names_in(text: str) -> set[str]:
    """The classes and value types that records name, in upper case."""
    return set(re.findall(r"IFC\w++(?=\s*\()", text.upper()))


def is_hazardous(text: str, names: set[str], schema: str) -> bool:
    """Whether records must be fitted before IfcOpenShell sees them, since 0.8 would crash or drop values unlogged.

    That is a record without attributes, a value typed by a select, and a typed list of references.
    """
    unfit = any(not entity_class(schema, name) and not value_type(schema, name) for name in names)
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
    if attribute.real and "'" not in value:
        return _WHOLE_NUMBER.sub(r"\1.", value)
    if value[0] == "(":
        items = [_fitted_value(item, attribute, schema) for item in split(value)]
        return f"({','.join(filter(None, items))})" if all(items) else None
    return value


def _drop_dangling(
    records: dict[int, Record], unreadable: set[int], groups: dict[int, Record], schema: str, losses: Losses
) -> None:
    """Unset references to what is not there. Geometry and relationships that cannot do without it go as well."""
    users: defaultdict[int, list[int]] = defaultdict(list)
    for number, record in records.items():
        for reference in references_in(",".join(record.values)):
            users[reference].append(number)
    gone = set(users) - set(records)
    losses.missing |= gone - unreadable
    while gone:
        affected = {user for number in gone for user in users.pop(number, ()) if user in records}
        gone = set()
        for number in sorted(affected):
            name, values = records[number]
            declared = entity_class(schema, name)
            assert declared is not None
            present = ChainMap(records, groups) if name == _DEFINES else records
            kept = [_without_dangling(value, present) for value in values]
            losses.has_lost_properties |= name in ("IFCPROPERTYSET", "IFCELEMENTQUANTITY") and kept[-1] != values[-1]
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


def _without_dangling(value: str, records: Container[int]) -> str:
    if value[0] == "#":
        return value if int(value[1:]) in records else "$"
    if value[0] == "(" and "#" in value:
        items = [kept for item in split(value) if (kept := _without_dangling(item, records)) != "$"]
        return f"({','.join(items)})" if items else "$"
    return value

"""The properties that users edit, the same in every schema."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache

from ..common.messages import CastwayError, nearest, quote, say
from ..common.units import MEASURES, Quantity, Unit, find_unit, si_unit
from .coverage import COUNTED, ENTRIES, FABRICATION, GENERAL, PRODUCTION, RENAMED, SETS, STATUSES, Entry
from .standard import ENUMERATED, REFERENCE, SCHEMAS, Definition, standard


class Kind(Enum):
    TEXT = auto()
    NUMBER = auto()
    BOOLEAN = auto()
    CHOICE = auto()
    DATE = auto()
    DOCUMENT = auto()


@dataclass(frozen=True, eq=False)
class Field:
    key: str
    """What users call it: the name, after its set's name where they gave that."""
    name: str
    """The IFC4X3 name, or the older one where IFC4X3 has no such property."""
    sets: tuple[str, ...]
    """The sets that define it in some schema."""
    definition: Definition
    """The newest schema's definition. `Place.definition` is the one for a given element."""
    kind: Kind
    quantity: Quantity
    entry: Entry

    @property
    def label(self) -> str:
        return self.entry.label

    @property
    def unit(self) -> Unit:
        """The metric unit that people read it in."""
        return find_unit(self.entry.unit, self.quantity) or si_unit(self.quantity)

    @property
    def is_precast(self) -> bool:
        return any(name == PRODUCTION or (name in SETS and SETS[name].precast) for name in self.sets)

    def __repr__(self) -> str:
        return f"<Field {self.key}>"


@cache
def own_field(name: str, measure: str = "IfcLabel", label: str = "", set_name: str = PRODUCTION) -> Field:
    """A property of Castway's own that no standard defines."""
    return _field(Definition(name, measure=measure), (set_name,), Entry(label or name, "", per_piece=True))


@cache
def all_fields() -> dict[str, Field]:
    """Every covered property by its bare name, in the order of the forms."""
    definitions = {"Status": Definition("Status", ENUMERATED, "IfcLabel", STATUSES, "EPEnum_ElementStatus")}
    sets: dict[str, dict[str, None]] = {"Status": {}}
    for set_name in SETS:
        for schema in reversed(SCHEMAS):
            covered = standard(schema).get(set_name)
            for definition in covered.properties.values() if covered else ():
                if definition.name != "Status":
                    name = RENAMED.get(definition.name, definition.name)
                    definitions.setdefault(name, replace(definition, name=name))
                    sets.setdefault(name, {})[set_name] = None
    for name in COUNTED:
        definitions[name], sets[name] = Definition(name, measure="IfcInteger"), {PRODUCTION: None}
    names = [name for name in ENTRIES if name in definitions] + [name for name in definitions if name not in ENTRIES]
    return {n: _field(definitions[n], tuple(sets[n]), ENTRIES.get(n) or _plain_entry(n)) for n in names}


@cache
def find_field(text: str) -> Field:
    """The field that `LiftingStrength` or `Pset_ColumnCommon.Reference` names, in any letter case."""
    set_text, _, name = text.strip().rpartition(".")
    fields = all_fields()
    spellings = {n.casefold(): n for n in fields} | {old.casefold(): new for old, new in RENAMED.items()}
    if name.casefold() not in spellings:
        raise unknown_property(text, nearest(name, fields))
    field = fields[spellings[name.casefold()]]
    if not set_text or (field.name == "Status" and re.fullmatch(r"Pset_\w+Common|EPset_Status", set_text, re.I)):
        return field
    named = next((s for s in (*SETS, PRODUCTION) if s.casefold() == set_text.casefold()), None)
    if named == PRODUCTION and field.is_precast:
        return field
    if named is None or named not in field.sets:
        raise unknown_property(text, f"{field.sets[0]}.{field.name}" if field.sets else field.name)
    return in_set(field, named)


@cache
def in_set(field: Field, set_name: str) -> Field:
    """The field limited to one of its sets. General and Fabrication share their values, and stay together."""
    pair = (GENERAL, FABRICATION)
    sets = (set_name, *(s for s in field.sets if s in pair and set_name in pair and s != set_name))
    return field if sets == field.sets else replace(field, key=f"{set_name}.{field.name}", sets=sets)


def unknown_property(text: str, suggestion: str | None) -> CastwayError:
    if suggestion is None:
        return CastwayError(say("Unknown property {name}", name=quote(text)))
    return CastwayError(say("Unknown property {name}: did you mean {other}?", name=quote(text), other=suggestion))


def _field(definition: Definition, sets: tuple[str, ...], entry: Entry) -> Field:
    kinds = {ENUMERATED: Kind.CHOICE, REFERENCE: Kind.DOCUMENT, "IfcBoolean": Kind.BOOLEAN, "IfcDateTime": Kind.DATE}
    quantity = Quantity.NUMBER if definition.measure == "IfcInteger" else MEASURES.get(definition.measure)
    kind = kinds.get(definition.kind) or kinds.get(definition.measure) or (Kind.NUMBER if quantity else Kind.TEXT)
    return Field(definition.name, definition.name, sets, definition, kind, quantity or Quantity.NUMBER, entry)


def _plain_entry(name: str) -> Entry:
    return Entry(re.sub("(?<=[a-z])(?=[A-Z])", " ", name).capitalize(), name)

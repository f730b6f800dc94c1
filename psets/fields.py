"""The properties that users edit, the same in every schema."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache

from ..common.messages import CastwayError, nearest, quote, say
from ..common.units import MEASURES, Quantity, Unit, find_unit, si_unit
from .coverage import COUNTED, ENTRIES, FABRICATION, GENERAL, PRODUCTION, RENAMED, SETS, STATUSES, Entry
from .further import FURTHER_ENTRIES, FURTHER_SETS, NAMESAKES
from .measures import base_of
from .standard import ENUMERATED, REFERENCE, SCHEMAS, Definition, standard


class Kind(Enum):
    TEXT = auto()
    NUMBER = auto()
    BOOLEAN = auto()
    CHOICE = auto()
    DATE = auto()
    DOCUMENT = auto()


_KINDS = {
    ENUMERATED: Kind.CHOICE,
    REFERENCE: Kind.DOCUMENT,
    **dict.fromkeys(("IfcDateTime", "IfcDate"), Kind.DATE),
    **dict.fromkeys(("boolean", "logical"), Kind.BOOLEAN),
    **dict.fromkeys(("real", "number", "integer"), Kind.NUMBER),
}


@dataclass(frozen=True, eq=False)
class Field:
    key: str
    """What users call it: the name, after its set's name where they gave that."""
    name: str
    """The IFC4X3 name, or the older one where IFC4X3 has no such property.

    A property that never goes by its bare name, such as a client's, has its set's name here too.
    """
    sets: tuple[str, ...]
    """The sets that define it in some schema."""
    definition: Definition
    """The newest schema's definition. `Place.definition` is the one for a given element."""
    kind: Kind
    quantity: Quantity
    entry: Entry
    further: tuple[str, ...] = ()
    """The sets that its bare name means on classes that none of `sets` is for."""
    is_clients: bool = False
    """True for one that a project's requirements define. It has one set, and they say where it applies."""

    @property
    def label(self) -> str:
        return self.entry.label

    @property
    def unit(self) -> Unit:
        """The metric unit that people read it in."""
        return find_unit(self.entry.unit, self.quantity) or si_unit(self.quantity)

    @property
    def is_precast(self) -> bool:
        sets = () if self.is_clients else self.sets
        return any(name == PRODUCTION or (name in SETS and SETS[name].precast) for name in sets)

    def __repr__(self) -> str:
        return f"<Field {self.key}>"


@cache
def own_field(name: str, measure: str = "IfcLabel", label: str = "", set_name: str = PRODUCTION) -> Field:
    """A property of Castway's own that no standard defines."""
    return _field(Definition(name, measure=measure), (set_name,), Entry(label or name, "", per_piece=True))


@cache
def clients_field(set_name: str, definition: Definition, entry: Entry) -> Field:
    key = f"{set_name}.{definition.name}"
    return replace(_field(definition, (set_name,), entry), key=key, name=key, is_clients=True)


@cache
def all_fields() -> dict[str, Field]:
    """Every property of the precast, column and road sets by its bare name, in the order of the forms."""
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
    fields = (_field(definitions[n], tuple(sets[n]), ENTRIES.get(n) or _plain_entry(n)) for n in names)
    further = _further_definitions()
    return {field.name: replace(field, further=tuple(further.get(field.name, ()))) for field in fields}


@cache
def further_fields() -> dict[str, Field]:
    """The properties that only the further sets have, by name."""
    fields = {}
    for name, by_set in _further_definitions().items():
        if name not in all_fields():
            field = _field(next(iter(by_set.values())), tuple(by_set), FURTHER_ENTRIES.get(name) or _plain_entry(name))
            fields[name] = replace(field, key=name, name=name)
    return fields


@cache
def named_fields() -> dict[str, Field]:
    """Both kinds."""
    return all_fields() | further_fields()


@cache
def _further_definitions() -> dict[str, dict[str, Definition]]:
    """By the field's name and then the set's, as the newest schema has them."""
    found: dict[str, dict[str, Definition]] = {}
    for set_name in FURTHER_SETS:
        for covered in filter(None, (standard(schema).get(set_name) for schema in reversed(SCHEMAS))):
            for name, definition in covered.properties.items():
                if name != "Status":
                    key = f"{set_name}.{name}"
                    found.setdefault(key if key in NAMESAKES else name, {}).setdefault(set_name, definition)
    return found


@cache
def find_field(text: str) -> Field:
    """The field that `LiftingStrength` or `Pset_ColumnCommon.Reference` names, in any letter case."""
    set_text, _, name = text.strip().rpartition(".")
    fields = named_fields()
    spellings = {n.casefold(): n for n in fields} | {old.casefold(): new for old, new in RENAMED.items()}
    if whole := spellings.get(text.strip().casefold()):
        return fields[whole]
    if name.casefold() not in spellings:
        raise unknown_property(text, likely_name(name))
    field = fields[spellings[name.casefold()]]
    if not set_text or (field.name == "Status" and re.fullmatch(r"Pset_\w+Common|EPset_Status", set_text, re.I)):
        return field
    named = next((s for s in (*SETS, *FURTHER_SETS, PRODUCTION) if s.casefold() == set_text.casefold()), None)
    if named == PRODUCTION and field.is_precast:
        return field
    if named is None or named not in (*field.sets, *field.further):
        raise unknown_property(text, f"{field.sets[0]}.{field.name}" if field.sets else field.name)
    return in_set(field, named)


@cache
def in_set(field: Field, set_name: str) -> Field:
    """The field limited to one of its sets. General and Fabrication share their values, and stay together."""
    pair = (GENERAL, FABRICATION)
    sets = (set_name, *(s for s in field.sets if s in pair and set_name in pair and s != set_name))
    if sets == field.sets:
        return replace(field, further=()) if field.further else field
    entry = FURTHER_ENTRIES.get(field.name, field.entry) if set_name in FURTHER_SETS else field.entry
    return replace(field, key=f"{set_name}.{field.name}", sets=sets, further=(), entry=entry)


def likely_name(word: str, more: Iterable[str] = ()) -> str | None:
    """The property that was likely meant. One of the further sets is suggested for a near miss alone."""
    likely = nearest(word, (*named_fields(), *(more := list(more))))
    is_far = likely in further_fields() and abs(len(likely or "") - len(word)) > 2
    return (nearest(word, (*all_fields(), *more)) if is_far else None) or likely


def unknown_property(text: str, suggestion: str | None) -> CastwayError:
    if suggestion is None:
        return CastwayError(say("Unknown property {name}", name=quote(text)))
    return CastwayError(say("Unknown property {name}: did you mean {other}?", name=quote(text), other=suggestion))


def _field(definition: Definition, sets: tuple[str, ...], entry: Entry) -> Field:
    measure = definition.measure
    kind = _KINDS.get(definition.kind) or _KINDS.get(measure) or _KINDS.get(base_of(measure), Kind.TEXT)
    return Field(
        definition.name, definition.name, sets, definition, kind, MEASURES.get(measure, Quantity.NUMBER), entry
    )


def _plain_entry(name: str) -> Entry:
    return Entry(re.sub("(?<=[a-z])(?=[A-Z])", " ", name).capitalize(), name)

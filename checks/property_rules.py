"""Rules about one property, whichever element has it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date

from ..common.dates import is_stored_date
from ..common.messages import quote, say
from ..common.units import format_number
from ..project.chain import HOLD, HOLD_DATE, ON_HOLD, REJECTED, STAGE, Chain, hold_named
from ..project.project import Project
from ..psets.coverage import PRODUCTION, RENAMED
from ..psets.fields import Field, all_fields, in_set, named_fields
from ..psets.further import FURTHER_SETS
from ..psets.index import Stored
from ..psets.set_editor import Content
from ..psets.standard import ENUMERATED, SINGLE, Definition
from ..psets.values import MAX_LABEL_LENGTH
from . import rules
from .expected import Expected, likely_meant, schemas_with
from .findings import Fault, Rule
from .limits import limit_fault
from .repairs import Rewrite, breaks_range, has_foreign_unit, is_blank, is_too_long, rightly_written, values_of
from .settings import Checking

_Cause = tuple[Rule, str]


class PropertyRules:
    def __init__(self, project: Project) -> None:
        self._store = project.store
        self._checking = project.settings.get(Checking)
        self._chain = chain = project.chain
        self._knows_stages = project.settings.problem(Chain) is None
        self._own_dates = {HOLD_DATE.name, *(f.name for f in chain.date_fields.values())}
        self._own_dates.update(name for name, f in all_fields().items() if f.definition.measure == "IfcDateTime")

    def faults(self, expected: Expected, stored: Stored) -> tuple[Fault, ...]:
        definition = expected.definition(stored.name)
        if definition and expected.template and _is_sound_text(stored, definition):
            return ()
        causes = list(self._name_causes(expected, stored, definition))
        named = len(causes)
        if definition:
            causes += self._value_causes(expected, stored, definition)
        found = (stored.kind, stored.measure, *values_of(stored))
        faults = [
            Fault(rule, definition.name if definition and n >= named else stored.name, cause, found)
            for n, (rule, cause) in enumerate(causes)
        ]
        if field := self._limited(expected, _field_name(definition or stored)):
            is_broken = any(rule in (rules.POSITIVE_MEASURE, rules.UNIT_KIND) for rule, _ in causes)
            if not is_broken and (fault := limit_fault(self._store, self._checking, expected.name, field, stored)):
                faults.append(fault)
        return tuple(faults)

    def _limited(self, expected: Expected, name: str) -> Field | None:
        """The field whose limits hold. For the sets that every exporter fills, only a project's own do."""
        if expected.has_fields:
            return all_fields().get(name)
        keys = {name.casefold(), f"{expected.name}.{name}".casefold()} if self._checking.limits else set()
        is_limited = expected.name in FURTHER_SETS and keys & set(map(str.casefold, self._checking.limits))
        return in_set(field, expected.name) if is_limited and (field := named_fields().get(name)) else None

    def content(self, expected: Expected, stored: Stored) -> Content | None:
        if (definition := expected.definition(stored.name)) is None:
            return None
        return rightly_written(self._store, stored, definition, self._is_date(expected, definition))

    def rewrite(self, expected: Expected, stored: Stored) -> Rewrite | None:
        if (definition := expected.definition(stored.name)) is None:
            return None
        spellings = (definition.name.casefold(),)
        if is_blank(stored):
            return Rewrite(say("Remove the empty {name}", name=stored.name), True, spellings)
        if (content := self.content(expected, stored)) is None:
            return None
        form = definition.measure if definition.kind == SINGLE else definition.kind
        label = say("Write {name} as {form} {value}", name=definition.name, form=form, value=shown(content.raw))
        return Rewrite(label, True, spellings, content)

    def _is_date(self, expected: Expected, definition: Definition) -> bool:
        is_own = expected.name == PRODUCTION and definition.name in self._own_dates
        return is_own or definition.measure in ("IfcDateTime", "IfcDate")

    def _name_causes(self, expected: Expected, stored: Stored, definition: Definition | None) -> Iterator[_Cause]:
        if (definition and definition.name == stored.name) or not (definition or expected.template):
            return
        name, schema = quote(stored.name), self._store.schema
        is_misspelled = definition is not None and definition.name.casefold() == stored.name.strip().casefold()
        if not is_misspelled and (others := schemas_with(expected.name, stored.name)):
            values = {"name": name, "set": expected.name, "others": ", ".join(others), "schema": schema}
            if definition:
                text = say("{name} is its name in {others}. In {schema} it is {new}", new=definition.name, **values)
            else:
                text = say("{set} has {name} in {others}, but not in {schema}", **values)
            yield rules.OTHER_SCHEMA, text
            return
        likely = (
            definition.name if definition else likely_meant(stored.name, (d.name for d in expected.properties.values()))
        )
        if likely:
            text = say(
                "{set} has no property {name}: did you mean {other}?", set=expected.name, name=name, other=likely
            )
        else:
            text = say("{set} has no property {name}: a custom set is the place for it", set=expected.name, name=name)
        yield rules.PROPERTY_NAME, text

    def _value_causes(self, expected: Expected, stored: Stored, definition: Definition) -> Iterator[_Cause]:
        values = values_of(stored)
        if stored.kind != definition.kind:
            yield rules.PROPERTY_KIND, _wrong_form(expected, stored, stored.kind, definition.kind)
        elif stored.kind == SINGLE and values and definition.measure not in ("", stored.measure):
            yield rules.MEASURE_TYPE, _wrong_form(expected, stored, stored.measure or "$", definition.measure)
        if has_foreign_unit(self._store, stored, definition.measure):
            unit = self._store.file.by_id(stored.unit_id)
            found = getattr(unit, "UnitType", None) or unit.is_a()
            yield rules.UNIT_KIND, say(
                "{name} is {value} in a unit of type {found}, and should have a unit for {form}",
                name=definition.name, value=shown(stored.raw), found=found, form=definition.measure,
            )  # fmt: skip
        if definition.kind in (SINGLE, ENUMERATED):
            for value in values:
                if cause := self._value_cause(expected, stored, definition, value):
                    yield cause
                    break

    def _value_cause(self, expected: Expected, stored: Stored, definition: Definition, value: object) -> _Cause | None:
        name, measures = definition.name, (definition.measure, stored.measure or "")
        if definition.choices and value not in definition.choices:
            is_empty = stored.kind != ENUMERATED and is_blank(stored)
            return None if is_empty else (rules.ENUMERATION, _not_listed(name, value, definition.choices))
        for measure in measures:
            if breaks_range(measure, value):
                return rules.POSITIVE_MEASURE, _out_of_range(name, value, measure)
            if is_too_long(measure, value):
                return rules.LABEL_LENGTH, say(
                    "{name} is {value} with {count} characters, and IFC allows 255",
                    name=name, value=quote(value, 30), count=len(str(value)),
                )  # fmt: skip
        if self._is_date(expected, definition) and not _is_written_as(definition.measure, value):
            form = "YYYY-MM-DD" if definition.measure == "IfcDate" else "YYYY-MM-DDThh:mm:ss"
            text = say(
                "{name} is {value}, and should be a real date as {form}", name=name, value=shown(value), form=form
            )
            return rules.DATE_SYNTAX, text
        if expected.name == PRODUCTION and str(value).strip():
            if name == STAGE.name and self._knows_stages and not self._chain.lookup(value):
                return rules.UNKNOWN_STAGE, _not_listed(name, value, tuple(self._chain.ranks))
            if name == HOLD.name and not hold_named(value):
                return rules.UNKNOWN_STAGE, _not_listed(name, value, (ON_HOLD, REJECTED))
        return None


def shown(raw: object) -> str:
    """A value as the file has it."""
    if isinstance(raw, tuple):
        return ", ".join(shown(part) for part in raw[:5] if part is not None)
    if isinstance(raw, float):
        return format_number(raw, 9)
    return "$" if raw is None else quote(raw) if isinstance(raw, str) else str(raw)


def _is_sound_text(stored: Stored, definition: Definition) -> bool:
    """The quick way through serial numbers and their like, which no two pieces share."""
    is_text = type(stored.raw) is str and stored.measure in ("IfcLabel", "IfcIdentifier")
    return (
        is_text
        and len(stored.raw) <= MAX_LABEL_LENGTH
        and (stored.name, stored.kind, stored.measure) == (definition.name, definition.kind, definition.measure)
    )


def _field_name(named: Definition | Stored) -> str:
    return RENAMED.get(named.name, named.name)


def _wrong_form(expected: Expected, stored: Stored, found: str, wanted: str) -> str:
    name = f"{expected.name}.{stored.name}"
    return say(
        "{name} is {value} as {found}, and should be {form}",
        name=name,
        value=shown(stored.raw),
        found=found,
        form=wanted,
    )


def _not_listed(name: str, value: object, choices: tuple[str, ...]) -> str:
    return say(
        "{name} is {value}, and should be one of {choices}", name=name, value=shown(value), choices=", ".join(choices)
    )


def _out_of_range(name: str, value: object, measure: str) -> str:
    if measure.startswith("IfcPositive"):
        return say("{name} is {value}, and must be greater than zero", name=name, value=shown(value))
    if measure.startswith("IfcNonNegative"):
        return say("{name} is {value}, and must not be negative", name=name, value=shown(value))
    return say("{name} is {value}, and must lie between 0 and 1", name=name, value=shown(value))


def _is_written_as(measure: str, value: object) -> bool:
    """A label stands for a date in IFC2X3, and may be ISO 8601 with or without a time."""
    if measure != "IfcDate" and is_stored_date(value):
        return True
    if measure == "IfcDateTime" or not re.fullmatch(r"\d{4}-\d\d-\d\d(Z|[-+]\d\d:\d\d)?", str(value), re.A):
        return False
    try:
        date.fromisoformat(str(value)[:10])
    except ValueError:
        return False
    return True

"""Which vendor property means which standard one: the built-in table, and the project's own entries."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache, cached_property

from ...common.messages import CastwayError, not_one_of, quote, say
from ...common.units import Unit, find_unit, wrong_unit
from ...project.pieces.vocabulary import data_file
from ...project.settings import Section
from ...psets.fields import Field, Kind, find_field

ATTRIBUTES = ("Name", "Description", "ObjectType", "Tag")


@dataclass(frozen=True)
class Mapping:
    """A project's own entry."""

    set: str
    """`*` stands for any text. Empty means that `property` is an attribute, such as Name."""
    property: str
    target: str
    """The standard property, or a stage's date."""
    unit: str = ""
    """The unit of a number that has none, or `dmy` or `mdy` for dates."""
    values: str = ""
    """Replacements, as `Nieuw=NEW; Bestaand=EXISTING`."""

    def __post_init__(self) -> None:
        if not (self.property.strip() and self.target.strip()):
            raise CastwayError(say("A mapping needs a property and a target"))
        if not self.set.strip() and self.property.strip().casefold() not in map(str.casefold, ATTRIBUTES):
            raise not_one_of(self.property, ATTRIBUTES)
        # Which dates there are depends on the project's stages, and which sets on its requirements.
        if not ("." in self.target or self.target.strip().casefold().endswith("date")):
            own_source(self).unit_for(find_field(self.target))
        for pair in filter(str.strip, self.values.split(";")):
            if "=" not in pair:
                raise CastwayError(say("{text} is not of the form NAME=VALUE", text=quote(pair)))


@dataclass(frozen=True)
class Mappings(Section):
    KEY = "Mappings"
    mappings: tuple[Mapping, ...] = ()


@dataclass(frozen=True, eq=False)
class Source:
    """A place to look for one field's value."""

    target: str
    sets: tuple[str, ...]
    properties: tuple[str, ...]
    """In lower case, like `sets`."""
    vendor: str = ""
    unit: str = ""
    per_part: bool = False
    is_own: bool = False
    values: str = ""

    @cached_property
    def replacements(self) -> dict[str, str]:
        pairs = (pair.partition("=") for pair in filter(str.strip, self.values.split(";")))
        return {old.strip().casefold(): new.strip() for old, _, new in pairs}

    def covers(self, set_name: str) -> bool:
        return any(_matches(pattern, set_name.casefold()) for pattern in self.sets)

    def unit_for(self, field: Field) -> Unit | None:
        if not self.unit or (field.kind is Kind.DATE and self.unit in ("dmy", "mdy")):
            return None
        if field.kind is Kind.DATE:
            raise not_one_of(self.unit, ("dmy", "mdy"))
        if (unit := find_unit(self.unit, field.quantity)) is None:
            raise CastwayError(wrong_unit(self.unit, field.quantity))
        return unit


def own_source(mapping: Mapping) -> Source:
    sets = (mapping.set.strip().casefold(),) if mapping.set.strip() else ()
    name = mapping.property.strip().casefold()
    return Source(mapping.target, sets, (name,), unit=mapping.unit.strip(), is_own=True, values=mapping.values)


@cache
def built_in_sources() -> tuple[Source, ...]:
    return tuple(
        Source(**entry | {key: tuple(map(str.casefold, entry[key])) for key in ("sets", "properties")})
        for entry in data_file("vendors.toml")["mapping"]
    )


def _matches(pattern: str, name: str) -> bool:
    first, *rest = re.split(r"\*+", pattern)
    if not rest or not name.startswith(first):
        return name == pattern
    position = len(first)
    for part in rest[:-1]:
        if (position := name.find(part, position)) < 0:
            return False
        position += len(part)
    return name[position:].endswith(rest[-1])

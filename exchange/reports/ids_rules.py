"""The project's rules that IDS can express, as plain data."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import ifcopenshell

from ...checks import rules
from ...checks.findings import Rule
from ...checks.settings import Checking
from ...common.units import Quantity
from ...ifc.entities import lineage
from ...project.chain import STAGE
from ...project.project import Project
from ...psets.coverage import GENERAL, PRODUCTION, RENAMED, SETS
from ...psets.fields import Field, Kind, all_fields
from ...psets.places import Place, place_of, takes_precast_sets
from ...psets.standard import ENUMERATED, SCHEMAS, SINGLE, standard
from ...psets.values import MAX_LABEL_LENGTH, NOISE

Restriction = tuple[tuple[str, str], ...]
"""Facets of XML Schema, each with its value."""

_FOURTH = "(0[48]|[2468][048]|[13579][26])"
_DAY = "((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
_CLOCK = "([01][0-9]|2[0-3]):[0-5][0-9]"
_DATE = f"([0-9]{{4}}-{_DAY}|([0-9]{{2}}{_FOURTH}|{_FOURTH}00)-02-29)"
_TIME = f"T{_CLOCK}:[0-5][0-9]([.][0-9]+)?"
_ZONE = f"(Z|[+\\-]{_CLOCK})?"
DATE_TIME = _DATE + _TIME + _ZONE
_DATE_AS_LABEL = f"{_DATE}({_TIME})?{_ZONE}"
_CONVERTED = (Quantity.LENGTH, Quantity.AREA, Quantity.VOLUME, Quantity.PRESSURE, Quantity.ANGLE)
"""What every IfcTester converts to SI. Version 0.8 takes grams for SI, and none converts derived units."""


@dataclass(frozen=True)
class Demand:
    """What one property must be like."""

    set_name: str
    name: str
    measure: str | None = None
    restriction: Restriction = ()
    required: bool = False
    instructions: str = ""


class Topic(NamedTuple):
    """What the demands of one specification share."""

    rule: Rule
    subject: str
    condition: Demand | None = None


class Clause(NamedTuple):
    topic: Topic
    ifc_class: str
    demand: Demand
    field: Field


def clauses_of(project: Project) -> list[Clause]:
    """Every demand on every class that it holds for."""
    checking, schema = project.settings.get(Checking), project.store.schema
    present = {entity.is_a() for kind in ("IfcElement", "IfcElementType") for entity in project.file.by_type(kind)}
    clauses: list[Clause] = []
    for ifc_class in _classes(schema):
        places = list(_covered_places(schema, ifc_class))
        if places or ifc_class in present:
            places += _other_places(project, ifc_class)
        for field, place in places:
            for rule, demand in (*_conformance(field, place), *_plausibility(project, field, place)):
                typed = replace(demand, measure=None) if rules.MEASURE_TYPE.id in checking.off else demand
                clauses.append(Clause(Topic(rule, place.set_name), ifc_class, typed, field))
        if "IfcElement" in lineage(SCHEMAS[schema], ifc_class) and takes_precast_sets(schema, ifc_class):
            clauses += _required(project, ifc_class)
    return [clause for clause in clauses if clause.topic.rule.id not in checking.off]


@cache
def _classes(schema: str) -> list[str]:
    """IDS matches no subclasses, so each is named."""
    concrete = (e.name() for e in ifcopenshell.schema_by_name(SCHEMAS[schema]).entities() if not e.is_abstract())
    return sorted(name for name in concrete if {"IfcElement", "IfcElementType"} & set(lineage(SCHEMAS[schema], name)))


def _covered_places(schema: str, ifc_class: str) -> Iterator[tuple[Field, Place]]:
    sets = standard(schema)
    for set_name in SETS:
        covered = sets.get(set_name)
        is_layer = set_name == GENERAL and takes_precast_sets(schema, ifc_class)
        if covered and (is_layer or sets.applies(covered, ifc_class)):
            for name, definition in covered.properties.items():
                if name != "Status":
                    yield all_fields()[RENAMED.get(name, name)], Place(set_name, definition)


def _other_places(project: Project, ifc_class: str) -> Iterator[tuple[Field, Place]]:
    """The class's status, and what Castway keeps in its own set."""
    for field in dict.fromkeys((*all_fields().values(), *project.chain.date_fields.values())):
        place = place_of(field, project.store.schema, ifc_class)
        if place and (place.set_name == PRODUCTION or field.name == "Status"):
            yield field, place


def _conformance(field: Field, place: Place) -> Iterator[tuple[Rule, Demand]]:
    definition = place.definition
    if definition.kind not in (SINGLE, ENUMERATED):
        return
    measure = definition.measure

    def demand(instructions: str, *restriction: tuple[str, str]) -> Demand:
        return Demand(place.set_name, definition.name, measure, restriction, instructions=instructions)

    if definition.kind == SINGLE:
        yield rules.MEASURE_TYPE, demand(f"Write it as {measure}")
    if definition.choices:
        choices = definition.choices
        yield rules.ENUMERATION, demand(f"One of {', '.join(choices)}", *(("enumeration", word) for word in choices))
    elif field.kind is Kind.DATE:
        pattern = DATE_TIME if measure == "IfcDateTime" else _DATE_AS_LABEL
        yield rules.DATE_SYNTAX, demand("Write it as YYYY-MM-DDThh:mm:ss", ("pattern", pattern))
    elif measure in ("IfcLabel", "IfcIdentifier"):
        yield rules.LABEL_LENGTH, demand(f"At most {MAX_LABEL_LENGTH} characters", ("maxLength", str(MAX_LABEL_LENGTH)))
    elif measure.startswith("IfcPositive"):
        yield rules.POSITIVE_MEASURE, demand("Greater than zero", ("minExclusive", "0"))
    elif measure.startswith("IfcNonNegative"):
        yield rules.POSITIVE_MEASURE, demand("Not negative", ("minInclusive", "0"))


def _plausibility(project: Project, field: Field, place: Place) -> Iterator[tuple[Rule, Demand]]:
    set_name = field.sets[0] if place.set_name == PRODUCTION else place.set_name
    limits = project.settings.get(Checking).range_of(set_name, field.name)
    if limits is None or (field.quantity.has_dimension and field.quantity not in _CONVERTED):
        return
    ends: defaultdict[Rule, list[tuple[str, str, str]]] = defaultdict(list)
    for facet, words, sign, limit in (
        ("minInclusive", "at least", -1, limits[0]),
        ("maxInclusive", "at most", 1, limits[1]),
    ):
        if math.isfinite(limit):
            rule = rules.CROSSFALL if field.name == "StructuralSlope" and sign < 0 else rules.IMPLAUSIBLE
            # The same allowance as in the check, for a value on a limit that was rounded or converted.
            bound = f"{limit + sign * abs(limit) * NOISE:.12g}"
            ends[rule].append((facet, bound, f"{words} {project.store.show(field, limit)}"))
    for rule, found in ends.items():
        restriction = tuple((facet, bound) for facet, bound, _ in found)
        instructions = f"Expected: {' and '.join(words for _, _, words in found)}"
        yield (
            rule,
            Demand(place.set_name, place.definition.name, place.definition.measure, restriction, False, instructions),
        )


def _required(project: Project, ifc_class: str) -> Iterator[Clause]:
    """IDS knows no "or", so each sign that a piece has reached a stage makes a specification of its own."""
    checking, chain, schema = project.settings.get(Checking), project.chain, project.store.schema
    for rank, stage in enumerate(chain.stages):
        dated = place_of(stage.date, schema, ifc_class, True)
        words = tuple(("enumeration", word) for word in dict.fromkeys((stage.key, stage.name)))
        signs = [(f"stage {stage.name}", Demand(PRODUCTION, STAGE.name, "IfcLabel", words))]
        if dated:
            signs.append((f"with {dated.definition.name}", Demand(dated.set_name, dated.definition.name)))
        for name in checking.required_at(chain, rank):
            field = project.field(name)
            place = place_of(field, schema, ifc_class, True)
            if place and field.kind is not Kind.DOCUMENT:
                demand = Demand(place.set_name, place.definition.name, required=True)
                yield from (Clause(Topic(rules.REQUIRED, *sign), ifc_class, demand, field) for sign in signs)

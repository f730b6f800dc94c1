"""Why an entity fails one of IfcTester's facets: what was found and what is wanted, in the project's units."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ..common.messages import listing, quote, say
from ..ifc.entities import Entity
from ..project.requirements.demands import Demand, plain_field, shown
from ..project.requirements.specifications import Facet, Specification, kind_of, listed
from ..project.requirements.wording import sentences, wanted_text
from ..psets.index import Stored
from ..psets.measures import known_measure
from ..psets.standard import Definition
from ..psets.store import Store

Reason = dict[str, Any]
"""IfcTester's: a `type`, and mostly what is `actual`."""


class Cause(NamedTuple):
    text: str
    found: object = ""
    """In no language, and in SI."""
    is_conversion: bool = False
    """True where the value passes, and only IfcTester's conversion of its unit does not."""


def names_of_facet(facet: Facet) -> tuple[str | None, str]:
    """The set that it is about, if any, and the name under which its findings are grouped."""
    kind = kind_of(facet)
    if kind == "Property":
        return _name(facet.propertySet), _name(facet.baseName)
    return None, _name(facet.name) if kind == "Attribute" else kind


def cause_of(store: Store, specification: Specification, facet: Facet, element: Entity, reason: Reason) -> Cause:
    if kind_of(facet) == "Property":
        return _property(store, specification, facet, element, reason)
    return _CAUSES[kind_of(facet)](facet, reason)


def _name(wanted: object) -> str:
    values = listed(wanted)
    return values[0] if len(values) == 1 else f"({wanted_text(wanted, str)})"


def _found(actual: object) -> str:
    values = actual if isinstance(actual, list | tuple | set) else [actual]
    return listing(sorted(quote(each) for each in values if each is not None)) or say("empty")


def _differs(name: str, found: str, wanted: str) -> str:
    return say("{name} is {value}, and should be {wanted}", name=name, value=found, wanted=wanted)


def _lacks(name: str, wanted: str) -> Cause:
    if wanted:
        return Cause(say("{name} is missing, and should be {wanted}", name=name, wanted=wanted))
    return Cause(say("{name} is missing", name=name))


def _forbidden(name: str, wanted: str) -> str:
    if wanted:
        return say("{name} must not be {wanted}", name=name, wanted=wanted)
    return say("{name} must not be there", name=name)


def _plain(name: str, wanted: str, reason: Reason) -> Cause:
    if reason["type"] == "PROHIBITED":
        return Cause(_forbidden(name, wanted))
    if reason["type"] in ("NOVALUE", "FALSEY") or not wanted:
        return _lacks(name, wanted)
    found = _found(reason.get("actual"))
    return Cause(_differs(name, found, wanted), str(found))


def _property(store: Store, specification: Specification, facet: Facet, element: Entity, reason: Reason) -> Cause:
    set_name, name = _name(facet.propertySet), _name(facet.baseName)
    key, kind = f"{set_name}.{name}", reason["type"]
    stored = store.index.find(element, set_name, name) if element.is_a("IfcObjectDefinition") else None
    measure = known_measure(facet.dataType or (stored and stored.measure) or "") or "IfcLabel"
    demand = Demand(plain_field(store, set_name, Definition(name, measure=measure)), specification, facet)
    wanted = demand.wanted(store)
    if kind in ("NOPSET", "NOVALUE"):
        return _lacks(key, wanted)
    text, found = _value(store, set_name, stored) if stored else (_found(reason.get("actual")),) * 2
    if kind == "PROHIBITED":
        text = say("{name} is {value}", name=key, value=text) if stored else ""
        return Cause(sentences(text, _forbidden(name if stored else key, wanted)), found)
    if kind == "DATATYPE":
        form = known_measure(facet.dataType or "") or facet.dataType
        text = say("{name} is written as {found}, and should be {form}", name=key, found=reason["actual"], form=form)
        return Cause(sentences(text, wanted and say("Wanted: {value}", value=wanted)), (reason["actual"], found))
    if isinstance(found, float) and text in wanted:
        text = store.display_unit(demand.field).format(found, 12)
    text = _differs(key, text, wanted)
    if isinstance(found, float) and found != reason["actual"] and demand.allows(store, found):
        text = sentences(text, say("IfcTester's conversion of the unit gives {value}", value=reason["actual"]))
        return Cause(text, found, is_conversion=True)
    return Cause(text, found)


def _value(store: Store, set_name: str, stored: Stored) -> tuple[str, object]:
    field = plain_field(store, set_name, Definition(stored.name, measure=stored.measure or "IfcLabel"))
    value = store.decode(stored, field)
    return (say("empty"), "") if value is None else (shown(store, field, value), value)


def _entity(facet: Facet, reason: Reason) -> Cause:
    if reason["type"] == "NAME":
        return _plain(say("The class"), wanted_text(facet.name), reason)
    return _plain("PredefinedType", wanted_text(facet.predefinedType), reason)


def _attribute(facet: Facet, reason: Reason) -> Cause:
    return _plain(_name(facet.name), wanted_text(facet.value), reason)


def _classification(facet: Facet, reason: Reason) -> Cause:
    system = wanted_text(facet.system)
    if reason["type"] == "SYSTEM":
        return _plain(say("The classification system"), system, reason)
    name = say("The classification ({system})", system=system) if system else say("The classification")
    return _plain(name, wanted_text(facet.value), reason)


def _material(facet: Facet, reason: Reason) -> Cause:
    return _plain(say("The material"), wanted_text(facet.value), reason)


def _part_of(facet: Facet, reason: Reason) -> Cause:
    name = say("The whole that it is part of")
    name = say("{name} ({relation})", name=name, relation=facet.relation) if facet.relation else name
    wanted = wanted_text(facet.name)
    if facet.predefinedType:
        wanted = say("{first} and {second}", first=wanted, second=wanted_text(facet.predefinedType))
    return _plain(name, wanted, reason)


_CAUSES: dict[str, Callable[[Facet, Reason], Cause]] = {
    "Entity": _entity,
    "Attribute": _attribute,
    "Classification": _classification,
    "Material": _material,
    "PartOf": _part_of,
}

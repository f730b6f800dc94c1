"""Trying demands on the model at hand, to leave out those that IfcTester would fail although they are met.

It converts units by their names, and not at all where an occurrence inherits a value from its type and has a set of
the same name itself. Castway also accepts a required value in another set or spelling.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

from ...checks import rules
from ...common.messages import say
from ...common.progress import track
from ...ifc.entities import Entity
from ...project.project import Project
from .ids_rules import Clause

Key = tuple[str, str, str, bool]

_CLOSE = 1e-4
"""IfcTester's table of units is rounded, and so are the factors in files."""


def key_of(clause: Clause) -> Key | None:
    """The class, the set, the property, and whether it is required. None where IfcTester cannot go wrong."""
    demand = clause.demand
    if demand.required or clause.topic.rule in (rules.IMPLAUSIBLE, rules.CROSSFALL):
        return clause.ifc_class, demand.set_name, demand.name, demand.required
    return None


def misread(project: Project, clauses: Iterable[Clause]) -> set[Key]:
    """IfcTester is asked once for each way in which the model stores a property."""
    from ifctester import facet

    store = project.store
    by_class: defaultdict[str, dict[Key, Clause]] = defaultdict(dict)
    for clause in clauses:
        if key := key_of(clause):
            by_class[clause.ifc_class][key] = clause
    elements = [e for ifc_class in by_class for e in project.file.by_type(ifc_class, include_subtypes=False)]
    tried: set[Hashable] = set()
    wrong: set[Key] = set()
    facet.get_pset.cache_clear()
    for element in track(elements, say("Reading properties")):
        holder = store.index.holder(element)
        for key, (_, _, demand, field) in by_class[holder.ifc_class].items():
            reading = store.read(element, field) if demand.required else store.read_in(element, field, demand.set_name)
            if reading is None or not (demand.required or (isinstance(reading.value, float) and reading.value)):
                continue
            stored, is_split = reading.stored, reading.inherited and reading.set_name in holder.set_ids
            way = (key, reading.set_name, stored.name, stored.kind, stored.measure, stored.unit_id, is_split)
            if way not in tried and (demand.required or stored.measure == (demand.measure or stored.measure)):
                tried.add(way)
                if not _is_seen(facet, element, key, reading.value):
                    wrong.add(key)
    facet.get_pset.cache_clear()
    return wrong


def _is_seen(facet: Any, element: Entity, key: Key, value: Any) -> bool:
    _, set_name, name, required = key
    if required:
        probe = facet.Property(set_name, name)
    else:
        near = {"minInclusive": value - abs(value) * _CLOSE, "maxInclusive": value + abs(value) * _CLOSE}
        probe = facet.Property(set_name, name, facet.Restriction(near, "double"), cardinality="optional")
    try:
        return bool(probe(element))
    except (AttributeError, LookupError, StopIteration, TypeError, ValueError):
        return False  # it stumbles over odd data, and would do so at the supplier's too

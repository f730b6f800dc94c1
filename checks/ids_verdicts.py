"""Asking IfcTester about one facet and one entity, and not asking twice where the answer must be the same."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import NamedTuple

from ..common.messages import quote, say
from ..ifc.entities import Entity, native
from ..project.requirements.specifications import TESTER_FAULTS, Facet, Specification, judge, kind_of
from ..psets.index import Holder
from ..psets.store import Store
from .findings import Severity
from .ids_causes import Cause, cause_of


class Verdict(NamedTuple):
    """Why an entity does not pass."""

    cause: Cause
    severity: Severity = "error"


def doubt(error: BaseException) -> Verdict:
    return Verdict(Cause(say("IfcTester could not judge it: {cause}", cause=quote(repr(error), 100)), "?"), "warning")


class Verdicts:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._known: dict[Hashable, Verdict | None] = {}

    def on(self, specification: Specification, element: Entity) -> list[tuple[Facet, Verdict]]:
        """The requirements that an entity does not pass."""
        holder = self._store.index.holder(element) if element.is_a("IfcElement") else None
        failed = []
        for facet in specification.requirements:
            if holder is None or (key := self._key(facet, holder)) is None:
                verdict = self._ask(specification, facet, element)
            elif key in self._known:
                verdict = self._known[key]
            else:
                verdict = self._known[key] = self._ask(specification, facet, element)
            if verdict:
                failed.append((facet, verdict))
        return failed

    def _ask(self, specification: Specification, facet: Facet, element: Entity) -> Verdict | None:
        try:
            result = judge(facet, element)
        except TESTER_FAULTS as error:
            return doubt(error)
        if result:
            return None
        cause = cause_of(self._store, specification, facet, element, result.reason)
        return Verdict(cause, "warning" if cause.is_conversion else "error")

    def _key(self, facet: Facet, holder: Holder) -> Hashable:
        """All that a facet with literal names looks at: that property on the element and on its type. Or None."""
        if kind_of(facet) != "Property" or type(facet.propertySet) is not str or type(facet.baseName) is not str:
            return None
        key, name = [facet], facet.baseName.casefold()
        for owner in (holder, holder.type) if holder.type else (holder,):
            sets = self._store.index.sets(owner, facet.propertySet)
            if len(sets) > 1:
                return None
            key.append(tuple([stored for stored in sets[0].properties if stored.key == name]) if sets else None)
        return None if facet.propertySet in self._unindexed else tuple(key)

    @cached_property
    def _unindexed(self) -> set[str]:
        """The names of predefined sets, such as a door's panel properties."""
        sets = map(native, self._store.file.by_type("IfcPropertySetDefinition"))
        return {each.get_argument(2) for each in sets if each.is_a() not in ("IfcPropertySet", "IfcElementQuantity")}

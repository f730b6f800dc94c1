"""The values that were likely meant, where a finding has no fix of its own. They are only ever written on request."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..common.messages import say
from ..ifc.entities import Entity
from ..project.project import Project
from ..psets.fields import Field, find_field
from ..psets.values import Value
from . import rules
from .findings import Contrast, Finding
from .ids_fixes import Fill
from .repairs import Guess
from .scope import element_of
from .settings import Checking
from .strengths import STRENGTHS, out_of_order, strengths_in

_SERIAL = "SerialNumber"
_LAST_NUMBER = re.compile(r"(.*?)([0-9]{1,18})([^0-9]*)", re.S)


class Remedy(NamedTuple):
    label: str
    element: Entity
    values: dict[Field, Value]


class Remedies:
    """Works from the values as they are now. No two remedies that it gives hand out the same serial."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._holders: dict[str, int] | None = None
        """How many elements have each serial, in lower case."""
        self._highest: dict[tuple[str, str], int] = {}

    def among(self, findings: Iterable[Finding]) -> list[Remedy]:
        """Of the pieces that share a serial, the first in the file keeps it, if all of them are meant."""
        last_first = sorted(findings, key=lambda finding: -finding.element_id)
        return [remedy for finding in last_first if (remedy := self.of(finding))][::-1]

    def of(self, finding: Finding) -> Remedy | None:
        if (element := element_of(self._project, finding)) is None:
            return None
        if isinstance(fix := finding.fix, Guess) and fix.field:
            return Remedy(fix.label, element, {fix.field: fix.value})
        if isinstance(fix, Fill) and not fix.safe:
            return Remedy(fix.label, element, {fix.demands[0].field: fix.writes[0].value})
        if finding.odd and finding.contrasts:
            return self._like_the_others(element, finding.contrasts)
        if finding.rule == rules.STRENGTH_ORDER.id:
            return self._order(element, finding.property or "")
        if finding.rule in (rules.REPEATED_SERIAL.id, rules.SHARED_SERIAL.id) and not element.is_a("IfcTypeObject"):
            return self._serial(element)
        return None

    def _like_the_others(self, element: Entity, contrasts: tuple[Contrast, ...]) -> Remedy | None:
        """Never by clearing a value, which is more likely missing on the others."""
        values: dict[Field, Value] = {}
        for name, own, other in contrasts:
            if other is None or self._project.store.get(element, field := find_field(name)) != own:
                return None
            values[field] = other
        return Remedy(say("Make it like the others of its mark"), element, values)

    def _order(self, element: Entity, name: str) -> Remedy | None:
        """Two values in each other's place, or else the later strength raised: a lowered one could break a piece."""
        store, checking = self._project.store, self._project.settings.get(Checking)
        strengths = strengths_in(store.readings(element))
        later = [second for first, second in out_of_order(strengths) if first == name]
        limits = {each: checking.range_of(find_field(each).sets[0], each) for each in (name, *later)}
        if not later or any(ends and not ends[0] <= strengths[each] <= ends[1] for each, ends in limits.items()):
            return None
        swapped = {name: strengths[later[0]], later[0]: strengths[name]}
        if not out_of_order(strengths | swapped):
            label = say("Swap the two values")
            return Remedy(label, element, {find_field(each): value for each, value in swapped.items()})
        raised = dict(strengths)
        for _ in STRENGTHS:
            raised |= {second: raised[first] for first, second in out_of_order(raised) if raised[first] == raised[name]}
        values: dict[Field, Value] = {find_field(n): value for n, value in raised.items() if value != strengths[n]}
        shown = store.show(find_field(name), strengths[name])
        return Remedy(say("Raise the later strengths to {value}", value=shown), element, values)

    def _serial(self, element: Entity) -> Remedy | None:
        """The next number after the highest of its series."""
        store, field = self._project.store, find_field(_SERIAL)
        if self._holders is None:
            self._holders = {}
            store.index.read_all()
            for each in filter(None, (store.get(other, field) for other in store.file.by_type("IfcElement"))):
                self._take(str(each).strip())
        present = str(store.get(element, field) or "").strip()
        if self._holders.get(present.casefold(), 0) < 2:
            return None
        self._holders[present.casefold()] -= 1
        parts = _LAST_NUMBER.fullmatch(present)
        before, digits, after = parts.groups() if parts else (f"{present}-", "1", "")
        number = max(self._highest.get((before.casefold(), after.casefold()), 0), int(digits)) + 1
        self._take(serial := f"{before}{number:0{len(digits)}}{after}")
        return Remedy(say("Use the next free serial, {value}", value=serial), element, {field: serial})

    def _take(self, serial: str) -> None:
        assert self._holders is not None
        self._holders[serial.casefold()] = self._holders.get(serial.casefold(), 0) + 1
        if parts := _LAST_NUMBER.fullmatch(serial.casefold()):
            self._highest[parts[1], parts[3]] = max(self._highest.get((parts[1], parts[3]), 0), int(parts[2]))

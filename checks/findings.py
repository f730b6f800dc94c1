"""What a check finds."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import ifcopenshell

from ..common.messages import say
from ..ifc.entities import Entity, describe

Severity = Literal["error", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")


@dataclass(frozen=True, slots=True)
class Fix:
    """A repair that is on offer."""

    label: str
    safe: bool = True
    """True where there is one right answer. A guess is only applied on its own, on request."""


@dataclass(frozen=True, slots=True)
class Finding:
    rule: str
    severity: Severity
    global_id: str
    property: str | None
    """The property's bare name, where the finding is about one."""
    message: str
    """Names the element, the property, the value found and what is expected."""
    element_id: int
    """The STEP id of the element or type. GlobalIds may repeat."""
    set_name: str | None = None
    value: str = ""
    """What was found, in no language and in SI. A waiver lasts while this, or without it the message, is the same."""
    fix: Fix | None = None


@dataclass(frozen=True)
class Rule:
    id: str
    """Short, in kebab case, and public forever: settings and waivers store it."""
    title: str
    severity: Severity
    basis: str
    """What it rests on, as the rules page says it."""
    default: str = "on"
    """When it runs unless the settings say otherwise, as the rules page says it."""

    def finding(
        self,
        element: Entity,
        name: str | None,
        cause: str,
        *,
        set_name: str | None = None,
        value: object = "",
        fix: Fix | None = None,
    ) -> Finding:
        """A finding about a property of an element. The message is the element's name, then the cause."""
        message = say("{name}: {cause}", name=describe(element), cause=cause)
        global_id = element.GlobalId or ""
        return Finding(self.id, self.severity, global_id, name, message, element.id(), set_name, _plain(value), fix)


class Fault(NamedTuple):
    """A finding without its element. Thousands of elements may share one."""

    rule: Rule
    name: str | None
    cause: str
    value: object = ""
    set_name: str | None = None
    fix: Fix | None = None

    def on(self, element: Entity) -> Finding:
        return self.rule.finding(element, self.name, self.cause, set_name=self.set_name, value=self.value, fix=self.fix)


@dataclass(frozen=True)
class Group:
    """The findings of one rule that share a severity and a property: one row in a list."""

    rule: str
    title: str
    severity: Severity
    property: str | None
    findings: tuple[Finding, ...]


class Waived(NamedTuple):
    finding: Finding
    reason: str


@dataclass(frozen=True)
class Report:
    findings: list[Finding]
    """The worst first, then in the order of the file. Waived ones are not among them."""
    examined: int
    """How many elements and types were looked at."""
    covered: frozenset[int]
    """The ids of those that had anything for a rule to check. Where there are none, nothing has passed."""
    revision: int
    """The state of the file that it describes."""
    waived: list[Waived] = field(default_factory=list)
    occurrences: Mapping[int, Sequence[int]] = field(default_factory=dict)
    """For each type that has a finding, the ids of its occurrences that were examined."""
    file: ifcopenshell.file | None = field(default=None, compare=False, repr=False)
    """The file that all those ids belong to."""
    rules: Mapping[str, Rule] = field(default_factory=dict, compare=False, repr=False)
    """Every rule by its id, in the order in which they are listed."""

    def count(self, severity: Severity) -> int:
        return sum(finding.severity == severity for finding in self.findings)

    def groups(self) -> list[Group]:
        """The worst first, then in the order of the rules."""
        found: dict[tuple[Severity, str, str | None], list[Finding]] = {}
        for finding in self.findings:
            found.setdefault((finding.severity, finding.rule, finding.property), []).append(finding)
        places = {rule: place for place, rule in enumerate(self.rules)}
        keys = sorted(found, key=lambda key: (SEVERITIES.index(key[0]), places[key[1]], key[2] or ""))
        return [
            Group(rule, self.rules[rule].title, level, name, tuple(found[level, rule, name]))
            for level, rule, name in keys
        ]

    def summary(self) -> str:
        if not self.covered and not self.findings:
            return say("Elements examined: {count}. No rule applied to any, so nothing has passed", count=self.examined)
        return say(
            "Elements examined: {count}, with data to check: {covered}. "
            "Errors: {errors}, warnings: {warnings}, notes: {notes}, waived: {waived}",
            count=self.examined,
            covered=len(self.covered),
            errors=self.count("error"),
            warnings=self.count("warning"),
            notes=self.count("info"),
            waived=len(self.waived),
        )

    def severity_by_element(self) -> dict[int, Severity]:
        """The worst severity per STEP id. A type's findings count for its occurrences too."""
        worst: dict[int, Severity] = {}
        for severity in reversed(SEVERITIES):
            for element_id in {finding.element_id for finding in self.findings if finding.severity == severity}:
                worst.update(dict.fromkeys((element_id, *self.occurrences.get(element_id, ())), severity))
        return worst


def _plain(value: object) -> str:
    """Nine digits make a number the same after a change of units."""
    if isinstance(value, tuple | list):
        return " | ".join(map(_plain, value))
    return f"{value:.9g}" if isinstance(value, float) else str(value)

"""What a check finds."""

from __future__ import annotations

import builtins
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import ifcopenshell

from ..common.messages import say
from ..ifc.entities import Entity, describe
from ..psets.values import Value

Severity = Literal["error", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")


@dataclass(frozen=True, slots=True)
class Fix:
    """A repair that is on offer."""

    label: str
    safe: bool = True
    """True where there is one right answer. A guess is only applied on its own, on request."""


class Contrast(NamedTuple):
    name: str
    own: Value | None
    other: Value | None
    """For an odd piece that of most others, and else that of an odd one."""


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
    """What was found, in no language and in SI. A waiver lasts while this is the same."""
    fix: Fix | None = None
    covered: bool = True
    """Whether it is about precast or road data, and not about other IFC data."""
    odd: bool = False
    """Whether the piece differs from most others of its mark."""
    identity: str = field(default="", repr=False)
    """What a waiver knows it by where it has no value."""

    contrasts: tuple[Contrast, ...] = field(default=(), repr=False)
    """The design values in which the pieces of its mark differ."""

    @builtins.property
    def element(self) -> str:
        """The element's name, with which the message starts."""
        return getattr(self.message, "values", {}).get("name", "")

    @builtins.property
    def cause(self) -> str:
        """The rest of the message."""
        return getattr(self.message, "values", {}).get("cause", self.message)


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
        odd: bool = False,
    ) -> Finding:
        """A finding about a property of an element. The check then names the element as people know it."""
        return Fault(self, name, cause, value, set_name, fix, odd).on(element)


class Fault(NamedTuple):
    """A finding without its element. Thousands of elements may share one."""

    rule: Rule
    name: str | None
    cause: str
    value: object = ""
    set_name: str | None = None
    fix: Fix | None = None
    odd: bool = False
    contrasts: tuple[Contrast, ...] = ()

    def on(self, element: Entity, label: str = "", covered: bool = True) -> Finding:
        rule, value = self.rule, _plain(self.value)
        message = say("{name}: {cause}", name=label or describe(element), cause=self.cause)
        # Stored waivers hold this text, so it stays as it is whatever the element is called in the message.
        identity = "" if value else f"{describe(element)}: {self.cause}"
        return Finding(
            rule.id, rule.severity, element[0] or "", self.name, message, element.id(), self.set_name, value, self.fix,
            covered, self.odd, identity, self.contrasts,
        )  # fmt: skip


@dataclass(frozen=True)
class Group:
    """The findings of one rule that share a severity and a property: one row in a list."""

    rule: str
    title: str
    severity: Severity
    property: str | None
    findings: tuple[Finding, ...]
    """The odd ones of a mark first, then in the order of the file."""
    covered: bool = True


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
    requested: Sequence[Finding] = field(default=(), compare=False, repr=False)
    """What shapes and other files gave, waived or not."""
    left_out: int = 0
    """How many findings about other IFC data it does not list."""

    def count(self, severity: Severity) -> int:
        return sum(finding.severity == severity for finding in self.findings)

    def groups(self) -> list[Group]:
        """Those about precast and road data first. Among them the worst first, then in the order of the rules."""
        found: dict[tuple[bool, Severity, str, str | None], list[Finding]] = {}
        for finding in self.findings:
            found.setdefault((finding.covered, finding.severity, finding.rule, finding.property), []).append(finding)
        places = {rule: place for place, rule in enumerate(self.rules)}
        keys = sorted(found, key=lambda key: (not key[0], SEVERITIES.index(key[1]), places[key[2]], key[3] or ""))
        return [
            Group(rule, self.rules[rule].title, level, name, _odd_first(found[covered, level, rule, name]), covered)
            for covered, level, rule, name in keys
        ]

    def only_covered(self) -> Report:
        """Without the findings about other IFC data."""
        findings = [finding for finding in self.findings if finding.covered]
        waived = [each for each in self.waived if each.finding.covered]
        left_out = self.left_out + len(self.findings) - len(findings)
        return replace(self, findings=findings, waived=waived, left_out=left_out)

    def summary(self) -> str:
        if not self.covered and not self.findings:
            return say("Elements examined: {count}. No rule applied to any, so nothing has passed", count=self.examined)
        text = say(
            "Elements examined: {count}, with data to check: {covered}. "
            "Errors: {errors}, warnings: {warnings}, notes: {notes}, waived: {waived}",
            count=self.examined,
            covered=len(self.covered),
            errors=self.count("error"),
            warnings=self.count("warning"),
            notes=self.count("info"),
            waived=len(self.waived),
        )
        if self.left_out:
            return say("{summary}. Other IFC findings left out: {count}", summary=text, count=self.left_out)
        if others := sum(not finding.covered for finding in self.findings):
            return say("{summary}. Of these, other IFC findings: {count}", summary=text, count=others)
        return text

    def severity_by_element(self) -> dict[int, Severity]:
        """The worst severity per STEP id. A type's findings count for its occurrences too."""
        worst: dict[int, Severity] = {}
        for severity in reversed(SEVERITIES):
            for element_id in {finding.element_id for finding in self.findings if finding.severity == severity}:
                worst.update(dict.fromkeys((element_id, *self.occurrences.get(element_id, ())), severity))
        return worst


def _odd_first(findings: list[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda finding: not finding.odd))


def _plain(value: object) -> str:
    """Nine digits make a number the same after a change of units."""
    if isinstance(value, tuple | list):
        return " | ".join(map(_plain, value))
    return f"{value:.9g}" if isinstance(value, float) else str(value)

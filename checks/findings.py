"""What a check finds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")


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


@dataclass(frozen=True)
class Group:
    """The findings of one rule that share a severity and a property: one row in a list."""

    rule: str
    title: str
    severity: Severity
    property: str | None
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Report:
    findings: list[Finding]
    examined: int
    """How many elements and types were looked at."""
    covered: frozenset[int]
    """The ids of those that had anything for a rule to check. Where there are none, nothing has passed."""
    revision: int
    """The state of the file that it describes."""

    def count(self, severity: Severity) -> int:
        return sum(finding.severity == severity for finding in self.findings)

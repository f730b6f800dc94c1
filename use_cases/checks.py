"""Checking, and acting on the findings."""

from __future__ import annotations

from typing import Annotated

from ..checks.findings import Finding, Report
from ..checks.fixes import plan_fixes, plan_guess
from ..checks.run import Checker
from ..checks.waivers import plan_unwaive, plan_waive
from ..project.project import Project
from ..psets.plan import Plan
from .arguments import (
    Findings,
    Listing,
    Scope,
    as_findings,
)
from .wiring import UseCase


@UseCase
def check(project: Project, checker: Checker, elements: Listing = None, geometry: bool = False) -> Report:
    """The caller keeps the `checker`, which remembers what need not be read again."""
    return checker.run(elements, geometry=geometry)


@UseCase
def fix(project: Project, findings: Findings) -> Plan:
    return plan_fixes(project, findings)


@UseCase
def guess(project: Project, finding: Annotated[Finding, lambda given: as_findings([given])[0]]) -> Plan:
    return plan_guess(project, finding)


@UseCase
def waive(project: Project, findings: Findings, reason: str) -> Plan:
    return plan_waive(project, findings, reason)


@UseCase
def unwaive(project: Project, elements: Scope = None) -> Plan:
    return plan_unwaive(project, elements)

"""Checking, and acting on the findings."""

from __future__ import annotations

from typing import Annotated

from ..checks.findings import Finding, Report
from ..checks.fixes import plan_fixes, plan_guess, plan_remedies
from ..checks.run import Checker
from ..checks.usual import plan_usual
from ..checks.waivers import plan_unwaive, plan_waive
from ..project.project import Project
from ..psets.plan import Plan
from .arguments import (
    FileNames,
    Findings,
    Listing,
    Scope,
    as_findings,
)
from .other_models import Others
from .wiring import UseCase


@UseCase
def check(
    project: Project,
    checker: Checker,
    elements: Listing = None,
    geometry: bool = False,
    covered: bool = False,
    others: Others = (),
    ids: FileNames = (),
) -> Report:
    """The caller keeps the `checker`, which remembers what need not be read again."""
    report = checker.run(elements, geometry=geometry, ids=ids, others=others)
    return report.only_covered() if covered else report


@UseCase
def fix(project: Project, findings: Findings) -> Plan:
    return plan_fixes(project, findings)


@UseCase
def guess(project: Project, finding: Annotated[Finding, lambda given: as_findings([given])[0]]) -> Plan:
    return plan_guess(project, finding)


@UseCase
def remedy(project: Project, findings: Findings) -> Plan:
    return plan_remedies(project, findings)


@UseCase
def require_usual(project: Project) -> Plan:
    return plan_usual(project)


@UseCase
def waive(project: Project, findings: Findings, reason: str) -> Plan:
    return plan_waive(project, findings, reason)


@UseCase
def unwaive(project: Project, elements: Scope = None) -> Plan:
    return plan_unwaive(project, elements)

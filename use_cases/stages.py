"""Moving along the chain of stages."""

from __future__ import annotations

from ..production.stages import When, plan_advance, plan_planned, plan_release, plan_stage
from ..project.project import Project
from ..psets.plan import Plan
from .arguments import (
    Selection,
)
from .wiring import UseCase


@UseCase
def set_stage(project: Project, elements: Selection, stage: str, date: When = None, reason: str = "") -> Plan:
    return plan_stage(project, elements, stage, date, reason)


@UseCase
def advance(project: Project, elements: Selection, date: When = None) -> Plan:
    return plan_advance(project, elements, date)


@UseCase
def release(project: Project, elements: Selection) -> Plan:
    return plan_release(project, elements)


@UseCase
def set_planned(project: Project, elements: Selection, stage: str, date: When) -> Plan:
    return plan_planned(project, elements, stage, date)

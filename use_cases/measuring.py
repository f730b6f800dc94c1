"""Filling properties from the shapes."""

from __future__ import annotations

from ..measuring.filling import plan_from_shape
from ..project.project import Project
from ..psets.plan import Plan
from .arguments import (
    Scope,
)
from .wiring import UseCase


@UseCase
def measure(project: Project, elements: Scope = None) -> Plan:
    return plan_from_shape(project, elements)

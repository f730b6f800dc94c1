"""Setting properties."""

from __future__ import annotations

from ..project.editing import plan_set
from ..project.project import Project
from ..psets.plan import Plan
from .arguments import (
    Selection,
)
from .wiring import UseCase


@UseCase
def set(project: Project, elements: Selection, values: dict[str, object], on_type: bool = False) -> Plan:
    return plan_set(project, elements, values, on_type)

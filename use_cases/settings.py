"""Changing the project's settings."""

from __future__ import annotations

from typing import Any

from ..exchange.settings import plan_settings
from ..project.project import Project
from ..psets.plan import Plan
from .wiring import UseCase


@UseCase
def configure(project: Project, changes: dict[str, dict[str, Any]]) -> Plan:
    return plan_settings(project, changes)

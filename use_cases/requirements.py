"""Keeping a client's requirements in the project."""

from __future__ import annotations

from ..project.project import Project
from ..project.requiring import plan_require, plan_unrequire
from ..psets.plan import Plan
from .arguments import FileName
from .wiring import UseCase


@UseCase
def require_file(project: Project, path: FileName, replace: str | None = None) -> Plan:
    return plan_require(project, path, replace)


@UseCase
def remove_requirements(project: Project, name: str) -> Plan:
    return plan_unrequire(project, name)

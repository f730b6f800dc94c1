"""Carrying data to a new issue."""

from __future__ import annotations

from ..production.reissue.carry import plan_carry
from ..production.reissue.report import Reissue
from ..project.project import Project
from ..roads.grouping import group_into
from .arguments import Consent
from .wiring import UseCase


@UseCase
def carry(project: Project, old: Project, overwrite: Consent = False) -> Reissue:
    return plan_carry(old, project, overwrite=overwrite, group=group_into)

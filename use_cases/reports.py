"""Files to send."""

from __future__ import annotations

from ..exchange.reports.ids import Delivery, write_delivery
from ..project.project import Project
from .arguments import (
    FileName,
)
from .wiring import UseCase


@UseCase
def write_ids(project: Project, path: FileName) -> Delivery:
    return write_delivery(project, path)

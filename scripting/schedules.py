"""Schedules, out and back in."""

from __future__ import annotations

from typing import Any

from ..common.messages import not_one_of
from ..exchange.schedules.export import Summary
from ..exchange.schedules.problems import Import
from ..use_cases import schedules
from ..use_cases.arguments import as_flag
from .base import Elements, FilePath, ModelBase


class ScheduleMethods(ModelBase):
    def export_schedule(
        self, path: FilePath, elements: Elements | None = None, *, summary: Summary | None = None
    ) -> int:
        """Write an .xlsx or .csv schedule, or the summary "marks" or "pavements", and return its number of rows.

        >>> model.export_schedule("columns.xlsx", "IfcColumn")
        """
        return self._run(schedules.export_schedule, locals())

    def import_schedule(
        self, path: FilePath, *, dry_run: bool = False, confirm: bool = False, **options: Any
    ) -> Import:
        """Read a schedule into the model. The result has the plan, the unmatched rows and the ignored columns.

        A dry run lists problems instead of raising. The options are `match`, `sheet`, `date_order`, `decimal`,
        `encoding` and `units`.

        >>> model.import_schedule("schedule.xlsx", dry_run=True).plan.rows()
        """
        project, defaults = self._project(), schedules.import_schedule.defaults
        for name in options.keys() - defaults.keys():
            raise not_one_of(name, defaults)
        result = self._run(schedules.import_schedule, defaults | options | {"path": path}, project)
        if not dry_run:
            self._apply(project, result.require(), confirmed=as_flag(confirm))
        return result

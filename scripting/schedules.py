"""Schedules, out and back in."""

from __future__ import annotations

import warnings
from typing import Any

from ..common.messages import not_one_of
from ..exchange.schedules.export import Exported, Summary
from ..exchange.schedules.problems import Import
from ..use_cases import schedules
from ..use_cases.arguments import as_flag
from .base import Elements, FilePath, ModelBase


class ScheduleMethods(ModelBase):
    def export_schedule(
        self, path: FilePath, elements: Elements | None = None, *, summary: Summary | None = None
    ) -> Exported:
        """Write an .xlsx or .csv schedule, or the summary "marks" or "pavements", and return its number of rows.

        An earlier file with entries that the model lacks is kept beside it. A warning says so, and the result's
        `kept` is its path.

        >>> model.export_schedule("columns.xlsx", "IfcColumn")
        """
        result = self._run(schedules.export_schedule, locals())
        for remark in result.remarks():
            warnings.warn(remark, stacklevel=2)
        return result

    def import_schedule(
        self, path: FilePath, *, dry_run: bool = False, confirm: bool = False, **options: Any
    ) -> Import:
        """Read a schedule into the model. The result has the plan, the unmatched rows and the ignored columns.

        Of an exported sheet only the edited cells count, unless `replay=True`. Where the model has changed a value too,
        `prefer="sheet"` or `"model"` settles it. `columns={"Element no.": "SerialNumber"}` says what headers mean.
        The other options are `match`, `sheet`, `date_order`, `decimal`, `encoding` and `units`. A dry run lists
        problems instead of raising.

        >>> model.import_schedule("schedule.xlsx", dry_run=True).plan.rows()
        """
        project, defaults = self._project(), schedules.import_schedule.defaults
        for name in options.keys() - defaults.keys():
            raise not_one_of(name, defaults)
        result = self._run(schedules.import_schedule, defaults | options | {"path": path}, project)
        if not dry_run:
            self._apply(project, result.require(), confirmed=as_flag(confirm))
        return result

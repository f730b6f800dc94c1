"""Files to send."""

from __future__ import annotations

from pathlib import Path

from ..checks.findings import Report
from ..checks.run import Checker
from ..exchange import reports
from ..use_cases.arguments import as_path, does_not_fit
from ..use_cases.reports import write_ids
from .base import FilePath, ModelBase


class ReportMethods(ModelBase):
    def write_report(self, path: FilePath, report: Report | None = None) -> None:
        """Write a report, or that of a new check, as an .html page or as .bcf topics.

        >>> model.write_report("check.html")
        """
        if report is not None and not isinstance(report, Report):
            raise does_not_fit(report, "report")
        name, project = Path(self._source.path or "model.ifc").name, self._project()
        checked = reports.Checked(name, project, report or Checker(project).run(), self._source.notices)
        reports.write_report(as_path(path), [checked])

    def write_ids(self, path: FilePath) -> int:
        """Write the rules that IDS can express, to hand to a supplier, and return the number of specifications.

        >>> model.write_ids("rules.ids")
        """
        return len(self._run(write_ids, locals()).specifications)

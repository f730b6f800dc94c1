"""Checking, and acting on the findings."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

from ..checks.findings import Finding, Report
from ..checks.run import Checker
from ..project.selecting import resolve_some
from ..psets.plan import Plan
from ..use_cases import checks
from .base import Elements, FilePath, ModelBase
from .erection import OtherModels

Findings: TypeAlias = Finding | Iterable[Finding] | Report


class CheckMethods(ModelBase):
    def check(
        self,
        elements: Elements | None = None,
        *,
        geometry: bool = False,
        covered: bool = False,
        others: OtherModels = (),
        ids: FilePath | Iterable[FilePath] | None = None,
    ) -> Report:
        """Check the elements, or the whole model. With `geometry`, values and marks are compared with the shapes.

        With `covered`, only the findings about precast and road data are listed. Supports may stand in the `others`.
        `ids` names one or more IDS files to check against, besides the project's stored requirements.

        >>> model.check().summary()
        """
        self._checker = Checker(self._project())
        return self._check(elements, geometry=geometry, covered=covered, others=others, ids=ids)

    def recheck(self, elements: Elements | None = None) -> Report:
        """Check again, reading only what has changed since. It misses attribute writes outside any transaction.

        >>> model.recheck().findings
        """
        return self._check(elements)

    def fix(self, findings: Findings | None = None, *, dry_run: bool = False) -> Plan:
        """Repair those of the findings, or of the whole model's, that have one right answer.

        >>> model.fix(dry_run=True).rows()
        """
        findings = self.check() if findings is None else findings
        return self._edit(checks.fix, locals())

    def guess(self, finding: Finding, *, dry_run: bool = False) -> Plan:
        """Write the likely value that one finding names.

        >>> [model.guess(each) for each in model.check().findings if each.fix and not each.fix.safe]
        """
        return self._edit(checks.guess, locals())

    def remedy(self, findings: Findings, *, dry_run: bool = False) -> Plan:
        """Write the likely values of several findings: a unit put right, two strengths swapped, the next free serial.

        >>> repeated = [each for each in model.check().findings if each.rule == "repeated-serial"]
        >>> repeated and model.remedy(repeated)
        """
        return self._edit(checks.remedy, locals())

    def require_usual(self, *, dry_run: bool = False) -> Plan:
        """Require a mark from approval on, a serial and two strengths from production on, and a third from shipping on.

        >>> model.require_usual().remarks()
        """
        return self._edit(checks.require_usual, locals())

    def waive(self, findings: Findings, reason: str) -> Plan:
        """Accept findings, with a reason that is stored in the model. They return if the value changes.

        >>> [model.waive(each, "Agreed with the client") for each in model.check().findings[:1]]
        """
        return self._edit(checks.waive, locals())

    def unwaive(self, elements: Elements | None = None) -> Plan:
        """Withdraw the waivers of the elements, or all, so that their findings return.

        >>> model.unwaive("IfcColumn")
        """
        return self._edit(checks.unwaive, locals())

    def _check(self, elements: Elements | None, **options: Any) -> Report:
        # The command line checks several models with one query. Here, finding nothing is a mistake.
        chosen = None if elements is None else resolve_some(self.file, elements, self._lookup)
        given = checks.check.defaults | options | {"checker": self._checker, "elements": chosen}
        return self._run(checks.check, given, self._checker.project)

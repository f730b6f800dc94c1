"""The session's part in checking: the last check, which follows the edits, and the findings under the form's fields."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import bpy

from ..checks.findings import Group, Report
from ..checks.hints import Hint, hints_for, remedy_label
from ..checks.listing import Line, Opening, lines_of
from ..checks.rules import RULES
from ..checks.run import Checker
from ..checks.usual import is_lenient
from ..ifc.entities import Entity, existing
from ..project.project import Project
from ..use_cases.checks import check
from .language import tr
from .views import View

_SLOW = ("geometry", "others")
"""The options with which a check reads shapes or other files. That part is repeated only on request."""


@dataclass(frozen=True, eq=False)
class Validation:
    report: Report
    ids: list[int] | None
    """What was selected, or None for the whole model."""
    options: Mapping[str, Any]
    """The check's other arguments."""
    is_lenient: bool = False
    """Whether there are pieces, and the project requires nothing of them."""
    is_partly_old: bool = False
    """Whether what shapes and other files gave is from before an edit."""

    @property
    def is_slow(self) -> bool:
        return any(self.options.get(name) for name in _SLOW)

    @cached_property
    def groups(self) -> list[Group]:
        return self.report.groups()

    @cached_property
    def summary(self) -> str:
        return self.report.summary()

    @cached_property
    def fixable(self) -> list[int]:
        """Per group, how many findings have a safe fix."""
        return [sum(bool(each.fix and each.fix.safe) for each in group.findings) for group in self.groups]


@dataclass(frozen=True, eq=False)
class FindingList:
    """All that the panel draws."""

    validation: Validation
    lines: list[Line]
    fixable: int
    """How many findings about precast and road data have a safe fix."""


class Validating:
    project: Project
    revision: int
    selected: tuple[int, ...]

    def selection(self) -> list[Entity]:
        raise NotImplementedError

    def _start_validating(self) -> tuple[View[Any], ...]:
        """Returns its views."""
        self.checker = Checker(self.project)
        self.validation: Validation | None = None
        self.openings: dict[str, Opening] = {}
        self.line: Line | None = None
        """The active line of the list, and `line_number` its place."""
        self.line_number = -1
        self.out_of_reach: list[str] = []
        """What could not be selected for the active line."""
        self.hints: View[tuple[tuple[int, ...], dict[str, list[Hint]]]] = View(
            lambda: (self.revision, self.selected), self._hints_work
        )
        self.recheck: View[Validation | None] = View(lambda: self.revision, self._recheck_work, self._take_recheck)
        self.recheck.is_wanted = True
        self.finding_list: View[FindingList | None] = View(self._list_key, self._list_work, self._take_list)
        self.remedy: View[tuple[str | None]] = View(lambda: (self.revision, id(self.line)), self._remedy_work)
        return self.hints, self.recheck, self.finding_list, self.remedy

    def validate(self, elements: list[Entity] | None, geometry: bool = False, **options: Any) -> Validation:
        options["geometry"] = geometry
        report = check.run(self.project, check.defaults | options | {"checker": self.checker, "elements": elements})
        ids = None if elements is None else [element.id() for element in elements]
        return Validation(report, ids, options, is_lenient(self.project, report))

    def is_stale(self, validation: Validation) -> bool:
        return validation.is_partly_old or validation.report.revision != self.project.journal.revision

    def validate_again(self, last: Validation | None) -> Validation:
        """What was validated last, or else the whole model."""
        return self.validate(self._scope(last), **last.options) if last else self.validate(None)

    def brought_up(self, last: Validation) -> Validation:
        """After edits. What shapes and other files gave is carried along, and marked as old."""
        if last.report.revision == self.project.journal.revision:
            return last
        if not last.is_slow:
            return self.validate_again(last)
        report = self.checker.run(self._scope(last), ids=last.options.get("ids", ()), carried=last.report.requested)
        report = report.only_covered() if last.options.get("covered") else report
        return replace(last, report=report, is_lenient=is_lenient(self.project, report), is_partly_old=True)

    def activate(self, number: int) -> None:
        """Take a click on a line of the list."""
        lines = self.finding_list.value.lines if self.finding_list.value else []
        if not 0 <= number < len(lines):
            return
        if (line := lines[number]).kind == "more":
            self.openings[line.key] = "open"
        elif line.kind == "others":
            self.openings[line.key] = "closed" if line.is_open else "open"
        else:
            self.line, self.line_number = line, number

    def _scope(self, last: Validation) -> list[Entity] | None:
        return None if last.ids is None else existing(self.project.file, last.ids)

    def _hints_work(self) -> Callable[[], tuple[tuple[int, ...], dict[str, list[Hint]]]]:
        selected, elements = self.selected, self.selection()
        return lambda: (selected, hints_for(self.checker, elements))

    def _recheck_work(self) -> Callable[[], Validation | None]:
        last = self.validation
        return lambda: self.brought_up(last) if last else None

    def _take_recheck(self, validation: Validation | None) -> None:
        self.validation = validation or self.validation
        self.recheck.is_wanted = True

    def _list_key(self) -> Hashable:
        return self.validation, bpy.context.window_manager.castway.finding_search, tuple(self.openings.items())

    def _list_work(self) -> Callable[[], FindingList | None]:
        last, search, openings = self.validation, bpy.context.window_manager.castway.finding_search, dict(self.openings)
        titles = rule_titles() if search else {}

        def work() -> FindingList | None:
            if last is None:
                return None
            fixable = sum(count for group, count in zip(last.groups, last.fixable, strict=True) if group.covered)
            return FindingList(last, lines_of(last.groups, openings, search, titles), fixable)

        return work

    def _take_list(self, found: FindingList | None) -> None:
        """The active line stays with its finding or group, for as long as that is listed."""
        lines, slots = found.lines if found else [], bpy.context.window_manager.castway.finding_lines
        if len(slots) > 2 * len(lines) + 100:
            slots.clear()
        while len(slots) > len(lines):
            slots.remove(len(slots) - 1)
        for _ in range(len(lines) - len(slots)):
            slots.add()
        wanted = _identity(self.line) if self.line else None
        self.line_number = next((n for n, line in enumerate(lines) if wanted and _identity(line) == wanted), -1)
        self.line = lines[self.line_number] if self.line_number >= 0 else None

    def _remedy_work(self) -> Callable[[], tuple[str | None]]:
        findings = self.line.findings if self.line else ()
        return lambda: (remedy_label(self.project.sync(), findings),)


def rule_titles() -> dict[str, str]:
    return {rule.id: tr(rule.title) for rule in RULES.values()}


def _identity(line: Line) -> Hashable:
    return line.kind, line.key, line.findings[0].element_id if line.kind == "finding" else 0

"""What an import found: its plan, and what stands in the way."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from ...common.messages import CastwayError, quote, say
from ...psets.plan import Plan


class Problem(NamedTuple):
    sheet: str
    """The sheet's name, or the CSV file's."""
    row: int
    """As a spreadsheet numbers it."""
    column: str
    """The column's header."""
    text: str
    cause: str
    letter: str = ""
    """The column's letter."""

    def __str__(self) -> str:
        return self.message

    @property
    def message(self) -> str:
        return say(
            "{sheet}, row {row}, column {letter} {column}, {text}: {cause}",
            sheet=" ".join(self.sheet.split()),
            row=self.row,
            letter=self.letter,
            column=quote(self.column),
            text=quote(self.text),
            cause=self.cause,
        )


class Unmatched(NamedTuple):
    """A row that names no element of the model."""

    sheet: str
    row: int
    key: str

    def __str__(self) -> str:
        return f"{self.row} {quote(self.key)}"


class Conflict(NamedTuple):
    """A value that both the sheet and the model have changed since the export, in different ways."""

    sheet: str
    row: int
    letter: str
    element: str
    property: str
    exported: str
    in_sheet: str
    in_model: str


class UnknownHeader(CastwayError):
    """No column is known to name the pieces."""

    def __init__(self, message: str, columns: dict[str, str] | None = None) -> None:
        super().__init__(message)
        self.columns = columns or {}
        """The headers of the likeliest row, each with what its cells suggest, or with empty text."""


@dataclass
class Import:
    plan: Plan
    """With problems it serves only as a preview. Apply what `require` returns."""
    problems: list[Problem] = field(default_factory=list)
    unmatched: list[Unmatched] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    """The headers of the columns that are not read."""
    conflicts: list[Conflict] = field(default_factory=list)
    """Each is also a problem, unless `prefer` has settled it."""
    prefer: str | None = None
    is_merged: bool = False
    """Whether the sheet remembers its export, so that only edited cells count."""
    left: int = 0
    """How many unedited cells differ from the model, and were left."""
    unread: list[str] = field(default_factory=list)
    """Those of `ignored` in which someone has entered something."""
    other_sheets: list[str] = field(default_factory=list)
    """The sheets that were not read."""
    columns: dict[str, str] = field(default_factory=dict)
    """The headers that the user may want to map, each with its property. An unread one has empty text."""

    @property
    def counts(self) -> dict[str, int]:
        """How many values of each property change."""
        return dict(Counter(change.field.key for change in self.plan.changes).most_common())

    def account(self) -> list[str]:
        """What was changed, what was left, and why."""
        lines: list[str] = []
        if counts := self.counts:
            lines.append(say("Changed values: {counts}", counts=", ".join(f"{k} {n}" for k, n in counts.items())))
        if not self.is_merged:
            lines.append(say("The sheet does not remember an export, so every filled cell counts as an entry"))
        if self.left:
            lines.append(
                say(
                    "Unedited cells that differ from the model, and were left: {count}. "
                    "The option Replay (--replay) applies them too",
                    count=self.left,
                )
            )
        if self.conflicts and self.prefer == "sheet":
            lines.append(say("Conflicts in which the sheet's value is taken: {count}", count=len(self.conflicts)))
        elif self.conflicts and self.prefer:
            lines.append(say("Conflicts in which the model's value stays: {count}", count=len(self.conflicts)))
        return lines

    def require(self) -> Plan:
        """The plan, where there is no problem."""
        if len(self.problems) > 1:
            first, more = self.problems[0].message, len(self.problems) - 1
            raise CastwayError(say("{cause} (more problems: {count})", cause=first, count=more))
        if self.problems:
            raise CastwayError(self.problems[0].message)
        return self.plan

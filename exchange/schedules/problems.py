"""What an import found: its plan, and what stands in the way."""

from __future__ import annotations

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


@dataclass
class Import:
    plan: Plan
    """With problems it serves only as a preview. Apply what `require` returns."""
    problems: list[Problem] = field(default_factory=list)
    unmatched: list[Unmatched] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    """The headers of the columns that are not read."""

    def require(self) -> Plan:
        """The plan, where there is no problem."""
        if len(self.problems) > 1:
            first, more = self.problems[0].message, len(self.problems) - 1
            raise CastwayError(say("{cause} (more problems: {count})", cause=first, count=more))
        if self.problems:
            raise CastwayError(self.problems[0].message)
        return self.plan

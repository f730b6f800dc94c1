"""A sheet's header and body, and the faults in its shape."""

from __future__ import annotations

import re
from itertools import pairwise

from ...common.messages import listing, quote, say
from ...psets.fields import Field, Kind, unknown_property
from .headers import Column, Headers
from .problems import Import, Problem
from .tables import Row, Table, column_letter

_MOST_NAMED = 12


class Layout:
    """It reports to an `Import` what it finds."""

    def __init__(self, table: Table, place: int, headers: Headers, result: Import) -> None:
        self.table, self.headers, self.result = table, headers, result
        self.header = table.rows[place]
        self.columns = self._distinct(headers.columns(self.header))
        # A list that was laid out for printing repeats its header on every page.
        body = [row for row in table.rows[place + 1 :] if row.cells != self.header.cells]
        self.rows = self._aligned(body) if table.delimiter else body

    def report(self, row: Row, index: int, cause: str) -> None:
        header, text = (str(cells.get(index, "")) for cells in (self.header.cells, row.cells))
        self.result.problems.append(Problem(self.table.name, row.number, header, text, cause, column_letter(index)))

    def check_for_second_header(self, row: Row) -> None:
        """The rows below it would be read under the wrong columns."""
        if self.headers.score(row) > 1:
            found = [(column.index, column.field, column.symbol) for column in self.headers.columns(row)]
            if found != [(column.index, column.field, column.symbol) for column in self.columns]:
                self.report(row, found[0][0], say("A second, different header: give each table a sheet of its own"))

    def finish(self, read: set[int]) -> None:
        """Name the columns that were not read, and put the problems in the sheet's order."""
        used = set(self.header.cells).union(*(row.cells for row in self.rows))
        result, notes = self.result, self.result.plan.notes
        result.ignored += [str(self.header.cells.get(i, f"({column_letter(i)})")) for i in sorted(used - read)]
        if result.ignored:
            notes.append(say("Ignored columns: {names}", names=listing(map(quote, result.ignored), _MOST_NAMED)))
        for header in result.ignored[:_MOST_NAMED]:
            if not self.headers.meaning(header) and (likely := self.headers.likely(header)):
                notes.append(unknown_property(header, likely).message)
        if result.unmatched:
            rows = listing(map(str, result.unmatched))
            notes.append(say("Rows that match nothing: {count} ({rows})", count=len(result.unmatched), rows=rows))
        result.problems[:] = sorted(set(result.problems), key=lambda p: (p.row, len(p.letter), p.letter, p.cause))

    def _distinct(self, columns: list[Column]) -> list[Column]:
        first: dict[Field, Column] = {}
        for column in columns:
            if first.setdefault(column.field, column) is not column:
                self.report(self.header, column.index, say("{name} is given twice", name=column.field.key))
        return list(first.values())

    def _aligned(self, rows: list[Row]) -> list[Row]:
        """The rows of a CSV file whose fields stand under their headers."""
        width, aligned = self.header.width, []
        named = max(self.header.cells) + 1
        narrowest = min((row.width for row in rows if row.width >= width), default=width)
        for row in rows:
            if (row.width > width and max(row.cells) >= named) or row.width > narrowest or self._is_split(row):
                cause = say("The row has more cells than the header: put text that holds the delimiter in quotes")
                self.report(row, max(row.cells), cause)
            elif row is rows[-1] and self.table.ends_in_mid_line and self._is_cut(row, rows):
                self.report(row, max(row.cells), say("The file ends in the middle of this row"))
            else:
                aligned.append(row)
        return aligned

    def _is_split(self, row: Row) -> bool:
        """Whether a decimal comma without quotes has made two cells of one."""
        if row.width <= self.header.width or self.table.delimiter != ",":
            return False
        numbers = {column.index for column in self.columns if column.field.kind is Kind.NUMBER}
        figures = [index for index, cell in row.cells.items() if re.match("-?[0-9]", str(cell))]
        return any(first in numbers and second == first + 1 for first, second in pairwise(figures))

    def _is_cut(self, last: Row, rows: list[Row]) -> bool:
        return 1 < last.width < self.header.width and len(rows) > 1 and all(r.width > last.width for r in rows[:-1])

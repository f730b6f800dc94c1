"""A sheet's header and body, and the faults in its shape."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from ...common.messages import listing, quote, say
from ...project.chain import STAGE
from ...psets.fields import Field, Kind, unknown_property
from .csv_file import unquoted
from .date_reader import is_date
from .facts import FACTS
from .header_rows import Header
from .headers import ID, KEYS, Column, Headers, key_of
from .matching import Finder
from .memory import LOST, Said, memory_column, recall_rows
from .problems import Import, Problem
from .tables import Cell, Loose, Row, Table, Unquoted, column_letter, is_blank
from .words import choice_of, folded, listed, mentions_actual

_MOST_NAMED = 12


class Layout:
    """It reports to an `Import` what it finds."""

    def __init__(self, table: Table, header: Header, headers: Headers, finder: Finder, result: Import) -> None:
        self.table, self.headers, self.result, self.header = table, headers, result, header.row
        # A list that was laid out for printing repeats its header on every page.
        repeated = [row.cells for row in header.rows]
        body = [row for row in table.rows[header.end :] if row.cells not in repeated]
        self._memory = memory_column(self.header, body)
        columns = list(self._columns())
        self.rows = self._aligned(body, columns) if table.delimiter else body
        if not table.delimiter:
            self._unquote()
        self.said = self._recall(columns)
        """What the export said, by the row's number. Empty for a sheet without memory."""
        self._drop_blanks({column.index: column.field for column in columns})
        self.columns = self._distinct([column for column in columns if self._fits(column, finder)])
        self._title = header.title_of_a_plan(table)

    def doubt_about_plans(self, written: set[int]) -> str | None:
        """A question, where columns that do not say so are written as actual dates below the title of a plan."""
        stages = self.headers.stages.all
        if self._title is None or self.said or any(c.field is s.planned for c in self.columns for s in stages):
            return None
        actual = [c for c in self.columns if c.index in written and any(c.field is stage.date for stage in stages)]
        if not (unsure := [quote(c.header) for c in actual if not mentions_actual(c.header)]):
            return None
        return say(
            "The list is titled {title}, but this writes {columns} as actual dates. "
            "For planned ones, set the option Columns",
            title=quote(self._title),
            columns=listing(unsure),
        )

    def report(self, row: Row, index: int, cause: str) -> None:
        header, text = (str(cells.get(index, "")) for cells in (self.header.cells, row.cells))
        self.result.problems.append(Problem(self.table.name, row.number, header, text, cause, column_letter(index)))

    def cells(self, index: int) -> set[Cell]:
        return {row.cells[index] for row in self.rows if index in row.cells}

    def is_fact(self, header: str) -> bool:
        """Whether an export of ours wrote the column for information."""
        return self._memory is not None and header.partition(" [")[0] in FACTS and not self.headers.is_given(header)

    def check_for_second_header(self, row: Row) -> None:
        """The rows below it would be read under the wrong columns."""
        if self.headers.score(row) > 1:
            found = [(column.index, column.field, column.symbol) for column in self.headers.columns(row)]
            if found != [(column.index, column.field, column.symbol) for column in self.columns]:
                self.report(row, found[0][0], say("A second, different header: give each table a sheet of its own"))

    def finish(self, read: set[int]) -> None:
        """Name the columns that were not read, and put the problems in the sheet's order."""
        filled = set[int]().union(*(row.cells for row in self.rows))
        result, notes, headers = self.result, self.result.plan.notes, self.headers
        for index in sorted({*self.header.cells, *filled} - read - {self._memory}):
            result.ignored.append(header := str(self.header.cells.get(index, f"({column_letter(index)})")))
            if index in filled and header.partition(" [")[0] not in FACTS:
                result.unread.append(header)
        if result.ignored:
            notes.append(say("Ignored columns: {names}", names=listing(map(quote, result.ignored), _MOST_NAMED)))
        for header in [header for header in result.ignored if not self.is_fact(header)][:_MOST_NAMED]:
            if not (headers.meaning(header) or headers.mapped(header)) and (likely := headers.likely(header)):
                notes.append(unknown_property(header, likely).message)
        result.columns = self._choices(read)
        if result.unmatched:
            rows = listing(map(str, result.unmatched))
            notes.append(say("Rows that match nothing: {count} ({rows})", count=len(result.unmatched), rows=rows))
        if emptied := self._emptied():
            rows = listing(map(str, emptied))
            notes.append(
                say("An emptied cell changes nothing: type <clear> to remove a value (rows: {rows})", rows=rows)
            )
        if lost := [str(number) for number, said in self.said.items() if said is LOST]:
            notes.append(
                say("Rows that do not remember an export: {count} ({rows})", count=len(lost), rows=listing(lost))
            )
        result.problems[:] = sorted(set(result.problems), key=lambda p: (p.row, len(p.letter), p.letter, p.cause))

    def _emptied(self) -> list[int]:
        """The rows in which someone has deleted what the export said."""
        indexes = {column.field.key: column.index for column in self.columns}
        return [
            row.number
            for row in (self.rows if self.said else ())
            if any(key in indexes and indexes[key] not in row.cells for key in self.said[row.number].values)
        ]

    def _choices(self, read: set[int]) -> dict[str, str]:
        """The unread columns first. Of an export of ours, only those that someone has added."""
        texts = {index: str(cell) for index, cell in sorted(self.header.cells.items()) if index != self._memory}
        found = {text: self.headers.mapped(text) or "" for text in texts.values() if text in self.result.unread}
        for column in (column for column in self.columns if column.index in read & texts.keys()):
            if (name := self.headers.mapped(column.header)) or not self.said:
                found[column.header] = name or column.field.key
        return found

    def _columns(self) -> Iterator[Column]:
        """What the project remembers of other lists gives way to a sheet's own words for the same thing."""
        headers = self.headers
        texts = {index: cell for index, cell in sorted(self.header.cells.items()) if isinstance(cell, str)}
        plain = {m.field for text in texts.values() if not headers.mapped(text) and (m := headers.meaning(text))}
        for index, text in texts.items():
            meaning = headers.meaning(text)
            if headers.mapped(text) and not headers.is_given(text):
                own = headers.own_meaning(text)
                is_ours = self._memory is not None and own is not None and not own.is_label
                meaning = own if is_ours or (meaning and meaning.field in plain) else meaning
            if meaning and index != self._memory and not self.is_fact(text):
                yield Column(index, text, *meaning)

    def _recall(self, columns: list[Column]) -> dict[int, Said]:
        """Where the GlobalIds have been deleted, the memory stands in for them."""
        if self._memory is None:
            return {}
        key = next(((column.index, key) for key in KEYS for column in columns if key_of(column.field) is key), None)
        has_ids = key is not None and key[1] is ID
        found = recall_rows(self.rows, self._memory, key, has_ids)
        if found and not has_ids:
            for row in self.rows:
                row.cells[self._memory] = found[row.number].global_id
            columns.append(Column(self._memory, str(self.header.cells.get(self._memory, "")), ID, None, False))
        return found

    def _unquote(self) -> None:
        """A workbook that began as a CSV file of ours still has its apostrophes."""
        for row in self.rows:
            for index, cell in row.cells.items():
                if type(cell) is str and cell[0] == "'" and (text := unquoted(cell)):
                    row.cells[index] = Unquoted(text, cell)

    def _drop_blanks(self, fields: dict[int, Field]) -> None:
        """N/A and a dash are empty cells, unless they are what the export said, or an apostrophe makes them text."""
        loose = Loose if self.table.delimiter else str
        for row in self.rows:
            said = self.said.get(row.number, LOST)
            odd = [(i, c) for i, c in row.cells.items() if type(c) is Unquoted or (type(c) is loose and is_blank(c))]
            for index, cell in odd:
                text = cell.original if isinstance(cell, Unquoted) else cell
                if index in fields and said.of(fields[index]) == text:
                    row.cells[index] = text
                elif not isinstance(cell, Unquoted):
                    del row.cells[index]
        self.rows = [row for row in self.rows if row.cells]

    def _fits(self, column: Column, finder: Finder) -> bool:
        """Let the cells settle what the header leaves open."""
        field = column.field
        may_be_stage = field.key == "Status" or folded(column.header) in listed("also")["Stage"]
        if may_be_stage and not self.headers.mapped(column.header):
            texts = [str(cell) for cell in self.cells(column.index)]
            is_status = any(choice_of(field, text) in field.definition.choices for text in texts)
            if not is_status and any(map(self.headers.stages.named, texts)):
                column.field = STAGE
        if not column.is_guess:
            return True
        cells = self.cells(column.index)
        if field is STAGE:
            return any(self.headers.stages.named(str(cell)) for cell in cells)
        if key := key_of(field):
            return any(finder.find(key, str(cell)) for cell in cells)
        return any(is_date(cell) for cell in cells)

    def _distinct(self, columns: list[Column]) -> list[Column]:
        sure = {column.field for column in columns if not column.is_guess}
        first: dict[tuple[Field, str], Column] = {}
        for column in (column for column in columns if not (column.is_guess and column.field in sure)):
            # Each class has its status in a set of its own, and Bonsai's spreadsheet has a column for each.
            set_name = folded(column.header) if column.field.key == "Status" and "." in column.header else ""
            if first.setdefault((column.field, set_name), column) is not column:
                self.report(self.header, column.index, say("{name} is given twice", name=column.field.key))
        return list(first.values())

    def _aligned(self, rows: list[Row], columns: list[Column]) -> list[Row]:
        """The rows of a CSV file whose fields stand under their headers."""
        width, aligned = self.header.width, []
        named = max(self.header.cells) + 1
        numbers = {column.index for column in columns if column.field.kind is Kind.NUMBER}
        narrowest = min((row.width for row in rows if row.width >= width), default=width)
        for row in rows:
            is_wide = (row.width > width and max(row.cells) >= named) or row.width > narrowest
            if is_wide or self._is_split(row, numbers):
                cause = say("The row has more cells than the header: put text that holds the delimiter in quotes")
                self.report(row, max(row.cells), cause)
            elif row is rows[-1] and self.table.ends_in_mid_line and self._is_cut(row, rows):
                self.report(row, max(row.cells), say("The file ends in the middle of this row"))
            else:
                aligned.append(row)
        return aligned

    def _is_split(self, row: Row, numbers: set[int]) -> bool:
        """Whether a decimal comma without quotes has made two cells of one."""
        if row.width <= self.header.width or self.table.delimiter != ",":
            return False
        figures = [index for index, cell in row.cells.items() if re.match("-?[0-9]", str(cell))]
        return any(first in numbers and second == first + 1 for first, second in pairwise(figures))

    def _is_cut(self, last: Row, rows: list[Row]) -> bool:
        return 1 < last.width < self.header.width and len(rows) > 1 and all(r.width > last.width for r in rows[:-1])

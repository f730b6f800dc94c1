"""Matching a sheet's rows to elements, and handing each cell to the merge, column by column."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...common.messages import CastwayError, quote, say
from ...common.progress import track
from ...common.units import find_unit, wrong_unit
from ...ifc.entities import Entity
from ...project.chain import STAGE
from ...project.project import Project
from ...psets.fields import Field, Kind
from ...psets.plan import listed_names
from .columns import shown_value
from .date_reader import DateReader
from .headers import ID, QUANTITY, SERIAL, Column, key_of
from .layout import Layout
from .listing import MARK, holder_of
from .matching import Finder, named_key
from .merging import Asked, Merge
from .number_reader import NumberReader
from .problems import Unmatched
from .readers import Context, Reader, text_of
from .tables import Cell, Number, Row, Unquoted

_COUNT = re.compile(r"([0-9]{1,9})(?:[.,]0{1,2})? ?[^\W\d]*\.?")
_UNIQUE = ("SerialNumber", "DesignLocationNumber", "AsBuiltLocationNumber", "ErectionSequence")
"""What no two pieces share, whatever quantity a row gives."""


class _Group(NamedTuple):
    """The rows that have the same key, and the elements that have it."""

    rows: list[Row]
    elements: list[Entity]


class RowReader:
    def __init__(
        self, project: Project, layout: Layout, finder: Finder, merge: Merge, context: Context, symbols: dict[str, str]
    ) -> None:
        self.project, self.layout, self.finder, self.merge = project, layout, finder, merge
        self.context, self.symbols = context, symbols
        self.result, self.plan = layout.result, layout.result.plan
        self._quantity = next((column.index for column in layout.columns if column.field is QUANTITY), None)

    def run(self, match: str | None) -> None:
        layout = self.layout
        key = (
            named_key(match, layout.headers, layout.columns)
            if match
            else self.finder.choose(layout.columns, layout.rows)
        )
        columns = [column for column in layout.columns if column is not key and column.field not in (ID, QUANTITY)]
        groups = self._groups(key, [] if match or key.field is ID else columns)
        if key.field is not ID:
            self.plan.notes.append(say("Rows were matched by {name}", name=key.field.name))
        if not columns:
            cause = say("No other column names a property: say what one holds with the option Columns (--column)")
            layout.report(layout.header, key.index, cause)
        elif not layout.rows and not self.result.problems:
            layout.report(layout.header, key.index, say("There are no rows below the header"))
        elif not groups and not self.result.problems:
            cause = say("No row matches an element: check the model, or set the option Match by (--match)")
            layout.report(layout.rows[0], key.index, cause)
        filled: defaultdict[int, list[_Group]] = defaultdict(list)
        for group in groups:
            for index in {index for row in group.rows for index in row.cells}:
                filled[index].append(group)
        read = {column.index for column in columns if self._read(column, key.field, filled[column.index])}
        if self._quantity is not None and key.field.name == MARK.name:
            read.add(self._quantity)
        self.merge.edits.plan()
        layout.finish(
            read | {key.index} | {column.index for column in layout.columns if column.field is ID and layout.said}
        )

    def _groups(self, key: Column, rivals: list[Column]) -> list[_Group]:
        """`rivals` are the columns that could have been the key just as well, and must not point elsewhere."""
        layout, field, groups = self.layout, key_of(key.field) or ID, dict[int, _Group]()
        rivals = [c for c in rivals if c.field.name in ("SerialNumber", "DesignLocationNumber") and field is not MARK]
        reissued = self._reissued() if field is ID else {}
        for row in track(layout.rows, say("Matching the rows")):
            try:
                text = text_of(cell := row.cells.get(key.index, ""))
            except CastwayError as error:
                layout.report(row, key.index, error.message)
                continue
            elements = self.finder.find(field, cell.original) if isinstance(cell, Unquoted) else []
            if not (elements := elements or self.finder.find(field, text) or reissued.get(text, [])):
                layout.check_for_second_header(row)
                self.result.unmatched.append(Unmatched(layout.table.name, row.number, text))
                continue
            groups.setdefault(elements[0].id(), _Group([], elements)).rows.append(row)
            for rival in rivals:
                others = self.finder.find(key_of(rival.field) or ID, str(row.cells.get(rival.index, "")))
                if len(others) == len(elements) == 1 and others != elements:
                    cause = say(
                        "This names another piece than {name} does: set the option Match by (--match)", name=field.name
                    )
                    layout.report(row, rival.index, cause)
        return list(groups.values())

    def _reissued(self) -> dict[str, list[Entity]]:
        """The pieces that have another GlobalId since the export, by the earlier one. Their serials have been carried.

        Where no GlobalId is left, this may be another project that numbers its pieces alike.
        """
        remembered = {said.global_id: said for said in self.layout.said.values() if said.global_id}
        gone = [said for global_id, said in remembered.items() if not self.finder.find(ID, global_id)]
        found = {}
        for said in gone if len(gone) < len(remembered) else ():
            pieces = self.finder.find(SERIAL, str(said.of(SERIAL) or ""))
            if len(pieces) == 1 and pieces[0].GlobalId not in remembered:
                found[said.global_id] = pieces
        if found:
            note = say("Rows whose GlobalId is gone, and that were matched by their serial: {count}", count=len(found))
            self.plan.notes.append(note)
        return found

    def _read(self, column: Column, key: Field, filled: list[_Group]) -> bool:
        """Read the cells of the groups that have any. False where the column turns out to be about something else."""
        layout, field, index = self.layout, column.field, column.index
        if filled and not any(holder_of(self.project, e, field) for group in filled for e in group.elements):
            if column.is_label:
                return False
            if not layout.said and all(self.project.get(e, field) is None for group in filled for e in group.elements):
                names = listed_names(self.plan.name, [element for group in filled for element in group.elements])
                cause = say("{name} does not apply to {element}", name=field.key, element=names)
                layout.report(layout.header, index, cause)
                return True
        try:
            reader = self._reader(column)
        except CastwayError as error:
            layout.report(layout.header, index, error.message)
            return True
        groups = track(filled, say("Reading the schedule"))
        asked = [each for group in groups for each in self._ask(column, key, group, reader)]
        if asked:
            untouched = {each.row.cells[index] for each in asked if each.is_present or each.is_as_exported}
            reader.weigh(layout.cells(index) - untouched, untouched)
        for each in asked:
            try:
                self.merge.take(each, index, reader)
            except CastwayError as error:
                layout.report(each.row, index, error.message)
        if reader.rounded:
            count = reader.rounded
            note = say("Cells of {name} that only round the present value: {count}", name=field.key, count=count)
            self.plan.notes.append(note)
        return True

    def _reader(self, column: Column) -> Reader:
        field = column.field
        if field.kind is not Kind.NUMBER:
            return (DateReader if field.kind is Kind.DATE else Reader)(field, self.context)
        symbols = [symbol for symbol in (column.symbol, self.symbols.get(field.name)) if symbol]
        units = [find_unit(symbol, field.quantity) for symbol in symbols or [""] * (not field.unit.symbol)]
        if None in units:
            raise CastwayError(wrong_unit(quote(symbols[0]), field.quantity))
        if len(set(units)) > 1:
            raise CastwayError(say("The option Units (--unit) says {unit}, unlike the header", unit=quote(symbols[1])))
        return NumberReader(field, self.context, units[0] if units else None)

    def _ask(self, column: Column, key: Field, group: _Group, reader: Reader) -> Iterator[Asked]:
        field, index, elements, memory = column.field, column.index, group.elements, self.layout.said
        rows = [row for row in group.rows if index in row.cells]
        if len(elements) > 1 and (key.name != MARK.name or field.entry.per_piece):
            rows = self._for_all(column, key, rows, elements, reader)
        # Bonsai's spreadsheet names a property with its set, and gives it as the file stores it.
        may_be_raw = "." in column.header and (field is STAGE or (field.kind is Kind.NUMBER and not reader.unit))
        for row in rows:
            cell: Cell = row.cells[index]
            base = memory[row.number].of(field) if memory else None
            for element in elements:
                target = holder_of(self.project, element, field)
                present = shown_value(self.project, target or element, field)
                is_stored = may_be_raw and self._is_as_stored(cell, element, field)
                if target is not None:
                    is_present = is_stored or reader.is_untouched(cell, present)
                    is_as_exported = is_present if base == present else reader.is_untouched(cell, base)
                    yield Asked(row, target, present, is_present, is_as_exported and base is not None)
                elif not (is_stored or self.merge.is_unedited(row, index, reader)) and (
                    present is None or reader.text(cell) != reader.exported(present)
                ):
                    self.plan.skip(element, say("{name} does not apply", name=field.key))
            # A further row of the same mark either agrees or contradicts, and one piece is enough to tell.
            if not memory:
                elements = [target] if len(elements) > 1 and target is not None else elements[:1]

    def _is_as_stored(self, cell: Cell, element: Entity, field: Field) -> bool:
        reading = self.project.store.read(element, field)
        if reading is None or isinstance(raw := reading.stored.raw, str):
            return reading is not None and cell == raw
        try:
            return isinstance(raw, int | float) and f"{raw:.15g}" == f"{float(_figures(cell)):.15g}"
        except ValueError:
            return False

    def _for_all(
        self, column: Column, key: Field, rows: list[Row], elements: list[Entity], reader: Reader
    ) -> list[Row]:
        """Elements that share a key cannot be told apart. A row reaches them all by its quantity, or none of them."""
        field, index, count = column.field, column.index, len(elements)
        rows = [row for row in rows if not self.merge.is_unedited(row, index, reader)]
        left = Counter[str]()
        if key.name != MARK.name:
            cause = say("{count} elements have this row's {name}", count=count, name=key.name)
            values = (shown_value(self.project, holder_of(self.project, e, field) or e, field) for e in elements)
            left.update(reader.exported(value) for value in values if value is not None)
        elif field.name in _UNIQUE or not (given := sum(map(self._count, rows))):
            cause = say("This is a value of one piece, and {count} pieces have the mark", count=count)
        elif given < count or len({reader.text(row.cells[index]) for row in rows}) > 1:
            cause = say("The quantity covers only some of the mark's {count} pieces: say which by serial", count=count)
        else:
            mark = shown_value(self.project, holder_of(self.project, elements[0], MARK) or elements[0], MARK)
            note = say("The list counts {given} of {mark}, and the model {count}", given=given, mark=mark, count=count)
            if given > count and note not in self.plan.notes:
                self.plan.notes.append(note)
            return rows
        for row in rows:
            text = reader.text(row.cells[index])
            left[text] -= 1
            if left[text] < 0:
                self.layout.report(row, index, cause)
        return []

    def _count(self, row: Row) -> int:
        match = _COUNT.fullmatch(_figures(row.cells.get(self._quantity, ""))) if self._quantity is not None else None
        return int(match[1]) if match else 0


def _figures(cell: Cell) -> str:
    return f"{cell.value:.15g}" if isinstance(cell, Number) else str(cell)

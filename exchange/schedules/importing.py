"""Reading a schedule into a plan."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...common.dates import DateOrder
from ...common.garbage_collector import collector_paused
from ...common.messages import CastwayError, quote, say
from ...common.progress import track
from ...common.quantities import DecimalSign
from ...common.units import find_unit, wrong_unit
from ...ifc.entities import Entity
from ...production.stages import stage_of, standing_of
from ...production.suppliers.vendor import mark_of
from ...project.chain import HOLD, STAGE
from ...project.project import Project
from ...psets.fields import Field, Kind, unknown_property
from ...psets.plan import names_of
from ...psets.values import Value
from .cell_edits import CellEdit, CellEdits
from .date_reader import DateReader
from .headers import ID, Column, Headers, key_of
from .layout import Layout
from .listing import MARK, holder_of
from .matching import Finder, named_key
from .number_reader import NumberReader
from .opening import open_table
from .problems import Import, Unmatched
from .readers import Context, Reader, text_of
from .tables import Cell, Row

_ORDERS: dict[str, DateOrder] = {"dmy": "dmy", "mdy": "mdy"}
_SIGNS: dict[str, DecimalSign] = {".": ".", ",": ",", "point": ".", "comma": ","}


@collector_paused()
def plan_import(
    project: Project,
    path: str | os.PathLike[str],
    *,
    match: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    units: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Import:
    """Preview an .xlsx or CSV file. An unreadable file or a bad option raises; all else is in the result.

    The options settle what the file leaves open. Empty text is as good as None.
    """
    for given, choices in ((date_order, _ORDERS), (decimal, _SIGNS)):
        if given and given.casefold() not in choices:
            raise CastwayError(say("{text} is not one of {choices}", text=quote(given), choices=" ".join(choices)))
    result, headers = Import(project.plan()), Headers(project)
    symbols = _symbols(headers, units or {})
    table, place = open_table(path, headers, encoding or None, sheet or None)
    result.plan.notes += table.notes
    order, sign = _ORDERS.get((date_order or "").casefold()), _SIGNS.get((decimal or "").casefold())
    layout = Layout(table, place, headers, result)
    _Importer(project, layout, Context(table, project.chain, order, sign), symbols).run(match or None)
    return result


def _symbols(headers: Headers, units: Mapping[str, str]) -> dict[str, str]:
    symbols = {}
    for name, symbol in units.items():
        if (meaning := headers.meaning(name)) is None:
            raise unknown_property(name, headers.likely(name))
        if meaning.field.kind is not Kind.NUMBER or not find_unit(symbol, meaning.field.quantity):
            cause = wrong_unit(quote(symbol), meaning.field.quantity)
            raise CastwayError(say("{name}: {cause}", name=meaning.field.key, cause=cause))
        symbols[meaning.field.name] = symbol.strip() or "-"
    return symbols


class _Group(NamedTuple):
    """The rows that have the same key, and the elements that have it."""

    rows: list[Row]
    elements: list[Entity]


class _Importer:
    def __init__(self, project: Project, layout: Layout, context: Context, symbols: dict[str, str]) -> None:
        self.project, self.layout, self.context, self.symbols = project, layout, context, symbols
        self.result, self.plan = layout.result, layout.result.plan
        self.finder, self.edits = Finder(project), CellEdits(project, layout)

    def run(self, match: str | None) -> None:
        layout = self.layout
        key = (
            named_key(match, layout.headers, layout.columns)
            if match
            else self.finder.choose(layout.columns, layout.rows)
        )
        columns = [column for column in layout.columns if column is not key and column.field is not ID]
        groups = self._groups(key, [] if match or key.field is ID else columns)
        if key.field is not ID:
            self.plan.notes.append(say("Rows were matched by {name}", name=key.field.name))
        if not columns:
            layout.report(layout.header, key.index, say("No other column names a property"))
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
        self.edits.plan()
        layout.finish(read | {key.index})

    def _groups(self, key: Column, rivals: list[Column]) -> list[_Group]:
        """`rivals` are the columns that could have been the key just as well, and must not point elsewhere."""
        layout, field, groups = self.layout, key_of(key.field) or ID, dict[int, _Group]()
        rivals = [c for c in rivals if c.field.name in ("SerialNumber", "DesignLocationNumber") and field is not MARK]
        for row in track(layout.rows, say("Matching the rows")):
            try:
                text = text_of(row.cells.get(key.index, ""))
            except CastwayError as error:
                layout.report(row, key.index, error.message)
                continue
            if not (elements := self.finder.find(field, text)):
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

    def _read(self, column: Column, key: Field, filled: list[_Group]) -> bool:
        """Read the cells of the groups that have any. False where the column turns out to be about something else."""
        layout, field, index = self.layout, column.field, column.index
        if filled and not any(holder_of(self.project, e, field) for group in filled for e in group.elements):
            if column.is_label:
                return False
            if not any(self.project.get(e, field) is not None for group in filled for e in group.elements):
                names = names_of([element for group in filled for element in group.elements])
                layout.report(
                    layout.header, index, say("{name} does not apply to {element}", name=field.key, element=names)
                )
                return True
        try:
            reader = self._reader(column)
        except CastwayError as error:
            layout.report(layout.header, index, error.message)
            return True
        asked = [
            a for group in track(filled, say("Reading the schedule")) for a in self._ask(column, key, group, reader)
        ]
        untouched = {row.cells[index] for row, _, _, is_untouched in asked if is_untouched}
        if asked:
            reader.weigh({row.cells[index] for row in layout.rows if index in row.cells} - untouched, untouched)
        for row, target, present, is_untouched in asked:
            try:
                value = present if is_untouched else reader.value(row.cells[index], present)
            except CastwayError as error:
                layout.report(row, index, error.message)
            else:
                self.edits.add(CellEdit(target, field, value, value is not present, row, index))
        if reader.rounded:
            note = say(
                "Cells of {name} that only round the present value: {count}", name=field.key, count=reader.rounded
            )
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

    def _ask(
        self, column: Column, key: Field, group: _Group, reader: Reader
    ) -> Iterator[tuple[Row, Entity, Value | None, bool]]:
        """Each cell with the element that it is for, the present value, and whether the cell just repeats that."""
        field, index, elements = column.field, column.index, group.elements
        rows = [row for row in group.rows if index in row.cells]
        if len(elements) > 1 and (key.name != MARK.name or field.entry.per_piece):
            self._refuse_shared(column, key, rows, elements, reader)
            return
        for row in rows:
            cell: Cell = row.cells[index]
            for element in elements:
                target = holder_of(self.project, element, field)
                present = self._present(target or element, field)
                if target is not None:
                    yield row, target, present, reader.is_untouched(cell, present)
                elif present is None or reader.text(cell) != reader.exported(present):
                    self.plan.skip(element, say("{name} does not apply", name=field.key))
            # A further row of the same mark either agrees or contradicts, and one piece is enough to tell.
            elements = [target] if len(elements) > 1 and target is not None else elements[:1]

    def _refuse_shared(
        self, column: Column, key: Field, rows: list[Row], elements: list[Entity], reader: Reader
    ) -> None:
        """Elements that share a key cannot be told apart. Their rows may only repeat what they have."""
        field, left = column.field, Counter[str]()
        if key.name == MARK.name:
            cause = say("This is a value of one piece, and {count} pieces have the mark", count=len(elements))
        else:
            cause = say("{count} elements have this row's {name}", count=len(elements), name=key.name)
            values = (self._present(holder_of(self.project, e, field) or e, field) for e in elements)
            left.update(reader.exported(value) for value in values if value is not None)
        for row in rows:
            text = reader.text(row.cells[column.index])
            left[text] -= 1
            if left[text] < 0:
                self.layout.report(row, column.index, cause)

    def _present(self, target: Entity, field: Field) -> Value | None:
        """The value that an export shows."""
        if field is STAGE:
            return stage.name if (stage := stage_of(self.project, target)) else None
        if field is HOLD:
            return standing_of(self.project, target).hold
        value = self.project.store.get(target, field)
        if value is None and field.name == MARK.name and (piece := self.project.pieces.of(target)):
            return mark_of(self.project, piece)
        return value

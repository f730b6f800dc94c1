"""Reading a schedule into a plan."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TypeVar

from ...common.dates import DateOrder
from ...common.garbage_collector import collector_paused
from ...common.messages import CastwayError, not_one_of, quote, say
from ...common.quantities import DecimalSign
from ...common.units import find_unit, wrong_unit
from ...project.column_names import ColumnNames
from ...project.project import Project
from ...psets.fields import Kind, unknown_property
from ...psets.plan import Plan
from .date_reader import orders_proven
from .headers import Headers, same_header
from .layout import Layout
from .matching import Finder
from .merging import Merge, Side
from .opening import open_table
from .problems import Import
from .readers import Context
from .row_reader import RowReader
from .tables import Row

T = TypeVar("T")
_ORDERS: dict[str, DateOrder] = {"dmy": "dmy", "mdy": "mdy"}
_SIGNS: dict[str, DecimalSign] = {".": ".", ",": ",", "point": ".", "comma": ","}
_SIDES: dict[str, Side] = {"sheet": "sheet", "model": "model"}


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
    prefer: str | None = None,
    replay: bool = False,
    columns: Mapping[str, str] | None = None,
) -> Import:
    """Preview an .xlsx, .ods or CSV file. An unreadable file or a bad option raises; all else is in the result.

    The options settle what the file leaves open. Empty text is as good as None.
    """
    order, sign, side = _chosen(date_order, _ORDERS), _chosen(decimal, _SIGNS), _chosen(prefer, _SIDES)
    result, headers, finder = Import(project.plan(), prefer=side), Headers(project, columns), Finder(project)
    symbols = _symbols(headers, units or {})
    table, header = open_table(path, headers, finder, encoding or None, sheet or None)
    result.plan.notes += table.notes
    _remember_columns(project, result.plan, headers, header.row, header.rows)
    layout = Layout(table, header, headers, finder, result)
    result.is_merged, result.other_sheets = bool(layout.said), table.others
    dates = {column.index: column.field for column in layout.columns if column.field.kind is Kind.DATE}
    context = Context(table, headers.stages, order, sign, orders_proven(layout.rows, layout.said, dates))
    RowReader(project, layout, finder, Merge(project, layout, side, replay), context, symbols).run(match or None)
    return result


def _chosen(given: str | None, choices: Mapping[str, T]) -> T | None:
    if given and given.casefold() not in choices:
        raise CastwayError(say("{text} is not one of {choices}", text=quote(given), choices=" ".join(choices)))
    return choices[given.casefold()] if given else None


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


def _remember_columns(project: Project, plan: Plan, headers: Headers, header: Row, rows: list[Row]) -> None:
    if not headers.given:
        return
    texts = [str(cell) for row in (header, *rows) for cell in row.cells.values()]
    for given in headers.given:
        if not any(same_header(given, text) for text in texts):
            raise not_one_of(given, map(quote, header.cells.values()), likeliest_first=True)
    kept = {text: name for text, name in headers.remembered.items() if not headers.is_given(text)}
    if problem := project.settings.problem(ColumnNames):
        plan.notes.append(say("The settings were not changed. {cause}", cause=problem))
    elif project.settings.owner is not None:
        project.settings.plan(plan, ColumnNames(kept | {text: name for text, name in headers.given.items() if name}))

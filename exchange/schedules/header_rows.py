"""Finding a sheet's header, which may take several rows: groups above the names, planned and actual, or units."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...common.units import Quantity, find_unit
from ...project.chain import STAGE
from ...psets.fields import Kind
from .headers import Headers, key_of
from .tables import Cell, Row, Table, is_blank
from .words import mentions_a_plan, says_only_date, timing

SEARCHED_ROWS = 100


class Header(NamedTuple):
    row: Row
    """One text for each column, put together from all the rows."""
    rows: list[Row]
    """As they stand in the sheet."""
    end: int
    """The place of the first row below."""

    def title_of_a_plan(self, table: Table) -> str | None:
        """A text above the header, or a workbook's name for the sheet, such as "Planned deliveries"."""
        texts = [str(cell) for row in table.rows[: self.end - len(self.rows)] for cell in row.cells.values()]
        return next(filter(mentions_a_plan, texts + [table.name] * (not table.delimiter)), None)


def find_header(table: Table, headers: Headers) -> Header | None:
    """The first that names a key and more, or else a key alone."""
    first = None
    for place, row in enumerate(table.rows[:SEARCHED_ROWS]):
        if headers.score(row) and (first is None or place >= first.end):
            header = header_at(table, place, headers)
            if headers.score(header.row) > 1:
                return header
            if first is None and headers.score(header.row):
                first = header
    return first


def header_at(table: Table, place: int, headers: Headers) -> Header:
    main, start, end = table.rows[place], place, place + 1
    while end < min(place + 3, len(table.rows)) and _continues(table.rows[start:end], table.rows[end], headers):
        end += 1
    while start > max(place - 2, 0) and _heads(table.rows[start - 1], table.rows[start:end], headers):
        start -= 1
    rows = table.rows[start:end]
    if len(rows) == 1:
        return Header(main, rows, end)
    levels = [_texts(row) for row in rows]
    for level in reversed(range(len(rows) - 1)):
        _spread(levels[level], levels[level + 1 :], table.spans.get(rows[level].number), headers)
    cells: dict[int, Cell] = {
        index: _joined(list(dict.fromkeys(level[index] for level in levels if index in level)), headers)
        for index in sorted(set().union(*levels))
    }
    return Header(Row(main.number, cells, max(row.width for row in rows)), rows, end)


def _texts(row: Row) -> dict[int, str]:
    return {index: " ".join(str(cell).split()) for index, cell in row.cells.items() if not is_blank(cell)}


def _continues(above: list[Row], row: Row, headers: Headers) -> bool:
    """Whether a row belongs to the header above it. A row of data names a piece, and its dates have figures."""
    texts, columns = _texts(row), [column for each in above for column in headers.columns(each)]
    if not all(isinstance(cell, str) for cell in row.cells.values()):
        return False
    fields = {column.index: column.field for column in columns}
    own = {index: text for index, text in texts.items() if not any(text == _texts(each).get(index) for each in above)}
    for index, text in own.items():
        field = fields.get(index)
        if field and field.kind is Kind.NUMBER and find_unit(_bare(text), field.quantity):
            return not any(re.match(r"[0-9]", each) for each in own.values())
    # A name may run over two lines, as "Serial" above "number" does.
    runs_on = {index for index, text in own.items() if headers.meaning(f"{_texts(above[-1]).get(index)} {text}")}
    if any(key_of(column.field) and column.index in own.keys() - runs_on for column in columns):
        return False
    for index, text in own.items():
        is_date = index in fields and fields[index].kind is Kind.DATE
        is_name = (meaning := headers.meaning(text)) and not (meaning.is_guess and index in fields)
        if index in runs_on or timing(text) or is_name or (is_date and not re.search("[0-9<]", text)):
            return not any(re.match(r"[0-9]", each) for each in own.values())
    return False


def _heads(row: Row, below: list[Row], headers: Headers) -> bool:
    """Whether a row says more about the columns below it, and is not just a title."""
    texts = _texts(row)
    under = [_texts(each) for each in below]
    for index, text in texts.items():
        for lower in (level[index] for level in under if index in level):
            field = meaning.field if (meaning := headers.meaning(lower)) else None
            if timing(text) or timing(lower) or says_only_date(lower) or (_is_unit(lower) and headers.meaning(text)):
                return True
            if field and field.kind is Kind.NUMBER and find_unit(_bare(text), field.quantity):
                return True
            if field and field.kind is Kind.DATE and mentions_a_plan(text):
                return True
    return False


def _spread(level: dict[int, str], below: list[dict[int, str]], spans: dict[int, int] | None, headers: Headers) -> None:
    """A group's title stands for each of its columns. A CSV file no longer says how far it was merged."""
    for first, text in list(level.items()):
        index, last = first + 1, spans.get(first, first) if spans else None
        while index not in level and (lower := next((each[index] for each in below if index in each), None)):
            is_group = any(first in each for each in below) and _may_span(text, lower, headers)
            if not (is_group if last is None else index <= last):
                break
            level[index] = text
            index += 1


def _may_span(title: str, lower: str, headers: Headers) -> bool:
    if (meaning := headers.meaning(lower)) is None:
        return not _is_unit(title)
    if timing(title) or mentions_a_plan(title):
        return meaning.field.kind is Kind.DATE or meaning.field is STAGE
    return not (_is_unit(title) or headers.meaning(title))


def _joined(texts: list[str], headers: Headers) -> str:
    """One header for a column's texts, from the top. Where they leave a doubt, it is one that means nothing."""
    whole = " ".join(texts)
    named = [(place, meaning) for place, text in enumerate(texts) if (meaning := headers.meaning(text))]
    if len(texts) == 1 or headers.mapped(whole) or headers.meaning(whole):
        return whole
    if not named:
        return next((pair for pair in (" ".join(texts[-2:]),) if headers.meaning(pair) and timing(texts[-1])), whole)
    place, meaning = named[-1]
    name, others, field = texts[place], texts[:place] + texts[place + 1 :], meaning.field
    is_planned = any(map(mentions_a_plan, others))
    if field.kind is Kind.DATE:
        if not all(timing(text) or says_only_date(text) for text in texts[place + 1 :]):
            return whole
        if is_planned and timing(texts[-1]) != "actual":
            planned = (stage.planned for stage in headers.stages.all if field in (stage.date, stage.planned))
            return next((each.key for each in planned), whole)
        return name
    if field.kind is Kind.NUMBER:
        units = [_bare(text) for text in others if find_unit(_bare(text), field.quantity)]
        if any(map(timing, others)):
            return whole
        unit = next(iter(units or map(_bare, texts[place + 1 :])), None)
        return f"{name} [{unit}]" if unit and not meaning.symbol else name
    return whole if any(timing(text) == "planned" for text in others) and not key_of(field) else name


def _bare(text: str) -> str:
    return re.sub(r"^(?:in|en) ", "", text.strip("[]() ")) or "?"


def _is_unit(text: str) -> bool:
    return any(find_unit(_bare(text), quantity) for quantity in Quantity)

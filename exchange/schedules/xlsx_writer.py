"""Writing sheets as an .xlsx workbook that is ready to fill in and to print.

openpyxl writes all but the rows. With its rows, an export does not stay ten times as fast as that of `ifccsv`.
"""

from __future__ import annotations

import io
import math
import re
import unicodedata
import zipfile
from datetime import datetime, time
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties

from ...common.messages import say
from ...common.progress import track
from ...psets.fields import Kind
from .tables import Entry, Heading, Sheet, column_letter

_GENERAL, _TEXT, _ONE_DECIMAL = "General", "@", "0.0"
_DATE, _DATE_TIME = r"yyyy\-mm\-dd", r"yyyy\-mm\-dd\ hh:mm:ss"
_LOOKS = {
    "plain": ("000000", False, None),
    "read-only": ("505050", False, "EDEDED"),
    "total": ("000000", True, "EDEDED"),
    "header": ("FFFFFF", True, "1F4E79"),
    "read-only header": ("FFFFFF", True, "6B6B6B"),
}
"""The ink, whether it is bold, and the fill."""
_NOT_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{1,4}_)")
_LISTS = "Lists"
_MAX_INLINE_LIST = 255
_MAX_WIDTH = 50
_A4 = 9
_PAGE_WIDTH = 145
"""Of A4 on its side, within the margins, in widths of a digit."""
_SMALLEST_PRINT = 0.62
"""That makes 11 points nearly 7."""


def write_xlsx(path: Path, sheets: list[Sheet]) -> None:
    book, long_lists, frame = Workbook(), list[str](), io.BytesIO()
    book.remove(book.active)
    pages = [(page := book.create_sheet(sheet.name), sheet, _lay_out(page, sheet, long_lists)) for sheet in sheets]
    if long_lists:
        page, lists = book.create_sheet(_LISTS), Sheet(_LISTS, [Heading("Choices")], [[text] for text in long_lists])
        page.sheet_state = "hidden"
        pages.append((page, lists, _lay_out(page, lists, [])))
    book.save(frame)
    filled = {page.path.lstrip("/"): (sheet, styles) for page, sheet, styles in pages}
    with zipfile.ZipFile(frame) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as target:
        for name in source.namelist():
            part = source.read(name).decode()
            target.writestr(name, _with_rows(part, *filled[name]) if name in filled else part)


def _lay_out(page: Any, sheet: Sheet, long_lists: list[str]) -> list[tuple[int, int]]:
    """All but the rows below the header. Return each column's style, and that of its total."""
    last, styles, widths = len(sheet.rows) + 1 - sheet.has_total, [], []
    for index, heading in enumerate(sheet.headings):
        letter, entries = column_letter(index), {row[index] for row in sheet.rows} - {None}
        code, look = _format(heading, entries), "read-only" if heading.read_only else "plain"
        header = _styled(page[f"{letter}1"], _TEXT, "read-only header" if heading.read_only else "header")
        header.value, header.data_type = _escaped(heading.text), "s"
        # A format on the whole column also reaches its empty cells, so that a typed 007 stays text.
        column = _styled(page.column_dimensions[letter], code, look)
        column.width, column.hidden = _width(heading, set() if heading.is_hidden else entries), heading.is_hidden
        widths += [column.width] * (not heading.is_hidden)
        styles.append((column.style_id, _styled(Cell(page), code, "total").style_id if sheet.has_total else 0))
        _add_rules(page, heading, letter, max(last, 2), long_lists)
    page.freeze_panes = f"{column_letter(sheet.frozen_columns)}2"
    page.auto_filter.ref = f"A1:{column_letter(len(sheet.headings) - 1)}{last}"
    page.sheet_format.defaultRowHeight, page.sheet_format.customHeight = 18, True
    page.row_dimensions[1].height = 24
    _set_up_print(page, sheet, widths)
    return styles


def _with_rows(xml: str, sheet: Sheet, styles: list[tuple[int, int]]) -> str:
    letters, content, rows = [column_letter(index) for index in range(len(styles))], cache(_content), []
    for number, row in enumerate(track(sheet.rows, say("Writing the schedule")), 2):
        is_total = sheet.has_total and row is sheet.rows[-1]
        cells = [
            f'<c r="{letter}{number}" s="{style[is_total]}"{content(entry)}</c>'
            for letter, style, entry in zip(letters, styles, row, strict=True)
            if entry is not None or is_total
        ]
        rows.append(f'<row r="{number}" ht="18" customHeight="1">{"".join(cells)}</row>')
    area = f"A1:{letters[-1]}{len(rows) + 1}"
    # Else Excel marks each serial such as 0034, and offers to make a number of it.
    calm = f'<ignoredErrors><ignoredError sqref="{area}" numberStoredAsText="1"/></ignoredErrors></worksheet>'
    head, tail = re.sub(r'(?<=<dimension ref=")[^"]*', area, xml, count=1).split("</sheetData>")
    return f"{head}{''.join(rows)}</sheetData>{tail.replace('</worksheet>', calm)}"


def _content(entry: Entry) -> str:
    """A cell's XML after its style."""
    if isinstance(entry, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{escape(_escaped(entry), quote=False)}</t></is>'
    return ">" if entry is None else f"><v>{to_excel(entry) if isinstance(entry, datetime) else entry:.15g}</v>"


def _set_up_print(page: Any, sheet: Sheet, widths: list[float]) -> None:
    """On A4, over as many pages side by side as stay legible. Each repeats the header and what names the row."""
    repeated = sum(widths[: sheet.frozen_columns])
    room = max(_PAGE_WIDTH / _SMALLEST_PRINT - repeated - max(widths) / 2, _MAX_WIDTH)
    page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    page.page_setup.paperSize, page.page_setup.orientation = _A4, "landscape"
    page.page_setup.fitToWidth, page.page_setup.fitToHeight = max(math.ceil((sum(widths) - repeated) / room), 1), 0
    page.page_margins = PageMargins(left=0.4, right=0.4, top=0.5, bottom=0.6, header=0.3, footer=0.3)
    page.print_title_rows, page.print_title_cols = "1:1", f"A:{column_letter(sheet.frozen_columns - 1)}"
    page.oddFooter.left.text, page.oddFooter.center.text, page.oddFooter.right.text = "&F: &A", "&P / &N", "&D"


def _styled(item: Any, code: str, look: str) -> Any:
    item.font, item.fill, item.border, item.alignment = _style(look, code in (_GENERAL, _ONE_DECIMAL))
    item.number_format = code
    return item


@cache
def _style(look: str, is_number: bool) -> tuple[Any, Any, Any, Any]:
    ink, is_bold, fill = _LOOKS[look]
    # A fill hides the sheet's grid, so the cells draw their own.
    line = Side("thin", "FFD4D4D4")
    return (
        Font("Calibri", 11, b=is_bold, color=f"FF{ink}", family=2),
        _fill(fill) if fill else PatternFill(),
        Border(line, line, line, line),
        Alignment("right" if is_number else "left", "center", indent=1),
    )


def _fill(color: str) -> Any:
    return PatternFill("solid", f"FF{color}", f"FF{color}")


def _add_rules(page: Any, heading: Heading, letter: str, last: int, long_lists: list[str]) -> None:
    """Colors are conditional, so that they follow what is picked from the list."""
    area = f"{letter}2:{letter}{last}"
    for choice, color in zip(heading.choices, heading.colors, strict=False):
        red, green, blue = bytes.fromhex(color := color.lstrip("#").upper())
        ink = Font(color="FF000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 125 else "FFFFFFFF")
        page.conditional_formatting.add(area, CellIsRule("equal", [_literal(choice)], font=ink, fill=_fill(color)))
    if heading.choices:
        # Only a warning: the marker that clears, and several statuses at once, are not in the list.
        source = _list(heading, long_lists)
        page.data_validations.append(
            DataValidation("list", source, errorStyle="warning", allowBlank=True, showErrorMessage=True, sqref=area)
        )
    if heading.hint:
        hint = _escaped(heading.hint[:255])
        page.data_validations.append(DataValidation(showInputMessage=True, prompt=hint, sqref=f"{letter}1"))


def _list(heading: Heading, long_lists: list[str]) -> str:
    text = ",".join(heading.choices)
    if len(text) <= _MAX_INLINE_LIST and not re.search('[,;"]', "".join(heading.choices)):
        return _literal(text)
    first = len(long_lists) + 2
    long_lists += heading.choices
    return f"{_LISTS}!$A${first}:$A${len(long_lists) + 1}"


def _format(heading: Heading, entries: set[Entry]) -> str:
    if heading.kind is Kind.DATE:
        return _DATE_TIME if any(isinstance(e, datetime) and e.time() != time() for e in entries) else _DATE
    if heading.kind is Kind.NUMBER:
        return _ONE_DECIMAL if heading.is_rounded else _GENERAL
    return _TEXT


def _width(heading: Heading, entries: set[Entry]) -> float:
    """In widths of a digit. Capitals are wider, and the header needs room for its filter button."""
    texts = sorted((str(e) for e in (*entries, *heading.choices) if not isinstance(e, datetime)), key=len)[-50:]
    widths = [sum(map(_letter_width, text[:_MAX_WIDTH])) + 3 for text in texts]
    dates = {_DATE: 13, _DATE_TIME: 21}.get(_format(heading, entries), 0)
    return round(min(max(sum(map(_letter_width, heading.text)) + 5, dates, *widths), _MAX_WIDTH), 1)


def _letter_width(letter: str) -> float:
    return 2 if unicodedata.east_asian_width(letter) in "WF" else 1.25 if letter.isupper() else 1


def _literal(text: str) -> str:
    return _escaped('"' + text.replace('"', '""') + '"')


def _escaped(text: str) -> str:
    """XML has no control characters, and a workbook spells them as `_x0007_`."""
    return _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)

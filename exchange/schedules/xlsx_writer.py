"""Writing sheets as an .xlsx workbook. The XML is written directly, since openpyxl takes several times as long."""

from __future__ import annotations

import re
import unicodedata
import zipfile
from datetime import datetime, time, timedelta
from html import escape
from pathlib import Path

from ...common.messages import say
from ...common.progress import track
from ...psets.fields import Kind
from .tables import EPOCH, Entry, Heading, Sheet, column_letter
from .xlsx_styles import DATE, DATE_TIME, GENERAL, ONE_DECIMAL, TEXT, Styles

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_MAIN = f'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="{_OFFICE}"'
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_NOT_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{1,4}_)")
_LISTS = "Lists"
_MAX_INLINE_LIST = 255
_MAX_WIDTH = 50


def write_xlsx(path: Path, sheets: list[Sheet]) -> None:
    writer = _Writer()
    parts = {sheet.name: writer.sheet(sheet, is_first=sheet is sheets[0]) for sheet in sheets}
    if writer.long_lists:
        parts[_LISTS] = writer.sheet(Sheet(_LISTS, [Heading("Choices")], [[text] for text in writer.long_lists]))
    sheet_paths = [f"worksheets/sheet{number}.xml" for number in range(1, len(parts) + 1)]
    kinds = dict.fromkeys(sheet_paths, "worksheet") | {"styles.xml": "styles", "sharedStrings.xml": "sharedStrings"}
    types = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_TYPE}.{kind}+xml"/>'
        for name, kind in (kinds | {"workbook.xml": "sheet.main"}).items()
    )
    strings = "".join(f'<si><t xml:space="preserve">{_xml(text)}</t></si>' for text in writer.strings)
    files = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": _links({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": _workbook(list(parts), sheets),
        "xl/_rels/workbook.xml.rels": _links(kinds),
        "xl/styles.xml": f"<styleSheet {_MAIN}>{writer.styles.xml()}</styleSheet>",
        "xl/sharedStrings.xml": f"<sst {_MAIN}>{strings}</sst>",
    } | {f"xl/{name}": xml for name, xml in zip(sheet_paths, parts.values(), strict=True)}
    with zipfile.ZipFile(path, "w") as archive:
        for name, xml in files.items():
            content = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 3)


class _Writer:
    def __init__(self) -> None:
        self.styles = Styles()
        self.strings: dict[str, int] = {}
        self.long_lists: list[str] = []

    def sheet(self, sheet: Sheet, is_first: bool = False) -> str:
        letters = [column_letter(index) for index in range(len(sheet.headings))]
        body = sheet.rows[: len(sheet.rows) - sheet.has_total]
        columns, tails = [], []
        for index, heading in enumerate(sheet.headings):
            entries = {row[index] for row in sheet.rows} - {None}
            # A format on the whole column also reaches its empty cells, so that a typed 007 stays text.
            style = self.styles.cell(_format(heading, entries), shaded=heading.read_only)
            span = f'min="{index + 1}" max="{index + 1}"'
            columns.append(f'<col {span} width="{_width(heading, entries)}" customWidth="1" style="{style}"/>')
            tails.append({entry: self._tail(entry, style) for entry in sorted(entries, key=str)})
        header = [self._tail(heading.text, self.styles.header(heading.read_only)) for heading in sheet.headings]
        rows = [_row(1, letters, header, height=24)]
        for number, row in enumerate(track(body, say("Writing the schedule")), 2):
            rows.append(_row(number, letters, list(map(dict.get, tails, row))))
        if sheet.has_total:
            total = [
                self._tail(e, self.styles.total(_format(h, {e})))
                for h, e in zip(sheet.headings, sheet.rows[-1], strict=True)
            ]
            rows.append(_row(len(rows) + 1, letters, total))
        corner = f"{column_letter(sheet.frozen_columns)}2"
        return (
            f'<worksheet {_MAIN}><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
            f'<dimension ref="A1:{letters[-1]}{len(rows)}"/>'
            f'<sheetViews><sheetView tabSelected="{is_first:d}" workbookViewId="0">'
            f'<pane xSplit="{sheet.frozen_columns}" ySplit="1" topLeftCell="{corner}" activePane="bottomRight" '
            'state="frozen"/></sheetView></sheetViews>'
            '<sheetFormatPr defaultRowHeight="18" customHeight="1"/>'
            f"<cols>{''.join(columns)}</cols><sheetData>{''.join(rows)}</sheetData>"
            f'<autoFilter ref="{_filtered(sheet).replace("$", "")}"/>'
            f"{self._rules(sheet.headings, letters, max(len(body) + 1, 2))}"
            '<pageMargins left="0.4" right="0.4" top="0.5" bottom="0.5" header="0.3" footer="0.3"/>'
            f'<pageSetup paperSize="9" orientation="landscape" fitToWidth="{len(letters) // 16 + 1}" fitToHeight="0"/>'
            f'<ignoredErrors><ignoredError sqref="A1:{letters[-1]}{len(rows)}" numberStoredAsText="1"/>'
            "</ignoredErrors></worksheet>"
        )

    def _tail(self, entry: Entry, style: int) -> str:
        """A cell's XML after its address."""
        if entry is None:
            return f's="{style}"/>'
        if isinstance(entry, str):
            return f's="{style}" t="s"><v>{self.strings.setdefault(entry, len(self.strings))}</v></c>'
        number = (entry - EPOCH) / timedelta(days=1) if isinstance(entry, datetime) else entry
        return f's="{style}"><v>{number:.15g}</v></c>'

    def _rules(self, headings: list[Heading], letters: list[str], last: int) -> str:
        """Colors are conditional, so that they follow what is picked from the list."""
        colors, checks, priority = [], [], 0
        for heading, letter in zip(headings, letters, strict=True):
            area, rules = f'sqref="{letter}2:{letter}{last}"', []
            for choice, color in zip(heading.choices, heading.colors, strict=False):
                priority += 1
                rules.append(
                    f'<cfRule type="cellIs" dxfId="{self.styles.highlight(color)}" priority="{priority}" '
                    f'operator="equal"><formula>{_literal(choice)}</formula></cfRule>'
                )
            if rules:
                colors.append(f"<conditionalFormatting {area}>{''.join(rules)}</conditionalFormatting>")
            if heading.choices:
                # Only a warning: the marker that clears, and several statuses at once, are not in the list.
                checks.append(
                    f'<dataValidation type="list" errorStyle="warning" allowBlank="1" showErrorMessage="1" {area}>'
                    f"<formula1>{self._list(heading)}</formula1></dataValidation>"
                )
            if heading.hint:
                hint = _xml(heading.hint[:255])
                checks.append(f'<dataValidation showInputMessage="1" prompt="{hint}" sqref="{letter}1"/>')
        validations = f'<dataValidations count="{len(checks)}">{"".join(checks)}</dataValidations>' if checks else ""
        return "".join(colors) + validations

    def _list(self, heading: Heading) -> str:
        text = ",".join(heading.choices)
        if len(text) <= _MAX_INLINE_LIST and not re.search('[,;"]', "".join(heading.choices)):
            return _literal(text)
        first = len(self.long_lists) + 2
        self.long_lists += heading.choices
        return f"{_LISTS}!$A${first}:$A${len(self.long_lists) + 1}"


def _row(number: int, letters: list[str], tails: list[str] | list[str | None], height: int = 18) -> str:
    cells = "".join([f'<c r="{letter}{number}" {tail}' for letter, tail in zip(letters, tails, strict=True) if tail])
    return f'<row r="{number}" ht="{height}" customHeight="1">{cells}</row>'


def _format(heading: Heading, entries: set[Entry]) -> int:
    if heading.kind is Kind.DATE:
        return DATE_TIME if any(isinstance(e, datetime) and e.time() != time() for e in entries) else DATE
    if heading.kind is Kind.NUMBER:
        return ONE_DECIMAL if heading.is_rounded else GENERAL
    return TEXT


def _width(heading: Heading, entries: set[Entry]) -> float:
    """In widths of a digit. Capitals are wider, and the header needs room for its filter button."""
    texts = sorted((str(e) for e in (*entries, *heading.choices) if not isinstance(e, datetime)), key=len)[-50:]
    widths = [sum(map(_letter_width, text[:_MAX_WIDTH])) + 3 for text in texts]
    dates = {DATE: 13, DATE_TIME: 21}.get(_format(heading, entries), 0)
    return round(min(max(sum(map(_letter_width, heading.text)) + 5, dates, *widths), _MAX_WIDTH), 1)


def _letter_width(letter: str) -> float:
    return 2 if unicodedata.east_asian_width(letter) in "WF" else 1.25 if letter.isupper() else 1


def _filtered(sheet: Sheet) -> str:
    return f"$A$1:${column_letter(len(sheet.headings) - 1)}${len(sheet.rows) + 1 - sheet.has_total}"


def _workbook(names: list[str], visible: list[Sheet]) -> str:
    sheets = "".join(
        f'<sheet name="{_xml(name)}" sheetId="{n}" state="{"visible" if n <= len(visible) else "hidden"}" '
        f'r:id="rId{n}"/>'
        for n, name in enumerate(names, 1)
    )
    areas = []
    for n, sheet in enumerate(visible):
        name, frozen = f"'{_xml(sheet.name)}'", column_letter(sheet.frozen_columns - 1)
        areas += [
            f'<definedName name="_xlnm._FilterDatabase" localSheetId="{n}" hidden="1">'
            f"{name}!{_filtered(sheet)}</definedName>",
            f'<definedName name="_xlnm.Print_Titles" localSheetId="{n}">{name}!$A:${frozen},{name}!$1:$1</definedName>',
        ]
    return (
        f"<workbook {_MAIN}><bookViews><workbookView/></bookViews><sheets>{sheets}</sheets>"
        f"<definedNames>{''.join(areas)}</definedNames></workbook>"
    )


def _links(kinds: dict[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_OFFICE}/{kind}" Target="{target}"/>'
        for number, (target, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{links}</Relationships>'


def _literal(text: str) -> str:
    return _xml('"' + text.replace('"', '""') + '"')


def _xml(text: str) -> str:
    return escape(_NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text))

"""Workbooks of other programs, .ods files, and the printed page."""

import re
import shutil
import subprocess
import zipfile
from datetime import date, datetime

import openpyxl
import pytest

from castway.exchange.schedules import tables
from support.models import put
from support.schedules import Yard, changes, libreoffice, repack, write_rows

SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)
HEADER = "".join(f"<table:table-cell><text:p>{text}</text:p></table:table-cell>" for text in ("Serial", "Lot"))


@pytest.fixture
def yard(tmp_path):
    return Yard(tmp_path)


def ods(yard, rows, cut=0):
    xml = f'<office:document-content {SPACES}><table:table table:name="A"><table:table-row>{HEADER}</table:table-row>'
    xml += f"{rows}</table:table></office:document-content>"
    with zipfile.ZipFile(yard.folder / "list.ods", "w") as archive:
        archive.writestr("content.xml", xml[: len(xml) - cut])
    return yard.folder / "list.ods"


def row(cell, more=""):
    return f"<table:table-row {more}><table:table-cell><text:p>S1</text:p></table:table-cell>{cell}</table:table-row>"


def test_an_ods_file_says_what_the_workbook_did(yard):
    rows = [
        ["Serial", "Shipped on", None, "Lot", "Chamfer [mm]", "Tendon relaxation [%]", "Load bearing", "Supports"],
        [None, "Planned", "Actual"],
        [],
        ["S1", date(2026, 3, 4), date(2026, 3, 4), 7, 2, 0.025, True, "a  b\nc"],
        ["S2", datetime(2026, 3, 5, 14, 30), "N/A", None, "=10+2.5", 2.5, False],
    ]
    book = openpyxl.load_workbook(path := write_rows(yard.folder / "list.xlsx", rows, ["A1:A2", "B1:C1", "D4:D5"]))
    for cell, code in (("D4", '"L-"000'), ("E4", '0.0 "cm"'), ("F4", "0.0%"), ("C4", "dd/mm/yy")):
        book.active[cell].number_format = code
    book.active["D4"].comment = openpyxl.comments.Comment("Ask again", "")
    book.copy_worksheet(book.active).sheet_state = "hidden"
    book.save(path)
    book.active["E4"], book.active["B4"] = "=1/0", 14
    book.save(spoiled := yard.folder / "spoiled.xlsx")
    saved = libreoffice([path, spoiled], yard.folder, "ods")
    assert changes(yard.preview(saved / "list.ods").require()) == [
        ("CornerChamfer", "12.5 mm"), ("CornerChamfer", "20 mm"), ("LoadBearing", "no"), ("LoadBearing", "yes"),
        ("PlannedShippedDate", "2026-03-04"), ("PlannedShippedDate", "2026-03-05T14:30:00"),
        ("ProductionLotId", "L-007"), ("ProductionLotId", "L-007"), ("ShippedDate", "2026-03-04"),
        ("SupportDuringTransportDescription", "a  b\nc"), ("TendonRelaxation", "2.5 %"), ("TendonRelaxation", "2.5 %"),
    ]  # fmt: skip
    assert [(each.letter, each.row) for each in yard.preview(saved / "spoiled.ods").problems] == [("B", 4), ("E", 4)]


CELL = "<table:table-cell {}><text:p>A</text:p></table:table-cell>"


def test_an_ods_file_may_repeat_empty_cells_to_its_end(yard):
    empty = '<table:table-cell table:number-columns-repeated="16382"/>'
    rows = (
        row(CELL.format("") + empty)
        + f'<table:table-row table:number-rows-repeated="1048574">{empty}</table:table-row>'
    )
    assert changes(yard.load(ods(yard, rows))) == [("ProductionLotId", "A")]


@pytest.mark.parametrize(
    ("rows", "cut", "cause"),
    [
        (row(CELL.format("")), 30, "damaged"),
        (row(CELL.format('office:value-type="float"')), 0, "damaged"),
        (row('<table:table-cell table:formula="of:=1+1"/>'), 0, "no stored result"),
        (row(CELL.format('table:number-columns-repeated="50000000"')), 0, "16384 columns"),
        (row(CELL.format(""), 'table:number-rows-repeated="50000000"'), 0, "500000 rows"),
        (row(CELL.format('table:number-columns-repeated="9999"'), 'table:number-rows-repeated="9999"'), 0, "cells"),
    ],
    ids=range(6),
)
def test_an_ods_file_that_cannot_be_used(yard, rows, cut, cause):
    assert cause in yard.refusal(ods(yard, rows, cut))


@pytest.mark.parametrize("count", [tables.MAX_COLUMNS, 5_000_000])
def test_the_limit_on_columns(yard, count):
    assert "16384 columns" in yard.refusal(yard.csv("GlobalId,Lot\n@1,A" + "," * count))
    wide = repack(yard.workbook("Lot", "A"), lambda xml: xml.replace("</row>", "<c/>" * count + "</row>", 1))
    assert "16384 columns" in yard.refusal(wide)


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("xl/workbook.xml", "schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"),
        ("xl/styles.xml", '<family val="2"', '<family val="34"'),
        ("xl/styles.xml", "</fills>", "<fill/></fills>"),
        ("xl/worksheets/sheet1.xml", "<t>A</t>", "<t>_x0041_</t>"),
    ],
)
def test_workbooks_that_openpyxl_misreads(yard, part, old, new):
    path = repack(yard.workbook("Lot", "A"), lambda xml: xml.replace(old, new), part)
    assert changes(yard.load(path)) == [("ProductionLotId", "A")]


def test_the_workbook_prints_legibly_on_a4(yard):
    program = shutil.which("pdftotext") or pytest.skip("pdftotext is not installed")
    put(yard.project, yard.pieces, ActualProductionDate="2026-03-26", CornerChamfer="12.5 mm")
    printed = libreoffice([yard.export("xlsx")], yard.folder, "pdf") / "schedule.pdf"
    words = subprocess.run([program, "-bbox", printed, "-"], check=True, capture_output=True, text=True).stdout
    pages = words.split("<page ")[1:]
    sizes = {tuple(round(float(n)) for n in re.match(r'width="(.*?)" height="(.*?)"', page).groups()) for page in pages}
    assert sizes == {(842, 595)}
    assert all(yard.ids[0] in page and "PieceMark" in page for page in pages[:-1])
    assert "12.5" in words and "2026-03-26" in words and "cw1:" not in words and "###" not in words
    heights = [float(b) - float(a) for a, b in re.findall(r'yMin="(.*?)" xMax=".*?" yMax="(.*?)">S1<', words)]
    assert min(heights) > 6.5

"""The forms in which a sheet comes back, and those that leave a doubt."""

import csv
import io
from datetime import date, datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from support.models import put
from support.schedules import Yard, repack

HEADER = ["GlobalId", "ProductionLotId", "InitialTension [MPa]", "ActualProductionDate", "Status", "LoadBearing"]
CLEAN = [
    HEADER,
    ["@1", "Größe Ø12; “Süd”, 3", "1395.5", "2026-03-26", "TEMPORARY", "yes"],
    ["@2", "Béton – été", "1250", "2026-04-03", "NEW", "no"],
]
EXPECTED = {
    "ProductionLotId": [CLEAN[1][1], CLEAN[2][1], None],
    "InitialTension": [1395.5e6, 1250e6, None],
    "ActualProductionDate": ["2026-03-26T00:00:00", "2026-04-03T00:00:00", None],
    "Status": ["TEMPORARY", "NEW", None],
    "LoadBearing": [True, False, None],
}


def text(rows=CLEAN, delimiter=",", ending="\r\n", **options):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator=ending, **options).writerows(rows)
    return stream.getvalue()


def with_column(index, *cells):
    return [[*row[:index], cell, *row[index + 1 :]] for row, cell in zip(CLEAN, cells, strict=True)]


LAYOUTS = {
    "clean": CLEAN,
    "title": [["Casting list, week 13; Mark"], ["Mark", "see below"], [], *CLEAN],
    "empty rows": [[], HEADER, [""] * 6, CLEAN[1], [], CLEAN[2], [" "], []],
    "empty columns": [["", *row[:2], "", *row[2:], ""] for row in CLEAN],
    "other order": [row[::-1] for row in CLEAN],
    "upper case": [[header.upper() for header in HEADER], *CLEAN[1:]],
    "stray spaces": [[f" {cell}\u00a0" for cell in row] for row in CLEAN],
    "labels": [["GUID", "Production lot", "Tendon stress\n(MPa)", "Produced on", "Status", "Load bearing"], *CLEAN[1:]],
    "set names": with_column(5, "Pset_ColumnCommon.LoadBearing", "TRUE", "false"),
    "repeated header": [*CLEAN[:2], HEADER, CLEAN[2]],
    "N/mm²": with_column(2, "InitialTension [N/mm²]", "1395.5", "1250"),
    "unit without brackets": with_column(2, "Tendon stress in GPa", "1.3955", "1.250"),
    "unit in the cell": with_column(2, "InitialTension", "1395.5 MPa", "1.25 GPa"),
    "the cell's unit wins": with_column(2, HEADER[2], "1395.5", "1250000 kPa"),
    "decimal comma": with_column(2, HEADER[2], "1.395,5", "1.250"),
    "thousands comma": with_column(2, HEADER[2], "1,395.5", "1,250"),
    "thousands space": with_column(2, HEADER[2], "1\u202f395,5", "1 250"),
    "dots": with_column(3, HEADER[3], "26.03.2026", "3.4.2026"),
    "month names": with_column(3, HEADER[3], "26 Mar 2026", "April 3, 2026"),
    "day first": with_column(3, HEADER[3], "26/03/2026", "03/04/2026"),
    "month first": with_column(3, HEADER[3], "03/26/2026", "04/03/2026"),
    "day numbers": with_column(3, HEADER[3], "46107", "46115"),
    "choices": with_column(4, "Status", "Temporary", "new"),
    "one and zero": with_column(5, "LoadBearing", "1", "0"),
}


@pytest.fixture
def yard(tmp_path):
    return Yard(tmp_path)


def result(yard, path):
    found = yard.preview(path)
    assert (found.unmatched, found.ignored) == ([], [])
    yard.project.apply(found.require())
    return {name: yard.values(name) for name in EXPECTED}


@pytest.mark.parametrize("form", LAYOUTS)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_layouts_of_a_csv_file(yard, form, delimiter):
    assert result(yard, yard.csv(text(LAYOUTS[form], delimiter))) == EXPECTED


@pytest.mark.parametrize("form", LAYOUTS)
def test_layouts_of_a_workbook(yard, form):
    book, ids = openpyxl.Workbook(), {f"@{n}": global_id for n, global_id in enumerate(yard.ids, 1)}
    for row in LAYOUTS[form]:
        book.active.append([cell.replace("@1", ids["@1"]).replace("@2", ids["@2"]) for cell in row])
    book.save(yard.folder / "list.xlsx")
    assert result(yard, yard.folder / "list.xlsx") == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(yard, encoding, ending):
    assert result(yard, yard.csv(text(LAYOUTS["N/mm²"], ";", ending), encoding)) == EXPECTED


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_excels_sep_line(yard, delimiter):
    content = f"sep={delimiter}\r\n" + text(CLEAN, delimiter, quoting=csv.QUOTE_ALL).rstrip()
    assert result(yard, yard.csv(content, "utf-8-sig")) == EXPECTED


@pytest.mark.parametrize("word", ["Müller", "Straße", "Nordöst", "façade", "l’île", "Ação", "5 m²", "30°C", "Süd–Ost"])
def test_western_text_that_is_also_valid_in_an_eastern_encoding(yard, word):
    yard.load(yard.csv(f"GlobalId;Lot\n@1;{word}\n", "cp1252"))
    assert yard.values("ProductionLotId")[0] == word


@pytest.mark.parametrize(
    ("word", "encoding"),
    [*((word, encoding) for word in ("柱", "梁A1", "北", "第1工区", "A東1") for encoding in ("shift_jis", "gbk")),
     ("ロット", "shift_jis"), ("ﾛｯﾄ", "shift_jis"), ("批次", "gbk"), ("Партия", "cp1251")],
)  # fmt: skip
def test_an_encoding_in_doubt_is_refused_until_it_is_named(yard, word, encoding):
    path = yard.csv(f"GlobalId,Lot\n@1,{word}\n", encoding)
    refusal = yard.refusal(path)
    assert "--encoding" in refusal and "line 2" in refusal
    yard.load(path, encoding=encoding)
    assert yard.values("ProductionLotId")[0] == word


@pytest.mark.parametrize(
    ("header", "cells", "option", "given", "expected"),
    [
        ("ActualProductionDate", ["03/04/2026"], "--date-order", {"date_order": "mdy"}, "2026-03-04T00:00:00"),
        ("ActualProductionDate", ["03/04/26"], "--date-order", {"date_order": "dmy"}, "2026-04-03T00:00:00"),
        ("ShippedDate", ["3/4/2026", "26.03.2026"], "--date-order", {"date_order": "dmy"}, "2026-04-03T00:00:00"),
        ("InitialTension [MPa]", ["1,250"], "--decimal", {"decimal": "."}, 1250e6),
        ("InitialTension [MPa]", ["1.250", "900"], "--decimal", {"decimal": ","}, 1250e6),
        ("CornerChamfer [in]", ["1,250"], "--decimal", {"decimal": "comma"}, 0.03175),
        ("LiftingStrength", ["35"], "--unit", {"units": {"Lifting strength": "N/mm2"}}, 35e6),
        ("LiftingStrength", ["35000000", "30 MPa"], "--unit", {"units": {"LiftingStrength": "Pa"}}, 35e6),
        ("TendonRelaxation", ["2.5"], "--unit", {"units": {"TendonRelaxation": "%"}}, 0.025),
    ],
)  # fmt: skip
@pytest.mark.parametrize("make", [Yard.column, Yard.workbook])
def test_a_doubt_quotes_the_value_and_names_its_option(yard, make, header, cells, option, given, expected):
    path = make(yard, header, *cells)
    refusal = yard.refusal(path)
    assert f"'{cells[0]}'" in refusal and option in refusal and "row 2" in refusal
    yard.load(path, **given)
    assert yard.values(header.split()[0])[0] == expected


def test_each_column_has_its_own_evidence(yard):
    yard.load(yard.csv("GlobalId;Produced on;Erected on\n@1;03/04/2026;05/06/2026\n@2;26/03/2026;05/26/2026\n"))
    assert yard.values("ActualProductionDate")[0] == "2026-04-03T00:00:00"
    assert yard.values("ActualErectionDate")[0] == "2026-05-06T00:00:00"


def test_evidence_that_points_both_ways_decides_nothing(yard):
    assert "month first" in yard.refusal(yard.column("Produced on", "26/03/2026", "03/27/2026"))
    assert "'1,250'" in yard.refusal(yard.column("Chamfer [mm]", "12,5", "12.5", "1,250"))
    assert "--decimal" in yard.refusal(yard.csv('GlobalId,Chamfer [mm]\n@1,"1,250"\n'))


def test_a_cell_that_repeats_the_model_is_evidence_too(yard):
    put(yard.project, yard.pieces, LiftingStrength="4000 psi")
    path = yard.column("LiftingStrength [MPa]", "27.579", "28.579", "43,88")
    assert [problem.text for problem in yard.preview(path).problems] == ["28.579"]


def test_psi_in_the_header(yard):
    yard.load(yard.column("LiftingStrength [psi]", "5,000.0", "4,000"))
    assert yard.values("LiftingStrength")[:2] == pytest.approx([34473786.47, 27579029.17])


def test_a_unit_that_does_not_fit_or_is_contradicted(yard):
    assert "row 1" in yard.refusal(yard.column("LiftingStrength [kg]", "35"))
    assert "unlike the header" in yard.refusal(yard.column("Chamfer [mm]", "2"), units={"Chamfer": "cm"})


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("ActualProductionDate", date(2026, 3, 26), "2026-03-26T00:00:00"),
        ("ActualProductionDate", (datetime(2026, 3, 4, 14, 30), "[$-409]m/d/yy h:mm;@"), "2026-03-04T14:30:00"),
        ("ActualProductionDate", 46107, "2026-03-26T00:00:00"),
        ("ActualProductionDate", 20260326, "2026-03-26T00:00:00"),
        ("InitialTension [GPa]", 1.25, 1250e6),
        ("CornerChamfer [mm]", 12.7, 0.0127),
        ("CornerChamfer [mm]", (2, '0.0 "cm"'), 0.02),
        ("TendonRelaxation [%]", (0.025, "0.0%"), 0.025),
        ("TendonRelaxation [%]", 2.5, 0.025),
        ("LoadBearing", True, True),
        ("LoadBearing", 0, False),
        ("SerialNumber", 1234, "1234"),
        ("SerialNumber", (7, "000"), "007"),
        ("SerialNumber", (7, '"S-"0000'), "S-0007"),
        ("DesignLocationNumber", (1.1, "0.00"), "1.10"),
        ("ProductionLotId", date(2026, 3, 26), "2026-03-26"),
    ],
)
def test_a_workbooks_cell_means_what_its_author_saw(yard, header, cell, expected):
    yard.load(yard.workbook(header, cell))
    assert yard.values(header.split()[0])[0] == expected


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("PieceMark", (date(2026, 1, 2), "d-mmm"), "apostrophe"),
        ("SerialNumber", (100000, "0.00E+00"), "apostrophe"),
        ("SerialNumber", 123456789012345678, "apostrophe"),
        ("SerialNumber", "#N/A", "an error"),
        ("SerialNumber", "=A1&1", "no stored result"),
        ("Chamfer [mm]", "=10+5", "no stored result"),
        ("Chamfer [mm]", (date(2026, 7, 12), "dd.mmm"), "not a number"),
        ("Chamfer [mm]", (0.5, "0%"), "does not fit"),
        ("Produced on", 50326, "not a date"),
        ("Produced on", (0, "yyyy-mm-dd"), "out of range"),
    ],
)
def test_a_cell_that_a_spreadsheet_has_spoiled(yard, header, cell, cause):
    [problem] = yard.preview(yard.workbook(header, cell)).problems
    assert (problem.sheet, problem.row, problem.column) == ("Lots", 2, header)
    assert cause in problem.cause


def test_a_serial_that_has_lost_its_zeros_is_not_taken_for_an_edit(yard):
    put(yard.project, yard.pieces[0], SerialNumber="007")
    assert "apostrophe" in yard.refusal(yard.column("SerialNumber", "7"))
    assert "apostrophe" in yard.refusal(yard.workbook("SerialNumber", 7))
    assert "apostrophe" in yard.refusal(yard.column("Lot", "1.23457E+17"))
    yard.load(yard.column("SerialNumber", "'7", '="008"', "'t Hooft"))
    assert yard.values("SerialNumber") == ["7", "008", "'t Hooft"]


def test_dates_that_a_spreadsheet_converted_only_in_part(yard):
    path = yard.workbook("Produced on", (date(2026, 3, 4), "mm-dd-yy"), "26/03/2026")
    assert "swapped" in yard.refusal(path)
    assert len(yard.load(path, date_order="dmy").changes) == 2


def test_a_formulas_stored_result_is_read_unless_it_is_a_placeholder(yard):
    def stored(result):
        path = yard.workbook("Camber", "=1/400")
        return repack(path, lambda xml: xml.replace("<v />", "<v></v>").replace("<v></v>", f"<v>{result}</v>"))

    assert "no stored result" in yard.refusal(stored(0))
    yard.load(stored(0.0025))
    assert yard.values("CamberAtMidspan")[0] == 0.0025


def test_the_1904_calendar_and_merged_cells(yard):
    path = yard.workbook("Produced on", None, None, None)
    book = openpyxl.load_workbook(path)
    book.epoch = CALENDAR_MAC_1904
    book.active["B2"] = date(2026, 3, 26)
    book.active.merge_cells("B2:B3")
    book.save(path)
    yard.load(path)
    assert yard.values("ActualProductionDate") == ["2026-03-26T00:00:00"] * 2 + [None]


def test_styled_runs_are_joined_without_their_reading_aids(yard):
    runs = '<c r="B2" t="inlineStr"><is><r><t>東</t></r><r><t>1</t></r><rPh sb="0" eb="1"><t>ヒガシ</t></rPh></is></c>'
    yard.load(
        repack(yard.workbook("Lot", None), lambda xml: xml.replace("</row></sheetData>", f"{runs}</row></sheetData>"))
    )
    assert yard.values("ProductionLotId")[0] == "東1"

"""Lists as factories write them: two rows of headers, other languages, quantities and headers of their own."""

import json
from datetime import date

import ifccsv
import pytest
from hypothesis import given
from hypothesis import strategies as st

import castway as api
from castway.common.messages import CastwayError, NeedsConfirmation
from castway.exchange.schedules.headers import Headers
from castway.production.stages import plan_chain, plan_stage
from castway.project.chain import Stage
from castway.project.column_names import ColumnNames
from castway.psets.fields import all_fields
from support.cli import castway
from support.models import ROOT, put, real_model, shared
from support.schedules import Yard, changes, edit, write_rows

A, B, C, D = (f"2026-05-0{day}" for day in range(1, 5))
DATES = [("DeliveredDate", D), ("PlannedDeliveredDate", C), ("PlannedShippedDate", A), ("ShippedDate", B)]
NUMBERS = [("CornerChamfer", "20 mm"), ("LiftingStrength", "31 MPa")]


@pytest.fixture
def yard(tmp_path):
    return Yard(tmp_path)


def table(yard, suffix, text, merged=()):
    rows = [[cell or None for cell in line.split("|")] for line in text.split("\n")]
    return write_rows(yard.folder / f"list.{suffix}", rows, merged)


BODY = f"\nS1|{A}|{B}|{C}|{D}"
TWO_ROWS = {
    "below": ("Serial|Shipped on||Delivered on|\n|Planned|Actual|Planned|Actual" + BODY, "A1:A2 B1:C1 D1:E1", DATES),
    "below, the key too": ("|Shipped||Delivery|\nSerial|Plan|Actual|Plan|Actual" + BODY, "B1:C1 D1:E1", DATES),
    "below, repeated": (
        "Serial|Shipped on|Shipped on|Delivered on|Delivered on\n|planned|actual|planned|actual" + BODY,
        "",
        DATES,
    ),
    "below, only the plan": (
        "Serial|Shipped on|Shipped on|Delivered on|Delivered on\n|(forecast)||Target|" + BODY,
        "",
        DATES,
    ),
    "above": (
        f"|Planned||Actual|\nSerial|Shipped on|Delivered on|Shipped on|Delivered on\nS1|{A}|{C}|{B}|{D}",
        "B1:C1 D1:E1",
        DATES,
    ),
    "above, the key too": (
        f"Serial|Actual||Planned|\n|Ship date|Delivery date|Ship date|Delivery date\nS1|{B}|{D}|{A}|{C}",
        "A1:A2 B1:C1 D1:E1",
        DATES,
    ),
    "above, in more words": (
        "Week 19\nPiece|Delivery planning||As it happened|\n"
        f"Serial|Shipped|Delivered|Shipped|Delivered\nS1|{A}|{C}|{B}|{D}",
        "B2:C2 D2:E2",
        DATES,
    ),
    "German": ("Seriennummer|Versand||Lieferdatum|\n|Soll|Ist|Soll|Ist" + BODY, "B1:C1 D1:E1", DATES),
    "French": ("N° de série|Expédition||Date de livraison|\n|Prévue|Réelle|Prévue|Réelle" + BODY, "B1:C1 D1:E1", DATES),
    "Dutch": ("Serienummer|Verzending||Leverdatum|\n|Gepland|Werkelijk|Gepland|Werkelijk" + BODY, "B1:C1 D1:E1", DATES),
    "Japanese": ("製造番号|出荷日||納入日|\n|予定|実績|予定|実績" + BODY, "A1:A2 B1:C1 D1:E1", DATES),
    "Chinese": ("序列号|发货日期||进场日期|\n|计划|实际|计划|实际" + BODY, "B1:C1 D1:E1", DATES),
    "on every page": (
        "\n".join(["Serial|Shipped on||Delivered on|\n|Planned|Actual|Planned|Actual" + BODY] * 2),
        "",
        DATES,
    ),
    "units below": ("Serial|Lifting strength|Chamfer\n-|[N/mm²]|(cm)\nS1|31|2", "", NUMBERS),
    "units below, with a word for the key": ("Serial|Lifting strength|Chamfer\nText|MPa|in mm\nS1|31|20", "", NUMBERS),
    "units above": ("|MPa|mm\nSerial|Lifting strength|Chamfer\nS1|31|20", "", NUMBERS),
    "units beside the key": ("|Lifting strength|Chamfer\nSerial|MPa|mm\nS1|31|20", "", NUMBERS),
    "groups and units": (
        f"Piece|Design||Planned\nSerial|Lifting strength|Chamfer|Shipped on\n|MPa|mm|dd.mm.yyyy\nS1|31|20|{A}",
        "B1:C1",
        [*NUMBERS, DATES[2]],
    ),
    "a planned stage": (f"|Planned|\nSerial|Stage|Shipped on\nS1|Erected|{A}", "B1:C1", [DATES[2]]),
    "names in two lines": (
        f"Serial|Production|Delivery\nnumber|lot|date\nS1|L7|{D}",
        "",
        [DATES[0], ("ProductionLotId", "L7")],
    ),
}


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("form", TWO_ROWS)
def test_a_header_of_several_rows(yard, suffix, form):
    text, merged, expected = TWO_ROWS[form]
    found = yard.preview(table(yard, suffix, text, merged.split()))
    assert (changes(found.require()), found.unmatched) == (expected, [])


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_unknown_word_below_a_date_makes_it_no_actual_one(yard, suffix):
    path = table(yard, suffix, f"Serial|Lot|Shipped on|\n||Suunniteltu|Toteutunut\nS1|L7|{A}|{B}", ["C1:D1"])
    found = yard.preview(path)
    assert changes(found.require()) == [("ProductionLotId", "L7")]
    assert found.unread == ["Shipped on Suunniteltu", "Shipped on Toteutunut"]
    columns = dict(zip(found.unread, ("PlannedShippedDate", "ShippedDate"), strict=True))
    assert changes(yard.load(path, columns=columns)) == [DATES[2], ("ProductionLotId", "L7"), DATES[3]]


@pytest.mark.parametrize(
    ("title", "header", "asks"),
    [
        ("Planned deliveries, week 19", "Delivery date", True),
        ("Lieferplan KW19", "Lieferdatum", True),
        ("5月出荷予定表", "出荷日", True),
        ("Delivery planning", "Actual delivery date", False),
        ("Delivery planning", "Planned delivery", False),
        ("Planks from plant 2, Terminal est", "Delivery date", False),
    ],
)
def test_actual_dates_below_the_title_of_a_plan_need_a_question(yard, title, header, asks):
    plan = yard.preview(table(yard, "xlsx", f"{title}\nSerial|{header}\nS1|{A}", ["A1:B1"])).require()
    assert (len(plan.changes), title in (plan.question or "")) == (1, asks)


def test_a_groups_title_ends_with_its_dates(yard):
    path = table(yard, "csv", f"|Planned||\nSerial|Shipped on|Lot|Chamfer [mm]\nS1|{A}|L7|20")
    assert changes(yard.load(path)) == [NUMBERS[0], DATES[2], ("ProductionLotId", "L7")]


def test_a_first_row_of_data_is_not_taken_for_a_header(yard):
    found = yard.preview(yard.csv("Serial,Stage,Shipped on\nS1,Shipped,soon\nS2,Stored,\n"))
    assert [(problem.row, problem.text) for problem in found.problems] == [(2, "soon")]
    assert changes(yard.load(yard.csv("Serial,Stage\nN/A,Shipped\nS2,Stored\n"))) == [("Stage", "Stored")]


HEADERS = {
    "ActualProductionDate": (
        "Manufacturing date, "
        "Cast date, Date cast, Casting date, Date of casting, Pour date, Production date (actual), Betonierdatum, "
        "Produktionsdatum, Fertigung Ist, Date de fabrication, Coulé le, Stortdatum, Productiedatum, "
        "Geproduceerd op, 打設日, 浇筑日期"
    ),
    "PlannedProducedDate": (
        "Planned cast date, Cast date (planned), Target pour date, Produktionstermin, Geplante Fertigung, "
        "Date de fabrication prévue, Geplande stortdatum, 製造予定日, 计划生产日期"
    ),
    "ShippedDate": (
        "Ship date, Shipping date, Dispatch date, Versanddatum, Versandt am, Date d'expédition, Expédié le, "
        "Verzenddatum, 出荷日, 发货日期"
    ),
    "DeliveredDate": (
        "Delivery date, Date delivered, Actual delivery, Lieferdatum, Geliefert am, Livré le, Leverdatum, "
        "Datum levering, 納入日, 搬入日, 到货日期"
    ),
    "PlannedDeliveredDate": (
        "Planned delivery, Delivery due, Required on site, Expected delivery date, Delivered on (plan), "
        "DeliveredDate planned, Liefertermin, Soll-Lieferdatum, Livraison prévue, Gewenste leverdatum, 納入予定日, "
        "计划进场时间"
    ),
    "ActualErectionDate": "Erection date, Installed on, Montagedatum, Date de pose, Geplaatst op, 建方日, 吊装日期",
    "PlannedErectedDate": "ActualErectionDate planned, Montagetermin, Pose prévue le",
    "ManufacturingDate": "ManufacturingDate",
    "SerialNumber": "Serial #, S/N, Serien-Nr., NUMERO DE SERIE, Serienummer, ｼﾘｱﾙ番号",
    "PieceMark": "Merk, Repere, Pos.-Nr., 部材符号, 构件编号",
    None: "Delivery, Delivery note, Delivery address, Order date, Date, Plan, Cast by, Shipping cost, Production week",
}


@pytest.mark.parametrize("name", HEADERS)
def test_the_usual_words_for_a_column(yard, name):
    headers = Headers(yard.project)
    found = {word: (meaning := headers.meaning(word)) and meaning.field.key for word in HEADERS[name].split(", ")}
    assert found == dict.fromkeys(found, name)


@pytest.mark.parametrize("language", ["de", "fr", "ja", "zh"])
def test_a_list_in_the_words_of_the_interface(yard, language):
    words = json.loads((ROOT / "translations" / f"{language}.json").read_text(encoding="utf-8"))
    text = "{Serial number};{Piece mark};{Stage};{Status};{Lifting strength} [MPa];{Load bearing};{Produced on}\n"
    text += "S1;C1;{Stored};{Temporary};31;{Yes};2026-05-01\nS2;;{On hold};;;;\n"
    found = yard.preview(yard.csv(text.format_map(words)))
    assert found.ignored == []
    assert changes(found.require()) == [
        ("ActualProductionDate", A), ("Hold", "On hold"), ("LiftingStrength", "31 MPa"), ("LoadBearing", "yes"),
        ("Stage", "Stored"), ("Status", "TEMPORARY"),
    ]  # fmt: skip


def test_no_other_word_hides_a_label_of_the_interface(yard):
    headers = Headers(yard.project)
    for path in (ROOT / "translations").glob("*.json"):
        words = json.loads(path.read_text(encoding="utf-8"))
        labels = {words[field.label] for field in all_fields().values() if field.label in words}
        found = {label: headers.meaning(label).field.label for label in labels}
        assert {label: other for label, other in found.items() if label not in (other, words.get(other))} == {}


def test_a_status_column_holds_statuses_or_stages(yard):
    assert changes(yard.load(yard.column("Status", "tijdelijk"))) == [("Status", "TEMPORARY")]
    assert changes(yard.load(yard.column("Status", "gestort", "afgekeurd"))) == [
        ("Hold", "Rejected"),
        ("Stage", "Produced"),
    ]
    assert "'Shiped'" in yard.refusal(yard.column("Status", "Shiped", "", "Stored"))
    assert "'Stored' is not one of" in yard.refusal(yard.column("Status", "New", "", "Stored"))


def test_the_projects_own_stages_come_before_the_usual_words(yard):
    yard.project.apply(plan_chain(yard.project, [Stage("Cast", "Cast"), Stage("Produced", "Ausgeschalt")]))
    plan = yard.load(yard.csv(f"Serial,Status,Cast date,Ausgeschalt am\nS1,cast,{A},\nS2,,,{B}\n"))
    assert changes(plan) == [("ActualProductionDate", B), ("CastDate", A), ("Stage", "Cast")]


def test_the_cells_settle_a_doubtful_header(yard):
    found = yard.preview(yard.csv(f"Serial,Position,Shipped,Delivered\nS1,A/3,x,{D}\n"))
    assert (found.ignored, changes(found.require())) == (["Position", "Shipped"], [DATES[0]])
    assert yard.preview(yard.csv("序列号,工程,批次\nS1,一号楼,A\n")).ignored == ["工程"]
    assert changes(yard.load(yard.column("Fase", "geleverd"))) == [("Stage", "Delivered")]
    assert len(yard.load(yard.csv("Position;Fase [mm]\nC1;20\n")).changes) == 2


def test_dates_that_have_lost_their_format_settle_it_too(yard):
    assert changes(yard.load(yard.workbook("Shipped", 46144))) == [DATES[3]]
    assert "'wk 19' is not a date" in yard.refusal(yard.workbook("Planned delivery", "wk 19"))


def test_pieces_and_courses_each_have_their_own_stages(yard):
    course = yard.builder.element("IfcCourse", "Base", parent=yard.builder.element("IfcPavement", "Ramp"))
    path = edit(edit(yard.export("xlsx"), 0, Stage="eingebaut"), 4, Stage="eingebaut", LaidDate=A)
    yard.project.apply(plan_stage(yard.project, yard.pieces[1:], "Stored"))
    assert changes(yard.load(path)) == [("LaidDate", A), ("Stage", "Erected"), ("Stage", "Laid")]
    assert not yard.load(path) and yard.preview(yard.export("csv")).unread == []
    assert "Laid, Tested" in yard.refusal(yard.csv(f"GlobalId,Status\n{course.GlobalId},Shipped\n"))
    yard.project.apply(plan_stage(yard.project, [course], "On hold"))
    assert not yard.load(yard.csv(f"GlobalId,Acceptance date\n{course.GlobalId},{B}\n"))


def test_an_actual_date_in_the_future_is_pointed_out(yard):
    assert "in the future" in yard.load(yard.column("Delivery date", f"{date.today().year + 1}-01-01")).notes[0]


@pytest.mark.parametrize("make", [Yard.column, Yard.workbook])
@pytest.mark.parametrize("header", ["Serial", "Chamfer [mm]", "Shipped on", "Stage", "Hold", "Status", "Load bearing"])
def test_a_dash_and_not_available_are_empty_cells(yard, make, header):
    assert not yard.load(make(yard, header, "N/A", "-", "–"))


@pytest.mark.parametrize("name", ["demo", "pgsuper-girders", "geelen-floor"])
def test_bonsais_own_spreadsheet_comes_back_without_a_change(tmp_path, name):
    model = api.open(shared("cases/sheets/demo.ifc") if name == "demo" else real_model(name))
    if name == "geelen-floor":
        model.adopt()
    sets = [each for each in model.file.by_type("IfcPropertySet") if each.Name.startswith(("Pset_", "Castway_Prod"))]
    queries = sorted({f"{each.Name}.{item.Name}" for each in sets for item in each.HasProperties})
    elements = list({each.is_a(): each for each in model.file.by_type("IfcElement")}.values())
    path = tmp_path / "bonsai.csv"
    ifccsv.IfcCsv().export(model.file, elements, ["Name", *queries], output=path, format="csv", null="N/A", empty="-")
    found = model.import_schedule(path, dry_run=True)
    assert (found.problems, found.unmatched, found.plan.rows(), found.plan.skipped) == ([], [], [], [])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("C1;2;A", None),
        ("C1;2 Stk.;A", None),
        ("C1;1;A\nC1;1;A", None),
        ("C1;1;A", "only some"),
        ("C1;1;A\nC1;1;B", "only some"),
        ("C1;;A", "2 pieces have the mark"),
    ],
)
def test_a_quantity_reaches_all_pieces_of_a_mark_or_none(yard, rows, cause):
    path = yard.csv(f"Mark;Anzahl;Lot\n{rows}\n")
    if cause:
        assert cause in yard.refusal(path)
    else:
        yard.load(path)
    assert yard.values("ProductionLotId") == ([None] * 3 if cause else ["A", "A", None])


def test_a_quantity_gives_no_two_pieces_one_serial_and_a_surplus_is_named(yard):
    assert "one piece" in yard.refusal(yard.csv("Mark,Qty,Serial\nC1,2,X\n"))
    assert "counts 3 of C1, and the model 2" in " ".join(yard.load(yard.csv("Mark,Qty,Stage\nC1,3,Cast\n")).notes)


def test_what_is_on_a_produced_piece_changes_only_after_a_question(yard):
    yard.project.apply(plan_stage(yard.project, yard.pieces[:2], "Stored"))
    put(yard.project, yard.pieces[1], SerialNumber=None)
    assert yard.preview(yard.column("Serial", "S1", "first", "other")).require().question is None
    for header, cell in (("Serial", "X"), ("Serial", "<clear>"), ("Mark", "C9")):
        with pytest.raises(NeedsConfirmation, match="produced pieces: 1"):
            yard.project.apply(yard.preview(yard.column(header, cell)).require())


def test_a_held_piece_moves_only_with_its_release_and_after_a_question(yard):
    yard.project.apply(plan_stage(yard.project, yard.pieces[:1], "Produced", A))
    yard.project.apply(plan_stage(yard.project, yard.pieces[:1], "On hold"))
    assert not yard.load(yard.column("Shipped on", B)) and not yard.load(yard.column("Cast date", "<clear>"))
    assert changes(yard.load(yard.column("Cast date", B))) == [("ActualProductionDate", B)]
    plan = yard.preview(yard.csv(f"Serial,Hold,Shipped on,Mark\nS1,no,{C},C9\n")).require()
    assert "releases and moves" in plan.question and "mark or serial" in plan.question


def test_a_mapping_is_remembered_and_can_be_taken_back(yard):
    path = yard.csv("Elementti;Lujuus (MPa);Lot;a=b\nS9;;;\nS1;31;7;L7\n")
    assert '--column "Elementti=SerialNumber"' in yard.refusal(path)
    columns = {"Elementti": "serial", "Lujuus (MPa)": "Lifting strength", "Lot": "ignore", "a=b": "Lot"}
    expected = [("LiftingStrength", "31 MPa"), ("ProductionLotId", "L7")]
    assert changes(yard.load(path, columns=columns)) == expected
    assert changes(yard.load(yard.csv("elementti,Lot,a=b\nS2,7,L7\n"))) == expected[1:]
    yard.load(yard.csv("Elementti,Lot\nS3,7\n"), columns={"Lot": ""})
    assert yard.values("ProductionLotId") == ["L7", "L7", "7"]
    assert yard.project.settings.get(ColumnNames).headers == {
        "Elementti": "SerialNumber", "Lujuus (MPa)": "LiftingStrength", "a=b": "ProductionLotId",
    }  # fmt: skip


def test_a_remembered_mapping_does_not_spoil_our_own_sheets(yard):
    columns = {"Name": "PieceMark", "Status": "Lot", "ShippedDate": "ignore"}
    yard.load(yard.csv("Name,Status,ShippedDate\nC2,A,x\n"), columns=columns)
    path = edit(yard.export("xlsx"), 0, Status="NEW", ShippedDate=B)
    assert changes(yard.load(path)) == [("ShippedDate", B), ("Status", "NEW")]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["Nr"], "HEADER=NAME"),
        (["Nr=SerialNumbr"], "did you mean SerialNumber"),
        (["Nr=Serial", "Lott=Lot"], "'Lott' is not one of"),
        (["Nr=Serial", "nr=Mark"], "given twice"),
    ],
)
def test_a_bad_mapping(yard, words, cause):
    options = [part for word in words for part in ("--column", word)]
    result = castway("import", yard.builder.save(yard.folder), yard.csv("Nr,Lot\nS1,A\n"), "--dry-run", *options)
    assert result.status == 2 and cause in result.err


WORDS = st.sampled_from(
    "|||Serial|Mark|Qty|Shipped on|Delivery|Planned|Actual|MPa|Chamfer|Status|Position|CastwayMemory|S1|C1|2|-|'|''|"
    f"{A}|Stored|cw1:x|<clear>|Date|[]|()|ï»¿|#".split("|")
)


@given(st.lists(st.lists(WORDS, min_size=3, max_size=3), min_size=1, max_size=4), st.sampled_from(["csv", "xlsx"]))
def test_any_table_is_read_or_refused_in_one_line(tmp_path_factory, rows, suffix):
    yard = Yard(tmp_path_factory.getbasetemp())
    try:
        found = yard.preview(write_rows(yard.folder / f"any.{suffix}", [*rows, ["S1", A, "2"]]))
        yard.project.apply(found.require(), confirmed=True)
    except CastwayError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert yard.values("SerialNumber")[1] == "S2"

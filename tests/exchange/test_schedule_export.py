"""What an export holds, and that it comes back unchanged."""

from datetime import datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from castway.common.messages import CastwayError
from castway.exchange.schedules.export import export_schedule
from castway.exchange.schedules.importing import plan_import
from castway.ifc.files.model_file import open_file
from castway.production.stages import plan_chain, plan_stage
from castway.project.chain import Stage
from castway.project.project import Project
from castway.psets.coverage import FABRICATION, GENERAL, PRODUCTION
from support import oracle
from support.cli import castway
from support.models import MODEL_NAMES, SCHEMAS, Builder, put, real_model
from support.schedules import Yard, edit, libreoffice, rows_of

FORMATS = ("xlsx", "csv")
TEXTS = (
    "007", "1E5", "NO", "-3", "=1+1", "+1", "@A1", "TRUE", "1-2", "MAR1", "1.10", "12", "'007", "''", "#N/A", "nan",
    "123456789012345678", 'a"b;=c', "_x0041_", "<&>", "柱 🏗",
)  # fmt: skip


@pytest.fixture
def yard(tmp_path):
    return Yard(tmp_path)


def comes_back_unchanged(project, path):
    found = plan_import(project, path)
    return (found.problems, found.unmatched, found.plan.rows(), found.plan.skipped) == ([], [], [], [])


def pieces_with(texts):
    builder = Builder()
    pieces = [builder.element() for _ in texts]
    for piece, text in zip(pieces, texts, strict=True):
        builder.pset(piece, GENERAL, PieceMark="B1")
        if text:
            builder.pset(piece, FABRICATION, SerialNumber=(text, "IfcIdentifier"))
    return builder.project(), pieces


def serials_after_import(path):
    """Into a model without serials, so that every cell is really read."""
    project, pieces = pieces_with([None] * len(TEXTS))
    project.apply(plan_import(project, path, replay=True).require())
    return tuple(oracle.raw(piece, FABRICATION, "SerialNumber") for piece in pieces)


def untidy(schema="IFC4X3"):
    """Values as no schema wants them, and GlobalIds as no exporter should write them."""
    builder = Builder(schema)
    ids = ("0123456789012345678901", "=1+1", "1E5", "twin", "twin", " spaced ")
    for number, global_id in enumerate(ids):
        piece = builder.element("IfcColumn")
        piece.GlobalId = global_id
        builder.pset(piece, "Pset_ColumnCommon", Status=("Existing", "old")[number % 2], LoadBearing="perhaps")
        builder.pset(
            piece, GENERAL, PieceMark=f" M{number} ", TypeDesignator="<clear>", CornerChamfer=(-1.0, "IfcReal"),
            LiftingStrength=(4000.0 + number, "IfcPressureMeasure", "psi"), ReleaseStrength="about 1,250",
            SupportDuringTransportDescription=("a\r\nb\tc\x07", "IfcText"), HollowCorePlugging="x" * 300,
            Shortening=(1.23456789012e-7, "IfcRatioMeasure"), Twisting=(0.01, "IfcReal"),
        )  # fmt: skip
        dates = ("03/04/2026", "26.03.2024", "2026-02-30", "2026-03-05T14:30:20.5+01:00", "0001-01-01", "soon")
        builder.pset(piece, FABRICATION, PieceMark="other", ActualProductionDate=dates[number])
        builder.pset(piece, PRODUCTION, Stage=("approved", "Cured")[number % 2], Hold="waiting")
    return builder.project()


@pytest.fixture(scope="module")
def real():
    return {name: Project(open_file(real_model(name)).file) for name in MODEL_NAMES}


@pytest.mark.parametrize("name", MODEL_NAMES)
@pytest.mark.parametrize("suffix", FORMATS)
def test_a_suppliers_model_comes_back_unchanged(real, tmp_path, name, suffix):
    path = tmp_path / f"schedule.{suffix}"
    assert export_schedule(real[name], path) == len(rows_of(path)) > 0
    assert comes_back_unchanged(real[name], path)


def test_nothing_changes_after_libreoffice_has_saved_the_files(real, tmp_path):
    projects = real | {"untidy": untidy(), "texts": pieces_with(TEXTS)[0]}
    for name, project in projects.items():
        export_schedule(project, tmp_path / f"{name}.xlsx")
    export_schedule(projects["texts"], tmp_path / "texts-from-csv.csv")
    saved = libreoffice(sorted(tmp_path.iterdir()), tmp_path, "xlsx")
    assert [
        name for name, project in projects.items() if not comes_back_unchanged(project, saved / f"{name}.xlsx")
    ] == []
    assert serials_after_import(saved / "texts.xlsx") == TEXTS
    cells = openpyxl.load_workbook(saved / "texts-from-csv.xlsx").active.values
    assert [value for row in cells for value in row if not isinstance(value, str | None)] == [12]


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize("suffix", FORMATS)
def test_an_untidy_model_comes_back_unchanged(tmp_path, schema, suffix):
    project, path = untidy(schema), tmp_path / f"schedule.{suffix}"
    assert export_schedule(project, path) == 6
    assert comes_back_unchanged(project, path)
    [problem] = plan_import(project, edit(path, 3, PieceMark="M9")).problems
    assert "2 elements have this row's GlobalId" in problem.cause


@pytest.mark.parametrize("suffix", FORMATS)
def test_text_stays_text(tmp_path, suffix):
    path = tmp_path / f"schedule.{suffix}"
    export_schedule(pieces_with(TEXTS)[0], path)
    assert serials_after_import(path) == TEXTS
    cells = [row["SerialNumber"] for row in rows_of(path)]
    assert cells[:5] == (["'007", "'1E5", "NO", "'-3", "'=1+1"] if suffix == "csv" else list(TEXTS[:5]))
    if suffix == "xlsx":
        assert "f" not in {cell.data_type for row in openpyxl.load_workbook(path).active for cell in row}


@given(st.text("0123E.,-=+'\"; _x\tä", min_size=1, max_size=8).map(str.strip).filter(bool), st.sampled_from(FORMATS))
def test_any_text_reaches_another_model_as_it_was(tmp_path_factory, text, suffix):
    path = tmp_path_factory.getbasetemp() / f"any.{suffix}"
    export_schedule(pieces_with([text])[0], path)
    plan = plan_import(pieces_with([None])[0], path, replay=True).require()
    assert [change.new for change in plan.changes] == [text]


def test_the_workbook_is_ready_for_use(yard):
    put(yard.project, yard.pieces, LiftingStrength="25.5 MPa", ActualProductionDate="2026-03-26", LoadBearing="yes")
    path = yard.export("xlsx")
    row, sheet = rows_of(path)[0], openpyxl.load_workbook(path).worksheets[0]
    assert next(iter(row.items())) == ("GlobalId", yard.ids[0])
    assert (row["LiftingStrength [MPa]"], row["ActualProductionDate"]) == (25.5, datetime(2026, 3, 26))
    assert (row["Stage"], row["LoadBearing"], row["Storey"]) == ("Produced", "yes", "Level 1")
    assert {"Hold", "HoldReason", "ShippedDate", "PlannedErectedDate", "ProductionLotId"} < set(row)

    letter = {cell.value: cell.column_letter for cell in sheet[1]}
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("C2", sheet.dimensions)
    assert all(sheet.column_dimensions[letter[header]].width > len(header) for header in row)
    assert sheet.column_dimensions[letter["ProductionLotId"]].number_format == "@"
    lists = {str(check.sqref).partition("2")[0]: check.formula1 for check in sheet.data_validations.dataValidation}
    assert "TEMPORARY" in lists[letter["Status"]] and "Shipped" in lists[letter["Stage"]]
    rules = sheet.conditional_formatting[f"{letter['Stage']}2:{letter['Stage']}4"]
    assert len({rule.dxf.fill.bgColor.rgb for rule in rules}) == 7
    assert [sheet[f"{letter[header]}2"].fill.fill_type for header in ("Name", "PieceMark")] == ["solid", None]


def test_stages_whose_names_do_not_fit_an_inline_list(yard):
    yard.project.apply(plan_chain(yard.project, [Stage("Cast", 'Cast, "wet"', "#102030"), Stage("Sold", "=Sold")]))
    path = yard.export("xlsx")
    assert [row["Choices"] for row in rows_of(path, -1)] == ['Cast, "wet"', "=Sold"]
    yard.load(edit(path, 0, Stage='Cast, "wet"'))
    assert oracle.raw(yard.pieces[0], PRODUCTION, "Stage") == "Cast"


def test_a_project_in_feet_is_listed_in_its_own_units(tmp_path):
    yard = Yard(tmp_path, units=("ft", "psi", "deg"))
    put(yard.project, yard.pieces, LiftingStrength="5000 psi", CornerChamfer='3/4"')
    row = rows_of(yard.export("csv"))[0]
    assert (row["LiftingStrength [psi]"], row["CornerChamfer [in]"]) == ("5000", "0.75")


def test_a_selection_lists_each_piece_once_and_plain_columns_too(yard):
    insert, column = (
        yard.builder.element("IfcDiscreteAccessory", parent=yard.pieces[2]),
        yard.builder.element("IfcColumn"),
    )
    rows = rows_of(yard.export("csv", [column, insert, yard.pieces[2], yard.builder.storey]))
    assert [row["GlobalId"] for row in rows] == [yard.ids[2], column.GlobalId]
    assert "FireRating" in rows[0]
    assert len(rows_of(yard.export("csv"))) == 3


def test_a_vendors_marks_are_shown_and_matched_without_being_adopted(real, tmp_path):
    project, path = real["tekla-balconies"], tmp_path / "schedule.xlsx"
    export_schedule(project, path)
    weights = {row["PieceMark"]: row["PieceWeight [kg]"] for row in rows_of(path)}
    assert sorted(map(round, weights.values())) == [2002, 2003, 3576]
    (tmp_path / "list.csv").write_text("Mark,Lot\nBP-01-02,A\n")
    assert [change.new for change in plan_import(project, tmp_path / "list.csv").require().changes] == ["A"]


def test_the_summary_by_mark(yard):
    put(yard.project, yard.pieces[:2], ElementWeight="1.5 t")
    yard.project.apply(plan_stage(yard.project, yard.pieces[1:], "Stored"))
    yard.project.apply(plan_stage(yard.project, yard.pieces[2:], "Rejected"))
    rows = [{key: value for key, value in row.items() if value} for row in rows_of(yard.export("xlsx"), 1)]
    weighed = {"TotalWeight [kg]": 3000, "Stored": 1, "No stage": 1}
    assert rows == [
        {"PieceMark": "C1", "Count": 2, "UnitWeight [kg]": 1500} | weighed,
        {"PieceMark": "C2", "Count": 1, "Without weight": 1, "Rejected": 1},
        {"PieceMark": "Total", "Count": 3, "Without weight": 1, "Rejected": 1} | weighed,
    ]
    path = yard.folder / "marks.csv"
    assert castway("export", yard.builder.save(yard.folder), path, "--summary", "marks").status == 0
    assert [row["Count"] for row in rows_of(path)] == ["2", "1", "3"]


def test_pavements_and_their_courses(tmp_path):
    builder, path = Builder(), tmp_path / "road.xlsx"
    pavement = builder.element("IfcPavement", "Main road")
    courses = [builder.element("IfcCourse", "Base", parent=pavement) for _ in range(2)]
    project = builder.project()
    put(project, pavement, Status="new", NominalThickness="300 mm")
    put(project, courses, NominalThickness="150 mm", NominalLength="100 m", NominalWidth="3.5 m")
    assert export_schedule(project, path, courses[:1]) == 3
    assert [(row["Status"], row["NominalThickness [mm]"]) for row in rows_of(path)] == [
        ("NEW", 300),
        *[(None, 150)] * 2,
    ]
    assert [list(row.values()) for row in rows_of(path, 1)] == [
        ["Main road", None, "NEW", 1, 300, None, None, None],
        ["Main road", "Base", None, 2, 150, 200, 700, 105],
    ]
    plan = plan_import(project, edit(edit(path, 0, Status="existing"), 1, Status="temporary")).require()
    assert [(change.element, change.new) for change in plan.changes] == [
        (pavement, "EXISTING"),
        (courses[0], "TEMPORARY"),
    ]


def test_what_an_export_refuses(yard):
    model, earlier = yard.builder.save(yard.folder, "model.csv"), yard.export("csv")
    before = {path: path.read_bytes() for path in yard.folder.iterdir()}
    for cause, path, options in (
        ("is a model", model, {}),
        ("ends in .xlsx or .csv", yard.folder / "a.xls", {}),
        ("does not exist", yard.folder / "none" / "a.csv", {}),
        ("nothing to list", earlier, {"elements": []}),
        ("nothing to list", earlier, {"elements": [yard.builder.element("IfcDoor")]}),
        ("nothing to list", earlier, {"summary": "pavements"}),
    ):
        with pytest.raises(CastwayError, match=cause):
            export_schedule(yard.project, path, **options)
    assert {path: path.read_bytes() for path in yard.folder.iterdir()} == before

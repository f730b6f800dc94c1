"""Matching rows, and what their cells do to the model."""

import openpyxl
import pytest

from castway.common.messages import NeedsConfirmation
from castway.ifc.files.model_file import open_file
from castway.production.stages import plan_stage, stage_of, standing_of
from castway.project.chain import HOLD_REASON
from castway.psets.coverage import GENERAL
from support import oracle
from support.cli import castway
from support.models import put
from support.schedules import Yard, edit


@pytest.fixture
def yard(tmp_path):
    return Yard(tmp_path)


def stages(yard):
    return [stage and stage.name for stage in (stage_of(yard.project, piece) for piece in yard.pieces)]


def set_stage(yard, *arguments):
    yard.project.apply(plan_stage(yard.project, yard.pieces[:1], *arguments))


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_exported_status_comes_back_and_stays_enumerated(yard, suffix):
    put(yard.project, yard.pieces, Status="NEW")
    path = yard.export(suffix)
    assert not yard.load(path)
    assert len(yard.load(edit(path, 0, Status="EXISTING")).changes) == 1
    assert [oracle.raw(p, "Pset_ColumnCommon", "Status") for p in yard.pieces] == [["EXISTING"], ["NEW"], ["NEW"]]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_blank_leaves_the_marker_clears_and_text_stays_text(yard, suffix):
    path = edit(yard.export(suffix), 0, SerialNumber="007", PieceMark="NO")
    yard.load(edit(edit(path, 1, SerialNumber=None), 2, SerialNumber="<Clear>"))
    assert yard.values("SerialNumber") == ["007", "S2", None]
    assert yard.values("PieceMark") == ["NO", "C1", "C2"]
    assert not oracle.orphans(yard.file)


def test_a_decimal_comma_is_read_and_one_bad_cell_writes_nothing(yard):
    before = oracle.records(yard.file)
    refusal = yard.refusal(yard.workbook("LiftingStrength [MPa]", "43,88", "high", "3,5,1"))
    assert refusal.startswith("Lots, row 3, column B 'LiftingStrength [MPa]', 'high': ")
    assert refusal.endswith("(more problems: 1)")
    assert oracle.records(yard.file) == before
    yard.load(yard.workbook("LiftingStrength [MPa]", "43,88", 35.5))
    assert yard.values("LiftingStrength") == [43.88e6, 35.5e6, None]


def test_an_import_is_one_undo_step(yard):
    before = oracle.records(yard.file)
    yard.load(yard.csv("GlobalId,Lot,Stage,Chamfer [mm]\n@1,A,Produced,15\n@2,B,Stored,20\n"))
    yard.file.undo()
    assert oracle.records(yard.file) == before


def test_the_preview_names_everything(yard):
    found = yard.preview(
        yard.csv("Title\nGlobalId,Serial,Truck,LiftingStrenght,Chamfer [mm],\n@1,X,7,,-2,note\nnobody,Y,,,,\n,Z,,,,\n")
    )
    assert [row[2:5] for row in found.plan.rows()] == [("SerialNumber", "S1", "X")]
    assert found.unmatched == [("list.csv", 4, "nobody"), ("list.csv", 5, "")]
    assert found.ignored == ["Truck", "LiftingStrenght", "(F)"]
    assert [problem[:4] for problem in found.problems] == [("list.csv", 3, "Chamfer [mm]", "-2")]
    notes = " ".join(found.plan.notes)
    assert "'Truck'" in notes and "'nobody'" in notes and "did you mean LiftingStrength" in notes


def test_an_equal_cell_leaves_a_value_inherited(yard):
    yard.builder.pset(
        yard.builder.type("IfcColumnType", yard.pieces), GENERAL, CornerChamfer=(15.0, "IfcPositiveLengthMeasure")
    )
    plan = yard.load(yard.column("Chamfer [cm]", "1,5", "2", "<clear>"))
    assert [oracle.raw(piece, GENERAL, "CornerChamfer") for piece in yard.pieces] == [None, 20, None]
    assert "comes from the type" in plan.remarks()[-1]


@pytest.mark.parametrize(
    ("cell", "is_edit"),
    [
        (34.4737864658418, False),
        (34.4738, False),
        (34.47, False),
        (34.5, True),
        (34, True),
        (34.48, True),
        (34.4739, True),
    ],
)
def test_rounding_is_no_edit(yard, cell, is_edit):
    put(yard.project, yard.pieces, LiftingStrength="5000 psi")
    plan = yard.preview(yard.workbook("LiftingStrength [MPa]", cell)).require()
    assert bool(plan) == is_edit
    assert any("only round" in note for note in plan.notes) == (cell == 34.47)


def test_a_date_without_its_time_is_no_edit(yard):
    put(yard.project, yard.pieces, ActualProductionDate="2026-03-26T14:30:20+01:00")
    plan = yard.load(yard.column("Produced on", "26.03.2026", "2026-03-26 14:30", "2026-03-26 15:30"))
    assert [change.new for change in plan.changes] == ["2026-03-26T15:30:00"]


def test_an_implausible_value_is_pointed_out(yard):
    assert "usual range" in yard.load(yard.column("LiftingStrength [MPa]", "5000")).notes[0]


@pytest.mark.parametrize("cells", [("X", "Y"), ("S1", "Y"), ("Y", "S1"), ("<clear>", "S1")])
def test_rows_that_contradict_each_other(yard, cells):
    refusal = yard.refusal(yard.csv("GlobalId,SerialNumber\n@1,{}\n@2,Z\n@1,{}\n".format(*cells)))
    assert "row 4" in refusal and "contradicts row 2" in refusal


def test_rows_that_agree_or_complete_each_other(yard):
    yard.load(yard.csv("GlobalId,Chamfer,Lot\n@1,15 mm,\n@1,1.5 cm,A\n"))
    assert (yard.values("CornerChamfer")[0], yard.values("ProductionLotId")[0]) == (0.015, "A")


@pytest.mark.parametrize("content", ["Serial number,Lot\nS2,A\nS9,B\n", "Location,Lot\nｌ２,A\nL9,B\n"])
def test_a_factorys_list_matches_by_serial_or_location(yard, content):
    assert [row.row for row in yard.preview(yard.csv(content)).unmatched] == [3]
    yard.load(yard.csv(content))
    assert yard.values("ProductionLotId") == [None, "A", None]


def test_design_values_reach_every_piece_of_a_mark(yard):
    yard.load(yard.csv("Mark,LiftingStrength [MPa],Serial\nC1,25,\nC1,25,\nC2,30,N-1\n"))
    assert yard.values("LiftingStrength") == [25e6, 25e6, 30e6]
    assert yard.values("SerialNumber") == ["S1", "S2", "N-1"]
    assert "contradicts" in yard.refusal(yard.csv("Mark,LiftingStrength [MPa]\nC1,25\nC1,26\n"))


@pytest.mark.parametrize(("header", "cell"), [("Lot", "A"), ("Stage", "Stored"), ("Produced on", "2026-03-26")])
def test_a_value_of_one_piece_is_refused_for_a_shared_mark(yard, header, cell):
    assert "2 pieces have the mark" in yard.refusal(yard.csv(f"Mark,{header}\nC1,{cell}\n"))


def test_two_keys_that_name_different_pieces_need_the_option(yard):
    path = yard.csv("Serial,Location\nS1,L2\nS2,L1\n")
    assert "--match" in yard.refusal(path)
    yard.load(path, match="location")
    assert yard.values("SerialNumber") == ["S2", "S1", "S3"]


def test_foreign_global_ids_do_not_fall_back_to_another_key(yard):
    path = yard.csv("GlobalId,Serial,Lot\n0000000000000000000000,S3,A\n")
    assert "--match" in yard.refusal(path)
    yard.load(path, match="serial")
    assert yard.values("ProductionLotId") == [None, None, "A"]


def test_letter_case_counts_in_a_global_id(yard):
    assert "No row matches" in yard.refusal(yard.csv(f"GlobalId,Lot\n{yard.ids[0].swapcase()},A\n"))


def test_a_serial_that_two_pieces_have(yard):
    put(yard.project, yard.pieces[1], SerialNumber="S1")
    assert "2 elements have" in yard.refusal(yard.csv("Serial,Lot\nS1,A\n"))


def test_any_member_means_its_piece(yard):
    insert = yard.builder.element("IfcDiscreteAccessory", parent=yard.pieces[0])
    yard.load(yard.csv(f"GlobalId,Lot\n{insert.GlobalId},A\n"))
    assert yard.values("ProductionLotId") == ["A", None, None]


def test_columns_that_are_about_something_else(yard):
    found = yard.preview(yard.csv("GlobalId,Length [m],Serial number (old),Lot\n@1,6,X,A\n"))
    assert (found.ignored, len(found.require().changes)) == (["Length [m]", "Serial number (old)"], 1)
    assert "does not apply" in yard.refusal(yard.column("NominalLength [m]", "6"))


def test_an_element_that_a_column_does_not_apply_to_is_skipped_and_named(yard):
    pavement = yard.builder.element("IfcPavement", "Ramp")
    plan = yard.load(yard.csv(f"GlobalId,Lot\n@1,A\n{pavement.GlobalId},B\n"))
    assert plan.remarks() == ["Skipped 1 (Ramp, Level 1): ProductionLotId does not apply"]


def test_a_stage_gets_no_invented_date(yard):
    yard.load(
        yard.csv("GlobalId,Stage,ShippedDate,PlannedErectedDate\n@1,produced,,2026-05-01\n@2,Shipped,2026-04-01,\n")
    )
    assert stages(yard) == ["Produced", "Shipped", None]
    assert yard.values("ActualProductionDate") == [None] * 3
    assert yard.values("ShippedDate")[1] == "2026-04-01T00:00:00"
    assert yard.values("PlannedErectedDate")[0] == "2026-05-01T00:00:00"
    assert "did you mean Shipped" in yard.refusal(yard.column("Stage", "Shiped"))


def test_a_sheet_with_a_new_date_and_the_old_stage_can_come_back_twice(yard):
    set_stage(yard, "Approved", "2026-03-01")
    path = edit(yard.export("xlsx"), 0, ActualProductionDate="2026-03-26")
    yard.load(path)
    assert not yard.load(path)
    assert stages(yard)[0] == "Produced"


def test_moving_back_asks_first_and_drops_the_later_dates(yard):
    set_stage(yard, "Erected", "2026-05-01")
    path = edit(yard.export("csv"), 0, Stage="Stored")
    with pytest.raises(NeedsConfirmation):
        yard.project.apply(yard.preview(path).require())
    assert "moves the piece back" in yard.refusal(yard.csv("GlobalId,Stage,Erected on\n@1,Stored,2026-05-02\n"))
    yard.load(path)
    assert (stages(yard)[0], yard.values("ActualErectionDate")[0]) == ("Stored", None)


def test_holding_and_releasing(yard):
    yard.load(yard.csv("GlobalId,Stage,Hold,Reason\n@1,Stored,yes,Crack\n@2,rejected,,\n"))
    assert [standing_of(yard.project, piece).hold for piece in yard.pieces] == ["On hold", "Rejected", None]
    assert "release it first" in yard.load(yard.column("Stage", "Shipped")).remarks()[0]
    yard.load(edit(yard.export("xlsx"), 0, Hold="<clear>", Stage="Shipped"))
    assert (stages(yard)[0], standing_of(yard.project, yard.pieces[0]).hold) == ("Shipped", None)
    assert yard.project.get(yard.pieces[0], HOLD_REASON) is None


def test_the_sheet_that_holds_the_schedule(yard):
    path = yard.workbook("Lot", "A")
    book = openpyxl.load_workbook(path)
    book.create_sheet("Cover", 0).append(["Week 13"])
    book.save(path)
    assert "'Cover'" in yard.load(path).notes[0]
    book.copy_worksheet(book["Lots"])["B2"] = "B"
    book.save(path)
    assert "--sheet" in yard.refusal(path)
    assert "'Lots Copy'" in yard.refusal(path, sheet="Other")
    yard.load(path, sheet="lots copy")
    assert yard.values("ProductionLotId")[0] == "B"


def test_the_commands(yard):
    model, sheet, out = yard.builder.save(yard.folder), yard.folder / "a.csv", yard.folder / "out.ifc"
    assert castway("export", model, sheet, "--select", yard.ids[2]) == (0, f"Wrote {sheet}, rows: 1\n", "")
    edit(sheet, 0, SerialNumber="X-9", ActualProductionDate="03/04/2026", CornerChamfer="1,250")

    refused = castway("import", model, sheet, "--dry-run")
    assert (refused.status, len(refused.err.splitlines())) == (2, 1)
    assert all(text in refused.out for text in ("S3", "X-9", "'03/04/2026'", "'1,250'", "Ignored columns"))
    assert castway("import", model, sheet, "-o", out).status == 2
    options = ("--date-order", "dmy", "--decimal", ",", "--unit", "Chamfer=mm", "--match", "GlobalId")
    assert castway("import", model, sheet, "--dry-run", *options).status == 0
    assert not out.exists()

    assert castway("import", model, sheet, "-o", out, *options).status == 0
    saved = open_file(out).file
    assert oracle.raw(saved.by_guid(yard.ids[2]), GENERAL, "CornerChamfer") == 1.25

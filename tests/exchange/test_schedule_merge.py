"""An export remembers what it said, and an import applies only what someone has edited."""

import shutil
from datetime import datetime
from itertools import permutations

import openpyxl
import pytest

import castway as api
from castway.common.messages import NeedsConfirmation
from castway.exchange.schedules.export import export_schedule
from castway.production.stages import plan_chain, plan_release, plan_stage, stage_of
from castway.project.chain import Stage
from support.cli import castway
from support.models import put
from support.schedules import Yard, changes, edit, libreoffice, rewrite, rows_of, without

MEMORY = "CastwayMemory"
LOCATIONS = ("DesignLocationNumber", "AsBuiltLocationNumber")
both_formats = pytest.mark.parametrize("suffix", ["csv", "xlsx"])


@pytest.fixture
def yard(tmp_path):
    yard = Yard(tmp_path)
    put(yard.project, yard.pieces, LiftingStrength="4000 psi", ProductionLotId="007", ApprovedDate="2026-03-04")
    return yard


def late(yard, suffix):
    """A sheet with one edited cell, for a model in which seven other values have changed since."""
    path = edit(yard.export(suffix), 1, CornerChamfer=20)
    put(yard.project, yard.pieces, LiftingStrength="30 MPa", ProductionLotId="new")
    put(yard.project, yard.pieces[0], PieceMark="C7")
    return path


def stage(yard, *arguments):
    yard.project.apply(plan_stage(yard.project, yard.pieces[:1], *arguments), confirmed=True)


def sorted_without_memory(rows):
    return [rows[0], *([*row[:-1], other[-1]] for row, other in zip(rows[:0:-1], rows[1:], strict=True))]


HANDLING = {
    "as it is": lambda rows: rows,
    "sorted": lambda rows: [rows[0], *rows[:0:-1]],
    "sorted without the last column": sorted_without_memory,
    "rows deleted": lambda rows: [rows[0], rows[2]],
    "columns deleted": without("Name", "SerialNumber", "Stage", "LiftingStrength [MPa]"),
    "columns turned round": lambda rows: [row[::-1] for row in rows],
    "a column added": lambda rows: [[*row, "Note"] for row in rows],
    "a title added": lambda rows: [["Week 13"], [], *rows],
    "GlobalIds deleted": without("GlobalId"),
    "all keys deleted": without("GlobalId", "PieceMark", "SerialNumber", *LOCATIONS),
    "GlobalIds deleted, then sorted apart": lambda rows: sorted_without_memory(without("GlobalId")(rows)),
    "the last header renamed": lambda rows: [[*rows[0][:-1], "intern"], *rows[1:]],
    "rows doubled": lambda rows: rows + rows[1:],
}  # fmt: skip


@both_formats
@pytest.mark.parametrize("handling", HANDLING)
def test_only_the_edited_cell_counts(yard, suffix, handling):
    found = yard.preview(rewrite(late(yard, suffix), HANDLING[handling]))
    assert [(c.element, c.field.key, c.new) for c in found.require().changes] == [
        (yard.pieces[1], "CornerChamfer", 0.02)
    ]
    assert found.is_merged and not found.unmatched and MEMORY not in found.ignored


def test_the_memory_outlasts_libreoffice(yard):
    """The edited CSV file has no byte-order mark, so LibreOffice also misreads its encoding."""
    put(yard.project, yard.pieces, TypeDesignation="Stütze 柱")
    paths = [
        edit(yard.export(suffix), 1, CornerChamfer=20).rename(yard.folder / f"{suffix}.{suffix}")
        for suffix in ("csv", "xlsx")
    ]
    put(yard.project, yard.pieces, LiftingStrength="30 MPa", ProductionLotId="new", ApprovedDate="2026-03-05")
    for target in ("ods", "xlsx", "csv:Text - txt - csv (StarCalc):44,34,76"):
        saved = libreoffice(paths, yard.folder, target)
    assert len(list(saved.iterdir())) == 6
    for path in saved.iterdir():
        found = yard.preview(path)
        assert (changes(found.require()), found.left) == ([("CornerChamfer", "20 mm")], 9), path.name


@both_formats
def test_what_was_left_is_counted_and_can_be_replayed(yard, suffix):
    path = late(yard, suffix)
    found = yard.preview(path)
    assert (found.counts, found.left) == ({"CornerChamfer": 1}, 7)
    found = yard.preview(path, replay=True)
    assert found.counts == {"LiftingStrength": 3, "ProductionLotId": 3, "PieceMark": 1, "CornerChamfer": 1}
    yard.load(path, replay=True)
    assert (yard.values("ProductionLotId"), found.left) == (["007"] * 3, 0)


@both_formats
def test_a_sheet_without_its_memory_counts_whole_and_says_so(yard, suffix):
    found = yard.preview(rewrite(late(yard, suffix), without(MEMORY)))
    assert (len(found.require().changes), found.is_merged) == (8, False)
    assert any("does not remember" in line for line in found.account())


@pytest.mark.parametrize("damage", [lambda cell: "", lambda cell: cell[:-9], lambda cell: cell.replace("S", "T") + "A"])
def test_a_row_whose_memory_is_damaged_overwrites_nothing(yard, damage):
    path = late(yard, "csv")
    found = yard.preview(edit(path, 1, **{MEMORY: damage(rows_of(path)[1][MEMORY][:60])}))
    assert sorted((each.property, each.exported) for each in found.conflicts) == [
        ("LiftingStrength", "?"),
        ("ProductionLotId", "?"),
    ]
    assert changes(yard.load(path, prefer="model")) == [("CornerChamfer", "20 mm")]


@both_formats
def test_a_conflict_lists_three_values_and_writes_nothing(yard, suffix):
    model, path = yard.builder.save(yard.folder), edit(yard.export(suffix), 0, ProductionLotId="A", CornerChamfer=20)
    castway("set", model, "--in-place", "--select", yard.ids[0], "ProductionLotId=B")
    before = model.read_bytes()
    for options in (("--in-place",), ("--in-place", "--yes"), ("--in-place", "--replay"), ("--dry-run",)):
        result = castway("import", model, path, *options)
        assert (result.status, model.read_bytes()) == (2, before)
        assert all(text in result.out for text in ("C1, S1", "'007'", "'A'", "'B'", "--prefer"))
    for side, lot in (("sheet", "A"), ("model", "B")):
        assert castway("import", model, path, "-o", yard.folder / "out.ifc", "--prefer", side).status == 0
        out = api.open(yard.folder / "out.ifc")
        assert [out.get(yard.ids[0], name) for name in ("ProductionLotId", "CornerChamfer")] == [lot, 0.02]


@pytest.mark.parametrize(
    ("name", "cell", "value", "is_conflict"),
    [
        ("ProductionLotId", "A", "A", False),
        ("ProductionLotId", "<clear>", None, False),
        ("ProductionLotId", "<clear>", "A", True),
        ("ProductionLotId", "A", None, True),
        ("CornerChamfer", "2 cm", "20 mm", False),
        ("CornerChamfer", 20, "21 mm", True),
        ("CornerChamfer", "<clear>", "21 mm", True),
        ("LiftingStrength", 27.58, "30 MPa", False),
        ("ApprovedDate", "04.03.2026", "2026-03-09", False),
        ("ApprovedDate", "05.03.2026", "2026-03-09", True),
    ],
)
def test_which_changes_on_both_sides_conflict(yard, name, cell, value, is_conflict):
    path = edit(yard.export("xlsx"), 0, **{name: cell})
    put(yard.project, yard.pieces[0], **{name: value})
    found = yard.preview(path)
    assert (len(found.conflicts), len(found.problems), found.plan.rows()) == (is_conflict, is_conflict, [])


def test_two_peoples_rows_in_one_sheet(yard):
    path = rewrite(yard.export("csv"), HANDLING["rows doubled"])
    edit(edit(path, 0, ProductionLotId="A"), 3, CornerChamfer=20)
    assert changes(yard.preview(path).require()) == [("CornerChamfer", "20 mm"), ("ProductionLotId", "A")]
    assert "contradicts" in yard.refusal(edit(path, 3, ProductionLotId="B"))


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_stage_and_dates_from_three_people_arrive_in_any_order(yard, order):
    entries = [{"Stage": "Produced"}, {"ShippedDate": "2026-04-01"}, {"ActualProductionDate": "2026-03-20"}]
    export = yard.export("csv")
    paths = [edit(shutil.copy(export, yard.folder / f"{n}.csv"), 0, **entries[n]) for n in order]
    for path in paths:
        yard.project.apply(yard.preview(path).require())
    assert [bool(yard.preview(path).require()) for path in paths] == [False] * 3
    assert yard.project.get(yard.pieces[0], yard.project.field("Stage", to_read=True)) == "Produced"
    assert (stage_of(yard.project, yard.pieces[0]).name, yard.values("ActualProductionDate")[0]) == (
        "Shipped",
        "2026-03-20T00:00:00",
    )


def test_two_different_stages_conflict_and_moving_back_still_asks(yard):
    path = edit(yard.export("csv"), 0, Stage="Produced")
    stage(yard, "Shipped", "2026-04-01")
    assert [each[-3:] for each in yard.preview(path).conflicts] == [("Approved", "Produced", "Shipped")]
    with pytest.raises(NeedsConfirmation):
        yard.project.apply(yard.preview(path, prefer="sheet").require())


def test_a_late_sheet_neither_renews_a_hold_nor_moves_a_piece_held_since(yard):
    stage(yard, "On hold", "2026-03-05", "Crack")
    held = yard.export("csv").rename(yard.folder / "held.csv")
    yard.project.apply(plan_release(yard.project, yard.pieces[:1]))
    assert not yard.load(held)
    path = edit(yard.export("csv"), 0, ShippedDate="2026-04-01", PlannedErectedDate="2026-05-01")
    stage(yard, "Rejected")
    plan = yard.load(path)
    assert changes(plan) == [("PlannedErectedDate", "2026-05-01")] and "release it first" in plan.remarks()[-1]
    assert len(yard.preview(edit(path, 0, Stage="On hold")).conflicts) == 1


def test_a_release_does_not_end_a_newer_hold(yard):
    stage(yard, "On hold", "2026-03-05", "Crack")
    path = edit(yard.export("csv"), 0, Hold="<clear>")
    assert len(yard.preview(path).require().changes) == 3
    stage(yard, "On hold", None, "Wrong inserts")
    assert [each[-3:] for each in yard.preview(path).conflicts] == [("On hold: Crack", "", "On hold: Wrong inserts")]


def test_an_emptied_cell_changes_nothing_and_is_pointed_out(yard):
    plan = yard.load(edit(yard.export("xlsx"), 1, ProductionLotId=None))
    assert not plan and "<clear> to remove a value (rows: 3)" in plan.notes[-1]


def test_a_stage_that_was_renamed_since_is_no_change(yard):
    path = edit(yard.export("csv"), 0, Stage="Stored")
    renamed = [Stage(each.key, "Signed" if each.key == "Approved" else each.name) for each in yard.project.chain.stages]
    yard.project.apply(plan_chain(yard.project, renamed))
    found = yard.preview(path)
    assert (changes(found.require()), found.left) == ([("Stage", "Stored")], 0)


@pytest.mark.parametrize(("form", "typed"), [("%m/%d/%y", "04/05/26"), ("%d/%m/%Y", "05/04/2026")])
def test_the_unedited_dates_show_in_which_order_a_spreadsheet_wrote_them(yard, form, typed):
    put(yard.project, yard.pieces[1], ApprovedDate="2026-03-06")
    path = yard.export("csv")
    for number, row in enumerate(rows_of(path)):
        edit(path, number, ApprovedDate=datetime.fromisoformat(row["ApprovedDate"]).strftime(form))
    assert changes(yard.load(edit(path, 2, ShippedDate=typed))) == [("ShippedDate", "2026-04-05")]


def test_after_a_reissue_with_new_global_ids_the_serials_find_the_rows(yard):
    path = late(yard, "xlsx")
    yard.pieces[1].GlobalId = "0" * 22
    found = yard.preview(path)
    assert (changes(found.require()), found.unmatched) == ([("CornerChamfer", "20 mm")], [])
    assert "matched by their serial: 1" in found.plan.notes[0]
    for number, piece in enumerate(yard.pieces):
        piece.GlobalId = f"{number:022}"
    assert "--match" in yard.refusal(path)
    assert changes(yard.load(path, match="serial")) == [("CornerChamfer", "20 mm")]


def test_a_text_too_long_to_remember_does_no_harm(yard):
    text = "".join(f"{number * 2654435761 % 2**32:x}" for number in range(4000))
    put(yard.project, yard.pieces[0], SupportDuringTransportDescription=text + text[::-1])
    path = yard.export("xlsx")
    assert len(rows_of(path)[0][MEMORY]) < 1000 and not yard.load(path)


def kept(yard):
    return sorted(yard.folder.glob("*-kept-*"))


@both_formats
@pytest.mark.parametrize(
    "enter",
    [
        lambda path: edit(path, 0, ProductionLotId="A"),
        lambda path: edit(path, 0, CornerChamfer="wide"),
        lambda path: rewrite(path, HANDLING["a column added"]),
        lambda path: rewrite(path, lambda rows: [*rows, ["another piece", "C9"]]),
        lambda path: path.write_bytes(b"not even a schedule"),
    ],
)
def test_an_export_keeps_a_sheet_with_entries_that_the_model_lacks(yard, suffix, enter):
    model, path = yard.builder.save(yard.folder), yard.export(suffix)
    contents = []
    for _ in range(2):
        enter(path)
        contents.append(path.read_bytes())
        result = castway("export", model, path)
        assert result.status == 0 and any(copy.name in result.out for copy in kept(yard))
    assert sorted(copy.read_bytes() for copy in kept(yard)) == sorted(contents)
    assert not yard.load(path)


def test_an_export_keeps_a_workbook_with_a_sheet_of_someones_own(yard):
    book = openpyxl.load_workbook(path := yard.export("xlsx"))
    book.create_sheet("Notes").append(["Call the crane"])
    book.save(path)
    with pytest.warns(UserWarning, match="is kept as"):
        result = api.Model(yard.file).export_schedule(path)
    assert (result, [result.kept]) == (3, kept(yard))


@both_formats
def test_an_export_simply_replaces_a_sheet_that_holds_nothing_new(yard, suffix):
    yard.load(late(yard, suffix))
    yard.export(suffix)
    for _ in range(2):
        export_schedule(yard.project, yard.folder / f"marks.{suffix}", summary="marks")
    assert kept(yard) == []


@pytest.mark.parametrize("name", ["schedule.xlsx", "schedule.CSV", "new.ods"])
def test_a_model_is_never_written_to_a_sheets_name(yard, name):
    model, path = yard.builder.save(yard.folder), edit(yard.export("xlsx"), 0, ProductionLotId="A")
    before = {each: each.read_bytes() for each in yard.folder.iterdir()}
    assert castway("import", model, path, "-o", yard.folder / name).status == 2
    assert {each: each.read_bytes() for each in yard.folder.iterdir()} == before

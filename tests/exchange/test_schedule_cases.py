"""Sheets that once lost or spoiled data, on the command line."""

import shutil
import zipfile

import pytest

import castway as api
from support.cli import castway
from support.models import shared
from support.schedules import edit, rows_of


@pytest.fixture
def demo(tmp_path):
    return shutil.copyfile(shared("cases/sheets/demo.ifc"), tmp_path / "demo.ifc")


def case(name):
    return shared(f"cases/sheets/{name}")


def listed(model):
    """Each piece's filled cells, by its serial."""
    path = model.with_name("state.csv")
    path.unlink(missing_ok=True)
    assert castway("export", model, path).status == 0
    return {row["GlobalId"]: row for row in rows_of(path) if row.pop("CastwayMemory")}


def imported(model, sheet, *options):
    """The result, and the cells that differ afterwards, by serial and header."""
    before = listed(model)
    result = castway("import", model, sheet, "--in-place", *options)
    return result, {
        (before[key]["SerialNumber"], header): cell
        for key, row in listed(model).items()
        for header, cell in row.items()
        if cell != before[key].get(header)
    }


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_late_sheet_changes_its_one_edited_cell(demo, suffix):
    sheet = demo.with_name(f"week.{suffix}")
    castway("export", demo, sheet)
    edit(sheet, 0, ProductionLotId="L1")
    model = api.open(demo)
    model.set("IfcBeam", LiftingStrength="30 MPa", PieceMark="B-100")
    model.release("1ImjWgYMj9zfOBBx_89xkU")
    model.save(demo)
    result, changed = imported(demo, sheet)
    assert changed == {("S-003", "ProductionLotId"): "L1"}
    assert "Changed values: ProductionLotId 1" in result.out and "were left: 27" in result.out


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_two_copies_of_one_export_both_arrive(demo, order):
    castway("export", demo, first := demo.with_name("a.xlsx"))
    second = shutil.copyfile(first, demo.with_name("b.xlsx"))
    edit(first, 6, Stage="Shipped", ShippedDate="2026-04-01")
    edit(second, 7, Stage="Stored", ProductionLotId="L2")
    changed = {}
    for name in order:
        result, cells = imported(demo, demo.with_name(f"{name}.xlsx"))
        assert result.status == 0 and not changed.keys() & cells.keys()
        changed |= cells
    assert sorted(changed.values()) == ["2026-04-01", "L2", "Shipped", "Stored"]


PLANNED = {"PlannedShippedDate": "2026-05-01", "PlannedDeliveredDate": "2026-05-02"}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "two-header-rows.xlsx",
            {"S-047": PLANNED, "S-042": PLANNED | {"ShippedDate": "2026-05-08", "Stage": "Shipped"}},
        ),
        ("unit-row.xlsx", {"S-047": {"LiftingStrength [MPa]": "31", "CornerChamfer [mm]": "20"}}),
        ("de-labels.csv", {"S-039": {"Stage": "Delivered"}}),
        ("de.csv", {"S-047": {"Stage": "Delivered", "DeliveredDate": "2026-04-01"}}),
        ("ja.csv", {"S-047": {"Stage": "Shipped", "ShippedDate": "2026-04-01"}}),
    ],
)
def test_a_factorys_list(demo, name, expected):
    result, changed = imported(demo, case(name))
    assert changed == {(serial, header): cell for serial, row in expected.items() for header, cell in row.items()}
    assert "does not remember an export" in result.out


@pytest.mark.parametrize(
    ("model", "name"), [("mixed-frame.ifc", "null-na.csv"), ("padded-serials.ifc", "csv-saved-as-xlsx.xlsx")]
)
def test_a_sheet_that_says_nothing_new(model, name):
    found = api.open(case(model)).import_schedule(case(name), dry_run=True)
    assert (found.problems, found.unmatched, found.plan.rows()) == ([], [], [])


def test_a_week_in_a_cell_for_dates(demo):
    result, changed = imported(demo, case("week-in-date-cell.xlsx"))
    assert (result.status, changed) == (2, {})
    assert "row 2, column B" in result.err and "week" in result.err


@pytest.mark.parametrize("options", [(), ("--yes",)])
def test_nothing_is_written_to_a_held_piece(demo, options):
    result, changed = imported(demo, case("held-piece.csv"), *options)
    assert changed == {} and "release it first" in result.out


@pytest.mark.parametrize(
    ("name", "cell", "new"),
    [
        ("mark-and-serial-disagree.csv", ("S-047", "PieceMark"), "B-001"),
        ("new-serials-by-mark.csv", ("S-023", "SerialNumber"), "X-1"),
    ],
)
def test_a_produced_piece_is_renamed_only_after_a_question(demo, name, cell, new):
    result, changed = imported(demo, case(name))
    assert (result.status, changed) == (2, {})
    assert cell[0] in result.err and "--yes" in result.err
    assert imported(demo, case(name), "--yes")[1][cell] == new


def test_a_quantity_that_covers_the_mark(demo):
    changed = imported(demo, case("mark-qty-all.csv"))[1]
    assert [(header, cell) for (_, header), cell in changed.items()] == [("ProductionLotId", "L7")] * 12


def test_unknown_headers_are_mapped_once(demo):
    result, changed = imported(demo, case("own-headers.csv"))
    assert (result.status, changed) == (2, {})
    assert '--column "Element no.=SerialNumber"' in result.err
    changed = imported(demo, case("own-headers.csv"), "--column", "Element no.=SerialNumber")[1]
    assert (changed["S-039", "ActualProductionDate"], changed["S-039", "DeliveredDate"]) == ("2026-04-01", "2026-04-09")
    demo.with_name("next.csv").write_text("ELEMENT NO,Lot\nS-047,L9\n")
    assert imported(demo, demo.with_name("next.csv"))[1] == {("S-047", "ProductionLotId"): "L9"}


def test_a_row_of_fifty_million_cells_is_refused_unread(demo):
    """The archive's checksum is never reached, or this would count as damage."""
    path = demo.with_name("wide.xlsx")
    with zipfile.ZipFile(case("unit-row.xlsx")) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            with archive.open(name, "w") as part:
                if "sheet1" not in name:
                    part.write(source.read(name))
                    continue
                part.write(source.read(name).partition(b"<row")[0] + b"<row>")
                for _ in range(50):
                    part.write(b"<c/>" * 1_000_000)
        archive.getinfo("xl/worksheets/sheet1.xml").CRC = 0
    assert "limit of 16384 columns" in castway("import", demo, path, "--dry-run").err

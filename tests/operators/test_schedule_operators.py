"""Merging a sheet from Blender: by a script's arguments, and by the choices of the preview."""

from types import SimpleNamespace

import bpy
import pytest

from castway.common.messages import CastwayError
from castway.operators.importing import CASTWAY_OT_import_schedule
from castway.operators.running import Preview
from support.blender import UNDOABLE, ops
from support.schedules import Yard, edit


@pytest.fixture
def yard(app):
    yard = Yard(app.folder)
    yard.model = app.open(yard.builder)
    return yard


def lots(yard):
    return [yard.model.get(global_id, "ProductionLotId") for global_id in yard.ids]


def in_conflict(yard):
    path = yard.folder / "week.csv"
    yard.model.set(yard.ids[2], ProductionLotId="old")
    ops.export_schedule(filepath=str(path))
    edit(edit(path, 0, ProductionLotId="A"), 1, ProductionLotId="B")
    yard.model.set(f"{yard.ids[0]}, {yard.ids[2]}", ProductionLotId="new")
    return path


def by_mouse(path, *answers):
    """Run the steps as a window does, where each answer sets the choices of one preview. Return the previews."""
    defaults = {
        each.identifier: getattr(each, "default", None) for each in ops.import_schedule.get_rna_type().properties
    }
    steps = CASTWAY_OT_import_schedule.steps(SimpleNamespace(**defaults | {"filepath": str(path)}))
    previews, request = [], next(steps)
    try:
        while True:
            if isinstance(request, Preview):
                answers[len(previews)](bpy.context.window_manager.castway.sheet)
                previews.append(request)
                request = steps.send(True)
                continue
            try:
                result = request()
            except CastwayError as error:
                request = steps.throw(error)
            else:
                request = steps.send(result)
    except StopIteration:
        return previews


def agree(_choices):
    pass


def test_a_script_settles_a_conflict_by_its_arguments(yard):
    path = in_conflict(yard)
    with pytest.raises(RuntimeError, match="Both have changed C1, S1"):
        ops.import_schedule(filepath=str(path))
    ops.import_schedule(*UNDOABLE, filepath=str(path), prefer="MODEL")
    assert lots(yard) == ["new", "B", "new"]
    ops.import_schedule(*UNDOABLE, filepath=str(path), prefer="SHEET", replay=True)
    assert lots(yard) == ["A", "B", "old"]


def test_an_export_keeps_the_sheet_that_is_not_imported_yet(yard):
    content = (path := in_conflict(yard)).read_bytes()
    assert ops.export_schedule(filepath=str(path)) == {"FINISHED"}
    assert [each.read_bytes() for each in yard.folder.glob("week-kept-*")] == [content]


def test_the_preview_settles_a_conflict_and_then_shows_the_changes(yard):
    first, second = by_mouse(in_conflict(yard), lambda choices: setattr(choices, "prefer", "SHEET"), agree)
    assert [row[2:] for row in first.rows(9)] == [("ProductionLotId", "", "A", "new")]
    assert (len(second.rows(9)), lots(yard)) == (2, ["A", "B", "new"])


def test_a_conflict_that_is_left_open_writes_nothing(yard):
    with pytest.raises(CastwayError, match="Both have changed"):
        by_mouse(in_conflict(yard), agree)
    assert lots(yard) == ["new", None, "new"]


def test_the_preview_can_also_correct_how_a_header_was_read(yard):
    def correct(choices):
        assert [each.holds for each in choices.columns] == ["SerialNumber", "DeliveredDate", "ProductionLotId"]
        choices.columns[1].holds, choices.columns[2].holds = "PlannedDeliveredDate", ""

    second = by_mouse(yard.csv("Serial,Delivery date,Lot\nS1,2026-05-01,A\n"), correct, agree)[1]
    assert ([row[1] for row in second.rows(9)], lots(yard)) == (["", "PlannedDeliveredDate"], [None] * 3)


def test_the_preview_maps_columns_and_the_project_remembers_them(yard):
    def name_the_lot(choices):
        assert [(each.name, each.holds) for each in choices.columns] == [("Elementti", "SerialNumber"), ("Erä", "")]
        choices.columns[1].holds = "ProductionLotId"

    by_mouse(yard.csv("Elementti;Erä\nS1;A\n"), name_the_lot, agree)
    ops.import_schedule(*UNDOABLE, filepath=str(yard.csv("Elementti;Erä\nS2;B\n")))
    ops.import_schedule(*UNDOABLE, filepath=str(yard.csv("Nro;Erä\nS3;C\n")), columns="Nro=serial")
    assert lots(yard) == ["A", "B", "C"]

"""Saving over other people's work, and upgrading drafts."""

import shutil
import zipfile

import bpy
import numpy as np
import pytest

import castway
from castway.hosts import state
from castway.psets.coverage import GENERAL
from support import cli
from support.blender import UNDOABLE, ops
from support.models import Builder, shared
from support.step import step, written


@pytest.fixture
def standalone(app):
    if app.host != "standalone":
        pytest.skip("Bonsai opens and saves by itself")
    return app


@pytest.mark.parametrize("through_a_blend", [False, True])
def test_saving_over_a_newer_file_needs_force(standalone, through_a_blend):
    builder = Builder()
    builder.element("IfcBeam", "Precast beam")
    standalone.open(builder).set("IfcBeam", PieceMark="mine")
    path, blend = standalone.folder / "model.ifc", str(standalone.folder / "work.blend")
    if through_a_blend:
        bpy.ops.wm.save_as_mainfile(filepath=blend)
    (other := castway.open(path)).set("IfcBeam", PieceMark="theirs")
    other.save()
    if through_a_blend:
        bpy.ops.wm.open_mainfile(filepath=blend)
    with pytest.raises(RuntimeError, match="has changed since it was opened"):
        ops.save_model()
    assert "theirs" in path.read_text() and state.STANDALONE.has_unsaved_edits()
    ops.save_model(force=True)
    assert "mine" in path.read_text()
    assert ops.save_model() == {"FINISHED"}


def test_a_file_saved_under_a_new_name_is_guarded_too(standalone):
    standalone.open(Builder())
    standalone.saved("new.ifc")
    written(standalone.folder, step(), "new.ifc")
    with pytest.raises(RuntimeError, match="has changed"):
        ops.save_model()


def test_a_draft_is_upgraded_beside_itself_and_the_host_opens_that(app):
    path = shutil.copy(shared("cases/roads/save-facility-part.ifc"), app.folder / "road.ifc")
    for _ in range(2):
        ops.upgrade(filepath=str(path))
    assert sorted(each.stem for each in app.folder.iterdir()) == ["road", "road-upgraded", "road-upgraded-2"]
    file = app.open(app.folder / "road-upgraded.ifc").file
    assert file.by_type("IfcRoadPart") and app.object(file.by_type("IfcCourse")[0]).type == "MESH"


def test_an_upgrade_that_drops_something_needs_confirm(app):
    path, output = written(app.folder, step("#1=IFCNOVELTY($);", schema="IFC4X3_RC1")), app.folder / "out.ifc"
    with pytest.raises(RuntimeError, match=r"IFCNOVELTY.*confirm=True"):
        ops.upgrade(filepath=str(path), output=str(output))
    ops.upgrade(filepath=str(path), output=str(output), confirm=True)
    assert castway.open(output).notices == ()


def test_the_open_draft_is_upgraded_as_one_undo_step(standalone):
    standalone.open(shared("cases/roads/save-facility-part.ifc"))
    ops.upgrade(*UNDOABLE)
    assert state.STANDALONE.has_unsaved_edits() and not state.notices()
    assert standalone.saved().schema_identifier == "IFC4X3_ADD2"
    bpy.ops.ed.undo()
    ops.save_model()
    assert "IFC4X3_RC3" in (standalone.folder / "saved.ifc").read_text()


def test_a_value_in_a_bundle_of_sets_is_cleared_and_undone(app):
    model = app.open(shared("cases/files/definition-set.ifc"))
    app.select(column := model.file.by_type("IfcColumn")[0])
    ops.set_property(*UNDOABLE, name="Reference", value="")
    assert (model.get(column, "Reference"), model.get(column, "PieceMark")) == (None, "C-1")
    bpy.ops.ed.undo()
    assert model.get(column, "Reference") == "R"
    app.saved()
    saved = castway.open(app.folder / "saved.ifc")
    assert (saved.get("IfcColumn", "Reference"), saved.get("IfcColumn", "PieceMark")) == ("R", "C-1")


@pytest.mark.parametrize("by_command", [False, True])
def test_a_topic_has_a_snapshot_with_its_element_in_the_middle(app, by_command):
    builder, report = Builder(), app.folder / "report.bcf"
    builder.element("IfcBeam", size=(6, 0.3, 0.5), at=(500_000, 20, 0))
    builder.pset(builder.element("IfcColumn", size=(1, 1, 3), at=(500_000, 0, 0)), GENERAL, LiftingStrength="high")
    app.open(builder)
    scenes = len(bpy.data.scenes)
    cli.castway("check", app.folder / "model.ifc", "--report", report) if by_command else ops.write_report(
        filepath=str(report)
    )
    with zipfile.ZipFile(report) as packed:
        name = next(name for name in packed.namelist() if name.endswith("/snapshot.png"))
        assert b"<Snapshot>snapshot.png" in packed.read(name.replace("snapshot.png", "markup.bcf"))
        image = bpy.data.images.load(packed.extract(name, app.folder))
    red, green, _, _ = np.array(image.pixels).reshape(450, 800, 4)[225, 400]
    assert red > 2 * green and len(bpy.data.scenes) == scenes

"""What Bonsai's own tools do under Castway's feet."""

import json
import math

import bpy
import ifcopenshell.api
import pytest
from mathutils import Vector

import castway
from castway.common.progress import track
from castway.hosts import state, watching
from castway.hosts.jobs import Job
from castway.project.editing import plan_set
from castway.psets.coverage import GENERAL
from support import oracle
from support.blender import UNDOABLE, ops, settle
from support.models import Builder

OF_ONE_PIECE = ("SerialNumber", "DesignLocationNumber", "AsBuiltLocationNumber", "ProductionLotId")
HISTORY = ("Stage", "Hold", "HoldDate", "HoldReason", "ActualProductionDate", "ShippedDate", "ActualErectionDate")


@pytest.fixture
def bonsai(app):
    if app.host != "bonsai":
        pytest.skip("this is about Bonsai")
    return app


def columns(app, count=1, schema="IFC4"):
    b = Builder(schema, ("mm", "Pa", "rad"))
    made = [b.element("IfcColumn", size=(0.4, 0.4, 3), at=(2 * n, 0, 0)) for n in range(count)]
    for column in made:
        b.pset(column, GENERAL, PieceMark="C-1")
    model = app.open(b)
    return model, [model.file.by_id(column.id()) for column in made]


def erected(app, schema="IFC4"):
    model, (column,) = columns(app, 1, schema)
    model.set(column, dict.fromkeys(OF_ONE_PIECE, "7"), LiftingStrength="25 MPa", PlannedErectedDate="2026-04-01")
    for stage in ("Produced", "Shipped", "Erected", "On hold"):
        model.set_stage(column, stage, "2026-03-05", reason="Chipped" if stage == "On hold" else "")
    app.select(column)
    bpy.ops.ed.undo_push(message="Erected")
    return model, column


def assert_is_new(model, copy, original):
    assert [model.get(copy, name) for name in (*OF_ONE_PIECE, *HISTORY)] == [None] * 11
    assert None not in [model.get(original, name) for name in (*OF_ONE_PIECE, *HISTORY)]
    kept = [model.get(copy, name) for name in ("PieceMark", "LiftingStrength", "PlannedErectedDate")]
    assert kept == ["C-1", 25e6, "2026-04-01T00:00:00"]


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_a_duplicate_starts_anew_in_the_same_undo_step(bonsai, schema):
    model, column = erected(bonsai, schema)
    before = oracle.records(model.file)
    bpy.ops.bim.override_object_duplicate_move(*UNDOABLE)
    (copy,) = set(model.file.by_type("IfcColumn")) - {column}
    assert_is_new(model, copy, column)
    assert ["start anew: 1" in notice for notice in state.notices()] == [True]
    after, number = oracle.records(model.file), copy.id()
    bpy.ops.ed.undo()
    assert oracle.records(model.file) == before
    bpy.ops.ed.redo()
    assert oracle.records(model.file) == after
    assert_is_new(model, model.file.by_id(number), column)


def test_a_copy_by_a_script_starts_anew_and_is_no_undo_step(bonsai):
    model, column = erected(bonsai)
    history = list(model.file.history)
    assert_is_new(model, ifcopenshell.api.run("root.copy_class", model.file, product=column), column)
    assert (model.file.history, model.file.transaction, len(state.notices())) == (history, None, 1)


def test_a_copy_in_another_file_keeps_everything(bonsai):
    model, column = erected(bonsai)
    other = castway.Model(bonsai.saved())
    copy = ifcopenshell.api.run("root.copy_class", other.file, product=other.file.by_guid(column.GlobalId))
    assert (other.get(copy, "SerialNumber"), state.notices()) == (model.get(column, "SerialNumber"), [])


@pytest.mark.parametrize("is_synced", [True, False])
def test_per_piece_data_for_the_synced_children_of_an_array_is_warned_of(bonsai, is_synced):
    from bonsai import tool

    model, column = erected(bonsai)
    bpy.ops.bim.add_array()
    bpy.ops.bim.enable_editing_array(item=0)
    options = bonsai.object(column).BIMArrayProperties
    options.count, options.x, options.sync_children = 3, 1, is_synced
    bpy.ops.bim.edit_array(item=0)
    data = ifcopenshell.util.element.get_pset(column, "BBIM_Array", "Data")
    children = [tool.Ifc.get().by_guid(each) for each in json.loads(data)[0]["children"]]
    for child in children:
        assert_is_new(model, child, column)
    assert ["start anew: 2" in notice for notice in state.notices()] == [True]
    remarks = model.set(children, SerialNumber="9").remarks()
    assert ["Sync Children: 2" in remark for remark in remarks] == [True] * is_synced
    assert model.set(children, CornerChamfer="10 mm").remarks() == model.set(column, SerialNumber="8").remarks() == []


def test_a_column_is_measured_as_the_viewport_tilts_it_and_no_geometry_is_written(bonsai):
    model, (column,) = columns(bonsai)
    model.measure(column)
    assert model.get(column, "Slope") == pytest.approx(math.pi / 2)
    placement = [str(each) for each in model.file.traverse(column.ObjectPlacement)]
    bonsai.object(column).rotation_euler.x = math.radians(10)
    model.measure(column)
    tilted = model.get(column, "Slope")
    assert placement == [str(each) for each in model.file.traverse(column.ObjectPlacement)]
    saved = castway.Model(bonsai.saved())
    saved.measure()
    assert tilted == pytest.approx(saved.get(column.GlobalId, "Slope"), abs=1e-5)
    assert math.degrees(tilted) == pytest.approx(80, abs=0.01)


def test_a_part_that_was_moved_in_the_viewport_gives_its_piece_another_mark(bonsai):
    b, corbels = Builder("IFC4"), []
    for x in (0, 3):
        unit = b.element("IfcElementAssembly", "Precast column", at=(x, 0, 0), AssemblyPlace="FACTORY")
        shaft = b.element("IfcColumn", size=(0.4, 0.4, 3), at=(x, 0, 0), parent=unit)
        corbels.append(b.element("IfcBeam", size=(0.2, 0.4, 0.3), at=(x + 0.4, 0, 2), parent=unit))
        b.material([shaft, corbels[-1]], "Concrete C40/50")
    model = bonsai.open(b)
    ops.mark(scope="ALL")
    assert len({piece.mark for piece in model.pieces()}) == 1
    ops.validate(scope="ALL", geometry=True)
    checked = bonsai.session.validation
    bonsai.object(corbels[1]).location.z += 0.3
    bpy.context.view_layer.update()
    assert bonsai.session.is_stale(checked)
    ops.mark(scope="ALL", renumber=True, confirm=True)
    assert len({piece.mark for piece in model.pieces()}) == 2


def test_a_piece_with_a_pending_mesh_edit_is_not_compared_until_bonsai_has_written_it(bonsai):
    model, (first, second) = columns(bonsai, 2)
    obj = bonsai.object(second)
    obj.scale.z = 1.5
    plan = model.mark(renumber=True, confirm=True, dry_run=True)
    assert [skip.element for skip in plan.skipped] == [second]
    assert "mark-not-compared" in {finding.rule for finding in model.check(geometry=True).findings}
    assert bonsai.session.pending.reshaped() == [obj]
    bpy.ops.bim.update_representation(obj=obj.name)
    assert model.mark(renumber=True, confirm=True).skipped == bonsai.session.pending.reshaped() == []
    assert model.get(first, "PieceMark") != model.get(second, "PieceMark")


def test_no_timer_sees_half_an_edit(app, monkeypatch):
    model, made = columns(app, 20)
    monkeypatch.setattr("castway.common.progress._INTERVAL", 0)
    project = app.session.project

    def work():
        project.apply(plan_set(project, made, {"ProductionLotId": "L1"}))
        list(track(range(5), "After"))

    job, seen = Job(work), []
    while not job.advance(0):
        seen.append((model.file.transaction, sum(bool(model.get(each, "ProductionLotId")) for each in made)))
    job.result()
    assert set(seen) == {(None, 0)} and len(seen) > 20
    assert {model.get(each, "ProductionLotId") for each in made} == {"L1"}


def test_a_failure_in_the_timer_shows_once_and_is_not_retried_at_once(app):
    columns(app)
    calls = []
    watching.hooks.append(lambda: calls.append(1 / 0))
    try:
        waits = [watching.tick() for _ in range(7)]
    finally:
        watching.hooks.pop()
    assert waits == [1, 2, 3, 4, 5, 5, 5]
    assert state.notices() == ["Castway could not refresh its panels: ZeroDivisionError: division by zero"]


def test_a_view_that_fails_is_not_worked_out_again(app, monkeypatch):
    columns(app)
    view, calls = app.session.summary, []
    monkeypatch.setattr(view, "prepare", lambda: calls.append(1) or 1 / 0)
    for _ in range(3):
        view.shown()
        settle()
    assert (calls, len(state.notices())) == ([1], 1)


def test_an_unreadable_file_is_tried_once_until_it_changes(bonsai, capfd):
    bpy.ops.wm.read_homefile(use_empty=True)
    path = bonsai.folder / "bad.ifc"
    path.write_text("No model")
    bpy.context.scene.BIMProperties["ifc_file"] = str(path)
    capfd.readouterr()
    for _ in range(5):
        settle()
    assert capfd.readouterr().out.count("Failed to load") == 1
    assert "Bonsai cannot open" in state.next_step() and "bad.ifc" in state.next_step()
    Builder("IFC4").save(bonsai.folder, "bad.ifc")
    assert state.sync() is not None


def test_a_streamed_file_is_declined(bonsai):
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.context.scene.BIMProjectProperties.should_stream = True
    bpy.context.scene.BIMProperties["ifc_file"] = str(Builder("IFC4").save(bonsai.folder))
    settle()
    assert (state.current, state.notices()) == (None, [])
    with pytest.raises(RuntimeError, match="streamed file"):
        ops.validate(scope="ALL")


def test_a_rename_in_the_outliner_is_noticed(bonsai):
    _, (column,) = columns(bonsai)
    bonsai.select(column)
    bonsai.session.look()
    revision = bonsai.session.project.sync().revision
    column.Name = "Other"
    assert bonsai.session.look()
    assert bonsai.session.project.affected_since(revision) in ({column.id()}, None)


def test_the_offset_leads_from_the_model_to_the_viewport(app):
    b = Builder("IFC4")
    beam = b.element(size=(1, 1, 1), at=(500_000.25, 5_400_000, 3))
    app.open(b)
    shown = app.session.host.offset() @ (500_000.25, 5_400_000, 3, 1)
    assert shown[:3] == pytest.approx(app.object(beam).matrix_world.translation[:], abs=1e-4)
    assert abs(shown).max() < 1000


def test_the_halves_of_a_split_wall_are_caught_with_the_wholes_volume(bonsai):
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.context.scene.BIMProjectProperties.template_file = "IFC4 Demo Template.ifc"
    bpy.ops.bim.create_project()
    model = castway.active_model()
    bpy.context.scene.BIMModelProperties.length = 4
    bpy.ops.bim.add_constr_type_instance(relating_type_id=model.file.by_type("IfcWallType")[2].id())
    (wall,) = model.file.by_type("IfcWall")
    model.set_precast(wall, True)
    model.set(wall, SerialNumber="1")
    amounts = ifcopenshell.api.run("pset.add_qto", model.file, product=wall, name="Qto_WallBaseQuantities")
    volume = math.prod(bonsai.object(wall).dimensions)
    ifcopenshell.api.run("pset.edit_qto", model.file, qto=amounts, properties={"NetVolume": volume})
    assert "stated-volume" not in {finding.rule for finding in model.check(geometry=True).findings}
    bonsai.select(wall)
    bpy.context.scene.cursor.location = bonsai.object(wall).matrix_world @ Vector(
        (bonsai.object(wall).dimensions.x / 2, 0, 0)
    )
    bpy.ops.bim.split_wall()
    walls = model.file.by_type("IfcWall")
    caught = {finding.element_id for finding in model.check(geometry=True).findings if finding.rule == "stated-volume"}
    assert (caught, [model.get(each, "SerialNumber") for each in walls]) == ({each.id() for each in walls}, ["1", None])

import csv

import bpy
import pytest

import castway
from castway.psets.coverage import GENERAL
from support import oracle
from support.blender import UNDOABLE, ops
from support.models import Builder, real_model


@pytest.fixture
def yard(app):
    """Two identical beams and a longer one."""
    b = Builder("IFC4")
    beams = [b.element(size=(length, 0.4, 0.5), at=(0, n, 0)) for n, length in enumerate((4, 4, 5))]
    b.material(beams, "Precast concrete")
    yield app.open(b), beams
    del b


def stages(model):
    return [(piece.stage, piece.hold) for piece in model.pieces()]


def test_pieces_move_along_the_chain_and_back_only_when_confirmed(app, yard):
    model, beams = yard
    app.select(*beams[:2])
    ops.set_stage(stage="Produced", date="2026-03-05")
    ops.set_planned_date(stage="Erected", date="2026-05-01")
    app.select(beams[1])
    ops.hold(reason="Crack")
    app.select(*beams)
    ops.advance_stage(date="2026-03-06")
    assert stages(model) == [("Stored", None), ("Produced", "On hold"), ("Designed", None)]
    app.session.look()
    brief = app.session.summary.now()
    assert (brief.holds, brief.hold_reason, brief.lines[-1].planned) == ({"On hold": 1}, "Crack", "Mixed")
    ops.release()
    with pytest.raises(RuntimeError, match="Pass confirm=True"):
        ops.set_stage(stage="Approved", date="2026-03-01")
    ops.set_stage(stage="Approved", date="2026-03-01", confirm=True)
    ops.reject(reason="Wrong mix")
    assert stages(model) == [("Approved", "Rejected")] * 3


def test_the_chain_is_renamed_extended_reordered_and_colored(app, yard):
    model, beams = yard
    app.select(beams[0])
    ops.add_stage(name="Cured", after="Produced")
    ops.edit_stage(stage="Cured", color=(1, 0, 0))
    ops.edit_stage(stage="Stored", name="In the yard")
    ops.move_stage(stage="Cured", by=1)
    ops.remove_stage(stage="Shipped")
    ops.set_stage(stage="Cured", date="2026-03-05")
    ops.color_by(scheme="STAGE")
    chain = model.settings()["Stages"]["stages"]
    assert [stage["name"] for stage in chain[2:]] == ["Produced", "In the yard", "Cured", "Delivered", "Erected"]
    assert ([stage["color"] for stage in chain[3:5]], app.color(beams[0])) == (["", "#ff0000"], (1, 0, 0, 1))
    with pytest.raises(RuntimeError, match="Pieces that use it: 1"):
        ops.remove_stage(stage="Cured")


def test_marks_twins_and_differences(app, yard, capfd):
    model, beams = yard
    before = oracle.records(model.file)
    ops.set_marking(*UNDOABLE, pattern="{prefix}{n}", prefixes="IfcBeam=K")
    ops.mark(*UNDOABLE)
    assert [piece.mark for piece in model.pieces()] == ["K1", "K1", "K2"]
    app.select(beams[0])
    ops.select_identical()
    assert app.selected() == {beams[0].id(), beams[1].id()}
    app.select(beams[0], beams[2])
    ops.why_different()
    assert "They differ" in capfd.readouterr().out
    bpy.ops.ed.undo()
    bpy.ops.ed.undo()
    assert oracle.records(model.file) == before


def test_the_list_is_searched_sorted_weighed_and_clicked(app, yard):
    model, beams = yard
    app.select(*beams)
    ops.issue_numbers(name="SerialNumber", pattern="S{n}")
    assert {model.get(beam.GlobalId, "SerialNumber") for beam in beams} == {"S1", "S2", "S3"}
    app.select(beams[1])
    ops.set_precast(decision="NO")
    ops.set_density(density="2.4 t/m3")
    ops.weigh()
    options, session = bpy.context.window_manager.castway, app.session
    options.order, options.descending = "WEIGHT", True
    assert session.rows.now()[1].total == (2, pytest.approx(9 * 0.2 * 2.4))
    assert [root for root, _ in session.listed.now()] == [beams[2].id(), beams[0].id()]
    options.search = beams[0].Name.upper()
    ((root, _),) = session.listed.now()
    ops.select_piece(root=root)
    assert app.selected() == {beams[0].id()}


def test_adopt_is_one_undo_step_and_takes_the_projects_own_mappings(app):
    b = Builder("IFC2X3")
    beam = b.element(size=(4, 0.4, 0.5))
    b.material([beam], "Betonfertigteil")
    b.pset(beam, "Werk", Kennung="B-7")
    model = app.open(b)
    ops.add_mapping(*UNDOABLE, set_name="Werk", property="Kennung", target="PieceMark")
    before = oracle.records(model.file)
    ops.adopt(*UNDOABLE)
    assert model.get(beam.GlobalId, "PieceMark") == "B-7"
    bpy.ops.ed.undo()
    assert oracle.records(model.file) == before
    ops.remove_mapping(index=0)
    assert model.pieces()[0].mark is None


def test_carry_brings_the_stages_and_colors_the_changes(app):
    earlier = castway.open(real_model("geelen-floor-earlier"))
    earlier.set_stage(earlier.pieces(), "Approved", "2026-03-05")
    earlier.save(app.folder / "earlier.ifc")
    model = app.open(real_model("geelen-floor"))
    ops.carry(filepath=str(app.folder / "earlier.ifc"))
    ops.color_by(scheme="REISSUE")
    assert stages(model) == [("Approved", None)] * 25
    assert app.legend()["Moved"] == 9


def test_a_schedule_goes_out_and_comes_back_as_one_undo_step(app, yard):
    model, beams = yard
    path = app.folder / "pieces.csv"
    app.select(beams[0])
    ops.export_schedule(filepath=str(path), scope="SELECTED")
    assert len(path.read_text(encoding="utf-8-sig").splitlines()) == 2
    with path.open("w", newline="") as stream:
        csv.writer(stream).writerows([("GlobalId", "LiftingStrength"), *((beam.GlobalId, "25") for beam in beams)])
    with pytest.raises(RuntimeError, match="row 2"):
        ops.import_schedule(filepath=str(path))
    ops.import_schedule(*UNDOABLE, filepath=str(path), units="LiftingStrength=MPa")
    assert [oracle.raw(model.file.by_id(beam.id()), GENERAL, "LiftingStrength") for beam in beams] == [25e6] * 3
    bpy.ops.ed.undo()
    assert not model.file.by_type("IfcPropertySet")

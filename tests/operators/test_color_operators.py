import bpy
import pytest

import castway
from castway.colors import Choice
from castway.colors.coloring import Colorist
from castway.common.progress import listening
from castway.hosts import replay
from castway.project.project import Project
from castway.psets.coverage import GENERAL
from support import oracle
from support.blender import UNDOABLE, ops, settle, shading
from support.models import Builder, real_model

BOX = (1, 1, 1)


@pytest.fixture
def site(app):
    """Three pieces, the first two with a stage, and a pavement with one course."""
    b = Builder()
    beams = [b.element(size=BOX, at=(2 * n, 0, 0)) for n in range(3)]
    b.pset(beams, GENERAL, PieceMark="B1")
    pavement = b.element("IfcPavement")
    course = b.element("IfcCourse", size=BOX, at=(0, 5, 0), parent=pavement)
    model = app.open(b)
    model.set_stage(beams[0].GlobalId, "Produced", "2026-03-05")
    model.set_stage(beams[0].GlobalId, "Erected", "2026-04-01")
    model.set_stage(beams[1].GlobalId, "Produced", "2026-03-10")
    bpy.ops.ed.undo_push(message="Stages")
    yield *beams, course
    del b


def test_scenario_23_clearing_restores_colors_and_shading_and_the_ifc_is_untouched(app, site):
    first, second, *_ = site
    app.object(first).color = (0.1, 0.2, 0.3, 0.4)
    app.object(second).hide_set(True)
    shading().type, shading().color_type = "WIREFRAME", "RANDOM"
    colors, records = [app.color(e) for e in site], oracle.records(app.session.file)
    ops.color_by(scheme="STATUS")
    ops.color_by(scheme="STAGE")
    assert (shading().type, shading().color_type) == ("SOLID", "OBJECT")
    assert len({app.color(e) for e in site} | set(colors)) == 6
    ops.clear_colors()
    assert [app.color(e) for e in site] == colors
    assert (shading().type, shading().color_type, app.object(second).hide_get()) == ("WIREFRAME", "RANDOM", True)
    assert oracle.records(app.session.file) == records


def test_scenario_24_the_scheme_and_the_way_back_survive_in_the_blend(app, site):
    app.object(site[0]).color = (0.5, 0.25, 0.125, 1)
    shading().color_type = "SINGLE"
    ops.color_by(scheme="STAGE")
    ops.select_class(label="Erected", isolate=True)
    colors, path = [app.color(e) for e in site], str(app.folder / "site.blend")
    app.saved()
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)
    settle()
    assert [app.color(e) for e in site] == colors
    assert app.legend() == {"Produced": 1, "Erected": 1, "No data": 1, "Course without stage": 1}
    ops.clear_colors()
    assert (app.color(site[0]), shading().color_type) == ((0.5, 0.25, 0.125, 1), "SINGLE")
    assert not any(app.object(e).hide_get() for e in site)


def test_scenario_25_isolating_never_unhides_what_the_user_hid(app, site):
    erected, produced, other, course = site
    app.object(other).hide_set(True)
    ops.color_by(scheme="STAGE")
    ops.select_class(label="Produced", isolate=True)
    assert [app.object(e).hide_get() for e in site] == [True, False, True, True]
    ops.select_class(label="No data", isolate=True)
    assert all(app.object(e).hide_get() for e in site)
    ops.clear_colors()
    assert [app.object(e).hide_get() for e in (erected, produced, other, course)] == [False, False, True, False]


def test_many_objects_are_isolated_like_few(app):
    b = Builder()
    beams = [b.element(size=BOX, at=(2 * n, 0, 0)) for n in range(120)]
    b.pset(beams[:2], GENERAL, PieceMark="A")
    b.pset(beams[2:], GENERAL, PieceMark="B")
    app.open(b)
    app.object(beams[2]).hide_set(True)
    app.object(beams[3]).hide_select = True
    app.select(beams[0])
    ops.color_by(scheme="MARK")
    ops.select_class(label="A", isolate=True)
    assert [n for n, beam in enumerate(beams) if not app.object(beam).hide_get()] == [0, 1]
    ops.clear_colors()
    assert [n for n, beam in enumerate(beams) if app.object(beam).hide_get()] == [2]
    assert app.selected() == {beams[0].id()}


def test_a_click_in_the_legend_selects_its_class(app, site):
    ops.color_by(scheme="STAGE")
    ops.select_class(label="Produced")
    assert app.selected() == {site[1].id()}


def test_colors_follow_edits_undo_and_redo(app, site):
    ops.color_by(*UNDOABLE, scheme="STAGE")
    before, produced = app.color(site[2]), app.color(site[1])
    app.select(site[2])
    ops.set_stage(*UNDOABLE, stage="Produced", date="2026-03-05")
    assert app.color(site[2]) == produced
    bpy.ops.ed.undo()
    assert (app.color(site[2]), app.legend()["No data"]) == (before, 1)
    bpy.ops.ed.redo()
    assert app.color(site[2]) == produced
    castway.active_model().set_stage(site[2].GlobalId, "Erected", "2026-04-01")
    assert app.color(site[2]) == app.color(site[0])


def test_undoing_the_coloring_restores_the_viewport(app, site):
    before = app.color(site[0]), shading().color_type
    ops.color_by(*UNDOABLE, scheme="STAGE")
    bpy.ops.ed.undo()
    assert (app.color(site[0]), shading().color_type) == before
    bpy.ops.ed.redo()
    assert shading().color_type == "OBJECT"


def test_the_slider_replays_the_days(app, site):
    ops.color_by(scheme="STAGE")
    options, produced = bpy.context.window_manager.castway, app.color(site[1])
    options.slider = 0
    assert (options.day, app.legend()["Not yet"]) == ("2026-03-04", 2)
    options.day = "2026-03-07"
    assert (app.color(site[0]), app.legend()["Not yet"]) == (produced, 1)
    options.day = "soon"
    assert "is not a date" in options.day_error
    options.slider = 1
    assert (options.day, app.legend()["Erected"]) == ("2026-04-01", 1)


def test_findings_colors_follow_a_repair(app, site):
    app.select(site[2])
    ops.color_by(scheme="FINDINGS")
    sound = app.color(site[2])
    ops.set_property(name="SerialNumber", value="1")
    app.select(site[1])
    ops.set_property(name="SerialNumber", value="1")
    assert app.color(site[1]) == app.color(site[2]) != sound
    ops.set_property(name="SerialNumber", value="2")
    assert app.color(site[1]) == app.color(site[2]) == sound


def test_a_deleted_object_and_another_tools_paint_do_no_harm(app, site):
    ops.color_by(scheme="STAGE")
    erected = app.color(site[0])
    bpy.data.objects.remove(app.object(site[1]))
    app.object(site[0]).color = (1, 0, 0, 1)
    ops.color_by(scheme="STAGE")
    assert app.color(site[0]) == erected


def test_bad_schemes_name_their_cause(app, site):
    for arguments, cause in (
        ({"scheme": "PROPERTY"}, "Name the property"),
        ({"scheme": "PROPERTY", "property": "Thickness"}, "did you mean NominalThickness"),
        ({"scheme": "REISSUE"}, "Carry data"),
    ):
        with pytest.raises(RuntimeError, match=cause):
            ops.color_by(**arguments)
    assert not bpy.context.scene.castway.scheme


def test_a_click_on_any_member_edits_the_carrier_and_colors_reach_all(app):
    model = app.open(real_model("tekla-balconies"))
    piece, other, _ = model.pieces()
    objects = app.session.host.objects()
    members = [member for member in piece.members if member.id() in objects]
    ops.color_by(scheme="STAGE")
    app.select(next(member for member in reversed(members) if member != piece.carrier))
    ops.set_stage(stage="Produced", date="2026-03-05")
    assert oracle.raw(piece.carrier, "Castway_Production", "Stage") == "Produced"
    assert len({app.color(member) for member in members}) == 1
    assert app.color(piece.carrier) != app.color(other.carrier)


def test_other_schemes_are_read_while_blender_is_idle(app, site):
    ops.color_by(scheme="STATUS")
    settle()
    for scheme in ("STAGE", "LATE", "MARK", "LOT"):
        steps = []
        with listening(lambda *step, steps=steps: steps.append(step)):
            ahead = app.session.colorist.color(Choice(scheme))
        assert not steps
        fresh = Colorist(Project(app.session.file)).color(Choice(scheme))
        assert (ahead.swatches, ahead.classes.tolist()) == (fresh.swatches, fresh.classes.tolist())


def test_the_replay_steps_plays_and_returns_to_the_present(app, site):
    with pytest.raises(RuntimeError, match="nothing to replay"):
        ops.play()
    ops.color_by(scheme="STAGE")
    ops.play(action="BACK")
    assert (replay.caption(), app.legend()["Produced"]) == ("2026-03-31", 2)
    ops.play(action="PRESENT")
    assert (replay.caption(), app.legend()["Erected"]) == ("", 1)
    ops.play()
    assert (replay.is_playing(), replay.caption()) == (True, "2026-03-04")
    ops.play()
    assert not replay.is_playing()


def test_every_workspace_shows_the_colors_and_gets_its_own_back(app, site):
    def modes():
        areas = (area for screen in bpy.data.screens for area in screen.areas if area.type == "VIEW_3D")
        return [(area.spaces.active.shading.type, area.spaces.active.shading.color_type) for area in areas]

    before, light = modes(), shading().studio_light
    ops.color_by(scheme="STAGE")
    assert len(before) > 1 and set(modes()) == {("SOLID", "OBJECT")}
    assert shading().studio_light == "paint.sl"
    ops.clear_colors()
    assert (modes(), shading().studio_light) == (before, light)


def test_the_colors_hold_in_wireframe_and_against_a_reset_after_it(app, site):
    ops.color_by(scheme="STAGE")
    shading().type = "WIREFRAME"
    settle()
    assert shading().wireframe_color_type == "OBJECT"
    shading().type = "SOLID"
    settle()
    shading().color_type = "MATERIAL"
    settle()
    assert shading().color_type == "OBJECT"

import bpy
import pytest

import castway
from castway.hosts import state
from castway.psets.coverage import GENERAL
from support import oracle
from support.blender import UNDOABLE, disable, enable, ops, settle
from support.models import Builder, real_model


@pytest.fixture
def standalone(app):
    if app.host != "standalone":
        pytest.skip("only the standalone host opens and saves")
    return app


@pytest.fixture
def bonsai(app):
    if app.host != "bonsai":
        pytest.skip("this is about Bonsai")
    return app


def one_beam():
    b = Builder("IFC4", ("mm", "Pa", "rad"))
    beam = b.element(size=(4, 0.4, 0.5), at=(1, 2, 3))
    b.pset(beam, GENERAL, PieceMark="A")
    return b, beam


def test_objects_carry_their_global_id_and_stand_in_metres(standalone):
    b, beam = one_beam()
    standalone.open(b)
    (obj,) = bpy.context.scene.objects
    assert obj["GlobalId"] == beam.GlobalId
    assert (*obj.location, *obj.dimensions) == pytest.approx((1, 2, 3, 4, 0.4, 0.5))


def test_survey_coordinates_are_brought_to_the_origin(standalone):
    b = Builder("IFC4")
    first, second = (b.element(size=(1, 1, 1), at=(500_000.001 + n * 0.002, 5_400_000, 0)) for n in range(2))
    standalone.open(b)
    assert standalone.object(second).location.x - standalone.object(first).location.x == pytest.approx(0.002, abs=1e-6)


@pytest.mark.parametrize("content", [None, b"", b"PK nothing", b"ISO-10303-21;\nHEADER;\n"])
def test_a_bad_file_gets_one_line_and_the_open_model_stays(standalone, content):
    b, beam = one_beam()
    model, path = standalone.open(b), standalone.folder / "bad.ifc"
    standalone.select(beam)
    standalone.type("PieceMark", "B")
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(RuntimeError, match=r"bad\.ifc") as error:
        ops.open_model(filepath=str(path))
    assert len(str(error.value).strip().splitlines()) == 1
    assert castway.active_model().file is model.file
    assert standalone.form().text("PieceMark") == "B"


def test_undo_brings_back_the_earlier_model_with_its_edits(standalone):
    b, beam = one_beam()
    standalone.open(b)
    standalone.select(beam)
    ops.set_property(*UNDOABLE, name="PieceMark", value="B")
    ops.open_model(*UNDOABLE, filepath=str(Builder().save(standalone.folder, "empty.ifc")))
    assert not bpy.context.scene.objects
    bpy.ops.ed.undo()
    assert castway.active_model().get(beam.GlobalId, "PieceMark") == "B"


def test_a_blend_keeps_the_edits_that_the_ifc_lacks(standalone):
    b, beam = one_beam()
    standalone.open(b).set(beam.GlobalId, PieceMark="B")
    path = str(standalone.folder / "work.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)
    assert castway.active_model().get(beam.GlobalId, "PieceMark") == "B"
    assert castway.open(standalone.folder / "model.ifc").get(beam.GlobalId, "PieceMark") == "A"
    assert state.STANDALONE.has_unsaved_edits()
    ops.save_model()
    assert castway.open(standalone.folder / "model.ifc").get(beam.GlobalId, "PieceMark") == "B"
    assert not state.STANDALONE.has_unsaved_edits()


def test_a_blend_whose_ifc_is_gone_says_so(standalone):
    standalone.open(one_beam()[0])
    path = str(standalone.folder / "work.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    (standalone.folder / "model.ifc").unlink()
    bpy.ops.wm.open_mainfile(filepath=path)
    with pytest.raises(RuntimeError, match=r"model\.ifc"):
        ops.validate(scope="ALL")


def test_a_pre_release_road_is_colored_through_its_courses_and_saved(standalone):
    model = standalone.open(real_model("road-pavements-rc3"))
    pavements = model.select("IfcPavement")
    courses = [[c for relation in p.IsDecomposedBy for c in relation.RelatedObjects] for p in pavements]
    standalone.select(courses[0][0])
    ops.set_property(name="Status", value="new")
    ops.color_by(scheme="STATUS")
    assert standalone.legend() == {"New": 1, "No data": 8}
    assert all(standalone.object(course).type == "MESH" for group in courses for course in group)
    assert {standalone.color(course) for course in courses[0]}.isdisjoint(map(standalone.color, courses[1]))
    ops.save_model(filepath=str(out := standalone.folder / "out.ifc"))
    assert "'IFC4X3_RC3'" in out.read_text() and "IFCLABEL('NEW')" in out.read_text()


def test_bonsais_own_panels_see_an_edit_and_castway_sees_theirs(bonsai):
    from bonsai.bim.module.pset.data import ObjectPsetsData

    b, beam = one_beam()
    file = bonsai.open(b).file
    bonsai.select(beam)
    ObjectPsetsData.load()
    bpy.context.scene.BIMProperties.is_dirty = False
    ops.color_by(scheme="MARK")
    ops.validate(scope="ALL")
    assert not bpy.context.scene.BIMProperties.is_dirty
    ops.set_property(name="PieceMark", value="B")
    assert bpy.context.scene.BIMProperties.is_dirty
    assert not ObjectPsetsData.is_loaded
    obj, (pset,), color = bonsai.object(beam), file.by_type("IfcPropertySet"), bonsai.color(beam)
    where = {"pset_id": pset.id(), "obj": obj.name, "obj_type": "Object"}
    bpy.ops.bim.enable_pset_editing(**where)
    obj.PsetProperties.properties["PieceMark"].metadata.string_value = "C"
    bpy.ops.bim.edit_pset(**where)
    assert bonsai.color(beam) != color
    assert (bonsai.form().text("PieceMark"), bonsai.legend()) == ("C", {"C": 1})


def test_undo_steps_of_both_add_ons_interleave(bonsai):
    b, beam = one_beam()
    file = bonsai.open(b).file
    bonsai.select(beam)
    states = [oracle.records(file)]
    ops.set_property(*UNDOABLE, name="PieceMark", value="B")
    states.append(oracle.records(file))
    pset_id = file.by_type("IfcPropertySet")[0].id()
    bpy.ops.bim.remove_pset(*UNDOABLE, pset_id=pset_id, obj=bonsai.object(beam).name, obj_type="Object")
    states.append(oracle.records(file))
    ops.set_stage(*UNDOABLE, stage="Produced", date="2026-03-05")
    for expected in reversed(states):
        bpy.ops.ed.undo()
        assert oracle.records(file) == expected


def test_bonsai_keeps_opening_and_saving_to_itself(bonsai):
    bonsai.open(one_beam()[0])
    for operator in (ops.open_model, ops.save_model):
        with pytest.raises(RuntimeError, match="Bonsai holds the model"):
            operator(filepath=str(bonsai.folder / "model.ifc"))


def test_either_add_on_may_come_second_or_go(bonsai):
    def is_attached():
        settle()
        return hasattr(bpy.types, "CASTWAY_PT_bonsai_form")

    b, beam = one_beam()
    bonsai.open(b)
    disable("castway")
    assert not hasattr(bpy.types, "CASTWAY_PT_bonsai_form")
    bpy.ops.bim.load_project(filepath=str(bonsai.folder / "model.ifc"))
    enable("castway")
    assert (is_attached(), state.host()) == (True, state.BONSAI)
    earlier = bpy.types.CASTWAY_PT_bonsai_form
    disable("bonsai")
    assert (is_attached(), state.host(), state.current) == (False, state.STANDALONE, None)
    enable("bonsai")
    assert is_attached()
    assert bpy.types.CASTWAY_PT_bonsai_form is not earlier
    model = bonsai.open(b)
    bonsai.select(beam)
    ops.set_property(name="PieceMark", value="B")
    assert model.get(beam.GlobalId, "PieceMark") == "B"

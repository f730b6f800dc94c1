import bpy
import pytest

from support.blender import UNDOABLE, ops
from support.models import Builder
from support.roads import alignment, layer, shaped


@pytest.fixture
def yard(app):
    """Two stretches of two proxies each, beside an alignment."""
    b = Builder()
    alignment(b, (100, 0, 0), drawn=False)
    forms = [(x, form) for x in (0, 20) for form in ((0.04, 0), (0.2, -0.04))]
    proxies = [shaped(b, "IfcBuildingElementProxy", layer(b, 20, 7, *form), at=(x, 0, 0)) for x, form in forms]
    yield app.open(b), proxies
    del b


def test_a_road_modelers_job(app, yard, tmp_path):
    model, proxies = yard
    app.select(*proxies)
    ops.set_course(decision="YES")
    ops.pavement(name="Yard")
    ops.select_stations(start="0+020", end="0+040")
    assert {each.id() for each in app.session.selection()} == {each.id() for each in proxies[2:]}
    ops.edit_courses(material="Asphalt", status="NEW")
    ops.set_densities(asphalt="2.5 t/m³", materials="Foamed glass=250")
    ops.add_stage(name="Rolled", after="Laid", courses=True)
    ops.set_stage(stage="Rolled", date="2026-03-05")
    ops.set_course_color(course=proxies[2].id(), color=(1, 0, 0))
    ops.write_quantities()
    ops.section(filepath=str(tmp_path / "cut.svg"))
    assert "Yard at 0+030" in (drawing := (tmp_path / "cut.svg").read_text("utf-8")) and "#ff0000" in drawing
    row = model.takeoff().rows[-1]
    assert (row.pavement_name, row.material, row.status, row.stage, round(row.mass)) == (
        "Yard",
        "Asphalt",
        "NEW",
        "Rolled",
        70_000,
    )
    app.session.look()
    assert app.session.summary.now().courses == 2
    assert ("Rolled", "140 m², 70.0 t") in app.session.roads.now().laying[row.name]


def test_grouping_is_one_undo_step_with_its_object(app, yard, host):
    model, proxies = yard
    app.select(*proxies)
    ops.set_course(*UNDOABLE, decision="YES")
    ops.pavement(*UNDOABLE, name="Yard")
    key = model.select("IfcPavement")[0].id()
    assert (key in app.session.host.objects()) == (host == "bonsai")
    bpy.ops.ed.undo()
    assert "IfcPavement/Yard" not in bpy.data.objects
    assert model.select("IfcPavement") == [] and key not in app.session.host.objects()
    bpy.ops.ed.redo()
    assert len(model.build_up()[0].beside) == 2 and (key in app.session.host.objects()) == (host == "bonsai")

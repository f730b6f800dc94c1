import bpy
import pytest

from castway.hosts.language import tr
from castway.psets.messages import say
from support import oracle
from support.blender import ops
from support.models import Builder


@pytest.fixture(params=["de_DE", "fr_FR", "ja_JP", "zh_HANS"])
def language(request, host):
    view = bpy.context.preferences.view
    view.language, view.use_translate_interface = request.param, True
    yield request.param
    view.language = "en_US"


def test_the_interface_follows_blender_and_the_file_does_not(app, language):
    b = Builder("IFC4")
    column = b.element("IfcColumn", size=(1, 1, 1))
    model = app.open(b)
    assert tr(say("Lifting strength")) != "Lifting strength"
    assert tr("Produced") == "Produced"
    app.select(column)
    app.type("Status", "NEW")
    app.type("LoadBearing", "yes")
    ops.apply_form()
    ops.set_stage(stage="Produced", date="2026-03-05")
    ops.hold(reason="Crack")
    ops.add_stage(name="Cured")
    saved = app.saved().by_id(column.id())
    assert [oracle.raw(saved, "Pset_ColumnCommon", name) for name in ("Status", "LoadBearing")] == [["NEW"], True]
    assert [oracle.raw(saved, "Castway_Production", name) for name in ("Stage", "Hold")] == ["Produced", "On hold"]
    assert model.settings()["Stages"]["stages"][0]["name"] == "Designed"
    with pytest.raises(RuntimeError) as error:
        ops.set_property(name="LiftingStrength", value="25 kg")
    assert "does not fit" not in str(error.value)
    assert "'kg'" in str(error.value)

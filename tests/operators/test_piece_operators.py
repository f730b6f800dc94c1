import bpy
import pytest

from support.blender import UNDOABLE, ops
from support.models import Builder
from support.suppliers import quantities


def test_one_click_selects_or_decides_a_group_that_is_possibly_precast(app):
    b = Builder("IFC4")
    lintels = [b.element(name="Lintel", size=(1.2, 0.1, 0.2), at=(0, n, 0)) for n in range(3)]
    b.material([*lintels, b.element(size=(4, 0.3, 0.5))], "Concrete")
    model = app.open(b)
    (group,) = app.session.possible.now()
    key = {"reason": group.reason, "ifc_class": group.ifc_class}
    ops.select_possible(**key)
    assert app.selected() == {lintel.id() for lintel in lintels}
    ops.decide_possible(*UNDOABLE, decision="YES", **key)
    app.session.look()
    assert (len(model.pieces()), app.session.possible.now()) == (3, [])
    with pytest.raises(RuntimeError, match="any more"):
        ops.decide_possible(decision="NO", **key)
    bpy.ops.ed.undo()
    assert (model.pieces(), len(model.possibly_precast())) == ([], 1)


def test_what_was_weighed_from_shapes_outlasts_an_edit_of_values(app):
    b = Builder("IFC4")
    beams = [b.element(size=(4, 0.4, 0.5), at=(0, n, 0)) for n in range(2)]
    b.material(beams, "Precast concrete")
    quantities(b, beams[1], NetVolume=800.0)
    app.open(b)
    assert app.session.rows.now()[1].total.shown("t") == "≥ 2.0 t"
    ops.weigh()
    app.select(beams[0])
    ops.set_stage(stage="Produced")
    app.session.look()
    assert app.session.rows.now()[1].total.shown("t") == "4.0 t"

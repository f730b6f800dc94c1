"""The form as Blender drives it: a box's setter and update, the buttons beside it, and undo."""

import bpy
import pytest

from castway.hosts.boxes import CASTWAY_PG_boxes, box_name, boxes
from castway.psets.coverage import GENERAL
from support import oracle
from support.blender import UNDOABLE, disable, enable, ops
from support.models import Builder, real_model

STRENGTH = "LiftingStrength"


@pytest.fixture
def scene(app):
    b = Builder("IFC4", ("mm", "Pa", "rad"))
    columns = [b.element("IfcColumn", size=(0.4, 0.4, 3), at=(2 * n, 0, 0)) for n in range(3)]
    b.pset(b.type("IfcColumnType", columns[:2]), GENERAL, FormStrippingStrength=(15e6, "IfcPressureMeasure"))
    model = app.open(b)
    app.select(columns[0])
    bpy.ops.ed.undo_push(message="Select")
    return model, [model.file.by_id(column.id()) for column in columns]


def box(app, key):
    app.form()
    return getattr(boxes(), box_name(key))


def test_each_entry_is_written_at_once_as_one_undo_step(app, scene):
    model, columns = scene
    app.type(STRENGTH, "25")
    app.type("Status", "EXISTING")
    assert (box(app, STRENGTH), model.get(columns[0], "Status")) == ("25 MPa", "EXISTING")
    bpy.ops.ed.undo()
    assert [model.get(columns[0], name) for name in (STRENGTH, "Status")] == [25e6, None]
    bpy.ops.ed.undo()
    assert (box(app, STRENGTH), model.get(columns[0], STRENGTH)) == ("", None)
    assert ops.apply_form() == {"FINISHED"}


def test_passing_through_the_boxes_writes_nothing_and_makes_no_undo_step(app, scene):
    model, columns = scene
    app.type(STRENGTH, "25.123456789")
    app.select(*columns)
    before = oracle.records(model.file)
    for key, each in app.form().inputs.items():
        if not each.choices:
            app.type(key, box(app, key))
    assert (oracle.records(model.file), app.form().errors) == (before, {})
    bpy.ops.ed.undo()
    assert model.get(columns[0], STRENGTH) is None


def test_undo_takes_back_a_bad_entry_and_keeps_the_edit_before_it(app, scene):
    model, columns = scene
    app.type(STRENGTH, "25")
    app.type(STRENGTH, "3o")
    app.type("CornerChamfer", "-3")
    app.type("PieceMark", "C1")
    assert (box(app, STRENGTH), model.get(columns[0], "PieceMark")) == ("3o", "C1")
    for errors in ([STRENGTH, "CornerChamfer"], [STRENGTH], []):
        bpy.ops.ed.undo()
        assert (list(app.form().errors), model.get(columns[0], STRENGTH)) == (errors, 25e6)
    assert box(app, STRENGTH) == "25 MPa"


def test_an_entry_goes_to_the_selection_that_it_was_typed_for(app, scene):
    model, columns = scene
    app.form()
    typed_into = boxes()
    app.select(columns[1])
    setattr(typed_into, box_name("PieceMark"), "C1")
    assert [model.get(column, "PieceMark") for column in columns] == ["C1", None, None]
    assert (box(app, "PieceMark"), boxes() == typed_into) == ("", False)


def test_neither_a_bad_entry_nor_the_editing_of_types_outlives_the_selection(app, scene):
    model, columns = scene
    options = bpy.context.window_manager.castway
    options.target = "TYPE"
    app.type(STRENGTH, "30")
    app.type("CornerChamfer", "wide")
    assert (app.form().title.endswith(", 2 occurrences"), "SerialNumber" in app.form().inputs) == (True, False)
    assert [model.get(column, STRENGTH) for column in columns] == [30e6, 30e6, None]
    for selected in (columns[1], columns[0]):
        app.select(selected)
        assert (app.form().errors, app.form().on_type, options.target) == ({}, False, "ELEMENT")


def test_the_buttons_beside_a_box_override_reset_clear_and_suggest(app, scene):
    model, columns = scene
    key = "FormStrippingStrength"
    app.type(key, "")
    assert "comes from the type" in app.form().errors[key]
    ops.edit_field(*UNDOABLE, key=key, action="OVERRIDE")
    assert (oracle.raw(columns[0], GENERAL, key), app.form().errors) == (15e6, {})
    ops.edit_field(*UNDOABLE, key=key, action="RESET")
    assert oracle.own(columns[0], GENERAL, key) is None
    ops.edit_field(*UNDOABLE, key="StrengthClass", action="ENTER", text="C40/50")
    app.select(*columns)
    assert app.form().inputs["StrengthClass"].is_mixed
    ops.edit_field(*UNDOABLE, key="StrengthClass", action="CLEAR")
    assert model.get(columns[0], "StrengthClass") is None


def test_a_suppliers_file_opens_on_adopting_and_one_value_can_be_adopted_alone(app):
    model = app.open(real_model("tekla-bands"))
    assert app.session.outlines.now() == [("94 pieces, 48 supplier marks", "adopt")]
    piece = model.pieces()[0]
    app.select(piece.carrier)
    supplied = app.form().inputs["PieceMark"].supplied
    ops.edit_field(key="PieceMark", action="ADOPT")
    assert model.get(piece.carrier, "PieceMark") == supplied != ""
    ops.adopt()
    app.session.look()
    assert app.session.outlines.now() == [("94 pieces, 48 marks", "check")]


def test_the_boxes_go_with_the_add_on_and_come_back(app, scene):
    """Left behind, they crash Blender 4.2's module on exit."""
    app.form()
    name = box_name(STRENGTH)
    assert name in vars(CASTWAY_PG_boxes)
    disable("castway")
    assert name not in vars(CASTWAY_PG_boxes)
    enable("castway")
    model = app.open(real_model("tekla-balconies"))
    app.select(carrier := model.pieces()[0].carrier)
    app.type(STRENGTH, "25")
    assert model.get(carrier, STRENGTH) == 25e6

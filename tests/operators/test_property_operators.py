import bpy
import ifcopenshell.api.pset
import pytest

import castway
from castway.psets.coverage import GENERAL
from support import oracle
from support.blender import UNDOABLE, ops, settle
from support.models import SCHEMAS, Builder, real_model

BOX = (1, 1, 1)


def beams(count, schema="IFC4"):
    b = Builder(schema, ("mm", "Pa", "rad"))
    return b, [b.element(size=BOX, at=(2 * n, 0, 0)) for n in range(count)]


def value(element, name="LiftingStrength"):
    model = castway.active_model()
    return model.get(model.file.by_id(element.id()), name)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_scenario_01_set_property_reaches_the_selection_and_reports_what_it_skips(app, schema, capfd):
    b, (first, second, unselected) = beams(3, schema)
    gate = b.element("IfcFurnishingElement", "Gate", BOX)
    app.open(b)
    app.select(first, second, gate)
    assert ops.set_property(name="InitialTension", value="1395 MPa") == {"FINISHED"}
    assert "Skipped 1 (Gate, Level 1)" in capfd.readouterr().out
    saved = app.saved()
    found = [oracle.raw(saved.by_id(e.id()), GENERAL, "InitialTension") for e in (first, second, unselected)]
    assert found == [1395000000, 1395000000, None]
    ops.set_property(name="InitialTension", value="")
    assert value(first, "InitialTension") is None


@pytest.mark.parametrize(
    ("selected", "arguments", "cause"),
    [
        (0, {"name": "LiftingStrength", "value": "25 MPa"}, "Nothing is selected"),
        (1, {"name": "LiftStrength", "value": "25 MPa"}, "did you mean LiftingStrength"),
        (1, {"name": "LiftingStrength", "value": "25 kg"}, "The unit 'kg' does not fit"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_no_trace(app, selected, arguments, cause):
    b, elements = beams(1)
    file = app.open(b).file
    app.select(*elements[:selected])
    before, history = oracle.records(file), len(file.history)
    with pytest.raises(RuntimeError, match=cause) as error:
        ops.set_property(**arguments)
    assert len(str(error.value).strip().splitlines()) == 1
    assert (oracle.records(file), len(file.history)) == (before, history)


def test_scenario_26_each_edit_is_one_undo_step_with_its_unsharing(app):
    b, elements = beams(52)
    b.pset(elements, GENERAL, LiftingStrength=(20e6, "IfcPressureMeasure"))
    file = app.open(b).file
    app.select(*elements[:50])
    states = [oracle.records(file)]
    for name, text in (("LiftingStrength", "25 MPa"), ("Status", "new")):
        ops.set_property(*UNDOABLE, name=name, value=text)
        states.append(oracle.records(file))
    for step, expected in ((bpy.ops.ed.undo, 1), (bpy.ops.ed.undo, 0), (bpy.ops.ed.redo, 1), (bpy.ops.ed.redo, 2)):
        step()
        assert oracle.records(file) == states[expected]
    bpy.ops.ed.undo()
    bpy.ops.ed.undo()
    saved = app.saved()
    assert [len(relation.RelatedObjects) for relation in saved.by_type("IfcRelDefinesByProperties")] == [52]
    assert oracle.raw(saved.by_id(elements[0].id()), GENERAL, "LiftingStrength") == 20e6


def test_an_edit_through_the_active_model_is_undone_by_blender(app):
    b, (beam,) = beams(1)
    model = app.open(b)
    model.set("IfcBeam", LiftingStrength="25 MPa")
    bpy.ops.ed.undo_push(message="Script")
    assert value(beam) == 25e6
    bpy.ops.ed.undo()
    assert value(beam) is None


def test_the_active_model_takes_blender_objects(app):
    b, (first, second, other) = beams(3)
    model = app.open(b)
    stranger = bpy.data.objects.new("Helper", None)
    app.select(first, second)
    model.set([*bpy.context.selected_objects, stranger], PieceMark="A")
    assert [model.get(app.object(each), "PieceMark") for each in (first, second, other)] == ["A", "A", None]
    assert model.check(bpy.context.view_layer.objects.selected).examined == 2
    with pytest.raises(castway.CastwayError, match="Nothing is selected"):
        model.set(stranger, PieceMark="B")


def test_the_form_writes_only_what_was_typed_and_flags_what_is_wrong(app):
    b, elements = beams(2)
    for element, mark in zip(elements, "AB", strict=True):
        b.pset(element, GENERAL, PieceMark=mark)
    app.open(b)
    app.select(*elements)
    app.type("CornerChamfer", "12,7 kg")
    assert "does not fit" in app.form().errors["CornerChamfer"]
    with pytest.raises(RuntimeError, match="CornerChamfer: The unit"):
        ops.apply_form()
    app.type("CornerChamfer", "12,7")
    app.type("Status", "EXISTING")
    ops.apply_form()
    saved = app.saved()
    found = [[oracle.raw(saved.by_id(e.id()), GENERAL, n) for n in ("PieceMark", "CornerChamfer")] for e in elements]
    assert found == [["A", 12.7], ["B", 12.7]]
    assert (value(elements[1], "Status"), app.form().drafts) == ("EXISTING", {})


def test_pgsuper_shows_ksi_in_the_form_and_keeps_it(app):
    beam = app.open(real_model("pgsuper-girders")).select("IfcBeam")[0]
    app.select(beam)
    form = app.form()
    assert (form.text("ReleaseStrength"), form.inputs["ReleaseStrength"].spread.unit.symbol) == ("4.9", "ksi")
    app.type("ReleaseStrength", "5200 psi")
    ops.apply_form()
    stored = oracle.own(beam, GENERAL, "ReleaseStrength")
    assert (stored.NominalValue[0], stored.Unit.Name) == (5.2, "ksi")


def test_copying_and_presets_pass_on_chosen_values(app):
    b, (source, copy, preset) = beams(3)
    model = app.open(b)
    model.set(source.GlobalId, LiftingStrength=25e6, CornerChamfer=0.01, SerialNumber="1")
    app.select(source, copy)
    ops.copy_values(names="LiftingStrength")
    ops.save_preset(name="Prestressed beam")
    app.select(preset)
    ops.apply_preset(name="Prestressed beam")
    names = ("LiftingStrength", "CornerChamfer", "SerialNumber")
    assert [[value(e, name) for name in names] for e in (copy, preset)] == [[25e6, None, None], [25e6, 0.01, None]]
    ops.delete_preset(name="Prestressed beam")
    with pytest.raises(RuntimeError, match="There is no preset"):
        ops.apply_preset(name="Prestressed beam")


def test_the_form_follows_the_api_undo_and_a_reload(app):
    b, (beam,) = beams(1)
    pset = b.pset(beam, GENERAL, PieceMark="A")
    file = app.open(b).file
    app.select(beam)
    assert app.form().text("PieceMark") == "A"
    ops.set_property(*UNDOABLE, name="PieceMark", value="B")
    assert app.form().text("PieceMark") == "B"
    bpy.ops.ed.undo()
    app.select(beam)
    assert app.form().text("PieceMark") == "A"
    ifcopenshell.api.pset.edit_pset(file, file.by_id(pset.id()), properties={"PieceMark": "C"})
    assert app.form().text("PieceMark") == "C"
    app.open(b)
    app.select(beam)
    assert app.form().text("PieceMark") == "A"


def test_scenario_27_nothing_is_read_for_a_panel_that_is_not_shown(app):
    b, elements = beams(3)
    app.open(b)
    app.select(*elements)
    settle()
    assert app.session.form.shown() is None
    settle()
    assert app.session.form.shown().ids == [element.id() for element in elements]
    assert app.session.validation is None

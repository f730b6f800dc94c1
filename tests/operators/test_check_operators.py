import bpy
import pytest

from castway.operators.previews import preview_of
from castway.psets.coverage import GENERAL
from support import oracle
from support.blender import UNDOABLE, ops, settle
from support.models import Builder
from support.step import with_value, written

BOX = (1, 1, 1)


@pytest.fixture
def faulty(app):
    b = Builder("IFC4", ("mm", "Pa", "rad"))
    sound, slip, real = (b.element("IfcColumn", size=BOX, at=(50 * n, 0, 0)) for n in range(3))
    b.pset(sound, GENERAL, LiftingStrength=(25e6, "IfcPressureMeasure"))
    b.pset(slip, GENERAL, LiftingStrength=(25.0, "IfcPressureMeasure"))
    b.pset(real, "Pset_ColumnCommon", Roll=(0.1, "IfcReal"))
    yield app.open(b), sound, slip, real
    del b


def found(app):
    return [(finding.severity, finding.property) for finding in app.session.validation.report.findings]


def test_validation_covers_its_scope_and_never_edits(app, faulty):
    model, sound, slip, _ = faulty
    before, history = oracle.records(model.file), len(model.file.history)
    with pytest.raises(RuntimeError, match="Nothing is selected"):
        ops.validate(scope="SELECTED")
    app.select(sound, slip)
    ops.validate(scope="SELECTED")
    assert (found(app), app.session.validation.report.examined) == ([("warning", "LiftingStrength")], 2)
    ops.validate(scope="ALL")
    assert found(app) == [("error", "Roll"), ("warning", "LiftingStrength")]
    assert (oracle.records(model.file), len(model.file.history)) == (before, history)


def test_a_click_on_a_row_selects_and_frames(app, faulty):
    ops.validate(scope="ALL")
    ops.select_findings(group=0)
    assert app.selected() == {faulty[3].id()}
    view = next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D").spaces.active.region_3d
    assert tuple(view.view_location) == pytest.approx((100.5, 0.5, 0.5))


def test_results_are_stale_after_an_edit(app, faulty):
    ops.validate(scope="ALL")
    app.select(faulty[1])
    assert app.session.validation.report.revision == app.session.revision
    ops.set_property(name="PieceMark", value="C1")
    assert app.session.validation.report.revision != app.session.revision
    with pytest.raises(RuntimeError, match="check it again"):
        ops.waive(group=0, reason="Agreed")


def test_fix_is_one_undo_step_and_leaves_guesses_to_be_asked_for(app, faulty):
    model, _, slip, _ = faulty
    before = oracle.records(model.file)
    ops.fix(*UNDOABLE)
    assert found(app) == [("warning", "LiftingStrength")]
    bpy.ops.ed.undo()
    assert oracle.records(model.file) == before
    ops.validate(scope="ALL")
    ops.guess(global_id=slip.GlobalId, property="LiftingStrength")
    assert (model.get(slip.GlobalId, "LiftingStrength"), found(app)) == (25e6, [("error", "Roll")])


def test_waivers_and_settings_change_what_is_found(app, faulty):
    _, sound, slip, _ = faulty
    ops.validate(scope="ALL")
    rule = app.session.validation.groups[0].rule
    ops.waive(property="LiftingStrength", reason="Test piece")
    assert found(app) == [("error", "Roll")]
    app.select(slip)
    ops.unwaive()
    ops.switch_rule(rule=rule, on=False)
    ops.set_limits(name="LiftingStrength", low="1 Pa", high="20 MPa")
    ops.require(stage="Produced", name="serialnumber")
    app.select(sound)
    ops.set_stage(stage="Produced", date="2026-03-05")
    ops.validate(scope="ALL")
    report = app.session.validation.report
    assert {(f.global_id, f.property) for f in report.findings} == {
        (sound.GlobalId, "LiftingStrength"),
        (sound.GlobalId, "SerialNumber"),
    }


def test_reports_are_written_from_blender(app, faulty):
    scenes = len(bpy.data.scenes), len(bpy.data.objects)
    ops.write_report(filepath=str(app.folder / "report.html"))
    ops.write_report(filepath=str(app.folder / "report.bcf"))
    ops.write_ids(filepath=str(app.folder / "rules.ids"))
    page = (app.folder / "report.html").read_text(encoding="utf-8")
    assert (page.count("data:image/png"), "Roll" in page) == (2, True)
    assert (app.folder / "report.bcf").read_bytes().startswith(b"PK")
    assert "LiftingStrength" in (app.folder / "rules.ids").read_text(encoding="utf-8")
    assert (len(bpy.data.scenes), len(bpy.data.objects)) == scenes


def test_measure_fills_the_selection_from_its_shapes(app):
    b = Builder()
    course = b.element("IfcCourse", size=(20, 3.5, 0.12))
    model = app.open(b)
    app.select(course)
    ops.measure()
    names = ("NominalLength", "NominalWidth", "NominalThickness")
    assert [model.get(course.GlobalId, name) for name in names] == pytest.approx([20, 3.5, 0.12])


def test_a_value_of_the_wrong_kind_is_named(app, tmp_path):
    b = Builder()
    pset = b.pset(b.element("IfcColumn", size=BOX), GENERAL, PieceMark="C-1")
    model = app.open(written(tmp_path, with_value(b.file.to_string(), pset, 4, "7")))
    before = model.file.to_string()
    with pytest.raises(RuntimeError, match=f"wrong kind: #{pset.id()} IfcPropertySet.HasProperties"):
        ops.validate(scope="ALL")
    assert model.file.to_string() == before


def listed(app):
    app.session.finding_list.is_wanted = True
    settle()
    return [line.text for line in app.session.finding_list.value.lines if line.kind == "finding"]


def test_the_list_checks_itself_again_after_an_edit_and_its_undo(app, faulty):
    _, _, slip, real = faulty
    ops.validate(scope="ALL")
    assert listed(app) == [f"{real.Name}, Level 1", f"{slip.Name}, Level 1"]
    app.select(slip)
    ops.set_property(*UNDOABLE, name="LiftingStrength", value="25 MPa")
    assert listed(app) == [f"{real.Name}, Level 1"]
    bpy.ops.ed.undo()
    assert len(listed(app)) == 2


def test_a_click_on_a_line_selects_and_the_line_outlasts_a_search(app, faulty):
    ops.validate(scope="ALL")
    options, slip = bpy.context.window_manager.castway, faulty[2]
    listed(app)
    options.finding_line = 5
    assert app.selected() == {slip.id()}
    options.finding_search = "lifting"
    assert (listed(app), options.finding_line) == ([f"{slip.Name}, Level 1"], 2)
    options.finding_search = ""


def test_what_shapes_showed_stays_after_an_edit_and_is_marked_as_old(app, faulty):
    app.select(faulty[1])
    ops.set_property(name="Slope", value="30°")
    ops.validate(scope="ALL", geometry=True)
    ops.set_property(name="Slope", value="")
    settle()
    assert (("info", "Slope") in found(app), app.session.validation.is_partly_old) == (True, True)
    ops.validate_again()
    assert (("info", "Slope") in found(app), app.session.validation.is_partly_old) == (False, False)


def test_the_likely_value_under_a_field_is_one_undo_step(app, faulty):
    model, _, slip, _ = faulty
    app.select(slip)
    ops.remedy(*UNDOABLE, scope="SELECTED", rule="implausible", property="LiftingStrength")
    assert model.get(slip.GlobalId, "LiftingStrength") == 25e6
    bpy.ops.ed.undo()
    assert model.get(slip.GlobalId, "LiftingStrength") == 25


def test_the_usual_fields_are_offered_until_something_is_required(app, faulty):
    app.select(faulty[1])
    ops.set_stage(stage="Erected", date="2026-03-05")
    ops.validate(scope="ALL")
    assert app.session.validation.is_lenient
    ops.require_usual()
    assert (("error", "SerialNumber") in found(app), app.session.validation.is_lenient) == (True, False)


def test_a_preview_has_no_column_that_says_nothing(app, faulty):
    model, sound, *_ = faulty
    preview = preview_of(model.set(sound.GlobalId, LiftingStrength="30 MPa", dry_run=True), [])
    assert preview.header == ["Element", "Property", "Old value", "New value"]
    assert preview.rows(5) == [[f"{sound.Name}, Level 1", "LiftingStrength", "25 MPa", "30 MPa"]]

import ifcopenshell.api.root
import pytest

from castway.common.messages import CastwayError
from castway.forms.form import Form
from castway.forms.presets import delete_preset, plan_preset, read_presets, save_preset
from castway.ifc.files.model_file import open_file
from castway.project.project import Project
from castway.psets.coverage import GENERAL, SETS
from castway.psets.fields import find_field
from castway.psets.values import Document
from support import oracle
from support.models import SCHEMAS, Builder, put, real_model
from support.oracle import own, raw

DOCUMENT = "SupportDuringTransportDocReference"
CLASSES = ("IfcColumn", "IfcSlab", "IfcPavement", "IfcCourse", "IfcKerb")


def apply(form):
    form.project.apply(form.plan())
    form.discard()
    form.refresh()


@pytest.mark.parametrize("schema", SCHEMAS)
def test_scenario_28_the_forms_hold_every_property_of_the_standards_tables(schema):
    b = Builder(schema)
    project = b.project()
    elements = [b.element(name) for name in (CLASSES if schema == "IFC4X3" else CLASSES[:2])]
    shown = {}
    for element in elements:
        for each in Form(project, [element]).inputs.values():
            place = project.store.place(element, each.spread.field)
            for set_name in filter(None, (place.set_name, place.mirror)):
                shown[set_name, place.definition.name] = place.definition
    table = oracle.table(schema)
    expected = {
        (name, d["property_name"]): d for name in SETS if name in table for d in table[name]["property_definitions"]
    }
    assert len(expected) > 30
    for key, row in expected.items():
        assert shown[key].kind == row["property_type"]
        if row["property_type"] == "IfcPropertySingleValue":
            assert shown[key].measure == row["data_type"]["instance"]
        elif row["property_type"] == "IfcPropertyEnumeratedValue":
            assert set(shown[key].choices) == set(row["data_type"]["values"])


def test_differing_values_show_as_mixed_and_stay_unless_typed_over():
    b = Builder("IFC4", ("mm", "Pa"))
    beams, project = [b.element(), b.element()], b.project()
    put(project, beams[0], PieceMark="A", CornerChamfer="12.3456789 mm")
    put(project, beams[1], PieceMark="B", CornerChamfer="12.3456789 mm")
    form = Form(project, beams)
    assert (form.inputs["PieceMark"].is_mixed, form.text("PieceMark")) == (True, "")
    for key in form.inputs:
        form.enter(key, form.text(key))
    assert not form.plan()
    form.enter("LiftingStrength", "25")
    apply(form)
    names = ("PieceMark", "CornerChamfer", "LiftingStrength")
    assert [[raw(beam, GENERAL, name) for name in names] for beam in beams] == [[m, 12.3456789, 25e6] for m in "AB"]
    form.clear("PieceMark")
    apply(form)
    assert [raw(beam, GENERAL, "PieceMark") for beam in beams] == [None, None]


def test_a_bad_entry_is_flagged_and_holds_back_the_good_ones():
    b = Builder()
    form = Form(b.project(), [b.element()])
    form.enter("PieceMark", "B1")
    form.enter("CornerChamfer", "-3")
    assert form.errors == {"CornerChamfer": "The value must be greater than zero"}
    with pytest.raises(CastwayError, match="CornerChamfer: The value must be"):
        form.plan()
    form.enter("CornerChamfer", '1/2"')
    assert [change.new for change in form.plan().changes] == ["B1", 0.0127]


def test_an_inherited_value_is_overridden_reset_or_edited_on_the_type():
    b = Builder("IFC4", ("mm", "Pa"))
    beam = b.element()
    beam_type = b.type("IfcBeamType", [beam])
    b.pset(beam_type, GENERAL, LiftingStrength=(20123456.7, "IfcPressureMeasure"))
    form = Form(b.project(), [beam])
    assert (form.text("LiftingStrength"), form.inputs["LiftingStrength"].spread.inherited) == ("20.1235", 1)
    form.override("LiftingStrength")
    apply(form)
    assert raw(beam, GENERAL, "LiftingStrength") == 20123456.7
    assert form.inputs["LiftingStrength"].spread.overriding == 1
    form.clear("LiftingStrength")
    apply(form)
    assert own(beam, GENERAL, "LiftingStrength") is None
    on_type = Form(form.project, [beam], on_type=True)
    on_type.enter("LiftingStrength", "30")
    apply(on_type)
    assert raw(beam_type, GENERAL, "LiftingStrength") == 30e6


def test_one_part_of_a_document_changes_and_each_element_keeps_its_others():
    b = Builder()
    beams, project = [b.element(), b.element()], b.project()
    for number, beam in enumerate(beams):
        put(project, beam, **{DOCUMENT: f"old.pdf | D{number} | Supports"})
    form = Form(project, beams)
    assert [form.inputs[f"{DOCUMENT}.{part}"].is_mixed for part in Document._fields] == [False, True, False]
    form.enter(f"{DOCUMENT}.location", "new.pdf")
    apply(form)
    assert [project.get(beam, find_field(DOCUMENT)) for beam in beams] == [
        ("new.pdf", "D0", "Supports"),
        ("new.pdf", "D1", "Supports"),
    ]


def test_pgsuper_shows_ksi_and_keeps_the_unit():
    project = Project(open_file(real_model("pgsuper-girders")).file)
    beam = project.file.by_type("IfcBeam")[0]
    form = Form(project, [beam])
    assert (form.text("ReleaseStrength"), form.inputs["ReleaseStrength"].spread.unit.symbol) == ("4.9", "ksi")
    unit = own(beam, GENERAL, "ReleaseStrength").Unit
    form.enter("ReleaseStrength", "5200 psi")
    apply(form)
    assert (raw(beam, GENERAL, "ReleaseStrength"), own(beam, GENERAL, "ReleaseStrength").Unit) == (5.2, unit)


def test_an_empty_box_tells_what_the_supplier_says():
    project = Project(open_file(real_model("tekla-balconies")).file)
    piece = project.pieces.among(None)[0]
    inputs = Form(project, piece.members[-1:]).inputs
    assert (inputs["PieceMark"].text, inputs["PieceMark"].supplied) == ("", piece.root.Tag)
    assert inputs["LiftingStrength"].supplied == ""


def test_a_draft_for_a_deleted_element_is_flagged():
    b = Builder()
    beam = b.element()
    form = Form(b.project(), [beam])
    form.enter("PieceMark", "B1")
    ifcopenshell.api.root.remove_product(b.file, product=beam)
    with pytest.raises(CastwayError, match="are gone"):
        form.plan()


def test_a_preset_carries_values_to_a_project_with_other_units(tmp_path):
    path = tmp_path / "presets.json"
    values = {"ReleaseStrength": 30e6, "ToppingType": "None", DOCUMENT: Document("a|b.pdf", None, "A"), "Status": "NEW"}
    save_preset(path, "Prestressed beam", {find_field(name): value for name, value in values.items()})
    b = Builder("IFC4", ("ft", "psi"))
    beam, project = b.element(), b.project()
    plan = project.apply(plan_preset(project, [beam], path, "Prestressed beam"))
    assert project.get(beam, find_field("ReleaseStrength")) == pytest.approx(30e6, rel=1e-12)
    assert project.get(beam, find_field(DOCUMENT)) == values[DOCUMENT]
    assert "ToppingType does not apply" in plan.remarks()[0]
    delete_preset(path, "Prestressed beam")
    assert read_presets(path) == {}


@pytest.mark.parametrize("text", ["{", "[]", '{"format": 2, "presets": {}}', '{"format": 1, "presets": {"a": 1}}'])
def test_unreadable_presets_are_never_overwritten(tmp_path, text):
    path = tmp_path / "presets.json"
    path.write_text(text)
    with pytest.raises(CastwayError, match="damaged"):
        save_preset(path, "A", {find_field("PieceMark"): "A"})
    assert path.read_text() == text

"""A client's properties behave as Castway's own do."""

import ifcopenshell.util.element as elements
import openpyxl
import pytest

from castway import CastwayError, Model
from castway.colors import Choice
from castway.colors.coloring import Colorist
from castway.forms.form import Form
from castway.forms.presets import plan_preset, save_preset
from castway.project.requiring import plan_require
from support.models import SCHEMAS, Builder
from support.requirements import (
    CLIENT,
    cast_unit,
    failed_in_ifctester,
    failures,
    ids_file,
    prop,
    requiring,
    spec,
    template_file,
)  # fmt: skip

GENERAL = "Pset_PrecastConcreteElementGeneral"
FINISH = prop("Finish", wanted=["Smooth", "Washed, coarse"], instructions="As on the sample")
COVER = prop("Cover", "IfcPositiveLengthMeasure", {"minInclusive": 0.025, "maxInclusive": 0.06})


def stored(element, name, set_name=CLIENT):
    pset = element.file.by_id(elements.get_pset(element, set_name)["id"])
    return next(each for each in pset.HasProperties if each.Name == name)


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize(
    ("measure", "given", "value", "raw"),
    [
        ("IfcText", "a", "a", "a"),
        ("IfcPositiveLengthMeasure", "3 cm", 0.03, 30.0),
        ("IfcPressureMeasure", "35 MPa", 35e6, 35e6),
        ("IfcForceMeasure", "25 kN", 25e3, 25e3),
        ("IfcInteger", "3", 3, 3),
        ("IfcCountMeasure", 3, 3, 3),
        ("IfcLogical", "yes", True, True),
        ("IfcPowerMeasure", "2.5", 2.5, 2.5),
    ],
)
def test_a_value_is_written_as_the_client_defines_it(schema, measure, given, value, raw, tmp_path):
    b = Builder(schema)
    beam = b.element()
    model = requiring(b, tmp_path, spec("IFCBEAM", prop("Status", measure)))
    model.set(beam, {"client.status": given})
    written = stored(beam, "Status").NominalValue
    assert (written.is_a(), written[0], model.get(beam, "Client.Status")) == (measure, raw, value)
    assert model.get(beam, "Status") is None and not model.set(beam, {"Client.Status": given})
    assert failed_in_ifctester(tmp_path / "client.ids", b.file) == set()


def test_a_date_is_written_without_a_time(tmp_path):
    b = Builder()
    beam = b.element()
    model = requiring(b, tmp_path, spec("IFCBEAM", prop("Cast", "IfcDate")))
    model.set(beam, {"Client.Cast": "5.3.2026"})
    assert stored(beam, "Cast").NominalValue[0] == "2026-03-05" and not model.set(beam, {"Client.Cast": "2026-03-05"})


@pytest.mark.parametrize(
    ("name", "given", "cause"),
    [
        ("Client.Finish", "Rough", "not one of"),
        ("Client.Cover", "35", "needs a unit, such as '35 mm'"),
        ("Client.Count", 2.5, "whole number"),
        ("Finish", "Smooth", "did you mean Client.Finish"),
        ("Client.Finnish", "Smooth", "did you mean Client.Finish"),
        ("Client.Span", "1", "does not apply"),
        ("BaseQuantities.Length", "1 m", "Unknown property"),
        ("Sizes.Depth", "1 m", "does not apply"),
    ],
)
def test_bad_values_and_names_are_refused(name, given, cause, tmp_path):
    b = Builder()
    beam = b.element()
    quantities = b.rooted(
        "IfcElementQuantity", "Sizes", Quantities=[b.file.createIfcQuantityLength("Depth", LengthValue=2.0)]
    )
    b.rooted("IfcRelDefinesByProperties", RelatedObjects=[beam], RelatingPropertyDefinition=quantities)
    sizes = [prop(n, "IfcLengthMeasure", set_name=s) for s, n in (("BaseQuantities", "Length"), ("Sizes", "Depth"))]
    model = requiring(
        b, tmp_path, spec("IFCBEAM", FINISH, COVER, prop("Count", "IfcInteger"), *sizes), spec("IFCSLAB", prop("Span"))
    )
    with pytest.raises(CastwayError, match=cause):
        model.set(beam, {name: given})


def test_a_value_outside_the_range_is_written_with_a_note(tmp_path):
    b = Builder()
    beam = b.element()
    plan = requiring(b, tmp_path, spec("IFCBEAM", COVER)).set(beam, {"Client.Cover": "20 mm"})
    assert plan and plan.notes == ["Client.Cover is 20 mm, and should be at least 25 mm and at most 60 mm"]


def test_a_property_without_a_stated_type_keeps_the_one_that_the_model_uses(tmp_path):
    b = Builder()
    first, second = b.element(), b.element()
    b.pset(first, CLIENT, Depth=(300.0, "IfcLengthMeasure"))
    model = requiring(b, tmp_path, spec("IFCBEAM", prop("Depth", None)))
    model.set(second, {"Client.Depth": "0.4 m"})
    assert (model.get(first, "Client.Depth"), stored(second, "Depth").NominalValue[0]) == (0.3, 400)


def test_a_value_for_a_piece_reaches_its_parts_and_spares_their_own(tmp_path):
    b = Builder()
    root, body, (first, second) = cast_unit(b)
    model = requiring(
        b, tmp_path, spec(["IFCBEAM", "IFCDISCRETEACCESSORY"], prop("Maker")), spec("IFCELEMENTASSEMBLY", prop("Unit"))
    )
    model.set(first, {"Client.Maker": "Halfen", "Client.Unit": "U1"})
    model.set(root, {"Client.Maker": "Waardo"})
    assert [elements.get_pset(each, CLIENT, "Maker") for each in (root, body, first, second)] == [
        None,
        "Waardo",
        "Halfen",
        "Waardo",
    ]
    assert elements.get_pset(root, CLIENT, "Unit") == model.get(body, "Client.Unit") == "U1"


def test_the_form_shows_what_applies_and_counts_what_is_missing(tmp_path):
    b = Builder("IFC4")
    beam, slab, door = b.element(), b.element("IfcSlab"), b.element("IfcDoor")
    ours = prop("LiftingStrength", "IfcPressureMeasure", {"minInclusive": 20e6}, GENERAL)
    asked = spec(
        "IFCBEAM", FINISH, COVER, ours, prop("Note", cardinality="optional"), prop("Old", cardinality="prohibited")
    )
    requiring(b, tmp_path, asked, spec("IFCSLAB", prop("Finish", wanted=["Smooth", "Broomed"])))
    form = Form(project := b.project(), [beam])

    def missing():
        return {key for key, each in form.refresh().inputs.items() if each.spread.missing}

    assert [each.label for each in form.groups[CLIENT]] == ["Finish", "Cover", "Note"]
    assert missing() == {"Client.Finish", "Client.Cover", "LiftingStrength"}
    assert form.inputs["Client.Finish"].choices == ("Smooth", "Washed, coarse")
    assert "As on the sample" in form.inputs["Client.Finish"].tooltip
    assert form.inputs["LiftingStrength"].tooltip.endswith("Wanted: at least 20 MPa")
    assert Form(project, [slab]).inputs["Client.Finish"].choices == ("Smooth", "Broomed")
    assert CLIENT not in Form(project, [door]).groups
    for key, text in (("Client.Finish", "Washed, coarse"), ("Client.Cover", "30"), ("LiftingStrength", "25")):
        form.enter(key, text)
    project.apply(form.plan())
    assert missing() == set() and failed_in_ifctester(tmp_path / "client.ids", b.file) == {slab.GlobalId}


def test_templates_give_fields_to_subclasses_and_types(tmp_path):
    b = Builder("IFC2X3")
    wall = b.element("IfcWallStandardCase")
    wall_type, model = b.type("IfcWallType", [wall]), Model(b.file)
    model.require_file(
        template_file(tmp_path, "IfcWall,IfcSlab/ROOF", Finish=["Smooth", "Washed, coarse"], Cast="IfcDate")
    )
    model.set(wall, {"Client.Finish": "washed, coarse", "Client.Cast": "2026-03-05"}, on_type=True)
    assert stored(wall_type, "Finish").EnumerationValues[0][0] == model.get(wall, "Client.Finish") == "Washed, coarse"
    assert Form(b.project(), [wall]).inputs["Client.Cast"].tooltip == "About Cast" and failures(model.check()) == []
    assert [
        CLIENT in Form(b.project(), [b.element("IfcSlab", PredefinedType=t)]).groups for t in ("ROOF", "FLOOR")
    ] == [True, False]


def test_a_preset_holds_a_clients_value_and_serves_other_projects_too(tmp_path):
    b, other = Builder(), Builder()
    beam, plain, path = b.element(), other.element(), tmp_path / "presets.json"
    model = requiring(b, tmp_path, spec("IFCBEAM", COVER))
    project = b.project()
    save_preset(path, "Usual", {project.field("Client.Cover"): 0.03, project.field("LiftingStrength"): 25e6})
    project.apply(plan_preset(project, [beam], path, "Usual"))
    assert model.get(beam, "Client.Cover") == 0.03
    plan = plan_preset(other.project(), [plain], path, "Usual")
    assert (len(plan.changes), plan.notes) == (1, ["Client.Cover does not apply"])


def test_a_vendors_property_is_mapped_to_a_clients_for_each_part(tmp_path):
    b = Builder()
    _, body, (anchor, _) = cast_unit(b)
    b.pset(body, "Tekla Common", Grade="C35/45")
    b.pset(anchor, "Tekla Common", Grade="A4")
    model = requiring(b, tmp_path, spec(["IFCBEAM", "IFCDISCRETEACCESSORY"], prop("Grade")))
    mapping = {"set": "Tekla Common", "property": "Grade", "target": "Client.Grade"}
    with pytest.raises(CastwayError, match=r"did you mean Client\.Grade"):
        model.configure("Mappings", mappings=[mapping | {"target": "Client.Grde"}])
    model.configure("Mappings", mappings=[mapping])
    model.adopt()
    assert [model.get(each, "Client.Grade") for each in (body, anchor)] == ["C35/45", "A4"]


def test_carry_takes_the_requirements_and_their_values_to_a_new_issue(tmp_path):
    old, new = Builder("IFC4", ("mm",)), Builder("IFC4", ("m",))
    (root, body, _), (new_root, new_body, _) = cast_unit(old), cast_unit(new)
    wall, new_wall = (
        old.element("IfcWall", size=(1, 1, 1), at=(5, 5, 0)),
        new.element("IfcWall", size=(1, 1, 1), at=(5, 5, 0)),
    )
    earlier, later = (
        requiring(old, tmp_path, spec(["IFCBEAM", "IFCWALL"], COVER), spec("IFCELEMENTASSEMBLY", FINISH)),
        Model(new.file),
    )
    later.require_file(ids_file(tmp_path, spec("IFCSLAB", prop("Other")), name="other.ids"))
    earlier.set([body, wall], {"Client.Cover": "30 mm", "LoadBearing": True})
    earlier.set(root, {"Client.Finish": "Smooth", "Span": "1.8 m"})
    later.set(new_body, Span="1.9 m")
    assert later.carry(earlier).kept == []
    assert [each.name for each in later.requirements()] == ["client.ids", "other.ids"]
    assert [later.get(e, n) for e in (new_body, new_wall) for n in ("Client.Cover", "LoadBearing")] == [0.03, True] * 2
    assert (later.get(new_root, "Client.Finish"), later.get(new_body, "Span")) == ("Smooth", 1.9)


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("Client.Cover", {"30 mm"}),
        ("Tekla Assembly.Cast unit no.", {"7"}),
        ("tekla common.height", {"200 mm"}),
        ("Phase", {"First"}),
    ],
)
def test_colors_use_a_clients_property_or_any_that_the_file_has(name, labels, tmp_path):
    b = Builder()
    root, body, (anchor, _) = cast_unit(b)
    b.pset(root, "Tekla Assembly", b.single("Cast unit no.", 7, "IfcInteger"))
    b.pset(body, "Tekla Common", Height=(200.0, "IfcLengthMeasure"), Phase="First")
    b.pset(anchor, "Tekla Common", Height=(20.0, "IfcLengthMeasure"))
    requiring(b, tmp_path, spec("IFCBEAM", COVER)).set(body, {"Client.Cover": "30 mm"})
    coloring = Colorist(b.project()).color(Choice("PROPERTY", name))
    assert {swatch.label for swatch, count in zip(coloring.swatches, coloring.counts, strict=True) if count} == labels


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_clients_properties_are_columns_that_go_out_and_come_back(suffix, tmp_path):
    first, second = Builder(), Builder()
    (_, body, _), (root, other, (anchor, _)) = cast_unit(first), cast_unit(second)
    asked = spec(["IFCBEAM", "IFCDISCRETEACCESSORY"], COVER, FINISH, prop("Mark"), prop("No. (old)", "IfcInteger"))
    model, blank = requiring(first, tmp_path, asked), requiring(second, tmp_path, asked)
    values = {
        "Client.Cover": 0.03,
        "Client.Finish": "Washed, coarse",
        "Client.No. (old)": 4,
        "Span": 1.8,
        "BarCode": "007",
    }
    model.set(body, values)
    model.export_schedule(path := tmp_path / f"schedule{suffix}")
    if suffix == ".csv":
        assert ",Client.Cover [mm],Client.Finish,Client.Mark," in path.read_text(encoding="utf-8-sig")
    assert not model.import_schedule(path).plan
    blank.import_schedule(path, replay=True)
    assert {name: blank.get(other, name) for name in values} == values and blank.get(anchor, "Client.Cover") == 0.03
    (path := tmp_path / "list.csv").write_text("Mark,Finish,Client.Mark\nBand,smooth,M1\n")
    blank.import_schedule(path)
    assert [blank.get(root, name) for name in ("PieceMark", "Client.Finish", "Client.Mark")] == ["Band", "Smooth", "M1"]


def test_what_is_asked_of_types_alone_stands_in_the_form_of_the_types(tmp_path):
    b = Builder()
    beam_type = b.type("IfcBeamType", [beam := b.element()])
    requiring(b, tmp_path, spec("IFCBEAMTYPE", prop("Catalog")))
    assert CLIENT not in Form(b.project(), [beam]).groups
    spread = Form(b.project(), [beam], on_type=True).inputs["Client.Catalog"].spread
    assert (spread.targets, spread.missing) == ([beam_type], 1)


def test_a_form_that_is_open_unfolds_what_becomes_required(tmp_path):
    b = Builder("IFC4")
    form = Form(project := b.project(), [b.element()])
    asked = spec("IFCBEAM", FINISH, prop("LoadBearing", "IfcBoolean", set_name="Pset_BeamCommon"))
    project.apply(plan_require(project, str(ids_file(tmp_path, asked))))
    assert form.refresh().began_missing == {CLIENT, "Beam"} and "Beam" not in form.began_empty


def test_a_clients_texts_stay_text_in_schedules(tmp_path):
    b = Builder()
    _, body, _ = cast_unit(b)
    choices = ["=1+1", 'a,"b"', *(f"Choice {n}" for n in range(60))]
    model = requiring(
        b, tmp_path, spec("IFCBEAM", prop("@A", wanted=choices, set_name="=B1", instructions="Long. " * 99))
    )
    model.set(body, {"=B1.@A": "=1+1"})
    for name in ("s.xlsx", "s.csv"):
        model.export_schedule(tmp_path / name)
        result = model.import_schedule(tmp_path / name, replay=True)
        assert (bool(result.plan), result.problems, "B1" in str(result.ignored)) == (False, [], False)
    assert ",=" not in (tmp_path / "s.csv").read_text(encoding="utf-8-sig")
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    assert "f" not in {cell.data_type for row in book.worksheets[0].iter_rows() for cell in row}
    for each in book.worksheets[0].data_validations.dataValidation:
        assert len(each.prompt or "") <= 255 and len(each.formula1 or "") <= 257

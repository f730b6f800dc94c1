"""The common sets of the classes besides columns, and the manufacturer's."""

import ifcopenshell.util.element as elements
import pytest

from castway import CastwayError, Model
from castway.forms.form import Form
from castway.psets.fields import Kind
from castway.psets.further import FURTHER_SETS, MANUFACTURER
from support import oracle
from support.models import SCHEMAS, Builder

CLASSES = {name: "IfcElementAssembly" if name == MANUFACTURER else f"Ifc{name[5:-6]}" for name in FURTHER_SETS}
SAMPLES = {Kind.NUMBER: "1", Kind.BOOLEAN: "yes", Kind.DATE: "2026-03-05", Kind.TEXT: "A"}


@pytest.mark.parametrize("schema", SCHEMAS)
def test_the_form_writes_every_property_as_the_standards_tables_define_it(schema):
    b, table = Builder(schema), oracle.table(schema)
    for set_name in (name for name in FURTHER_SETS if name in table):
        element = b.element(CLASSES[set_name])
        form = Form(b.project(), [element])
        for each in form.groups[FURTHER_SETS[set_name]]:
            form.enter(each.key, SAMPLES.get(each.spread.field.kind) or each.choices[0])
        form.project.apply(form.plan())
        written = {each.Name: each for each in b.file.by_id(elements.get_pset(element, set_name)["id"]).HasProperties}
        for row in table[set_name]["property_definitions"]:
            if (name := row["property_name"]) != "Status" and row["property_type"] != "IfcPropertyReferenceValue":
                assert written[name].is_a() == row["property_type"]
                if row["property_type"] == "IfcPropertySingleValue" and row["data_type"]["instance"]:
                    assert written[name].NominalValue.is_a() == row["data_type"]["instance"]
    assert [each.message for each in Model(b.file).check().findings if each.severity == "error"] == []


@pytest.mark.parametrize(
    ("schema", "ifc_class", "name", "set_name"),
    [
        ("IFC4", "IfcBeam", "SerialNumber", "Pset_PrecastConcreteElementFabrication"),
        ("IFC4X3", "IfcBeam", "AssemblyPlace", "Pset_ConcreteElementGeneral"),
        ("IFC2X3", "IfcBeam", "FireRating", "Pset_ConcreteElementGeneral"),
        ("IFC4", "IfcColumn", "Reference", "Pset_ColumnCommon"),
        ("IFC4", "IfcBeam", "FireRating", "Pset_BeamCommon"),
        ("IFC2X3", "IfcBeam", "Pset_BeamCommon.FireRating", "Pset_BeamCommon"),
        ("IFC2X3", "IfcWallStandardCase", "AcousticRating", "Pset_WallCommon"),
        ("IFC4", "IfcBeam", f"{MANUFACTURER}.SerialNumber", MANUFACTURER),
        ("IFC4", "IfcElementAssembly", "BarCode", MANUFACTURER),
    ],
)
def test_a_bare_name_keeps_its_meaning_and_else_means_the_classs_own_set(schema, ifc_class, name, set_name):
    b = Builder(schema)
    element, model = b.element(ifc_class), Model(b.file)
    model.set(element, {name: "SITE"})
    assert list(elements.get_psets(element)) == [set_name] and model.get(element, name) == "SITE"


def test_a_set_of_another_class_does_not_apply():
    b = Builder()
    with pytest.raises(CastwayError, match="does not apply"):
        Model(b.file).set(b.element("IfcBeam"), {"Pset_ColumnCommon.LoadBearing": True})


def test_an_exporters_common_values_make_no_piece_and_part_no_mark():
    b = Builder("IFC4")
    beams = [b.element(size=(4, 0.3, 0.5), at=(0, n, 0)) for n in range(2)]
    model = Model(b.file)
    for beam, is_external in zip(beams, (True, False), strict=True):
        model.set(beam, IsExternal=is_external, BarCode=str(is_external))
    assert model.pieces() == []
    model.set(beams, LiftingStrength="25 MPa")
    model.mark()
    assert len({model.get(beam, "PieceMark") for beam in beams} - {None}) == 1


def test_only_a_projects_own_limits_hold():
    b = Builder("IFC4")
    beam, model = b.element(), Model(b.file)
    model.set(beam, Span="300 m", Slope="200°")
    assert model.check().findings == []
    model.configure("Checks", limits={"Span": {"max": "12 m"}})
    assert [(each.rule, each.property) for each in model.check().findings] == [("implausible", "Span")]

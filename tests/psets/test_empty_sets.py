"""A set whose `HasProperties` is unset, as other editors leave it."""

import pytest

from castway.forms.form import Form
from castway.psets.coverage import GENERAL
from support.models import SCHEMAS, Builder, put


@pytest.mark.parametrize("schema", SCHEMAS)
def test_scenario_07_the_form_opens_and_shows_what_the_type_has(schema):
    b = Builder(schema)
    beam = b.element()
    b.pset(beam, GENERAL)
    b.pset(b.type("IfcBeamType", [beam]), GENERAL, ManufacturingToleranceClass="A")
    form = Form(b.project(), [beam])
    assert (form.text("LiftingStrength"), form.text("ManufacturingToleranceClass"), bool(form.plan())) == (
        "",
        "A",
        False,
    )


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize("values", [{}, {"SerialNumber": "1"}])
def test_undo_and_redo_of_a_property_added_to_a_set(schema, values):
    b = Builder(schema)
    beam = b.element(name="Precast")
    pset = b.pset(beam, GENERAL, **values)
    before, added = pset.HasProperties or (), {"ManufacturingToleranceClass": "A"}
    put(b.project(), beam, **added)
    b.file.undo()
    assert (pset.HasProperties or ()) == before
    b.file.redo()
    assert {each.Name: each.NominalValue[0] for each in pset.HasProperties} == values | added

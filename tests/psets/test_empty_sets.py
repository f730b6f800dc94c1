"""A set whose `HasProperties` is unset, as other editors leave it."""

import pytest

from castway.production.form import Form
from castway.psets.coverage import GENERAL
from support.models import SCHEMAS, Builder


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

"""Camber and shortening as distances, and the head of the form."""

import pytest

from castway import Model
from castway.common.messages import CastwayError
from castway.forms.first_contact import outlines_of
from castway.forms.form import Form
from castway.project.lengths import lengths_of
from castway.psets.coverage import GENERAL
from support.models import Builder, put
from support.oracle import raw

CAMBER = "CamberAtMidspan"


def typed(form, key, text):
    form.enter(key, text)
    form.project.apply(form.plan([key]))
    form.discard()
    return form.meanings()[key]


@pytest.mark.parametrize("units", [("mm",), ("m",)])
def test_a_distance_is_divided_by_each_pieces_own_length(units):
    b = Builder("IFC4", units)
    beams = [b.element(size=(8, 0.3, 0.5)), b.element(size=(0.3, 5, 0.5))]
    form = Form(b.project(), beams)
    assert typed(form, CAMBER, "20 mm") == "20 mm over 5…8 m"
    assert [raw(beam, GENERAL, CAMBER) for beam in beams] == [0.0025, 0.004]
    assert Form(form.project, beams[:1]).meanings()[CAMBER] == "L/400: 20 mm over 8 m"
    assert typed(form, CAMBER, "L/500") == "L/500: 10…16 mm over 5…8 m"
    assert typed(form, "Shortening", "1 mm/m") == "L/1000: 5…8 mm over 5…8 m"


def test_a_script_and_the_command_line_take_a_distance_too():
    b = Builder("IFC4")
    beam = b.element(size=(8, 0.3, 0.5))
    Model(b.file).set(beam, CamberAtMidspan="-2 cm", Shortening="0 mm")
    assert [raw(beam, GENERAL, name) for name in (CAMBER, "Shortening")] == [-0.0025, 0]


@pytest.mark.parametrize(("stated", "expected"), [(0.8, 0.8), (800, 1.2), (None, 1.2)])
def test_a_stated_length_counts_where_the_body_bears_it_out(stated, expected):
    b = Builder("IFC4", ("m",))
    slab = b.element("IfcSlab", size=(0.8, 1.2, 0.2))
    if stated:
        b.pset(slab, "Qto_SlabBaseQuantities", Length=(float(stated), "IfcLengthMeasure"))
    assert lengths_of(b.project(), [slab]) == [expected]


def test_without_a_length_a_distance_is_refused_and_nothing_is_written():
    b = Builder("IFC4")
    form = Form(b.project(), [b.element(size=(8, 0.3, 0.5)), b.element(name="Bare")])
    form.enter(CAMBER, "20 mm")
    with pytest.raises(CastwayError, match=r"Bare.* has no known length to divide '20 mm' by"):
        form.plan()


def test_the_head_says_what_will_be_written():
    b = Builder("IFC4")
    columns = [b.element("IfcColumn") for _ in range(5)]
    beam, project = b.element(), b.project()
    column_type = b.type("IfcColumnType", columns)
    column_type.Name = "400x400"
    put(project, columns[0], PieceMark="C-001", SerialNumber="S-008")
    forms = [Form(project, each) for each in (columns[:1], columns, [*columns, beam], [column_type])]
    assert [form.title for form in forms] == [
        "C-001, S-008, Level 1",
        "5 columns",
        "6 elements",
        "Type 400x400, 5 occurrences",
    ]
    on_type = Form(project, columns[:2], on_type=True)
    assert (on_type.title, on_type.inputs.keys()) == (forms[3].title, forms[3].inputs.keys())
    assert not any(each.spread.field.entry.per_piece for each in on_type.inputs.values())


def test_the_next_step_follows_from_what_the_model_lacks():
    b = Builder("IFC4X3")
    beams, project = [b.element(), b.element()], b.project()
    assert [outline.step for outline in outlines_of(project)] == [""]
    for beam in beams:
        put(project, beam, LiftingStrength="25 MPa")
    b.element("IfcPavement")
    project.journal.invalidate()
    assert outlines_of(project) == [
        ("2 pieces, 2 without a mark", "mark"),
        ("1 pavement, 1 without a thickness", "measure"),
    ]

"""In a large model, elements that differ in placement alone are read once. No result may depend on that."""

from itertools import product

import pytest

from castway.production.marks.assigning import plan_marks
from castway.production.marks.identity import group_pieces
from castway.production.suppliers.precast_decision import plan_precast
from castway.production.suppliers.vendor import mark_of
from castway.psets.coverage import CONCRETE, GENERAL
from support.casts import configure
from support.models import SCHEMAS, Builder, put

PRECAST = "Precast concrete"


def crowd(b, count=210, material=PRECAST, ifc_class="IfcBeam", name="Beam", **attributes):
    elements = [b.element(ifc_class, name, size=(1, 1, 3), **attributes) for _ in range(count)]
    if material:
        b.material(elements, material)
    return elements


def verdicts(project, elements):
    return [project.pieces.candidate(element).verdict for element in elements]


def groups(project):
    return {frozenset(piece.root for piece in group) for group in group_pieces(project).groups}


@pytest.mark.parametrize("schema", SCHEMAS)
def test_the_whole_model_is_judged_as_each_element_alone(schema):
    b = Builder(schema)
    precast_program = b._owner_history()
    precast_program.OwningApplication.ApplicationFullName = "Planbar 2025"

    def typed(elements, name=None, **values):
        element_type = b.type("IfcBeamType", elements)
        element_type.Name = name
        if values:
            b.pset(element_type, CONCRETE, **values)

    def with_attribute(name, value):
        return lambda elements: [setattr(each, name, value) for each in elements if hasattr(each, name)]

    changes = [
        list,
        with_attribute("Name", "Precast"),
        with_attribute("ObjectType", "Cast in place"),
        with_attribute("OwnerHistory", precast_program),
        with_attribute("ConstructionType", "CAST_IN_PLACE"),
        with_attribute("AssemblyPlace", "FACTORY"),
        lambda elements: typed(elements, "Fertigteil"),
        lambda elements: typed(elements, CastingMethod="INSITU"),
        lambda elements: b.pset(elements, CONCRETE, CastingMethod="PRECAST"),
        lambda elements: b.pset(elements, CONCRETE, CastingMethod="INSITU"),
        lambda elements: b.pset(elements[0], GENERAL, SerialNumber="1"),
        lambda elements: b.element("IfcBuildingElementPart", "Precast", parent=elements[0]),
    ]
    classes = ("IfcBeam", "IfcPile", "IfcCovering", "IfcElementAssembly")
    for ifc_class, material, change in product(classes, (None, "C30/37", PRECAST, "Steel"), changes):
        change(crowd(b, 2, material, ifc_class))
    elements, whole = b.file.by_type("IfcElement"), b.project()
    pieces = whole.pieces.among(None)
    assert verdicts(whole, elements) == verdicts(b.project(), elements)
    assert len(set(verdicts(whole, elements))) > 10
    assert 10 < len({piece.likeness for piece in pieces}) < len(pieces) / 2


def test_lookalikes_are_parted_by_all_that_parts_other_pieces():
    b = Builder()
    lots = [crowd(b), crowd(b, 2, "Precast C50/60"), crowd(b, 2, ifc_class="IfcColumn"), *(crowd(b, 2) for _ in "abc")]
    b.pset(b.type("IfcBeamType", lots[3]), GENERAL, ManufacturingToleranceClass="A")
    b.pset(lots[4], GENERAL, ManufacturingToleranceClass="B")
    b.pset(lots[5], GENERAL, ManufacturingToleranceClass="C")
    named, project = crowd(b, 2, name="Lintel"), b.project()
    assert groups(project) == set(map(frozenset, [lots[0] + named, *lots[1:]]))
    configure(project, names=True)
    assert groups(project) == set(map(frozenset, [*lots, named]))


def test_an_edit_takes_a_piece_from_among_its_lookalikes():
    b = Builder()
    beams = crowd(b)
    b.pset(beams, GENERAL, ManufacturingToleranceClass="A")
    project = b.project()
    assert groups(project) == {frozenset(beams)}
    put(project, beams[0], ManufacturingToleranceClass="B")
    project.apply(plan_precast(project, [beams[1]], False))
    assert groups(project) == {frozenset(beams[:1]), frozenset(beams[2:])}


def test_an_edit_of_a_shared_set_changes_the_verdict_on_all_its_owners():
    b = Builder()
    beams = crowd(b, material="C30/37")
    b.pset(beams, CONCRETE, b.enumerated("CastingMethod", "PRECAST"))
    project = b.project()
    assert len(project.pieces.among(None)) == len(beams)
    put(project, beams, CastingMethod="INSITU")
    assert project.pieces.among(None) == []


def test_lookalikes_keep_the_marks_in_their_own_tags():
    b = Builder()
    beams = crowd(b, Tag="T1")
    beams[7].Tag = "T2"
    project = b.project()
    project.apply(plan_marks(project))
    assert [mark_of(project, project.pieces.of(beam)) for beam in beams] == [beam.Tag for beam in beams]

"""Elements are named as people know them."""

import ifcopenshell

from castway.production.suppliers.vendor import mark_of
from castway.project.naming import name_beside, name_of, names_of
from castway.project.project import Project
from support.models import Builder, put, real_model

GENERAL = "Pset_PrecastConcreteElementGeneral"


def test_a_piece_is_named_by_mark_serial_and_storey():
    builder = Builder()
    both, marked, plain = (builder.element("IfcColumn", "Column") for _ in range(3))
    builder.pset(both, GENERAL, PieceMark="C-001", SerialNumber="S-008")
    builder.pset(marked, GENERAL, PieceMark="C-001")
    project = builder.project()
    assert names_of(project, [both, marked, plain]) == "C-001, S-008, Level 1; C-001, Level 1; Column, Level 1"
    assert names_of(project, [both, marked, plain], 1) == "C-001, S-008, Level 1 and 2 more"


def test_types_parts_and_nameless_elements():
    builder = Builder()
    unit = builder.element("IfcElementAssembly", "Unit")
    body, anchor = (
        builder.element("IfcBeam", parent=unit),
        builder.element("IfcDiscreteAccessory", "Anchor", parent=unit),
    )
    builder.pset(body, GENERAL, PieceMark="B-1")
    nameless, kind = builder.rooted("IfcWall"), builder.type("IfcBeamType", [body])
    project = builder.project()
    assert [name_of(project, each) for each in (unit, body, anchor, kind, nameless)] == [
        "B-1, Level 1", "B-1, Level 1", "Anchor in B-1, Level 1", "Type BeamType", f"IfcWall {nameless.GlobalId}",
    ]  # fmt: skip


def test_two_that_read_the_same_are_told_apart():
    builder = Builder()
    first, second, third = (builder.element("IfcColumn", "Column") for _ in range(3))
    builder.pset(second, GENERAL, DesignLocationNumber="A2")
    project = builder.project()
    assert name_beside(project, second, first) == "Column, Level 1 (A2)"
    assert name_beside(project, third, first) == f"Column, Level 1 ({third.GlobalId})"


def test_an_element_of_another_file_is_not_read_as_one_of_this():
    ours, theirs = Builder(), Builder()
    ours.pset(ours.element("IfcColumn"), GENERAL, PieceMark="C-1")
    assert name_of(ours.project(), theirs.element("IfcColumn", "Old")) == "Old"


def test_a_suppliers_mark_names_the_piece():
    project = Project(ifcopenshell.open(real_model("tekla-balconies")))
    piece = project.pieces.among(None)[0]
    assert name_of(project, piece.root).startswith(mark_of(project, piece) + ", ")


def test_previews_use_the_name():
    builder = Builder()
    column = builder.element("IfcColumn", "Column")
    builder.pset(column, GENERAL, PieceMark="C-1")
    assert [row.element for row in put(builder.project(), column, LiftingStrength="20 MPa").rows()] == ["C-1, Level 1"]

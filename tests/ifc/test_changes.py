"""The journal reads from IfcOpenShell's transactions what others have edited, and a project forgets only that."""

import os
import random
from contextlib import contextmanager

import ifcopenshell.api
import ifcopenshell.util.element
import numpy as np
import pytest

from castway.ifc.journal import Journal
from castway.psets.coverage import GENERAL
from support.keeping import Kept
from support.models import SCHEMAS, Builder, put
from support.sites import Site


@contextmanager
def transaction(file):
    file.begin_transaction()
    yield
    file.end_transaction()


def run(file, name, **arguments):
    return ifcopenshell.api.run(name, file, **arguments)


def changed(file, edit):
    """For the edit, and the same for its undo and its redo."""
    journal, found = Journal(file), []

    def do():
        with transaction(file):
            edit()

    for step in (do, file.undo, file.redo):
        revision = journal.revision
        step()
        found.append(journal.changed_since(revision))
    assert found[0] == found[1] == found[2]
    return found[0] and (set(found[0].values), set(found[0].others | found[0].moved))


def test_each_kind_of_edit_names_its_elements_alone():
    b = Builder()
    file, (first, second, third) = b.file, (b.element(size=(1, 1, 1)) for _ in range(3))
    pset, beam_type = b.pset([first, second], GENERAL, PieceMark="A"), b.type("IfcBeamType", [second, third])
    one, two, three = first.id(), second.id(), third.id()
    assert changed(file, lambda: run(file, "pset.edit_pset", pset=pset, properties={"X": "B"})) == ({one, two}, set())
    assert changed(file, lambda: b.pset(beam_type, GENERAL, PieceMark="T")) == ({beam_type.id(), two, three}, set())
    matrix = np.eye(4)
    assert changed(file, lambda: run(file, "geometry.edit_object_placement", product=third, matrix=matrix)) == (
        set(),
        {three},
    )
    solid = first.Representation.Representations[0].Items[0]
    assert changed(file, lambda: setattr(solid, "Depth", 5.0)) == (set(), {one})
    assert changed(file, lambda: run(file, "type.unassign_type", related_objects=[third])) == (set(), {three})
    assert changed(file, lambda: run(file, "root.remove_product", product=second))[1] == {two}


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_move_changes_nothing_else_unless_an_opening_is_concerned(schema):
    b = Builder(schema)
    beam, wall, opening = b.element(), b.element("IfcWall"), b.element("IfcOpeningElement")
    b.rooted("IfcRelVoidsElement", RelatingBuildingElement=wall, RelatedOpeningElement=opening)
    journal, found = Journal(b.file), []
    for element in (beam, wall, opening):
        revision = journal.revision
        with transaction(b.file):
            element.ObjectPlacement.RelativePlacement.Location.Coordinates = (1.0, 2.0, 3.0)
        found.append((journal.changed_since(revision).moved, journal.changed_since(revision).others))
    assert found == [({beam.id()}, set()), (set(), {wall.id()}), (set(), {wall.id(), opening.id()})]


def test_a_move_that_copies_a_shared_owner_history_is_a_move_alone():
    b = Builder("IFC2X3")
    beam, journal = b.element(), Journal(b.file)
    with transaction(b.file):
        run(b.file, "geometry.edit_object_placement", product=beam, matrix=np.eye(4))
    assert beam.OwnerHistory != b.history
    assert (journal.changed_since(0).moved, journal.changed_since(0).others) == ({beam.id()}, set())


def test_an_edit_of_a_storey_or_a_unit_or_outside_a_transaction_may_change_anything():
    b = Builder()
    file, beam = b.file, b.element()
    assert changed(file, lambda: setattr(b.storey, "Name", "Roof")) is None
    assert changed(file, lambda: setattr(file.by_type("IfcSIUnit")[0], "Prefix", None)) is None
    journal = Journal(file)
    run(file, "attribute.edit_attributes", product=beam, attributes={"Name": "B"})
    assert journal.changed_since(0) is None


@pytest.mark.parametrize("note", [{"action": "rename"}, {"action": "edit"}, ("edit", 1)])
def test_a_note_of_another_form_may_mean_anything(note):
    file = Builder().file
    journal = Journal(file)
    with transaction(file):
        file.transaction.operations.append(note)
    assert journal.changed_since(0) is None


def test_more_transactions_than_the_file_keeps_may_change_anything():
    b = Builder()
    journal, beams = Journal(b.file), [b.element(), b.element()]
    for number in range(b.file.history_size + 1):
        with transaction(b.file):
            beams[bool(number)].Name = str(number)
    assert journal.changed_since(0) is None
    revision = journal.revision
    with transaction(b.file):
        beams[0].Name = "Last"
    assert journal.changed_since(revision).others == {beams[0].id()}


def edits(b, project, chance):
    file = b.file

    def any_of(ifc_class="IfcElement"):
        return chance.choice(file.by_type(ifc_class))

    def share():
        for relation in chance.sample(file.by_type("IfcRelDefinesByProperties"), 1):
            relation.RelatedObjects = list({*relation.RelatedObjects, any_of()})

    def regroup():
        part, whole = any_of("IfcBeam"), any_of("IfcElementAssembly")
        run(file, "aggregate.assign_object", products=[part], relating_object=whole)

    def remove():
        element = any_of()
        if len(file.by_type(element.is_a())) > 1:
            run(file, "root.remove_product", product=element)

    def remove_set():
        relation = any_of("IfcRelDefinesByProperties")
        run(file, "pset.remove_pset", product=relation.RelatedObjects[0], pset=relation.RelatingPropertyDefinition)

    words = ["Precast concrete", "Steel", "In situ concrete", "C30/37"]
    return {
        "share": share,
        "regroup": regroup,
        "remove": remove,
        "remove a set": remove_set,
        "copy": lambda: run(file, "root.copy_class", product=any_of()),
        "add": lambda: b.element(name=chance.choice(words), size=(4, 0.4, 0.5)),
        "rename": lambda: setattr(any_of(), "Name", chance.choice(words)),
        "rename a type": lambda: setattr(any_of("IfcBeamType"), "Name", chance.choice(words)),
        "rename a material": lambda: setattr(any_of("IfcMaterial"), "Name", chance.choice(words)),
        "rename a set": lambda: setattr(any_of("IfcPropertySet"), "Name", chance.choice([GENERAL, "Other"])),
        "rename a property": lambda: setattr(any_of("IfcPropertySingleValue"), "Name", "SerialNumber"),
        "material": lambda: run(file, "material.assign_material", products=[any_of()], material=any_of("IfcMaterial")),
        "resize": lambda: setattr(any_of("IfcExtrudedAreaSolid"), "Depth", chance.choice([50.0, 90_000.0])),
        "move": lambda: run(file, "geometry.edit_object_placement", product=any_of(), matrix=np.eye(4)),
        "ungroup": lambda: run(file, "aggregate.unassign_object", products=[any_of()]),
        "untype": lambda: run(file, "type.unassign_type", related_objects=[any_of("IfcBeam")]),
        "type": lambda: run(
            file, "type.assign_type", related_objects=[any_of("IfcBeam")], relating_type=any_of("IfcBeamType")
        ),
        "storey": lambda: run(file, "spatial.unassign_container", products=[any_of()]),
        "our own": lambda: put(project, any_of("IfcColumn"), Status=chance.choice(["new", "existing"])),
    }


@pytest.mark.parametrize("seed", range(int(os.environ.get("CASTWAY_EXAMPLES", 2))))
@pytest.mark.parametrize("schema", SCHEMAS)
def test_after_any_mix_of_edits_what_is_kept_equals_a_fresh_reading(schema, seed):
    site, chance = Site(schema), random.Random(f"{schema}{seed}")
    file, project = site.file, site.project()
    kept, store, choices = Kept(project), project.store, edits(site, project, chance)
    for _ in range(25):
        names = chance.choices([*choices, "undo", "undo", "undo", "redo"], k=chance.choice([1, 1, 3]))
        for name in names:
            if name in choices:
                with transaction(file):
                    choices[name]()
            else:
                getattr(file, name)()
                project.sync()
        kept.assert_equals_afresh(names)
        assert project.store is store, f"All was read again after {names}"

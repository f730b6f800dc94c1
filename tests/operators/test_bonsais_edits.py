"""After any mix of Bonsai's edits, Castway's, undo and redo, what a session has kept equals a fresh reading.

For a longer run, set CASTWAY_EXAMPLES.
"""

import os
import random

import bpy
import pytest

from support.blender import UNDOABLE, ops
from support.keeping import Kept
from support.models import SCHEMAS
from support.sites import Site

SEEDS = range(int(os.environ.get("CASTWAY_EXAMPLES", 2)))


class Modeler:
    """Works with Bonsai's operators, on one element at a time."""

    def __init__(self, app, file, chance):
        self.app, self.file, self.chance = app, file, chance

    def pick(self, ifc_class="IfcElement"):
        objects = self.app.session.host.objects()
        return self.chance.choice([each for each in self.file.by_type(ifc_class) if each.id() in objects])

    def move(self, element, obj):
        obj.location.x += 1
        bpy.ops.bim.edit_object_placement(*UNDOABLE, obj=obj.name)

    def duplicate(self, element, obj):
        bpy.ops.bim.override_object_duplicate_move(*UNDOABLE)

    def delete(self, element, obj):
        if len(self.file.by_type("IfcElement")) > 6:
            bpy.ops.bim.override_object_delete(*UNDOABLE, is_batch=self.chance.random() < 0.5)

    def rename(self, element, obj):
        bpy.ops.bim.enable_editing_attributes(*UNDOABLE, obj=obj.name)
        name = self.chance.choice(["Precast beam", "Steel plate", "In situ"])
        obj.BIMAttributeProperties.attributes["Name"].string_value = name
        bpy.ops.bim.edit_attributes(*UNDOABLE, obj=obj.name)

    def edit_set(self, element, obj):
        for pset in self.sets_of(element):
            where = {"pset_id": pset.id(), "obj": obj.name, "obj_type": "Object"}
            bpy.ops.bim.enable_pset_editing(*UNDOABLE, **where)
            for prop in obj.PsetProperties.properties:
                if prop.name in ("PieceMark", "SerialNumber", "FireRating"):
                    prop.metadata.string_value, prop.metadata.is_null = self.chance.choice("AB"), False
            bpy.ops.bim.edit_pset(*UNDOABLE, **where)

    def remove_set(self, element, obj):
        for pset in self.sets_of(element):
            bpy.ops.bim.remove_pset(*UNDOABLE, pset_id=pset.id(), obj=obj.name, obj_type="Object")

    def assign_type(self, element, obj):
        if element.is_a("IfcBeam"):
            bpy.ops.bim.assign_type(*UNDOABLE, relating_type=self.pick("IfcBeamType").id(), related_object=obj.name)

    def unassign_type(self, element, obj):
        bpy.ops.bim.unassign_type(*UNDOABLE, related_object=obj.name)

    def remove_material(self, element, obj):
        bpy.ops.bim.unassign_material(*UNDOABLE, obj=obj.name)

    def leave_assembly(self, element, obj):
        bpy.ops.bim.aggregate_unassign_object(*UNDOABLE)

    def set_value(self, element, obj):
        ops.set_property(*UNDOABLE, name="Status", value=self.chance.choice(["new", "existing"]))

    def set_serial(self, element, obj):
        if self.app.session.project.sync().pieces.of(element):
            ops.set_property(*UNDOABLE, name="SerialNumber", value=self.chance.choice("AB"))

    def undo(self, element, obj):
        if self.file.history:
            bpy.ops.ed.undo()

    def undo_and_redo(self, element, obj):
        if self.file.history:
            bpy.ops.ed.undo()
            bpy.ops.ed.redo()

    def sets_of(self, element):
        relations = [each for each in element.IsDefinedBy if each.is_a("IfcRelDefinesByProperties")]
        return self.chance.sample([each.RelatingPropertyDefinition for each in relations], min(len(relations), 1))


ACTIONS = [name for name in vars(Modeler) if name not in ("pick", "sets_of") and not name.startswith("_")]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("schema", SCHEMAS)
def test_what_is_kept_equals_a_fresh_reading(app, schema, seed):
    if app.host != "bonsai":
        pytest.skip("this is about Bonsai")
    file, chance = app.open(Site(schema)).file, random.Random(f"{schema}{seed}")
    modeler, session = Modeler(app, file, chance), app.session
    kept, store = Kept(session.project, session.checker, session.colorist), session.project.store
    ops.color_by(*UNDOABLE, scheme="MARK")
    edits = 0
    for action in chance.sample(ACTIONS * 2, 2 * len(ACTIONS)):
        app.select(element := modeler.pick())
        revision = session.project.journal.revision
        getattr(modeler, action)(element, app.object(element))
        edits += revision != session.project.journal.revision
        kept.assert_equals_afresh(action)
        assert session.project.store is store, f"All was read again after {action}"
    assert edits > len(ACTIONS) // 2

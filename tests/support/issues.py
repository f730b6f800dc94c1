"""Two issues of one small precast model."""

import uuid

import ifcopenshell.guid

from castway.production.reissue.carry import plan_carry
from castway.production.stages import plan_stage
from support import oracle
from support.models import Builder

PLANK = (6, 1.2, 0.2)


class Issue(Builder):
    """No two issues share a GlobalId, unless a test gives one."""

    def __init__(self, number, schema="IFC4", units=("mm", "rad")):
        self.number = number
        super().__init__(schema, units)

    def rooted(self, ifc_class, name=None, **attributes):
        entity = super().rooted(ifc_class, name, **attributes)
        entity.GlobalId = guid(f"{self.number}/{entity.id()}")
        return entity

    def plank(self, mark, at=(0, 0, 0), size=PLANK, key=None, material="Precast concrete", ifc_class="IfcSlab"):
        """Planks with the same key have the same GlobalId."""
        plank = self.element(ifc_class, "Plank", size, at, Tag=mark)
        plank.GlobalId = guid(key) if key else plank.GlobalId
        self.material([plank], material)
        return plank

    def insert(self, parent, at):
        return self.element("IfcDiscreteAccessory", "Socket", (0.1, 0.1, 0.1), at, parent)

    def turn(self, element, x_axis):
        axes = element.ObjectPlacement.RelativePlacement
        axes.Axis, axes.RefDirection = (self.file.createIfcDirection(d) for d in ((0.0, 0.0, 1.0), (*x_axis, 0.0)))


def guid(key):
    return ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, str(key)).hex)


def staged(project, elements, stage="Produced", on="2026-03-05"):
    project.apply(plan_stage(project, elements, stage, on))
    return project


def carried(old, new, **options):
    """Carry, and make sure that the old file is untouched and that a second carry has nothing to do."""
    old, new = (each.project() if isinstance(each, Builder) else each for each in (old, new))
    before = oracle.records(old.file)
    reissue = plan_carry(old, new, **options)
    new.apply(reissue.plan)
    assert not plan_carry(old, new, **options).plan
    assert oracle.records(old.file) == before
    return reissue


def pairs(reissue):
    """The matched roots, as {old: new}."""
    return {entry.old.root: entry.new.root for entry in reissue.entries if entry.old and entry.new}


def states(reissue):
    return sorted(entry.state for entry in reissue.entries)


def value(issue, element, name):
    project = issue.project()
    return project.get(element, project.field(name))

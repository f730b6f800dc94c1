"""The file that the demo is built in."""

from __future__ import annotations

import numpy as np
from ifcopenshell.api import aggregate, context, geometry, material, project, root, spatial, unit
from ifcopenshell.util.shape_builder import ShapeBuilder

from ..ifc.entities import Entity

Point = tuple[float, float, float]


class Site:
    """Sizes are in millimetres."""

    def __init__(self) -> None:
        self.file = file = project.create_file(version="IFC4X3")
        self.project = root.create_entity(file, "IfcProject", name="Castway demo")
        unit.assign_unit(file, [*unit.assign_unit(file).Units, unit.add_si_unit(file, "PLANEANGLEUNIT")])
        self.context = context.add_context(file, "Model")
        self._body = context.add_context(file, "Model", "Body", "MODEL_VIEW", parent=self.context)
        self._shapes = ShapeBuilder(file)
        self._materials: dict[str, Entity] = {}

    def part(self, parent: Entity, ifc_class: str, name: str, at: Point = (0, 0, 0)) -> Entity:
        part = root.create_entity(self.file, ifc_class, name=name)
        if part.is_a("IfcElement") and not parent.is_a("IfcElement"):
            spatial.assign_container(self.file, [part], parent)
        else:
            aggregate.assign_object(self.file, [part], parent)
        matrix = np.eye(4)
        matrix[:3, 3] = at
        geometry.edit_object_placement(self.file, part, matrix, is_si=False)
        return part

    def box(self, parent: Entity, ifc_class: str, name: str, at: Point, size: Point, made_of: str) -> Entity:
        element, (x, y, z) = self.part(parent, ifc_class, name, at), size
        outline = self._shapes.polyline([(0.0, 0.0), (x, 0.0), (x, y), (0.0, y)], closed=True)
        return self.shape(element, self._shapes.extrude(outline, z), made_of)

    def shape(self, element: Entity, item: Entity, made_of: str) -> Entity:
        shape = self._shapes.get_representation(self._body, [item])
        geometry.assign_representation(self.file, element, shape)
        if made_of not in self._materials:
            self._materials[made_of] = material.add_material(self.file, made_of)
        material.assign_material(self.file, [element], material=self._materials[made_of])
        return element

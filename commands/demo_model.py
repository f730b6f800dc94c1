"""A small precast frame beside a road, with shapes and materials and no properties yet."""

from __future__ import annotations

from itertools import product

import ifcopenshell
import numpy as np
from ifcopenshell.api import aggregate, context, geometry, material, project, root, spatial, unit
from ifcopenshell.util.shape_builder import ShapeBuilder

from ..ifc.entities import Entity

Point = tuple[float, float, float]
BAYS, BAY, SPAN, STOREY = 3, 6000.0, 7200.0, 3600.0
COURSES = {"Surface course": 40.0, "Binder course": 80.0, "Base course": 280.0}
ROAD_WIDTH, ROAD_LENGTH = 6000.0, 13000.0


class _Site:
    """Sizes are in millimetres."""

    def __init__(self) -> None:
        self.file = file = project.create_file(version="IFC4X3")
        self.project = root.create_entity(file, "IfcProject", name="Castway demo")
        unit.assign_unit(file, [*unit.assign_unit(file).Units, unit.add_si_unit(file, "PLANEANGLEUNIT")])
        model = context.add_context(file, "Model")
        self._body = context.add_context(file, "Model", "Body", "MODEL_VIEW", parent=model)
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
        shape = self._shapes.get_representation(self._body, [self._shapes.extrude(outline, z)])
        geometry.assign_representation(self.file, element, shape)
        if made_of not in self._materials:
            self._materials[made_of] = material.add_material(self.file, made_of)
        material.assign_material(self.file, [element], material=self._materials[made_of])
        return element


def build_demo() -> ifcopenshell.file:
    site = _Site()
    land = site.part(site.project, "IfcSite", "Site")
    building = site.part(land, "IfcBuilding", "Hall")
    for level, name in enumerate(("Ground floor", "First floor")):
        storey = site.part(building, "IfcBuildingStorey", name, (0, 0, level * STOREY))
        storey.Elevation = level * STOREY
        _add_frame(site, storey, level * STOREY)
        if not level:
            _add_ground_floor(site, storey)
    road = site.part(land, "IfcRoad", "Access road")
    for number, name in enumerate(("Old road", "New road")):
        x, top = number * ROAD_LENGTH - 4000, 0.0
        pavement = site.part(road, "IfcPavement", name, (x, -9000, 0))
        for course, thickness in COURSES.items():
            top -= thickness
            made_of = "Gravel" if course == "Base course" else "Asphalt"
            site.box(pavement, "IfcCourse", course, (x, -9000, top), (ROAD_LENGTH, ROAD_WIDTH, thickness), made_of)
    return site.file


def _add_frame(site: _Site, storey: Entity, z: float) -> None:
    concrete, top = "Precast concrete C45/55", z + STOREY - 200
    for axis, y in product(range(BAYS + 1), (0.0, SPAN - 400)):
        site.box(storey, "IfcColumn", "Column", (axis * BAY, y, z), (400, 400, STOREY - 800), concrete)
    for bay, y in product(range(BAYS), (0.0, SPAN - 400)):
        site.box(storey, "IfcBeam", "Beam", (bay * BAY + 210, y, top - 600), (BAY - 20, 400, 600), concrete)
    for plank in range(5 * (BAYS if z == 0 else 1)):
        at = (plank * 1200.0 + 200, 0.0, top)
        site.box(storey, "IfcSlab", "Hollow core slab", at, (1190, SPAN, 200), concrete)


def _add_ground_floor(site: _Site, storey: Entity) -> None:
    for axis, y in product(range(BAYS + 1), (-400.0, SPAN - 800)):
        at = (axis * BAY - 400, y, -500.0)
        site.box(storey, "IfcFooting", "Footing", at, (1200, 1200, 500), "In-situ concrete C25/30")
    x = BAYS * BAY + 400
    panel = site.part(storey, "IfcWall", "Sandwich panel", (x, 0, 0))
    layers = (("Inner leaf", 150.0, "Precast concrete C35/45"), ("Insulation", 120.0, "Mineral wool"))
    for name, thickness, made_of in (*layers, ("Outer leaf", 80.0, layers[0][2])):
        site.box(panel, "IfcBuildingElementPart", name, (x, 0, 0), (thickness, SPAN, STOREY), made_of)
        x += thickness

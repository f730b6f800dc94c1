"""A small precast frame beside a road, with shapes and materials and no properties yet."""

from __future__ import annotations

from itertools import product

import ifcopenshell

from ..ifc.entities import Entity
from .demo_road import add_road
from .demo_site import Site

BAYS, BAY, SPAN, STOREY = 3, 6000.0, 7200.0, 3600.0


def build_demo() -> ifcopenshell.file:
    site = Site()
    land = site.part(site.project, "IfcSite", "Site")
    building = site.part(land, "IfcBuilding", "Hall")
    for level, name in enumerate(("Ground floor", "First floor")):
        storey = site.part(building, "IfcBuildingStorey", name, (0, 0, level * STOREY))
        storey.Elevation = level * STOREY
        _add_frame(site, storey, level * STOREY)
        if not level:
            _add_ground_floor(site, storey)
    add_road(site, land)
    return site.file


def _add_frame(site: Site, storey: Entity, z: float) -> None:
    concrete, top = "Precast concrete C45/55", z + STOREY - 200
    for axis, y in product(range(BAYS + 1), (0.0, SPAN - 400)):
        site.box(storey, "IfcColumn", "Column", (axis * BAY, y, z), (400, 400, STOREY - 800), concrete)
    for bay, y in product(range(BAYS), (0.0, SPAN - 400)):
        site.box(storey, "IfcBeam", "Beam", (bay * BAY + 210, y, top - 600), (BAY - 20, 400, 600), concrete)
    for plank in range(5 * (BAYS if z == 0 else 1)):
        at = (plank * 1200.0 + 200, 0.0, top)
        site.box(storey, "IfcSlab", "Hollow core slab", at, (1190, SPAN, 200), concrete)


def _add_ground_floor(site: Site, storey: Entity) -> None:
    for axis, y in product(range(BAYS + 1), (-400.0, SPAN - 800)):
        at = (axis * BAY - 400, y, -500.0)
        site.box(storey, "IfcFooting", "Footing", at, (1200, 1200, 500), "In-situ concrete C25/30")
    x = BAYS * BAY + 400
    panel = site.part(storey, "IfcWall", "Sandwich panel", (x, 0, 0))
    layers = (("Inner leaf", 150.0, "Precast concrete C35/45"), ("Insulation", 120.0, "Mineral wool"))
    for name, thickness, made_of in (*layers, ("Outer leaf", 80.0, layers[0][2])):
        site.box(panel, "IfcBuildingElementPart", name, (x, 0, 0), (thickness, SPAN, STOREY), made_of)
        x += thickness

"""One design of a piece, written into a file in the different ways that exporters have."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from castway.geometry.compare.frames import motions, moved, turns_about
from castway.geometry.meshes import build_meshes
from castway.production.marks.settings import Marking
from castway.psets.coverage import GENERAL

from .models import Builder

WAYS = ("swept", "mapped", "baked", "retriangulated")
_METRES = {"m": 1, "mm": 0.001, "ft": 0.3048}


@dataclass(frozen=True)
class Design:
    """In metres. An outline is its corners, or the radius of a circle."""

    outline: tuple | float = ((0, 0), (3, 0), (3, 1.2), (0, 1.2))
    thickness: float = 0.2
    holes: tuple = ()
    """Each is x, y and an outline about that point. They go right through."""
    inserts: tuple = ()
    """Each is x, y, z and an outline. They are 60 mm high."""
    bars: tuple = ()

    def mirrored(self):
        def flip(outline):
            return outline if isinstance(outline, float) else tuple((-x, y) for x, y in reversed(outline))

        def flip_all(items):
            return tuple((-item[0], *item[1:-1], flip(item[-1])) for item in items)

        return Design(flip(self.outline), self.thickness, *map(flip_all, (self.holes, self.inserts, self.bars)))

    def with_hole_moved(self, dx, dy=0.0):
        (x, y, outline), *rest = self.holes
        return replace(self, holes=((x + dx, y + dy, outline), *rest))


def rectangle(width, depth):
    return tuple((x * width / 2, y * depth / 2) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1)))


PLAIN = Design()
HOLED = Design(holes=((0.7, 0.4, rectangle(0.2, 0.1)),))
HANDED = replace(HOLED, inserts=((2.1, 0.3, 0.14, rectangle(0.05, 0.03)),))
"""The insert at the top face keeps it from being turned over into its mirror image."""


def motion(turn=(0, 0, 0), shift=(0, 0, 0)):
    return motions(turns_about(np.array(turn, dtype=float)), np.array(shift, dtype=float))


def configure(project, **values):
    """Change the settings for marks."""
    plan = project.plan()
    project.settings.plan(plan, replace(project.settings.get(Marking), **values))
    project.apply(plan)


class Yard(Builder):
    def __init__(self, schema="IFC4", unit="mm", angle_unit="rad"):
        super().__init__(schema, (unit, angle_unit))
        self.metres, self.radians = _METRES[unit], 1 if angle_unit == "rad" else np.pi / 180

    def cast(self, design=PLAIN, where=None, way="swept", ifc_class="IfcSlab", material="C35/45", name="Panel", **data):
        """A precast piece. The keywords are properties of its General set."""
        where = motion(shift=(0, 2 * len(self.file.by_type(ifc_class)), 0)) if where is None else where
        piece = self.element(ifc_class, name)
        self._shape(piece, design.outline, design.thickness, design.holes, where, way)
        self.material([piece], material)
        self.pset(piece, GENERAL, **{"ManufacturingToleranceClass": "A", **data})
        for member_class, items in (("IfcDiscreteAccessory", design.inserts), ("IfcReinforcingBar", design.bars)):
            for *at, outline in items:
                member = self.element(member_class, member_class[3:], parent=piece)
                self._shape(member, outline, 0.06, (), where @ motion(shift=at), way)
        return piece

    def spoil(self, element):
        """Give it a body from which no solid can be built."""
        flat = self._extrusion(((0, 0), (1, 0), (2, 0)), 0.0)
        element.Representation = self._body(flat, "SweptSolid")

    def _shape(self, element, outline, height, holes, where, way):
        file = self.file
        if way in ("baked", "retriangulated"):
            vertices, triangles = _triangles(outline, height, holes)
            if way == "retriangulated":
                vertices, triangles = retriangulated(vertices, triangles, np.random.default_rng(element.id()))
            points = file.createIfcCartesianPointList3D((moved(where, vertices) / self.metres).tolist())
            faces = file.createIfcTriangulatedFaceSet(points, CoordIndex=(triangles + 1).tolist())
            element.Representation = self._body(faces, "Tessellation")
            return
        element.ObjectPlacement.RelativePlacement = self._frame(where)
        element.Representation = self._body(self._extrusion(outline, height), "SweptSolid")
        for x, y, hole in holes:
            opening = self.rooted("IfcOpeningElement", "Hole")
            opening.ObjectPlacement = self._placement(where @ motion(shift=(x, y, -0.01)))
            opening.Representation = self._body(self._extrusion(hole, height + 0.02), "SweptSolid")
            self.rooted("IfcRelVoidsElement", RelatingBuildingElement=element, RelatedOpeningElement=opening)
        if way == "mapped":
            source = file.createIfcRepresentationMap(self._frame(np.eye(4)), element.Representation.Representations[0])
            x, y, z = (file.createIfcDirection(axis) for axis in where[:3, :3].T.tolist())
            origin = file.createIfcCartesianPoint((where[:3, 3] / self.metres).tolist())
            item = file.createIfcMappedItem(
                source, file.createIfcCartesianTransformationOperator3D(x, y, origin, 1.0, z)
            )
            element.Representation = self._body(item, "MappedRepresentation")
            element.ObjectPlacement.RelativePlacement = self._frame(np.eye(4))

    def _extrusion(self, outline, height):
        file = self.file
        if isinstance(outline, float):
            centre = file.createIfcAxis2Placement2D(file.createIfcCartesianPoint((0.0, 0.0)))
            profile = file.createIfcCircleProfileDef("AREA", None, centre, outline / self.metres)
        else:
            points = [file.createIfcCartesianPoint((x / self.metres, y / self.metres)) for x, y in outline]
            profile = file.createIfcArbitraryClosedProfileDef(
                "AREA", None, file.createIfcPolyline([*points, points[0]])
            )
        up = file.createIfcDirection((0.0, 0.0, 1.0))
        return file.createIfcExtrudedAreaSolid(profile, self._frame(np.eye(4)), up, height / self.metres)

    def _body(self, item, kind):
        shape = self.file.createIfcShapeRepresentation(self.body, "Body", kind, [item])
        return self.file.createIfcProductDefinitionShape(None, None, [shape])

    def _placement(self, where):
        return self.file.createIfcLocalPlacement(None, self._frame(where))

    def _frame(self, where):
        origin = self.file.createIfcCartesianPoint((where[:3, 3] / self.metres).tolist())
        z, x = (self.file.createIfcDirection(where[:3, axis].tolist()) for axis in (2, 0))
        return self.file.createIfcAxis2Placement3D(origin, z, x)


def retriangulated(vertices, triangles, random):
    """The same surface with new points within some faces, and everything in another order."""
    split = random.random(len(triangles)) < 0.3
    shares = random.dirichlet((8, 8, 8), split.sum())
    new = len(vertices) + np.arange(split.sum())
    fans = [np.column_stack([triangles[split, i], triangles[split, (i + 1) % 3], new]) for i in range(3)]
    vertices = np.concatenate([vertices, np.einsum("ni,nij->nj", shares, vertices[triangles[split]])])
    order = random.permutation(len(vertices))
    return vertices[order], np.argsort(order)[random.permutation(np.concatenate([triangles[~split], *fans]))]


@cache
def _triangles(outline, height, holes):
    yard = Yard(unit="m")
    element = yard.cast(Design(outline, height, holes), np.eye(4))
    mesh = build_meshes(yard.file, [element])[element.id()]
    return mesh.world_vertices(), mesh.triangles

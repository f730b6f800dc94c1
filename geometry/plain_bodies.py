"""Reads bodies that need no geometry kernel: extrusions of lines and arcs, and closed shells of flat faces.

IfcOpenShell's usual kernel takes several times as long for them. Its quick one, `cgal-simple`, can bring the
process down on a faulty face. Here a body with anything else in it, or with any fault, is left to the usual one.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..ifc.entities import FAULTS, REPRESENTATION, Entity, native
from ..ifc.file_units import FileUnits
from .placements import UNMOVED, Frame, X, Y, Z, frame_at, frame_of, ratios
from .polyhedra import Face, closed, prism, shell
from .profiles import Profiles
from .solids import Floats, Mesh, Solid

NO_BODIES = frozenset({"annotation", "axis", "box", "clearance", "cog", "footprint", "lighting", "profile"})
"""The identifiers, in lower case, of representations that are not the element's shape."""

# Reading a large shell face by face on one core takes longer than building it on many.
_MOST_FACES = 200


class PlainBodies:
    """Reads the native entities of one file."""

    def __init__(self, units: FileUnits, deflection: float) -> None:
        self._metres, self._profiles = units.metres, Profiles(units, deflection)
        self._mapped: dict[int, Mesh | None] = {}
        self._point_lists: dict[int, Floats] = {}

    def of(self, element: Entity) -> Mesh | None:
        """The body in the element's own coordinates, and without its openings."""
        try:
            shapes = native(element).get_argument(REPRESENTATION).get_argument(2)
            (body,) = (shape for shape in shapes if str(shape.get_argument(1)).casefold() not in NO_BODIES)
            if body.get_argument(1) != "Body":
                return None
            with np.errstate(all="raise", under="ignore"):
                return self._representation(body)
        except FAULTS:
            return None

    def _representation(self, shape: Any) -> Mesh:
        meshes = [self._item(item) for item in shape.get_argument(3)]
        if len(meshes) == 1:
            return meshes[0]
        starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
        triangles = np.concatenate([mesh.triangles + start for mesh, start in zip(meshes, starts, strict=True)])
        return Mesh(Solid(np.concatenate([mesh.world_vertices() for mesh in meshes]), triangles), np.eye(4))

    def _item(self, item: Any) -> Mesh:
        if (kind := item.is_a()) == "IfcMappedItem":
            source = self._source(item.get_argument(0))
            return Mesh(source.solid, self._matrix(_target(item.get_argument(1))) @ source.placement)
        read = {
            "IfcExtrudedAreaSolid": self._extrusion,
            "IfcTriangulatedFaceSet": self._triangles,
            "IfcPolygonalFaceSet": self._polygons,
            "IfcFacetedBrep": self._brep,
        }[kind]
        return Mesh(read(item), np.eye(4))

    def _source(self, source: Any) -> Mesh:
        if (key := source.id()) not in self._mapped:
            # Stays None for a map that is declined, or is within itself.
            self._mapped[key] = None
            mesh = self._representation(source.get_argument(1))
            self._mapped[key] = Mesh(mesh.solid, self._matrix(frame_of(source.get_argument(0))) @ mesh.placement)
        if (found := self._mapped[key]) is None:
            raise ValueError("The mapped shape is not plain")
        return found

    def _matrix(self, frame: Frame | None) -> Floats:
        if frame is None:
            raise ValueError("The placement is not plain")
        matrix = np.array(frame, dtype=float).reshape(4, 4)
        matrix[:3, 3] *= self._metres
        return matrix

    def _extrusion(self, item: Any) -> Solid:
        profile, position, direction, depth = map(item.get_argument, range(4))
        along = np.array(direction.get_argument(0), dtype=float).reshape(3)
        if not 0 < depth < np.inf:
            raise ValueError("The extrusion is no solid")
        solid = prism(self._profiles.outlines(profile), along * (depth * self._metres / np.sqrt(along @ along)))
        if position is None or (frame := frame_of(position)) == UNMOVED:
            return solid
        return Solid(Mesh(solid, self._matrix(frame)).world_vertices(), solid.triangles)

    def _triangles(self, item: Any) -> Solid:
        # The attributes after the first differ between the editions of IFC4.
        named = _attributes(item, "CoordIndex", "PnIndex")
        return closed(self._listed(item, named["PnIndex"]), np.array(named["CoordIndex"]) - 1)

    def _polygons(self, item: Any) -> Solid:
        named = _attributes(item, "Faces", "PnIndex")
        faces: list[Face] = []
        for face in _few(named["Faces"]):
            rings = [face.get_argument(0), *(face.get_argument(1) if face.is_a().endswith("Voids") else ())]
            faces.append([[row - 1 for row in ring] for ring in rings])
        return shell(self._listed(item, named["PnIndex"]), faces)

    def _brep(self, item: Any) -> Solid:
        rows: dict[int, int] = {}
        points: list[Any] = []
        faces: list[Face] = []
        for face in _few(item.get_argument(0).get_argument(0)):
            bounds = [*face.get_argument(0)]
            if len(bounds) > 1:
                (outer,) = (bound for bound in bounds if bound.is_a() == "IfcFaceOuterBound")
                bounds = [outer, *(bound for bound in bounds if bound.is_a() != "IfcFaceOuterBound")]
            rings = []
            for bound in bounds:
                if face.is_a() != "IfcFace" or (loop := bound.get_argument(0)).is_a() != "IfcPolyLoop":
                    raise ValueError("The face may be curved")
                ring = []
                for point in loop.get_argument(0):
                    if (key := point.id()) not in rows:
                        rows[key] = len(points)
                        points.append(point.get_argument(0))
                    ring.append(rows[key])
                rings.append(ring if bound.get_argument(1) is True else ring[::-1])
            faces.append(rings)
        return shell(self._points(points), faces)

    def _listed(self, face_set: Any, order: Any) -> Floats:
        if order is not None:
            raise ValueError("The points are taken in another order")
        listed = face_set.get_argument(0)
        if (key := listed.id()) not in self._point_lists:
            self._point_lists[key] = self._points(listed.get_argument(0))
        return self._point_lists[key]

    def _points(self, points: Any) -> Floats:
        found = np.array(points, dtype=float) * self._metres
        if found.shape[1:] != (3,) or not np.isfinite(found).all():
            raise ValueError("These are no points")
        return found


def _attributes(entity: Any, *names: str) -> dict[str, Any]:
    known = entity.get_attribute_names()
    return {name: entity.get_argument(known.index(name)) for name in names}


def _few(faces: Any) -> Iterable[Any]:
    if not isinstance(faces, tuple) or len(faces) > _MOST_FACES:
        raise ValueError("The shell is faulty or large")
    return faces


def _target(operator: Any) -> Frame | None:
    """Where a mapped item's operator only turns and moves."""
    if operator.is_a() != "IfcCartesianTransformationOperator3D":
        return None
    if (scale := operator.get_argument(3)) is not None and float(scale) != 1:
        return None
    x, y, z = (ratios(operator.get_argument(position), axis) for position, axis in ((0, X), (1, Y), (4, Z)))
    frame = frame_at(operator.get_argument(2), z, x)
    return frame if frame and sum(a * b for a, b in zip(frame[1:12:4], y, strict=True)) > 0.5 else None

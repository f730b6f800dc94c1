"""Reads the bodies of roads: sectioned solids, plain extrusions, and face sets that are wound any way."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import ifcopenshell
import numpy as np

from ..common.messages import say
from ..common.progress import track
from ..ifc.entities import FAULTS, Entity, native
from ..ifc.file_units import FileUnits
from ..ifc.trees import outside_cycles
from .alignments import Curves
from .bodies import body_items
from .kernel_hazards import openings_of
from .placements import Placements
from .sectioned import SECTIONED, Guides, cut_up, extruded_solid, joined, sectioned_solid, welded
from .solids import Floats, Mesh, Solid
from .surface import cross, dot
from .viewport import pending_in

_GUIDE = "IfcOffsetCurveByDistances"
_EXTRUDED = "IfcExtrudedAreaSolid"
_READ = (*SECTIONED, _EXTRUDED, "IfcTriangulatedFaceSet", "IfcTriangulatedIrregularNetwork", "IfcPolygonalFaceSet")
_FARTHEST = 1e12


def sectioned_meshes(file: ifcopenshell.file, elements: Iterable[Entity]) -> dict[int, Mesh]:
    """Of those elements whose body has a sectioned solid or surface that can be read."""
    if file.schema != "IFC4X3" or not any(map(file.by_type, SECTIONED)):
        return {}
    return road_meshes(file, [each for each in elements if any(item.is_a() in SECTIONED for item in _items(each))])


def for_kernel(file: ifcopenshell.file, elements: list[Entity]) -> list[Entity]:
    """Without those that have a sectioned item which cannot be read. The kernel may end the process on such a one."""
    if file.schema != "IFC4X3" or not any(map(file.by_type, SECTIONED)):
        return elements
    curves, sound = Curves(FileUnits(file)), []
    for element in elements:
        with suppress(*FAULTS), np.errstate(all="raise", under="ignore"):
            for item in (each for each in _items(element) if each.is_a() in SECTIONED):
                _solid_of(file.by_id(item.id()), element, curves)
            sound.append(element)
    return sound


def with_guide_curves(file: ifcopenshell.file, elements: Iterable[Entity]) -> set[int]:
    """The ids of those with an offset curve in a representation, on which IfcOpenShell 0.8.1 ends the process."""
    if file.schema != "IFC4X3" or not file.by_type(_GUIDE):
        return set()
    return {element.id() for element in elements if _offset_curves(element)}


def road_meshes(file: ifcopenshell.file, elements: Iterable[Entity]) -> dict[int, Mesh]:
    """By STEP id. An element with openings, with other items or with any fault is absent, and left to the kernel."""
    curves, placements = Curves(FileUnits(file)), Placements(file)
    may_be_cut = bool(file.by_type("IfcRelVoidsElement"))
    found: dict[int, tuple[Solid, int]] = {}
    for element in track(outside_cycles(file, list(elements)), say("Building geometry")):
        items = _items(element)
        if not items or any(item.is_a() not in _READ for item in items) or (may_be_cut and openings_of(element)):
            continue
        with suppress(*FAULTS), np.errstate(all="raise", under="ignore"):
            parts = [_solid_of(file.by_id(item.id()), element, curves) for item in items]
            solid, row = joined(parts), placements.row_of(native(element))
            if row is not None and len(solid.triangles) and np.abs(solid.vertices).max() < _FARTHEST:
                found[element.id()] = solid, row
    matrices = placements.matrices()
    is_near = np.abs(matrices).max(axis=(1, 2)) < _FARTHEST
    pending = pending_in(file)
    return {
        key: Mesh(solid, pending.placements.get(key, matrices[row]), key not in pending.reshaped)
        for key, (solid, row) in found.items()
        if is_near[row]
    }


def _solid_of(item: Entity, element: Entity, curves: Curves) -> Solid:
    if item.is_a() in SECTIONED:
        return sectioned_solid(item, _guides(element, curves), curves)
    return extruded_solid(item, curves) if item.is_a() == _EXTRUDED else _face_set(native(item), curves.metres)


def _items(element: Entity) -> list[Any]:
    try:
        return [item for item in body_items(native(element)) if not item.is_a("IfcCurve")]
    except FAULTS:
        return []


def _offset_curves(element: Entity) -> list[Entity]:
    try:
        items = [item for shape in element.Representation.Representations for item in shape.Items]
        items += [each for item in items if item.is_a("IfcGeometricSet") for each in item.Elements]
    except FAULTS:
        return []
    return [item for item in items if item.is_a(_GUIDE)]


def _guides(element: Entity, curves: Curves) -> Guides:
    return {curve.Tag: curves.offsets(curve) for curve in _offset_curves(element) if curve.Tag}


def _face_set(item: Any, metres: float) -> Solid:
    names = item.get_attribute_names()
    points = np.array(item.get_argument(0).get_argument(0), dtype=float).reshape(-1, 3) * metres
    if (order := item.get_argument(names.index("PnIndex"))) is not None:
        points = points[_rows(order, len(points))]
    if item.is_a() == "IfcPolygonalFaceSet":
        triangles = _rows(_polygon_triangles(item.get_argument(names.index("Faces")), points), len(points))
    else:
        triangles = _rows(item.get_argument(names.index("CoordIndex")), len(points))
        if "Flags" in names:
            # A negative flag marks a hole or a void in a terrain model.
            triangles = triangles[np.array(item.get_argument(names.index("Flags"))) >= 0]
    if triangles.ndim != 2 or triangles.shape[1] != 3:
        raise ValueError("These are no triangles")
    used, triangles = np.unique(triangles, return_inverse=True)
    return welded(Solid(points[used], triangles.reshape(-1, 3)))


def _rows(numbers: Any, count: int) -> Any:
    rows = np.array(numbers, dtype=np.int64) - 1
    if not 0 <= rows.min() <= rows.max() < count:
        raise ValueError("A point is missing")
    return rows


def _polygon_triangles(faces: Any, points: Floats) -> list[Any]:
    """Their corners count from 1, as in the file."""
    triangles: list[Any] = []
    quads: list[Any] = []
    others = []
    for face in tuple(faces):
        rings = [
            tuple(face.get_argument(0)),
            *(() if face.is_a() == "IfcIndexedPolygonalFace" else face.get_argument(1)),
        ]
        if len(rings) > 1 or len(rings[0]) > 4:
            others.append(rings)
        else:
            (triangles if len(rings[0]) == 3 else quads).append(rings[0])
    if quads:
        a, b, c, d = points[_rows(quads, len(points)).T]
        is_hollow = dot(cross(b - a, c - a), cross(c - a, d - a)) < 0
        turned = np.where(is_hollow[:, None], np.roll(quads, 1, axis=1), quads)
        triangles += turned[:, (0, 1, 2, 0, 2, 3)].reshape(-1, 3).tolist()
    for rings in others:
        corners = [points[_rows(ring, len(points))] - points[rings[0][0] - 1] for ring in rings]
        # Seen along the axis that the face looks along most.
        axis = int(np.abs(cross(corners[0][:-1], corners[0][1:]).sum(axis=0)).argmax())
        triangles += np.concatenate(rings)[cut_up([c[:, axis - 2] + 1j * c[:, axis - 1] for c in corners])].tolist()
    return triangles

"""The flat faces of a native item as rings of corners, and the volume that they enclose."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

Ring = Sequence[tuple[float, ...]]
"""An outline runs counterclockwise as seen from outside, and a hole clockwise."""

SHELLS = (
    "IfcFacetedBrep", "IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel", "IfcTriangulatedFaceSet",
    "IfcPolygonalFaceSet",
)  # fmt: skip


def rings_of(item: Any, most: int | None = None) -> tuple[list[Ring], bool]:
    """The rings of all faces, or of about so many from all over the shell, and whether that is all of them."""
    kind, first = item.is_a(), item.get_argument(0)
    if kind.endswith("FaceSet"):
        # The attributes after the first differ between the editions of IFC4.
        names, points = item.get_attribute_names(), first.get_argument(0)
        faces = item.get_argument(names.index("Faces" if kind == "IfcPolygonalFaceSet" else "CoordIndex"))
        if (order := item.get_argument(names.index("PnIndex"))) is not None:
            points = [points[row - 1] for row in order]
    else:
        faces = [face for shell in ((first,) if kind == "IfcFacetedBrep" else first) for face in shell.get_argument(0)]
    step = -(-len(listed(faces)) // most) if most else 1
    if kind == "IfcTriangulatedFaceSet":
        return [[points[row - 1] for row in face] for face in faces[::step]], step == 1
    if kind == "IfcPolygonalFaceSet":
        return [[points[row - 1] for row in ring] for face in faces[::step] for ring in _indices(face)], step == 1
    return [_corners(bound) for face in faces[::step] for bound in face.get_argument(0)], step == 1


def listed(value: Any) -> Sequence[Any]:
    """Before 0.9, the length of an entity that stands in place of a list ends the process."""
    if not isinstance(value, tuple | list):
        raise TypeError("This is no list")
    return value


def enclosed_by(rings: list[Ring]) -> float | None:
    """None unless each edge joins two faces that agree on the outside."""
    edges = {edge for ring in rings for edge in zip(ring, (*ring[1:], ring[0]), strict=True)}
    if any((end, start) not in edges for start, end in edges):
        return None
    # Measured from a corner, since survey coordinates would drown the result in rounding.
    (ox, oy, oz), total = rings[0][0], 0.0
    for ring in rings:
        (ax, ay, az), (bx, by, bz), *rest = [(x - ox, y - oy, z - oz) for x, y, z in ring]
        for cx, cy, cz in rest:
            total += ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx)
            bx, by, bz = cx, cy, cz
    return abs(total) / 6


def _indices(face: Any) -> list[tuple[int, ...]]:
    return [face.get_argument(0), *(face.get_argument(1) if face.is_a().endswith("Voids") else ())]


def _corners(bound: Any) -> Ring:
    if (loop := bound.get_argument(0)).is_a() != "IfcPolyLoop":
        raise ValueError("The face may be curved")
    corners = [point.get_argument(0) for point in loop.get_argument(0)]
    return corners if bound.get_argument(1) is True else corners[::-1]

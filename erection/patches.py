"""The overlap of one underside with one top."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..geometry.solids import Floats
from .faces import Face, Relief

Ring = Sequence[Sequence[float]]
"""Corners in plan. The last repeats the first."""
Plane = tuple[float, float, float]
"""Its height is a·x + b·y + c."""

THINNEST = 0.002
"""Neighbours that overlap by less are only rounded."""
SLACK = 0.0005


class Patch(NamedTuple):
    """One overlap of two faces, in the frame of the piece."""

    rings: list[Ring]
    gap: float
    """At the closest point. Negative where the piece is sunk."""
    underside: list[Ring]
    plane: Plane
    """Both of the piece's face."""


class Posed(NamedTuple):
    """A face in the frame of a piece."""

    face: Face
    x: float
    y: float
    z: float
    cos: float
    sin: float

    def plane(self) -> Plane:
        face, x, y, z, cos, sin = self
        a, b, c = face.plane
        a, b = cos * a - sin * b, sin * a + cos * b
        return a, b, c + z - a * x - b * y

    def box(self) -> tuple[float, float, float, float] | None:
        """Where it is a rectangle that lies square to the piece."""
        face, x, y, _, cos, sin = self
        if cos * sin or not face.is_rectangle:
            return None
        (a, b, _), (c, d, _) = face.low, face.high
        a, b, c, d = x + cos * a - sin * b, y + sin * a + cos * b, x + cos * c - sin * d, y + sin * c + cos * d
        return min(a, c), min(b, d), max(a, c), max(b, d)

    def outline(self) -> Any:
        face, x, y, _, cos, sin = self
        if (x, y, cos) == (0, 0, 1):
            return face.outline
        return shapely.transform(face.outline, lambda points: points @ np.array([[cos, sin], [-sin, cos]]) + (x, y))


def patch_between(down: Posed, up: Posed, support: Relief, widest_gap: float, depth: float) -> Patch | None:
    """Where the underside lies no more than the gap above the top, and no more than the depth within the support."""
    plane, beneath = down.plane(), up.plane()
    gap = a, b, c = plane[0] - beneath[0], plane[1] - beneath[1], plane[2] - beneath[2]
    is_parallel = abs(a) + abs(b) < 1e-7
    if is_parallel and not -depth - SLACK <= c <= widest_gap + SLACK:
        return None
    if is_parallel and c >= -SLACK and (own := down.box()) and (other := up.box()):
        box = max(own[0], other[0]), max(own[1], other[1]), min(own[2], other[2]), min(own[3], other[3])
        if min(box[2] - box[0], box[3] - box[1]) < THINNEST:
            return None
        return Patch([_ring(*box)], round(c, 6) + 0.0, [_ring(*own)], plane)
    underside = down.outline()
    shared = shapely.intersection(underside, up.outline())
    if not is_parallel:
        shared = _below(_below(shared, gap, widest_gap + SLACK), (-a, -b, -c), depth + SLACK)
    rings = _rings(shared)
    if rings and _least(rings, gap) < -SLACK:
        rings = _rings(_within(shared, plane, up, support))
    return Patch(rings, round(_least(rings, gap), 6) + 0.0, _rings(underside), plane) if rings else None


def _within(shared: Any, plane: Plane, up: Posed, support: Relief) -> Any:
    """A top above an underside may also be that of a lintel or a neighbour. A support reaches down past the piece."""
    beneath = up.plane()

    def is_borne(spots: Floats) -> bool:
        heights = np.minimum(spots @ plane[:2] + plane[2], spots @ beneath[:2] + beneath[2]) - THINNEST - up.z
        flat = (spots - (up.x, up.y)) @ np.array([[up.cos, -up.sin], [up.sin, up.cos]])
        return bool(support.holds(np.column_stack([flat, heights])).any())

    def middle(shape: Any) -> Floats:
        return shapely.get_coordinates(shapely.point_on_surface(shape))

    parts = list(_polygons(shared))
    inner = shapely.get_coordinates(shapely.buffer(parts, -THINNEST / 2, join_style="mitre"))
    if not is_borne(np.concatenate([middle(parts), inner[:: len(inner) // 16 + 1]])):
        return shapely.Polygon()
    shared = shapely.multipolygons(parts)
    for face in support.faces:
        if not face.is_up and face.high[2] + up.z >= _least(_rings(shared) or [[(0, 0)]], plane) - THINNEST:
            covered = shapely.intersection(shared, up._replace(face=face).outline())
            if covered.area and not is_borne(middle(covered)):
                shared = shapely.difference(shared, up._replace(face=face).outline())
    return shapely.MultiPolygon([part for part in _polygons(shared) if is_borne(middle(part))])


def area_within(down: Posed, solid: Relief) -> float:
    """About how much of an underside, posed in the frame of a solid, lies inside it, judged by a few points."""
    if len(solid.hull) < 4:
        return 0.0
    plane, area = down.plane(), 0.0
    for part in _polygons(shapely.intersection(down.outline(), shapely.Polygon(solid.hull))):
        middle = shapely.get_coordinates(shapely.point_on_surface(part))
        inner = shapely.get_coordinates(shapely.buffer(part, -THINNEST, join_style="mitre"))[:-1]
        spots = np.concatenate([middle, inner[:: len(inner) // 16 + 1]])
        heights = spots @ plane[:2] + plane[2]
        below, above = (solid.holds(np.column_stack([spots, heights + step])) for step in (-THINNEST, THINNEST))
        area += part.area * float((below & above).mean())
    return area


def _ring(left: float, near: float, right: float, far: float) -> Ring:
    return (left, near), (right, near), (right, far), (left, far), (left, near)


def _least(rings: list[Ring], plane: Plane) -> float:
    return min(plane[0] * x + plane[1] * y + plane[2] for ring in rings for x, y in ring)


def _below(shape: Any, plane: Plane, limit: float) -> Any:
    """The part of a shape over which a tilted plane is no higher than the limit."""
    corners = shapely.get_coordinates(shape)
    heights = corners @ plane[:2] + plane[2]
    if not len(corners) or heights.max() <= limit:
        return shape
    if heights.min() >= limit:
        return shapely.Polygon()
    slope, size = float(np.hypot(*plane[:2])), float(np.ptp(corners, axis=0).sum()) + 1
    uphill = np.array(plane[:2]) / slope
    start, side = corners[heights.argmin()] + uphill * (limit - heights.min()) / slope, uphill[::-1] * (-size, size)
    half = [start + side, start - side, start - side - size * uphill, start + side - size * uphill]
    return shapely.intersection(shape, shapely.Polygon(half))


def _rings(shape: Any) -> list[Ring]:
    return [
        shapely.get_coordinates(ring).tolist()
        for polygon in _polygons(shape)
        for ring in (shapely.get_rings(polygon) if shapely.get_num_interior_rings(polygon) else (polygon,))
    ]


def _polygons(shape: Any) -> Iterator[Any]:
    """Those that are more than slivers."""
    if isinstance(shape, shapely.Polygon):
        if 2 * shape.area > 0.9 * THINNEST * shape.length:
            yield shape
    elif isinstance(shape, shapely.MultiPolygon | shapely.GeometryCollection):
        for part in shape.geoms:
            yield from _polygons(part)

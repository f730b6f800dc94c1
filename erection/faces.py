"""The faces by which a solid can rest on something, or carry something: those that are about level."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from ..geometry.solids import Floats, Indices, Solid
from ..geometry.surface import cross

_STEEPEST = math.cos(math.radians(20))
# The facets of a round void are tilted and narrow, and bear on nothing.
_LEVEL, _NARROWEST = 0.02, 0.02
_GRID = 1e-6


@dataclass(eq=False)
class Face:
    corners: Floats
    """Of its triangles, in the frame of its relief."""
    is_up: bool
    plane: tuple[float, float, float]
    """Its height is a·x + b·y + c."""
    area: float
    low: list[float]
    high: list[float]

    @property
    def is_rectangle(self) -> bool:
        """Whether it fills its box."""
        return math.isclose((self.high[0] - self.low[0]) * (self.high[1] - self.low[1]), self.area, rel_tol=1e-7)

    @cached_property
    def outline(self) -> Any:
        if self.is_rectangle:
            return shapely.box(*self.low[:2], *self.high[:2])
        flat = self.corners[:, :, :2]
        hull = shapely.convex_hull(shapely.linestrings(flat.reshape(-1, 2)))
        if math.isclose(hull.area, self.area, rel_tol=1e-7):
            return hull
        return shapely.set_precision(shapely.union_all(shapely.polygons(flat), grid_size=_GRID), 0)


class Relief(NamedTuple):
    """A solid in a level frame: x runs along its length in plan, and the origin is the middle of its underside."""

    axes: Floats
    origin: Floats
    """Both in the solid's coordinates; the axes are rows."""
    size: tuple[float, float, float]
    hull: Floats
    """The corners of its convex outline in plan."""
    faces: list[Face]
    points: Floats
    triangles: Indices

    def holds(self, spots: Floats) -> Indices:
        """For each point, whether it lies within, by the faces that a plumb line meets above it."""
        corners, inside = self.points[self.triangles], []
        low, high = corners[:, :, :2].min(axis=1), corners[:, :, :2].max(axis=1)
        # Off the point by a hair, so that the plumb line meets no edge.
        for spot in spots + np.array((1.3e-7, 0.7e-7, 0)):
            near = corners[((low <= spot[:2]) & (high >= spot[:2])).all(axis=1)] - spot
            shares = cross(near[:, :, 0], near[:, :, 1])
            sense = np.sign(shares).sum(axis=1)
            is_met = np.abs(sense) == 3
            above = sense[is_met & ((shares * near[:, :, 2]).sum(axis=1) * sense > 0)]
            # Parts of a shape may overlap. Where its faces are wound both ways, they can only be counted.
            is_within = len(above) % 2 == 1 if sense[is_met].sum() else above.sum() != 0
            inside.append(is_within and len(above) < is_met.sum())
        return np.array(inside)


_RELIEFS: WeakKeyDictionary[Solid, dict[tuple[float, ...], Relief]] = WeakKeyDictionary()


def relief_of(solid: Solid, up: tuple[float, ...]) -> Relief:
    """`up` is the vertical in the solid's coordinates."""
    known = _RELIEFS.setdefault(solid, {})
    if up not in known:
        known[up] = _relief(solid, up)
    return known[up]


def axes_about(up: tuple[float, ...]) -> Floats:
    """Rows of a right-handed frame whose third axis is this one."""
    z = np.array(up) / math.hypot(*up)
    y = cross(z, np.array((1.0, 0.0, 0.0) if abs(z[0]) < 0.9 else (0.0, 1.0, 0.0)))
    y /= math.sqrt(y @ y)
    return np.array([cross(y, z), y, z])


def smallest_rectangle(points: Floats) -> tuple[Floats, Floats]:
    """The convex outline of points in a plane, and the turn that lays the tightest rectangle around it along x."""
    hull = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points)))
    edges = hull[1:] - hull[:-1]
    lengths = np.hypot(edges[:, 0], edges[:, 1])
    if not len(edges):
        return hull, np.eye(2)
    along = edges / lengths[:, None]
    across = along[:, ::-1] * (-1, 1)
    first, second = (np.ptp(directions @ hull.T, axis=1) for directions in (along, across))
    # A triangle has several of one area. The longest edge decides, however the points are turned.
    areas = first * second
    best = (lengths * (areas <= areas.min() * (1 + 1e-5))).argmax()
    x, y = (along if first[best] >= second[best] else across)[best].tolist()
    return hull, np.array([[x, y], [-y, x]])


def _relief(solid: Solid, up: tuple[float, ...]) -> Relief:
    axes, start = axes_about(up), solid.vertices[0]
    points = (solid.vertices - start) @ axes.T
    hull, turn = smallest_rectangle(points[:, :2])
    axes[:2], points[:, :2] = turn @ axes[:2], points[:, :2] @ turn.T
    low, high = points.min(axis=0), points.max(axis=0)
    middle = (low + high) / 2
    middle[2] = low[2]
    length, width, height = (high - low).tolist()
    points -= middle
    faces, hull = _faces(points[solid.triangles], height), hull @ turn.T - middle[:2]
    return Relief(axes, start + middle @ axes, (length, width, height), hull, faces, points, solid.triangles)


def _faces(corners: Floats, height: float) -> list[Face]:
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    if ((corners[:, 0] - (0, 0, height / 2)) * normals).sum() < 0:
        normals = -normals
    sizes = np.sqrt((normals * normals).sum(axis=1))
    level = (np.abs(normals[:, 2]) > _STEEPEST * sizes) & (sizes > 1e-10)
    corners, normals = corners[level], normals[level]
    planes = -normals / normals[:, 2:]
    planes[:, 2] = corners[:, 0, 2] - (planes[:, :2] * corners[:, 0, :2]).sum(axis=1)
    groups: dict[tuple[float, ...], list[int]] = {}
    doubled = normals[:, 2].tolist()
    for row, key in enumerate(planes.round(4).tolist()):
        groups.setdefault((doubled[row] > 0, *key), []).append(row)
    faces = []
    for (is_up, *_), rows in groups.items():
        own, area = corners[rows], abs(sum(doubled[row] for row in rows)) / 2
        low, high = own.min(axis=(0, 1)).tolist(), own.max(axis=(0, 1)).tolist()
        a, b, c = planes[rows[0]].tolist()
        if math.hypot(a, b) < _LEVEL or area > _NARROWEST * math.dist(low, high):
            faces.append(Face(own, bool(is_up), (a, b, c), area, low, high))
    return faces

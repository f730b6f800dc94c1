"""Plumb lines through the faces of one or more layers."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..geometry.solids import Floats, Indices
from ..geometry.surface import dot, norm

# Cosines. Where top and underside part by more than 14°, the line has hit a side slope.
_ALIKE = 0.97
_STEEPEST = 0.45
_EDGE = 1e-9
_PAIRS_AT_ONCE = 60_000


class PlumbLines(NamedTuple):
    """One value for each point, which is NaN where the line misses."""

    depth: Floats
    """From the highest face to the lowest."""
    plumb: Floats
    """The same, but NaN too on a side slope."""
    square: Floats
    """That thickness, square to the faces."""
    top: Floats


class Faces:
    """The triangles that can be seen from above or below."""

    def __init__(self, corners: Floats, crossed: Floats) -> None:
        sizes = norm(crossed)
        seen = np.abs(crossed[:, 2]) > np.maximum(1e-3 * sizes, 1e-12)
        self.corners, self._crossed = corners[seen], crossed
        self._normals = crossed[seen] / (sizes * np.sign(crossed[:, 2]))[seen, None]

    def sound(self, points: Floats) -> PlumbLines:
        flat = points.reshape(-1, 2)
        rows, faces = self._hits(flat)
        normals, anchors = self._normals[faces], self.corners[faces, 0]
        levels = anchors[:, 2] - dot(flat[rows] - anchors[:, :2], normals[:, :2]) / normals[:, 2]
        order = np.lexsort((levels, rows))
        bounds = np.flatnonzero(np.diff(rows[order], prepend=-1, append=-1))
        low, high = order[bounds[:-1]], order[bounds[1:] - 1]
        depth = levels[high] - levels[low]
        tilt = np.maximum(normals[high, 2], normals[low, 2])
        plumb = np.where((dot(normals[high], normals[low]) > _ALIKE) & (tilt > _STEEPEST), depth, np.nan)
        found = np.full((4, len(flat)), np.nan)
        found[:, rows[low]] = depth, plumb, plumb * tilt, levels[high]
        return PlumbLines(*found.reshape(4, *points.shape[:-1]))

    def _hits(self, points: Floats) -> tuple[Indices, Indices]:
        if len(points) * len(self.corners) > _PAIRS_AT_ONCE:
            return self._tree.query(shapely.points(points), predicate="intersects")
        anchors, along, across = self._axes
        spokes = (points[:, 0] + 1j * points[:, 1])[:, None] - anchors
        u, v = (spokes * along).imag, (spokes * across).imag
        rows, faces = np.nonzero((u > -_EDGE) & (v > -_EDGE) & (u + v < 1 + _EDGE))
        return rows, faces

    @cached_property
    def _axes(self) -> tuple[Any, Any, Any]:
        """Each triangle's first corner, and the factors that give a point's shares of its other two."""
        plan = self.corners[..., 0] + 1j * self.corners[..., 1]
        first, second = (plan[:, 1] - plan[:, 0]).conj(), (plan[:, 2] - plan[:, 0]).conj()
        area = (first * second.conj()).imag
        return plan[:, 0], -second / area, first / area

    @cached_property
    def _tree(self) -> Any:
        return shapely.STRtree(shapely.polygons(self.corners[..., :2]))

    def footprints(self) -> Floats:
        """The triangles in plan, seen along the layer's edge faces, so that those of a tilted slab add nothing."""
        areas = np.maximum(norm(self._crossed), 1e-30)
        up = np.linalg.eigh((self._crossed.T * np.abs(self._crossed[:, 2]) / areas**2) @ self._crossed)[1][:, -1]
        is_edge = np.abs(self._crossed @ up) < 0.1 * areas
        spread = (self._crossed[is_edge].T / areas[is_edge]) @ self._crossed[is_edge]
        sight = np.append(np.linalg.lstsq(spread[:2, :2], -spread[:2, 2], rcond=1e-6)[0], 1)
        heights = (self.corners - self.corners.mean(axis=(0, 1))) @ up / (sight @ up)
        return self.corners[..., :2] - heights[..., None] * sight[:2]

    def scattered(self, count: int = 400) -> Floats:
        """Points in plan, spread evenly over the triangles' area, and the same each time."""
        corners = self.corners[..., :2]
        areas = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])).cumsum()
        steps = np.arange(count) + 0.5
        chosen = corners[np.searchsorted(areas, steps / count * areas[-1])]
        shares = np.outer(steps, (0.7548776662, 0.5698402910)) % 1
        shares = np.where(shares.sum(axis=1, keepdims=True) > 1, 1 - shares, shares)
        return chosen[:, 0] + np.einsum("ij,ijk->ik", shares, chosen[:, 1:] - chosen[:, :1])

    def near_corners(self, count: int = 3000) -> Floats:
        """Points in plan just inside the triangles' corners, where a thickness has its extremes."""
        corners = self.corners[:: -(-3 * len(self.corners) // count), :, :2]
        return (corners + 1e-4 * (corners.mean(axis=1, keepdims=True) - corners)).reshape(-1, 2)

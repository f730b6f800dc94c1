"""Distances from points to triangles. They depend on the surface alone, not on how it was cut into triangles."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .solids import Floats, Indices

_PAIRS_AT_ONCE = 40_000
_FEW_POINTS = 48
_NEXT, _LAST = [1, 2, 0], [2, 0, 1]


class Points(NamedTuple):
    """Points that each belong to one kind of member, and may only come to lie on that kind."""

    at: Floats
    kinds: Indices

    def pick(self, rows: Indices | slice) -> Points:
        return Points(self.at[rows], self.kinds[rows])


def cross(a: Floats, b: Floats) -> Floats:
    """Along the last axis; several times as quick as numpy's own on small arrays."""
    return a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)


def dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i->...", a, b)


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


class Surface:
    """Triangles that have an area, ready to be asked for their nearest points."""

    def __init__(self, corners: Floats, normals: Floats, kinds: Indices) -> None:
        self._corners, self._normals, self._kinds = corners, normals, kinds
        self._edges = corners.take(_NEXT, 1) - corners
        self._inward = cross(normals[:, None], self._edges)
        self._levels = dot(normals, corners[:, 0])
        self._low, self._high = corners.min(axis=1), corners.max(axis=1)

    def gaps(self, points: Points, reach: float) -> Floats:
        """Each point's distance from the surface; infinite where that is more than the reach."""
        return norm(self.offsets(points, reach))

    def offsets(self, points: Points, reach: float) -> Floats:
        """The vector from each point to its nearest point of the surface; infinite beyond the reach."""
        result = np.full(points.at.shape, np.inf)
        for rows, faces in self._neighborhoods(points.at, reach):
            at = points.at[rows]
            near = np.abs(at @ self._normals[faces].T - self._levels[faces]) <= reach
            row, column = near.nonzero()
            spot, face, row = at[row], faces[column], rows[row]
            boxed = ((spot >= self._low[face] - reach) & (spot <= self._high[face] + reach)).all(axis=1)
            boxed &= points.kinds[row] == self._kinds[face]
            row, offsets = row[boxed], self._to_triangles(spot[boxed], face[boxed])
            distances = norm(offsets)
            # Of several values for one row the last stays, so the nearest goes last.
            order = np.argsort(-distances)
            order = order[distances[order] <= reach]
            result[row[order]] = offsets[order]
        return result

    def _neighborhoods(self, at: Floats, reach: float) -> Iterator[tuple[Indices, Indices]]:
        """Halve the points until each lot has few triangles around it."""
        pending = [(np.arange(len(at)), np.arange(len(self._corners)))]
        while pending:
            rows, faces = pending.pop()
            if len(rows) * len(faces) <= _PAIRS_AT_ONCE or len(rows) <= _FEW_POINTS:
                yield rows, faces
                continue
            order = rows[np.argsort(at[rows, np.ptp(at[rows], axis=0).argmax()])]
            for half in np.array_split(order, 2):
                low, high = at[half].min(axis=0) - reach, at[half].max(axis=0) + reach
                pending.append((half, faces[((self._high[faces] >= low) & (self._low[faces] <= high)).all(axis=1)]))

    def _to_triangles(self, at: Floats, faces: Indices) -> Floats:
        from_corners, edges, normals = at[:, None] - self._corners[faces], self._edges[faces], self._normals[faces]
        along = np.clip(dot(from_corners, edges) / dot(edges, edges), 0, 1)
        to_edges = along[..., None] * edges - from_corners
        to_rim = to_edges[np.arange(len(at)), dot(to_edges, to_edges).argmin(axis=1)]
        above = dot(from_corners, self._inward[faces]).min(axis=1) >= 0
        return np.where(above[:, None], -dot(from_corners[:, 0], normals)[:, None] * normals, to_rim)

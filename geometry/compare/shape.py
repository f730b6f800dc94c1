"""The members of a piece as one rigid body, with the measures by which it is compared."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..placements import seen_from
from ..solids import Floats, Indices, Mesh
from ..surface import Points, Surface, cross, norm
from . import frames

_PROBES = 20
_DEEP_PROBES = 8
_SLIVER = 1e-14


class Part(NamedTuple):
    """A member's mesh. It can only match a part of the same kind."""

    mesh: Mesh
    kind: int = 0


class Shape:
    """All coordinates are taken from a point within the shape, so that survey offsets cost no precision."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = parts
        base = parts[0].mesh.placement
        vertices, triangles = parts[0].mesh.vertices, parts[0].mesh.triangles
        sizes = [len(part.mesh.vertices) for part in parts]
        if len(parts) > 1:
            placed = zip(relative_placements(parts), parts, strict=True)
            vertices = np.concatenate([frames.moved(placement, part.mesh.vertices) for placement, part in placed])
            starts = zip(np.cumsum([0, *sizes[:-1]]), parts, strict=True)
            triangles = np.concatenate([part.mesh.triangles + start for start, part in starts])
        middle = vertices.sum(axis=0) / len(vertices)
        self.vertices = vertices - middle
        self.placement = base.copy()
        self.placement[:3, 3] += base[:3, :3] @ middle
        self.vertex_parts = np.arange(len(parts)).repeat(sizes)
        self.vertex_kinds = np.array([part.kind for part in parts]).repeat(sizes)

        corners = self.vertices[triangles]
        crossed = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        doubled = norm(crossed)
        if doubled.min() <= _SLIVER:
            kept = doubled > _SLIVER
            triangles, corners, crossed, doubled = triangles[kept], corners[kept], crossed[kept], doubled[kept]
        self.triangles = triangles
        self.areas, self.normals = doubled / 2, crossed / doubled[:, None]
        self.area = float(self.areas.sum())

        # Moments of the surface rather than of the volume, since meshes may be open or look inward.
        shares = self.areas / self.area
        sums = corners[:, 0] + corners[:, 1] + corners[:, 2]
        self.center = shares @ sums / 3
        flat = corners.reshape(-1, 3)
        second = ((flat.T * shares.repeat(3)) @ flat + (sums.T * shares) @ sums) / 12
        self.spread = second - self.center[:, None] * self.center
        self.center_in_first = self.center + middle
        """The center in the coordinates of the first part's solid."""

    @cached_property
    def radii(self) -> Floats:
        """Of gyration. They single out a likely twin, but prove nothing either way."""
        return np.sqrt(np.abs(np.linalg.eigvalsh(self.spread)))

    @cached_property
    def diameter(self) -> float:
        """Differs by less than twice the tolerance between shapes that match."""
        return frames.diameter(self.vertices)

    @cached_property
    def surface(self) -> Surface:
        return Surface(self.vertices[self.triangles], self.normals, self.vertex_kinds[self.triangles[:, 0]])

    @cached_property
    def samples(self) -> Points:
        """The triangles' middles, then the vertices in use."""
        used = np.unique(self.triangles)
        at = np.concatenate([self.vertices[self.triangles].sum(axis=1) / 3, self.vertices[used]])
        return Points(at, self.vertex_kinds[np.concatenate([self.triangles[:, 0], used])])

    @cached_property
    def sample_parts(self) -> Indices:
        """The part that each sample belongs to."""
        return self.vertex_parts[np.concatenate([self.triangles[:, 0], np.unique(self.triangles)])]

    @cached_property
    def part_measures(self) -> tuple[Floats, Floats]:
        """The center of each part's surface, and its area."""
        owners, count = self.vertex_parts[self.triangles[:, 0]], len(self.parts)
        areas = np.bincount(owners, self.areas, count).astype(float)
        moments = [np.bincount(owners, self.areas * along, count) for along in self.samples.at[: len(owners)].T]
        return np.transpose(moments / areas), areas

    @cached_property
    def boxes(self) -> tuple[Floats, Floats]:
        """The frames of the largest flat faces with the bounding box's sides in each. The first is the shape's own."""
        return frames.boxed(frames.with_all_signs(frames.face_axes(self.normals, self.areas)), self.vertices)

    @cached_property
    def principal(self) -> tuple[Floats, float]:
        """Frames for shapes without telling flat faces, and how well the turn about their last axis is settled."""
        axes, distinct = frames.principal_axes(self.spread, (self.normals.T * self.areas) @ self.normals)
        axes = frames.with_all_signs(axes)
        found, _ = frames.boxed(axes, self.vertices)
        found[:, :2, 3] = -axes[:, :2] @ self.center
        return found, distinct

    @cached_property
    def probes(self) -> Points:
        """A few samples that are likely to miss a different shape: openings and inserts, deep in the box, first."""
        rows = np.arange(len(self.samples.at))
        found, sides = self.boxes
        if not len(found):
            return self.samples.pick(_evenly(rows, _PROBES))
        depths = (sides[0] / 2 - np.abs(frames.moved(found[0], self.samples.at))).min(axis=1)
        # A small hole has so few samples that even steps through all of them may pass it by.
        deep = rows[depths >= depths.max() - abs(depths.max()) / 2]
        rows = np.concatenate([_evenly(rows, _PROBES), _evenly(deep, _DEEP_PROBES)])
        return self.samples.pick(rows[np.argsort(-depths[rows])])


def _evenly(rows: Indices, count: int) -> Indices:
    return rows[np.arange(count) * (len(rows) - 1) // (count - 1)]


def relative_placements(parts: Sequence[Part]) -> Floats:
    """Where each part stands, seen from the first."""
    return seen_from(parts[0].mesh.placement, np.array([part.mesh.placement for part in parts]))

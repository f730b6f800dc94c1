"""The volume and the outline of a road's body, however its faces are wound."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..geometry.sectioned import welded
from ..geometry.solids import Floats, Indices, Mesh
from ..geometry.surface import cross, norm
from .plumb_lines import Faces
from .strips import covered_by

THINNEST = 0.0005
_LEAK = 0.002
_UPRIGHT = 0.07
"""The cosine below which a face is an edge of the layer, and no part of its top."""
_THIRDS = np.array(
    [(i + up, j + up) for up in (1 / 3, 2 / 3) for i in range(3) for j in range(3) if i + j + 2 * up < 3]
)


class Layer:
    """In the model's coordinates, and in metres."""

    def __init__(self, mesh: Mesh) -> None:
        solid = welded(mesh.solid)
        self._triangles = _distinct(solid.triangles, len(solid.vertices))
        self.vertices: Floats = solid.vertices @ mesh.placement[:3, :3].T + mesh.placement[:3, 3]
        self.corners = self.vertices[self._triangles]
        self.crossed = cross(self.corners[:, 1] - self.corners[:, 0], self.corners[:, 2] - self.corners[:, 0])

    @cached_property
    def faces(self) -> Faces:
        return Faces(self.corners, self.crossed)

    @property
    def volume(self) -> float | None:
        """None for a bare surface."""
        return self._measured[0]

    @cached_property
    def outline(self) -> Any:
        """What it covers in plan."""
        is_top = self._measured[1] & (np.abs(self.crossed[:, 2]) > _UPRIGHT * norm(self.crossed))
        if not is_top.any():
            return shapely.Polygon()
        top, areas = self._triangles[is_top], self.crossed[is_top, 2] / 2
        ring = _only_rim(np.where(areas[:, None] > 0, top, top[:, ::-1]))
        if ring is not None and (polygon := shapely.polygons(self.vertices[ring, :2])).is_valid:
            return polygon
        return covered_by(self.vertices[top, :2])

    @cached_property
    def _measured(self) -> tuple[float | None, Indices]:
        """The volume, and which faces look up. Each face adds or takes away the prism beneath it."""
        areas, levels = self.crossed[:, 2] / 2, self.corners[:, :, 2].mean(axis=1)
        if np.abs(areas).sum() < 1e-9:
            return None, np.zeros(len(areas), bool)
        shells, senses = _shells(self._triangles, len(self.vertices))
        signed, heights = areas * senses, levels - levels.mean()
        volumes, open_areas = np.bincount(shells, signed * heights), np.bincount(shells, signed)
        volume, rise = float(np.abs(volumes).sum()), float(np.ptp(heights)) + 1
        is_up = signed * np.sign(volumes)[shells] > 0
        if np.abs(open_areas).sum() * rise > _LEAK * volume or volume < THINNEST * np.abs(areas[is_up]).sum() + 1e-12:
            # Top and underside are not joined edge to edge, so plumb lines must tell which is which.
            found = self.faces.sound(self.corners.mean(axis=1)[:, :2])
            is_up, is_down = levels > found.top - 1e-6, levels < found.top - found.depth + 1e-6
            signed = np.abs(areas) * (is_up.astype(int) - is_down)
            volume = float(signed @ heights)
            if abs(signed.sum()) * rise > _LEAK * volume:
                volume = self._sampled(is_up)
        return (volume if volume >= THINNEST * np.abs(areas[is_up]).sum() > 0 else None), is_up

    def _sampled(self, is_up: Indices) -> float:
        top = self.corners[is_up, :, :2]
        points = top[:, None, 0] + np.einsum("sj,ijk->isk", _THIRDS / 3, top[:, 1:] - top[:, :1])
        depths = np.nan_to_num(self.faces.sound(points).depth).mean(axis=1)
        return float(depths @ np.abs(self.crossed[is_up, 2])) / 2


def faces_of(layers: Sequence[Layer]) -> Faces:
    if len(layers) == 1:
        return layers[0].faces
    return Faces(np.concatenate([each.corners for each in layers]), np.concatenate([each.crossed for each in layers]))


def joint_outline(layers: Sequence[Layer]) -> Any:
    """What the layers cover together."""
    if len(layers) == 1:
        return layers[0].outline
    return shapely.union_all([layer.outline for layer in layers], grid_size=1e-6)


def _distinct(triangles: Indices, count: int) -> Indices:
    """A surface may have each face twice, once for either side."""
    ordered = np.sort(triangles, axis=1).astype(np.int64)
    keys = (ordered[:, 0] * count + ordered[:, 1]) * count + ordered[:, 2]
    return triangles[np.unique(keys, return_index=True)[1]]


def _shells(triangles: Indices, count: int) -> tuple[Indices, Indices]:
    """For each face a number for the shell that it hangs in, and 1 or -1 so that the faces of a shell agree."""
    total = len(triangles)
    starts, ends = triangles.ravel().astype(np.int64), triangles[:, (1, 2, 0)].ravel()
    keys = np.minimum(starts, ends) * count + np.maximum(starts, ends)
    order = np.argsort(keys)
    same = np.concatenate([[False], keys[order[1:]] == keys[order[:-1]], [False]])
    pairs = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    first, second = order[pairs], order[pairs + 1]
    # Each face stands twice, as it is and turned over. Neighbours that agree run along their edge in opposite senses.
    turn = (starts[first] == starts[second]) * total
    one = np.concatenate([first // 3, first // 3 + total])
    other = np.concatenate([second // 3 + turn, second // 3 + total - turn])
    labels = np.arange(2 * total)
    while len(one):
        labels[np.maximum(one, other)] = np.minimum(one, other)
        while ((jumped := labels[labels]) != labels).any():
            labels = jumped[jumped]
        one, other = labels[one], labels[other]
        is_apart = one != other
        one, other = one[is_apart], other[is_apart]
    return np.minimum(labels[:total], labels[total:]), np.where(labels[:total] > labels[total:], -1, 1)


def _only_rim(triangles: Indices) -> list[int] | None:
    """The points around counterclockwise triangles, where they have a single rim."""
    edges = set(zip(triangles.ravel().tolist(), triangles[:, (1, 2, 0)].ravel().tolist(), strict=True))
    rim = [(start, end) for start, end in edges if (end, start) not in edges]
    following = dict(rim)
    if len(following) != len(rim) or len(rim) < 3:
        return None
    ring = [min(following)]
    while (point := following.pop(ring[-1], None)) is not None:
        ring.append(point)
    return None if following or ring[0] != ring[-1] else ring

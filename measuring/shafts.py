"""The directions in which a solid runs straight, and its cross-section. All is in the solid's own coordinates."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry.solids import Floats, Solid
from ..geometry.surface import cross, norm

_PARALLEL = math.sin(math.radians(0.1))
# A face that looks more squarely along the axis is an end, or the top of a corbel.
_END = 0.85
_MOST_ASKEW = 0.25
_CANDIDATES = 24
_STATIONS = np.linspace(0.04, 0.96, 13) + 0.0013
_CLOSE = 0.001
# The corners of a twelve-sided column lie 3.5 % further out than its faces.
_ROUND = 1.04


@dataclass(frozen=True, eq=False)
class Shaft:
    corners: Floats
    """Of the solid's triangles."""
    axis: Floats
    is_prism: bool
    """False where it tapers, and the axis joins the middles of its sections."""

    @cached_property
    def plane(self) -> Floats:
        """Two directions square to the axis."""
        first = cross(np.eye(3)[np.abs(self.axis).argmin()], self.axis)
        first /= norm(first)
        return np.array([first, cross(self.axis, first)])

    @cached_property
    def slenderness(self) -> float:
        """The length over the greatest width."""
        points = self.corners.reshape(-1, 3)
        return float(np.ptp(points @ self.axis) / max(np.ptp(points @ self._face_frame.T, axis=0).max(), 1e-9))

    @cached_property
    def sections(self) -> list[tuple[float, Floats]]:
        """Cuts along the axis, each as its level and its line segments in `plane`."""
        heights, flat = self.corners @ self.axis, self.corners @ self.plane.T
        cuts = []
        for level in heights.min() + _STATIONS * np.ptp(heights):
            above = heights > level
            rows, starts = (above != np.roll(above, -1, axis=1)).nonzero()
            ends = (starts + 1) % 3
            share = (level - heights[rows, starts]) / (heights[rows, ends] - heights[rows, starts])
            points = flat[rows, starts] + share[:, None] * (flat[rows, ends] - flat[rows, starts])
            if len(points) and _lengths(segments := points.reshape(-1, 2, 2)).sum() > _CLOSE:
                cuts.append((float(level), segments))
        return cuts

    @cached_property
    def profile(self) -> Floats:
        """The typical section, which passes no corbel and no hole, about its middle."""
        ranked = sorted((segments for _, segments in self.sections), key=lambda segments: _lengths(segments).sum())
        segments = ranked[len(ranked) // 2]
        return segments - _middle(segments)

    @cached_property
    def symmetry(self) -> int:
        """How often the profile looks the same in a full turn, or 0 where it is round."""
        import shapely

        points = self.profile.reshape(-1, 2)
        rim = shapely.multipoints(points).convex_hull.boundary
        if norm(points).max() < _ROUND * rim.distance(shapely.Point(0, 0)):
            return 0
        lines = shapely.multilinestrings(self.profile)
        probes = np.concatenate([points, self.profile.mean(axis=1)]) @ (1, 1j)
        probes = probes[:: -(-len(probes) // 200)]
        for count in (10, 8, 6, 5, 4, 3, 2):
            turned = probes * np.exp(2j * math.pi / count)
            if shapely.distance(shapely.points(turned.real, turned.imag), lines).max() <= _CLOSE:
                return count
        return 1

    @cached_property
    def face(self) -> Floats | None:
        """A direction along the profile's main flat sides, where it has such."""
        steps = (self.profile[:, 1] - self.profile[:, 0]) @ (1, 1j)
        steps = steps[np.argsort(-np.abs(steps))]
        lengths, angles = np.abs(steps), np.angle(steps)
        square = np.abs(np.sin(2 * (angles[:_CANDIDATES, None] - angles))) < 4 * _PARALLEL
        weights = square @ lengths
        best = int(weights.argmax())
        if weights[best] < 0.3 * lengths.sum():
            return None
        return np.array([math.cos(angles[best]), math.sin(angles[best])]) @ self.plane

    @property
    def _face_frame(self) -> Floats:
        return self.plane if self.face is None else np.array([self.face, cross(self.axis, self.face)])


def shafts_of(solid: Solid) -> list[Shaft]:
    """Every way in which the solid can be seen as straight. A box has three, and a bent column none."""
    corners = (solid.vertices - solid.vertices.mean(axis=0))[solid.triangles]
    crossed = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = norm(crossed)
    kept = areas > 1e-12
    if not kept.any():
        return []
    corners, normals, areas = corners[kept], crossed[kept] / areas[kept, None], areas[kept]
    axes = (_prism_axis(edge, normals, areas) for edge in _edge_directions(corners))
    shafts = [shaft for axis in axes if axis is not None and (shaft := Shaft(corners, axis, True)).sections]
    if not any(shaft.slenderness > 1 for shaft in shafts) and (tapered := _through_middles(corners, normals, areas)):
        shafts.append(tapered)
    return shafts


def _edge_directions(corners: Floats) -> list[Floats]:
    """The distinct directions along which the most edge runs."""
    edges = (np.roll(corners, -1, axis=1) - corners).reshape(-1, 3)
    lengths = norm(edges)
    order = np.argsort(-lengths)
    directions, lengths = edges[order] / lengths[order, None], lengths[order]
    # The sign of a skew projection gives an edge and its reverse the same key.
    keys = np.round(directions * np.sign(directions @ (0.31, 0.57, 0.76))[:, None], 3) + 0.0
    _, longest, group = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    found: list[Floats] = []
    for direction in directions[longest[np.argsort(-np.bincount(group.ravel(), lengths))[:_CANDIDATES]]]:
        if not found or np.abs(np.array(found) @ direction).max() < math.cos(4 * _PARALLEL):
            found.append(direction)
    return found


def _prism_axis(edge: Floats, normals: Floats, areas: Floats) -> Floats | None:
    """The direction of the faces along an edge, where they outweigh those that lean against it."""
    # The edge may be the diagonal of a narrow facet, and a little off.
    sides = np.abs(normals @ edge) < 4 * _PARALLEL
    axis = np.linalg.eigh((normals[sides].T * areas[sides]) @ normals[sides])[1][:, 0]
    leaning = np.abs(normals @ axis)
    sides = leaning < _PARALLEL
    # Two parallel faces leave the direction open. It is the faces across them that settle it.
    weights, directions = np.linalg.eigh((normals[sides].T * areas[sides]) @ normals[sides])
    askew = areas[~sides & (leaning < _END)].sum()
    return directions[:, 0] if weights[1] > 1e-4 * areas.sum() and askew < _MOST_ASKEW * weights[1] else None


def _through_middles(corners: Floats, normals: Floats, areas: Floats) -> Shaft | None:
    """The shaft whose sections have their middles on one line, apart from a few at a head or a corbel."""
    axis = np.linalg.eigh((normals.T * areas) @ normals)[1][:, 0]
    for _ in range(3):
        shaft = Shaft(corners, axis, False)
        if len(shaft.sections) < len(_STATIONS):
            return None
        middles = np.array([_box_middle(shaft, segments) + level * axis for level, segments in shaft.sections])
        first, second = np.triu_indices(len(middles), len(middles) // 2)
        lines = middles[second] - middles[first]
        lines /= norm(lines)[:, None]
        on_line = norm(cross(middles - middles[first, None], lines[:, None])) < _CLOSE
        best = on_line.sum(axis=1).argmax()
        axis = lines[best]
    return Shaft(corners, axis, False) if on_line[best].mean() > 0.75 else None


def _box_middle(shaft: Shaft, segments: Floats) -> Floats:
    points = segments.reshape(-1, 2)
    return (points.min(axis=0) + points.max(axis=0)) / 2 @ shaft.plane


def _lengths(segments: Floats) -> Floats:
    return norm(segments[:, 1] - segments[:, 0])


def _middle(segments: Floats) -> Floats:
    return np.average(segments.mean(axis=1), axis=0, weights=_lengths(segments))

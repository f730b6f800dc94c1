"""A layer's outline in plan, seen as a strip with two sides and two ends."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..geometry.solids import Floats
from ..geometry.surface import norm

_NOISE = 0.001
_JOINT = 0.01
_CORNER = math.radians(25)
_STRAIGHT = 1.002
_FINE = np.linspace(0, 1, 201)


@dataclass(frozen=True, eq=False)
class Strip:
    left: Any
    right: Any
    """Lines that run the same way."""

    def across(self, stations: Floats, shares: Floats) -> Floats:
        """Points by station and by share of the way from left to right, both from 0 to 1."""
        left, right = (_along(side, stations)[:, None] for side in (self.left, self.right))
        return left + shares[:, None] * (right - left)

    def centre(self, stations: Floats) -> Floats:
        return self.across(stations, np.array([0.5]))[:, 0]

    def runs_along(self, direction: Floats) -> bool:
        chord = np.diff(self.centre(np.array([0.0, 1.0])), axis=0)[0]
        return bool(abs(chord @ direction) > 0.95 * norm(chord))

    @cached_property
    def widths(self) -> Floats:
        """Square to the sides. There are none where the ends are so skew that the sides do not face each other."""
        found = []
        for side, other in ((self.left, self.right), (self.right, self.left)):
            points = shapely.points(_along(side, _FINE))
            feet = shapely.line_locate_point(other, points, normalized=True)
            found.append(shapely.distance(points, other)[(feet > 0) & (feet < 1)])
        return np.concatenate(found)

    @cached_property
    def is_parallel(self) -> bool:
        return bool(np.ptp(self.widths) <= max(0.005, 0.01 * self.widths.max()))

    @cached_property
    def length(self) -> float:
        """Midway between the sides."""
        if self.is_parallel:
            return (self.left.length + self.right.length) / 2
        return float(norm(np.diff(self.centre(_FINE), axis=0)).sum())


def outline_of(triangles: Floats) -> Any:
    """The area that triangles cover in plan, with the joints between courses closed."""
    faces = shapely.polygons(triangles)
    covered = shapely.union_all(faces[shapely.area(faces) > 1e-10], grid_size=1e-6)
    return covered.buffer(_JOINT, join_style="mitre").buffer(-_JOINT, join_style="mitre")


def strips_of(outline: Any) -> list[Strip]:
    """The ways to see an outline as a strip, the longer first: two for a straight one, none for a junction."""
    if outline.geom_type != "Polygon" or outline.is_empty:
        return []
    edges = _four_edges(outline.exterior)
    strips = [
        Strip(edges[n], edges[n + 2].reverse())
        for n in range(len(edges) // 2)
        if _is_straight(edges[n + 1]) and _is_straight(edges[n - 1])
    ]
    # A large hole or a bulge makes the area differ from what length and width would give.
    sound = [s for s in strips if len(s.widths) and abs(s.length * s.widths.mean() / outline.area - 1) < 0.15]
    return sorted(sound, key=lambda strip: -strip.length)


def _four_edges(ring: Any) -> list[Any]:
    """The ring cut at its corners, where four of them stand out from all other bends."""
    ring = ring if ring.is_ccw else ring.reverse()
    points = shapely.get_coordinates(shapely.Polygon(ring).simplify(_NOISE))[:-1]
    steps = (np.roll(points, -1, axis=0) - points) @ (1, 1j)
    turns = np.angle(steps / np.roll(steps, 1))
    order = np.argsort(-turns)
    if len(order) < 4 or turns[order[3]] < max(_CORNER, 1.5 * np.abs(turns[order[4:]]).max(initial=0)):
        return []
    corners = np.sort(order[:4])
    bounds = zip(corners, [*corners[1:], corners[0] + len(points)], strict=True)
    return [shapely.LineString(points.take(range(start, end + 1), axis=0, mode="wrap")) for start, end in bounds]


def _is_straight(line: Any) -> bool:
    return bool(line.length <= _STRAIGHT * math.dist(line.coords[0], line.coords[-1]))


def _along(line: Any, stations: Floats) -> Floats:
    return shapely.get_coordinates(shapely.line_interpolate_point(line, stations, normalized=True))

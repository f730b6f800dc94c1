"""A layer's outline in plan, seen as a strip with two sides and two ends."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..geometry.paths import Points
from ..geometry.solids import Floats

_NOISE = 0.001
_JOINT = 0.01
_CORNER = math.radians(25)
_STRAIGHT = 1.002
_FINE = np.linspace(0, 1, 201)
_SPREAD = np.linspace(0.001, 0.999, 21)
_MOST_POINTS = 100


class Side:
    """A line in plan."""

    def __init__(self, points: Points) -> None:
        self.points, self._steps = points, points[1:] - points[:-1]
        self._run = np.concatenate([[0], np.abs(self._steps).cumsum()])
        self.length = float(self._run[-1])

    @property
    def is_straight(self) -> bool:
        return bool(self.length <= _STRAIGHT * abs(self.points[-1] - self.points[0]))

    @property
    def shares(self) -> Floats:
        return self._run / self.length

    def at(self, shares: Floats) -> Points:
        return np.interp(shares * self.length, self._run, self.points)

    def gaps(self, points: Points) -> Floats:
        """The distances of those points that face it, and do not lie beyond an end."""
        spokes = (points[:, None] - self.points[:-1]) / self._steps
        gaps = np.abs((spokes - np.minimum(np.maximum(spokes.real, 0), 1)) * self._steps)
        nearest = gaps.argmin(axis=1)
        is_beyond = ((nearest == 0) & (spokes[:, 0].real <= 0)) | (
            (nearest == len(self._steps) - 1) & (spokes[:, -1].real >= 1)
        )
        return gaps.min(axis=1)[~is_beyond]


@dataclass(frozen=True, eq=False)
class Strip:
    left: Side
    right: Side
    """They run the same way."""

    def across(self, stations: Floats, shares: Floats) -> Floats:
        """Points by station and by share of the way from left to right, both from 0 to 1."""
        left, right = self.left.at(stations)[:, None], self.right.at(stations)[:, None]
        return (left + shares * (right - left))[..., None].view(float)

    def centre(self, stations: Floats) -> Floats:
        return self.across(stations, np.array([0.5]))[:, 0]

    def runs_along(self, direction: complex) -> bool:
        chord = self.left.points[-1] + self.right.points[-1] - self.left.points[0] - self.right.points[0]
        return bool(abs((chord / direction).real) > 0.95 * abs(chord / direction))

    @cached_property
    def widths(self) -> Floats:
        """Square to the sides, evenly along them. There are none where the ends are very skew."""
        return np.concatenate([self.right.gaps(self.left.at(_SPREAD)), self.left.gaps(self.right.at(_SPREAD))])

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The least and the greatest width."""
        found = [self.widths]
        for side, other in ((self.left, self.right), (self.right, self.left)):
            if len(side.points) > 2:
                found.append(other.gaps(side.points[1 : -1 : 1 + len(side.points) // _MOST_POINTS]))
        widths = np.concatenate(found)
        return float(widths.min()), float(widths.max())

    def width_range(self) -> tuple[float, float]:
        """The extremes straight across, which sides that part make a little more than square to either."""
        low, high = self.extremes
        shares = np.concatenate([self.left.shares, self.right.shares])
        chords = np.abs(self.left.at(shares) - self.right.at(shares))
        return min(low, float(chords.min())), float(chords[chords < 1.02 * high].max(initial=high))

    @property
    def is_parallel(self) -> bool:
        low, high = self.extremes
        return high - low <= max(0.005, 0.01 * high)

    @cached_property
    def length(self) -> float:
        """Midway between the sides."""
        if self.is_parallel:
            return (self.left.length + self.right.length) / 2
        return Side((self.left.at(_FINE) + self.right.at(_FINE)) / 2).length

    def fills(self, area: float) -> bool:
        """A large hole or a bulge makes the area differ from what length and width would give."""
        return len(self.widths) > 0 and abs(self.length * self.widths.mean() / area - 1) < 0.15


def covered_by(triangles: Floats) -> Any:
    """The area that triangles cover in plan."""
    faces = shapely.polygons(triangles)
    return shapely.union_all(faces[shapely.area(faces) > 1e-10], grid_size=1e-6)


def without_joints(outline: Any) -> Any:
    """With the joints between courses or stones closed."""
    return outline.buffer(_JOINT, join_style="mitre").buffer(-_JOINT, join_style="mitre")


def strips_of(outline: Any) -> list[Strip]:
    """The ways to see an outline as a strip, the longer first: two for a straight one, none for a junction."""
    area = outline.area
    return sorted((s for s in possible_strips(outline) if s.fills(area)), key=lambda strip: -strip.length)


def possible_strips(outline: Any) -> list[Strip]:
    """The same by the corners alone, which is quick."""
    if outline.geom_type != "Polygon" or outline.is_empty:
        return []
    edges = _four_edges(outline)
    strips = [
        Strip(edges[n], Side(edges[n + 2].points[::-1]))
        for n in range(len(edges) // 2)
        if edges[n + 1].is_straight and edges[n - 1].is_straight
    ]
    return sorted(strips, key=lambda strip: -strip.left.length - strip.right.length)


def _four_edges(outline: Any) -> list[Side]:
    """The outer ring cut at its corners, where four of them stand out from all other bends."""
    points = shapely.get_coordinates(shapely.get_exterior_ring(shapely.simplify(outline, _NOISE))).view(complex)[:, 0]
    steps = points[1:] - points[:-1]
    turns = np.angle(steps / np.concatenate([steps[-1:], steps[:-1]]))
    if turns.sum() < 0:
        points, turns = points[::-1], -np.concatenate([turns[:1], turns[:0:-1]])
    order = np.argsort(-turns)
    if len(order) < 4 or turns[order[3]] < max(_CORNER, 1.5 * np.abs(turns[order[4:]]).max(initial=0)):
        return []
    corners, twice = sorted(order[:4].tolist()), np.concatenate([points[:-1], points])
    return [
        Side(twice[start : end + 1])
        for start, end in zip(corners, [*corners[1:], corners[0] + len(turns)], strict=True)
    ]

"""The line that a road follows, by distance along it. A point in plan is a complex number, in metres."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .solids import Floats

Points = NDArray[np.complex128]

_DEFLECTION, _WIDEST_TURN, _MOST_KNOTS = 0.001, 0.02, 20_000
_GAUSS = 0.5 + np.array([-1, 1]) / (2 * np.sqrt(3))
_ASIDE = 1e-7


class Stretch(NamedTuple):
    """Knots so close together that a cubic between two of them is the true curve."""

    distances: Floats
    points: Points
    tangents: Points

    def placed(self, start: complex, direction: complex) -> Stretch:
        turn = direction / abs(direction) / self.tangents[0]
        return Stretch(self.distances, start + (self.points - self.points[0]) * turn, self.tangents * turn)


def bent(curvature: Callable[[Floats], Floats], length: float) -> Stretch:
    """From the origin along x, turning left by the curvature at each distance."""
    sharpest = float(np.abs(curvature(np.linspace(0, length, 9))).max())
    distances = np.linspace(0, length, step_count(length, sharpest) + 1)
    starts, step = distances[:-1, None], distances[1]

    def turned(by: Floats) -> Floats:
        return curvature(starts[..., None] + by[:, None] * _GAUSS).mean(axis=-1) * by

    headings = np.append(0, turned(np.array([step])).cumsum())
    chords = np.exp(1j * (headings[:-1, None] + turned(step * _GAUSS))).mean(axis=1) * step
    return Stretch(distances, np.append(0, chords.cumsum()), np.exp(1j * headings))


def step_count(length: float, curvature: float) -> int:
    count = length * max(np.sqrt(curvature / (8 * _DEFLECTION)), curvature / _WIDEST_TURN)
    return int(min(max(np.ceil(count), 1), _MOST_KNOTS))


def straights(points: Points, lengths: Floats) -> list[Stretch]:
    chords = np.diff(points)
    return [
        Stretch(np.array([0, lengths[n]]), points[n : n + 2], np.full(2, chords[n] / abs(chords[n])))
        for n in np.flatnonzero(np.abs(chords) > 1e-9)
    ]


@dataclass(frozen=True, eq=False)
class Path:
    """Beyond its ends it runs straight on."""

    plan: Stretch
    profile: Stretch | None = None
    """Its points are distance and level."""
    gap: float = 0.0
    """The widest between the end of one segment and the start of the next."""

    @classmethod
    def of(cls, stretches: Sequence[Stretch]) -> Path:
        starts = np.cumsum([0, *(each.distances[-1] for each in stretches)])
        distances = np.concatenate([each.distances + start for each, start in zip(stretches, starts, strict=False)])
        points, tangents = _joined(stretches)
        if not np.isfinite(distances.sum() + points.sum() + tangents.sum()):
            raise ValueError("The curve is no curve")
        gaps = np.abs(np.diff(points))[np.diff(distances) < _ASIDE]
        return cls(Stretch(distances, points, tangents), gap=float(gaps.max(initial=0)))

    def with_levels(self, stretches: Sequence[Stretch]) -> Path:
        """Each stretch is a piece of the long section, and holds until the next one begins."""
        ordered = sorted(stretches, key=lambda each: each.points[0].real)
        ends = [*(each.points[0].real + 1e-4 for each in ordered[1:]), np.inf]
        kept = np.concatenate([each.points.real <= end for each, end in zip(ordered, ends, strict=True)])
        points, tangents = (each[kept] for each in _joined(ordered))
        distances = np.maximum.accumulate(points.real)
        if not (tangents.real > 0.1).all() or distances[0] > self.length or not np.isfinite(points).all():
            raise ValueError("This is no long section of the curve")
        return Path(self.plan, Stretch(distances, points, tangents / tangents.real), self.gap)

    @property
    def length(self) -> float:
        return float(self.plan.distances[-1])

    def at(self, distances: Floats) -> tuple[Points, Points]:
        """The points in plan, and the directions there."""
        return _between(self.plan, distances)

    def levels(self, distances: Floats) -> Floats:
        return np.zeros_like(distances) if self.profile is None else _between(self.profile, distances)[0].imag

    def lefts(self, distances: Floats) -> Points:
        """The step of one metre to the left. At a kink it is longer, and follows the mitre."""
        before, after = self.at(np.stack([distances - _ASIDE, distances + _ASIDE]))[1]
        middle = (before + after) / 2
        return 1j * middle / np.maximum(np.abs(middle) ** 2, 0.1)

    def knots_within(self, start: float, end: float) -> Floats:
        low, high = np.searchsorted(self._knots, (start + 0.01, end - 0.01))
        return self._knots[low:high]

    def locate(self, points: Points) -> tuple[Floats, Floats]:
        """The distance along, and the offset to the left, of the foot of each point."""
        import shapely

        found = self._chords.query_nearest(shapely.points(points.real, points.imag), all_matches=False)[1]
        starts, chords = self.plan.points[found], self.plan.points[found + 1] - self.plan.points[found]
        shares = np.clip(((points - starts) * chords.conj()).real / np.maximum(np.abs(chords) ** 2, 1e-18), 0, 1)
        distances = self.plan.distances[found] + shares * np.diff(self.plan.distances)[found]
        for _ in range(4):
            feet, tangents = self.at(distances)
            seen = (points - feet) * tangents.conj()
            bend = np.angle(self.at(distances + _ASIDE * 100)[1] / tangents) / (_ASIDE * 100)
            distances = distances + seen.real / np.clip(1 - bend * seen.imag, 0.2, 5)
        return distances, seen.imag

    @cached_property
    def _knots(self) -> Floats:
        both = np.concatenate([self.plan.distances, self.profile.distances if self.profile else ()])
        both.sort()
        return both[np.append(True, np.diff(both) > 0.01)]

    @cached_property
    def _chords(self) -> Any:
        import shapely

        ends = np.stack([self.plan.points[:-1], self.plan.points[1:]], axis=1)
        return shapely.STRtree(shapely.linestrings(np.stack([ends.real, ends.imag], axis=-1)))


def _joined(stretches: Sequence[Stretch]) -> tuple[Any, Any]:
    return np.concatenate([each.points for each in stretches]), np.concatenate([each.tangents for each in stretches])


def _between(line: Stretch, distances: Floats) -> tuple[Points, Points]:
    inside = np.minimum(np.maximum(distances, line.distances[0]), line.distances[-1])
    after = np.minimum(np.searchsorted(line.distances, inside, side="right"), len(line.distances) - 1)
    start, first, last = line.points[after - 1], line.tangents[after - 1], line.tangents[after]
    step = np.maximum(line.distances[after] - line.distances[after - 1], 1e-12)
    share, chord = (inside - line.distances[after - 1]) / step, line.points[after] - start
    # On a sloping polyline the distance runs quicker than the plan does.
    reach = np.where(first == last, np.abs(chord) / np.abs(first), step)
    bulge = share * (1 - share) * ((1 - share) * (first * reach - chord) - share * (last * reach - chord))
    tangents = first + share * (last - first)
    return start + share * chord + bulge + (distances - inside) * tangents, tangents / np.abs(tangents)

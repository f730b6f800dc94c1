"""Profiles of lines and circular arcs as polygons. Any other, and one with gaps, raises `ValueError`.

A point is a complex number in metres, and a run is the points along a curve, with both its ends.
"""

from __future__ import annotations

from cmath import phase, rect
from collections.abc import Iterable
from math import acos, ceil, pi, tau
from typing import Any

import numpy as np

from ..common.units import Quantity
from ..ifc.file_units import FileUnits
from .polyhedra import ROUNDING
from .solids import Floats

Run = list[complex]

# As in IfcOpenShell's meshes, so that the facets of a thin bar are not taken for flat faces.
_WIDEST_FACET = 0.25
_MOST_FACETS = 2000


class Profiles:
    """Reads native entities. No facet lies further from its arc than the deflection."""

    def __init__(self, units: FileUnits, deflection: float) -> None:
        self._metres, self._radians = units.metres, float(units.effective(Quantity.ANGLE).factor)
        self._deflection = deflection

    def outlines(self, profile: Any) -> list[Floats]:
        """The corners of the outline, and of each hole."""
        runs = self._runs(profile)
        if profile.get_argument(0) != "AREA" or not all(abs(run[0] - run[-1]) < ROUNDING for run in runs):
            raise ValueError("The profile is no area")
        return [np.array(run[:-1], dtype=complex).view(float).reshape(-1, 2) for run in runs]

    def _runs(self, profile: Any) -> list[Run]:
        kind, argument = profile.is_a(), profile.get_argument
        if kind == "IfcArbitraryClosedProfileDef":
            return [self._curve(argument(2))]
        if kind == "IfcArbitraryProfileDefWithVoids":
            return [self._curve(curve) for curve in (argument(2), *argument(3))]
        if kind == "IfcCircleProfileDef":
            return [self._arc(*self._circle(argument(2), argument(3)), tau)]
        if kind == "IfcRectangleProfileDef":
            (center, turn), x, y = self._position(argument(2)), self._size(argument(3)), self._size(argument(4))
            return [
                [center + turn * complex(x * i, y * j) / 2 for i, j in ((1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1))]
            ]
        raise ValueError("The profile is of another kind")

    def _curve(self, curve: Any) -> Run:
        kind, argument = curve.is_a(), curve.get_argument
        if kind == "IfcPolyline":
            return [self._point(point.get_argument(0)) for point in argument(0)]
        if kind == "IfcIndexedPolyCurve":
            points = [self._point(point) for point in argument(0).get_argument(0)]
            return points if argument(1) is None else _joined(self._segment(each, points) for each in argument(1))
        if kind == "IfcCircle":
            return self._arc(*self._circle(argument(0), argument(1)), tau)
        if kind == "IfcTrimmedCurve":
            return self._trimmed(*map(argument, range(5)))
        if kind == "IfcCompositeCurve" and all(each.is_a() == "IfcCompositeCurveSegment" for each in argument(0)):
            return _joined(
                self._curve(each.get_argument(2))[:: 1 if each.get_argument(1) is True else -1] for each in argument(0)
            )
        raise ValueError("The curve is of another kind")

    def _segment(self, segment: Any, points: Run) -> Run:
        if min(rows := segment.get_argument(0)) < 1:
            raise ValueError("Rows count from 1")
        run = [points[row - 1] for row in rows]
        if segment.is_a() == "IfcLineIndex":
            return run
        start, middle, end = run
        ratio = (end - start) / (middle - start)
        center = start + (middle - start) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
        return self._arc(center, start - center, _sweep((end - center) / (start - center), ratio.imag > 0))

    def _trimmed(self, basis: Any, first: Any, second: Any, is_forward: bool, master: str) -> Run:
        if basis.is_a() != "IfcCircle":
            raise ValueError("Only circles are trimmed here")
        center, spoke = self._circle(basis.get_argument(0), basis.get_argument(1))
        trims = [{each.is_a(): each.get_argument(0) for each in trim} for trim in (first, second)]
        if master != "PARAMETER" and all("IfcCartesianPoint" in trim for trim in trims):
            start, end = (self._point(trim["IfcCartesianPoint"]) - center for trim in trims)
        else:
            # Where a file is wrong about its unit of angle, the arc does not meet its neighbors.
            start, end = (spoke * rect(1, trim["IfcParameterValue"] * self._radians) for trim in trims)
        if not all(abs(abs(each) - abs(spoke)) < ROUNDING for each in (start, end)):
            raise ValueError("An end is not on the circle")
        return self._arc(center, start, _sweep(end / start, is_forward is True))

    def _arc(self, center: complex, spoke: complex, sweep: float) -> Run:
        widest = min(2 * acos(max(1 - self._deflection / abs(spoke), 0)), _WIDEST_FACET)
        # Whole quarters, so that a circle keeps its width and its symmetry about both axes.
        count = ceil(abs(sweep) / (pi / 2) * ceil(pi / 2 / widest) - 1e-6)
        if not 0 < count <= _MOST_FACETS:
            raise ValueError("The arc is too short or too long")
        return [center + spoke * rect(1, sweep * step / count) for step in range(count + 1)]

    def _circle(self, position: Any, radius: float) -> tuple[complex, complex]:
        """The center, and the spoke from which angles count."""
        center, turn = self._position(position)
        return center, turn * self._size(radius)

    def _position(self, axes: Any) -> tuple[complex, complex]:
        """The origin, and the x axis as a unit."""
        if axes is None:
            return 0j, 1 + 0j
        x, y = (1, 0) if (direction := axes.get_argument(1)) is None else direction.get_argument(0)
        return self._point(axes.get_argument(0).get_argument(0)), complex(x, y) / abs(complex(x, y))

    def _point(self, coordinates: tuple[float, ...]) -> complex:
        x, y = coordinates
        return complex(x, y) * self._metres

    def _size(self, length: float) -> float:
        if not length > 0:
            raise ValueError("A size is not positive")
        return length * self._metres


def _sweep(turn: complex, is_counterclockwise: bool) -> float:
    return phase(turn) % tau if is_counterclockwise else -(-phase(turn) % tau)


def _joined(runs: Iterable[Run]) -> Run:
    whole, *others = runs
    for run in others:
        if not abs(run[0] - whole[-1]) < ROUNDING:
            raise ValueError("The curve has a gap")
        whole += run[1:]
    return whole

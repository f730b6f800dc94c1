"""The curves of lines and circular arcs that bound profiles, as polygons. Any other raises `ValueError`.

A point is a complex number in the file's unit, and a run is the points along a curve, with both its ends.
"""

from __future__ import annotations

from cmath import phase, rect
from collections.abc import Iterable
from math import ceil, tau
from typing import Any

from ..common.units import Quantity
from ..ifc.file_units import FileUnits

Run = list[complex]

_FACET = tau / 96
"""So narrow that a circle loses less than a thousandth of its area."""
_GAP = 0.002
"""In metres. Where a file is wrong about its unit of angle, an arc misses its neighbors by more."""


class Outlines:
    """Reads native entities."""

    def __init__(self, units: FileUnits) -> None:
        self._radians, self._gap = float(units.effective(Quantity.ANGLE).factor), _GAP / units.metres

    def along(self, curve: Any) -> Run:
        kind, argument = curve.is_a(), curve.get_argument
        if kind == "IfcPolyline":
            return [complex(*point.get_argument(0)[:2]) for point in argument(0)]
        if kind == "IfcIndexedPolyCurve":
            points = [complex(*point[:2]) for point in argument(0).get_argument(0)]
            return points if argument(1) is None else self._joined(self._segment(each, points) for each in argument(1))
        if kind == "IfcCircle":
            return self._arc(*self._circle(argument(0), argument(1)), tau)
        if kind == "IfcTrimmedCurve":
            return self._trimmed(*map(argument, range(5)))
        if kind == "IfcCompositeCurve" and all(each.is_a() == "IfcCompositeCurveSegment" for each in argument(0)):
            return self._joined(
                self.along(each.get_argument(2))[:: 1 if each.get_argument(1) is True else -1] for each in argument(0)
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
            start, end = (complex(*trim["IfcCartesianPoint"][:2]) - center for trim in trims)
        else:
            start, end = (spoke * rect(1, trim["IfcParameterValue"] * self._radians) for trim in trims)
        if not all(abs(abs(each) - abs(spoke)) < self._gap for each in (start, end)):
            raise ValueError("An end is not on the circle")
        return self._arc(center, start, _sweep(end / start, is_forward is True))

    def _arc(self, center: complex, spoke: complex, sweep: float) -> Run:
        count = ceil(abs(sweep) / _FACET)
        return [center + spoke * rect(1, sweep * step / count) for step in range(count + 1)]

    def _circle(self, position: Any, radius: float) -> tuple[complex, complex]:
        """The center, and the spoke from which angles count."""
        center, turn = position_of(position)
        return center, turn * radius

    def _joined(self, runs: Iterable[Run]) -> Run:
        whole, *others = runs
        for run in others:
            if not abs(run[0] - whole[-1]) < self._gap:
                raise ValueError("The curve has a gap")
            whole += run[1:]
        return whole


def position_of(axes: Any) -> tuple[complex, complex]:
    """The origin of an `IfcAxis2Placement2D`, and its x axis as a unit."""
    if axes is None:
        return 0j, 1 + 0j
    x = 1 + 0j if (direction := axes.get_argument(1)) is None else complex(*direction.get_argument(0))
    return complex(*axes.get_argument(0).get_argument(0)), x / abs(x)


def _sweep(turn: complex, is_counterclockwise: bool) -> float:
    return phase(turn) % tau if is_counterclockwise else -(-phase(turn) % tau)

"""Where two axes of a grid cross. IfcOpenShell's kernel does not place elements on a grid."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..ifc.entities import Entity
from .solids import Floats


class Grids:
    """Works in a grid's own coordinates, and the file's unit. A fault raises one of `FAULTS`."""

    def __init__(self, points_along: Callable[[Entity], Floats]) -> None:
        self._points_along = points_along
        self._axes: dict[int, Floats] = {}

    def axes_at(self, placement: Entity) -> tuple[Floats, Floats]:
        """The origin of an `IfcGridPlacement`, and the direction of its x axis."""
        origin, along = self._crossing(placement.PlacementLocation)
        if (towards := placement.PlacementRefDirection) is not None:
            along = towards.DirectionRatios if towards.is_a("IfcDirection") else self._crossing(towards)[0] - origin
        return origin, np.array([along[0], along[1], 0.0])

    def _crossing(self, intersection: Entity) -> tuple[Floats, Floats]:
        """The point, and the first axis's direction there. Axes that end short of each other are drawn on."""
        first, second = intersection.IntersectingAxes
        offsets = (*(intersection.OffsetDistances or ()), 0.0, 0.0, 0.0)
        (a, u), (b, v) = self._segments(first, offsets[0]), self._segments(second, offsets[1])
        between = b[None] - a[:, None]
        with np.errstate(all="ignore"):
            turn = (u.conj()[:, None] * v[None]).imag
            s, t = (between.conj() * v[None]).imag / turn, (between.conj() * u[:, None]).imag / turn
            beyond = _beyond(s) * abs(u)[:, None] + _beyond(t) * abs(v)[None]
        row, column = np.unravel_index(np.nanargmin(np.where(np.isfinite(beyond), beyond, np.nan)), beyond.shape)
        point = a[row] + s[row, column] * u[row]
        return np.array([point.real, point.imag, offsets[2]]), np.array([u[row].real, u[row].imag])

    def _segments(self, axis: Entity, offset: float) -> tuple[Floats, Floats]:
        """Their starts and spans as complex numbers. A positive offset lies to the left."""
        if axis.id() not in self._axes:
            points = self._points(axis.AxisCurve)
            self._axes[axis.id()] = (points[:, 0] + 1j * points[:, 1])[:: -1 if axis.SameSense is False else 1]
        points = self._axes[axis.id()]
        spans = np.diff(points)
        starts, spans = points[:-1][spans != 0], spans[spans != 0]
        return starts + 1j * offset * spans / abs(spans), spans

    def _points(self, curve: Entity) -> Floats:
        if curve.is_a("IfcPolyline"):
            return np.array([point.Coordinates[:2] for point in curve.Points], dtype=float)
        if curve.is_a("IfcLine"):
            start = np.array(curve.Pnt.Coordinates[:2], dtype=float)
            return np.array([start, start + curve.Dir.Orientation.DirectionRatios[:2]])
        return self._points_along(curve)


def grid_of(placement: Entity) -> Entity | None:
    axis = placement.PlacementLocation.IntersectingAxes[0]
    return next(iter((*axis.PartOfU, *axis.PartOfV, *axis.PartOfW)), None)


def _beyond(shares: Floats) -> Floats:
    return np.maximum(np.maximum(-shares, shares - 1), 0)

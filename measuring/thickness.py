"""What plumb lines say about a thickness, and which of two true readings the designer meant."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..common.messages import say
from ..geometry.solids import Floats, Indices
from .measures import Measure, varying
from .plumb_lines import Faces, PlumbLines
from .road_layers import THINNEST, Layer

NO_LAYER = Measure(reason=say("Its shape is no solid layer"))
_INCH = 0.0254
_GRIDS = (0.01, _INCH, 0.005, _INCH / 4, 0.001)
"""What designers' sizes are multiples of, the likeliest first."""
_EXACT = 2e-6
_FLAT, _SCATTER = 0.0001, 0.0007
_STEEP = 0.985
_FARTHEST_BELOW = 2.0


def overall_thickness(faces: Faces, volume: float, area: float, count: int = 400) -> Measure:
    found = faces.sound(faces.scattered(count))
    depth = np.nanmean(found.depth)
    # With less volume there is air between top and underside, as in a ramp that passes over itself.
    if depth < THINNEST or volume < 0.7 * area * depth:
        return NO_LAYER
    if even := constant(found, 0.97):
        return even
    extremes = faces.sound(np.concatenate([faces.scattered(count), faces.near_corners(8 * count)]))
    if np.isfinite(found.plumb).mean() < 0.25:
        return varying(float(np.nanmin(extremes.depth)), float(np.nanmax(extremes.depth)))
    return varying(float(np.nanmin(extremes.square)), float(np.nanmax(extremes.plumb)))


def constant(found: PlumbLines, share: float) -> Measure | None:
    """The thickness that at least that share of the plumb lines has."""
    valid = np.isfinite(found.plumb)
    if valid.mean() < 0.25:
        return None
    pair = found.square[valid], found.plumb[valid]
    square, plumb = map(_typical, pair)
    even = [m for m, values in zip((square, plumb), pair, strict=True) if is_near(values, m).mean() >= share]
    return Measure(drawn_thickness(even[0], even[-1]), ((square, square), (plumb, plumb))) if even else None


def down_to_next(surface: Layer, others: Sequence[Layer]) -> tuple[Measure, float | None]:
    """A bare surface's thickness down to whatever lies next beneath it, and the mean where that is so all over."""
    if not others or not len(surface.faces.corners):
        return NO_LAYER, None
    points = surface.faces.scattered(200)
    gaps = surface.faces.sound(points).top - np.array([other.faces.sound(points).top for other in others])
    depths = np.where(gaps > THINNEST, gaps, np.inf).min(axis=0)
    if len(known := depths[depths < _FARTHEST_BELOW]) < 0.5 * len(points):
        return NO_LAYER, None
    measure = constant(PlumbLines(known, known, known, known), 0.9) or varying(known.min(), known.max())
    return measure, float(known.mean()) if len(known) >= 0.97 * len(points) else None


def drawn_thickness(square: float, plumb: float) -> float:
    """Roads are designed by plumb thickness, and a slab that is tilted steeply by its own."""
    return drawn(square, plumb) if square < _STEEP * plumb else drawn(plumb, square)


def drawn(usual: float, other: float) -> float:
    """Of two true readings, the usual one, unless the other is the rounder number in millimetres or inches."""
    return other if _roundness(other) < _roundness(usual) else usual


def tidy(size: float, step: float) -> float:
    """Without the noise of the mesh: to that step, or to the sixteenth of an inch that it was designed as."""
    inches, metric = round(size / _INCH * 16) / 16 * _INCH, round(size / step) * step
    is_in_inches = abs(size - inches) < min(step / 20, abs(size - metric))
    return round(inches if is_in_inches else metric, 9) + 0.0


def is_near(values: Floats, typical: Floats | float) -> Indices:
    return np.abs(values - typical) <= np.maximum(0.001, 0.005 * typical)


def _typical(values: Floats) -> float:
    """The median, or a round number that the scatter of a twisted mesh hides."""
    ordered = np.sort(values)
    median = float(ordered[len(ordered) // 2])
    scatter = min(float(ordered[-1 - len(ordered) // 10] - ordered[len(ordered) // 10]), _SCATTER)
    nearest = (round(median / grid) * grid for grid in _GRIDS[:-1])
    return next((size for size in nearest if abs(size - median) < scatter > _FLAT), median)


def _roundness(size: float) -> int:
    return next((n for n, grid in enumerate(_GRIDS) if abs(math.remainder(size, grid)) < _EXACT), len(_GRIDS))

"""A layer's sizes for a take-off: those that `layers` would write, from few plumb lines, and in plan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .kerbs import kerb_height
from .layers import BAND, OBLONG, even_width
from .measures import Measure, varying
from .road_layers import Layer, faces_of
from .strips import Strip, possible_strips, without_joints
from .thickness import NO_LAYER, constant, overall_thickness

_FEW, _MANY = (np.linspace(0.001, 0.999, count) for count in (9, 41))
_LARGE = 200


class Sizes(NamedTuple):
    thickness: Measure = NO_LAYER
    width: Measure = Measure()
    length: float | None = None


def strip_of(outline: Any, direction: complex | None, width: float | None = None) -> tuple[Strip | None, bool]:
    """The likeliest, and whether it surely runs that way: by the road's direction, a stated width or its own shape."""
    strips = possible_strips(outline) or possible_strips(without_joints(outline))
    if len(strips) > 1:
        along = [strip for strip in strips if direction and strip.runs_along(direction)]
        stated = (
            s for s, other in zip(strips, strips[::-1], strict=True) if abs(other.left.length - (width or 0)) < 0.02
        )
        strips = along[:1] or list(stated)[:1] or strips
    area = outline.area
    strips = [strip for strip in strips if strip.fills(area)]
    is_clear = len(strips) < 2 or not 1.001 < strips[0].length / strips[1].length < OBLONG
    return strips[0] if strips else None, is_clear


def sizes_of(layers: Sequence[Layer], area: float, strip: Strip | None, is_clear: bool, is_kerb: bool) -> Sizes:
    faces, volume = faces_of(layers), sum(layer.volume or 0 for layer in layers)
    if not (len(faces.corners) and area):
        return Sizes()
    if is_kerb:
        thickness = kerb_height(faces, strip)
    else:
        stations = _FEW if len(faces.corners) < _LARGE * len(layers) else _MANY
        even = constant(faces.sound(strip.across(stations, BAND)), 1.0) if strip and volume else None
        is_solid = even is not None and volume > 0.7 * area * even.spans[-1][0]
        thickness = even if even and is_solid else overall_thickness(faces, volume, area, 100)
    if strip is None or not is_clear:
        return Sizes(thickness)
    return Sizes(
        thickness, Measure(even_width(strip)) if strip.is_parallel else varying(*strip.width_range()), strip.length
    )

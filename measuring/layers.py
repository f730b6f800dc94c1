"""The thickness, width and length of a course, or of a pavement with all its courses."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..common.messages import say
from ..geometry.solids import Floats
from ..geometry.surface import norm
from .measures import LENGTH, THICKNESS, THICKNESS_END, WIDTH, Measure, varying
from .plumb_lines import Faces, PlumbLines
from .road_layers import Layer, faces_of
from .strips import Strip, covered_by, strips_of, without_joints
from .thickness import NO_LAYER, constant, drawn, drawn_thickness, is_near, overall_thickness

Reading = dict[str, Measure]

_STATIONS = np.linspace(0.001, 0.999, 41)
BAND = np.array([0.3, 0.4, 0.5, 0.6, 0.7])
_ACROSS = (np.arange(400) + 0.5) / 400
OBLONG = 1.5


class Start(NamedTuple):
    """In plan, in the model's coordinates and in metres."""

    origin: Floats | None
    """Of the placement."""
    direction: complex | None
    """In which the road runs, where the layer follows an alignment or a directrix."""


def measure_layer(layers: Sequence[Layer], start: Start, has_transition: bool) -> list[Reading]:
    """Every way to read the shape, the likeliest first: the standard leaves it open which way the length runs.

    Only a pavement `has_transition`, and so an end thickness.
    """
    stack = faces_of(layers)
    names = (THICKNESS, THICKNESS_END) if has_transition else (THICKNESS,)
    if not len(stack.corners):
        return [dict.fromkeys((*names, WIDTH, LENGTH), NO_LAYER)]
    outline = without_joints(covered_by(stack.footprints()))
    overall = overall_thickness(stack, sum(layer.volume or 0 for layer in layers), outline.area)
    readings: list[Reading] = []
    strips, doubt = _oriented(strips_of(outline), start)
    for strip in strips:
        band = stack.sound(strip.across(_STATIONS, BAND))
        thickness = (constant(band, 1.0) if overall.spans else None) or overall
        sizes = {WIDTH: _width(stack, layers, strip), LENGTH: _length(strip, band)}
        sizes = {name: replace(measure, reason=measure.reason or doubt) for name, measure in sizes.items()}
        if has_transition and thickness.varies and (ends := _ends(band)):
            readings += [reading | sizes for reading in _transitions(strip, ends, start.origin)]
        else:
            readings.append(dict.fromkeys(names, thickness) | sizes)
    no_strip = Measure(reason=say("Its outline is no strip with two sides and two ends"))
    return readings or [dict.fromkeys(names, overall) | dict.fromkeys((WIDTH, LENGTH), no_strip)]


def _oriented(strips: list[Strip], start: Start) -> tuple[list[Strip], str]:
    """The likeliest first, and the doubt about that: a short stretch of a wide road is longest across."""
    if len(strips) < 2:
        return strips, ""
    if start.direction and (along := [strip for strip in strips if strip.runs_along(start.direction)]):
        return along[:1], ""
    is_clear = not 1.001 < strips[0].length / strips[1].length < OBLONG
    return strips, "" if is_clear else say("Its shape does not show which way its length runs")


def _ends(band: PlumbLines) -> tuple[Measure, Measure] | None:
    """The thickness at both ends, where it is even across, and only grows or only shrinks along the strip."""
    valid = np.asarray(np.isfinite(band.plumb).any(axis=1))
    if not valid[[0, 1, -2, -1]].all():
        return None
    plumb, square = (np.nanmedian(values[valid], axis=1) for values in (band.plumb, band.square))
    is_even = (is_near(band.plumb[valid], plumb[:, None]) | np.isnan(band.plumb[valid])).all()
    if not is_even or not is_near(np.abs(np.diff(plumb)).sum(), abs(plumb[-1] - plumb[0])):
        return None
    # The first and last plumb lines lie just inside the ends.
    beyond = _STATIONS[0] / (_STATIONS[1] - _STATIONS[0])
    ends = []
    for last, inner in ((0, 1), (-1, -2)):
        low, high = (max(0.0, float(v[last] + beyond * (v[last] - v[inner]))) for v in (square, plumb))
        ends.append(Measure(drawn_thickness(low, high), ((low, low), (high, high))))
    return ends[0], ends[1]


def _transitions(strip: Strip, ends: tuple[Measure, Measure], origin: Floats | None) -> list[Reading]:
    """A transition begins at the placement. Where that lies at neither end, it may begin at either."""
    both = [{THICKNESS: ends[0], THICKNESS_END: ends[1]}, {THICKNESS: ends[1], THICKNESS_END: ends[0]}]
    if origin is not None:
        centres = strip.centre(np.array([0, 0.01, 1, 0.99])).reshape(2, 2, 2)
        for reading, (end, inner) in zip(both, centres, strict=True):
            along = abs((origin - end) @ (inner - end)) / norm(inner - end)
            if along < 0.1 * strip.length and norm(origin - end) < 0.1 * strip.length + 2 * strip.widths.max():
                return [reading]
    reason = say("Its placement does not show at which end the transition begins")
    return [{name: replace(measure, reason=reason) for name, measure in reading.items()} for reading in both]


def _width(stack: Faces, layers: Sequence[Layer], strip: Strip) -> Measure:
    """Overall. Roads are often named by the width of their top, without side slopes and ledges: that is true too."""
    line = strip.across(np.array([0.4937]), _ACROSS)[0]
    found = stack.sound(line)
    shares = [np.isfinite(found.plumb).mean(), is_near(found.plumb, found.plumb[len(line) // 2]).mean()]
    if len(layers) > 1:
        shares += [np.isfinite(layer.faces.sound(line).plumb).mean() for layer in layers]
    # A wedge has its middle thickness along a narrow band only, and a single lane is not the road.
    top = min((share - 1 / len(line) for share in shares if 0.52 < share < 1), default=1.0)
    if not strip.is_parallel:
        low, high = strip.width_range()
        return replace(varying(low, high), spans=((low, high), (low * top, high)))
    width = even_width(strip)
    sloping = width * _stretch(line, np.where(np.isfinite(found.plumb), found.top, np.nan))
    return Measure(drawn(width, sloping), ((width * top, sloping),))


def even_width(strip: Strip) -> float:
    """Between its corners, a faceted bend is a little narrower than it was drawn."""
    return drawn(float(np.sort(strip.widths)[len(strip.widths) // 2]), strip.extremes[1])


def _length(strip: Strip, band: PlumbLines) -> Measure:
    """In plan, as stations are counted. The length along either edge, or up the gradient, is true too."""
    middle = len(BAND) // 2
    stretch = _stretch(strip.centre(_STATIONS), np.where(np.isfinite(band.plumb), band.top, np.nan)[:, middle])
    lengths = strip.length, strip.left.length, strip.right.length
    return Measure(drawn(strip.length, strip.length * stretch), ((min(lengths), max(lengths) * stretch),))


def _stretch(points: Floats, levels: Floats) -> float:
    """How much longer a line is on the surface than in plan. Steps do not count."""
    gradients = np.abs(np.diff(levels)) / norm(np.diff(points, axis=0))
    gradients = gradients[np.isfinite(gradients)]
    return math.hypot(1, np.median(gradients)) if len(gradients) else 1.0

"""A kerb's height, and how far it stands above the road."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..common.messages import say
from ..geometry.solids import Floats
from .measures import Measure, varying
from .plumb_lines import Faces
from .road_layers import THINNEST, Layer, faces_of
from .strips import Strip
from .thickness import NO_LAYER, is_near

BESIDE = 0.03
_STATIONS = np.linspace(0.03, 0.97, 9)
_ACROSS = np.concatenate([[0.001], np.linspace(0.02, 0.98, 25), [0.999]])
_FLUSH = 0.015


def kerb_height(faces: Faces, strip: Strip | None) -> Measure:
    """Where the section is deepest. A few dropped stones do not change it."""
    points = faces.scattered(100)[None] if strip is None else strip.across(_STATIONS, _ACROSS)
    heights = np.nan_to_num(faces.sound(points).depth).max(axis=1)
    return _usual(heights[heights > THINNEST]) or NO_LAYER


def kerb_upstand(faces: Faces, strip: Strip | None, courses: Sequence[Layer]) -> Measure:
    """Above the course on the side where that is lower than the kerb's top, and nearest to it."""
    unknown = Measure(reason=say("No course lies beside it"))
    if strip is None or not courses:
        return unknown
    own = faces.sound(strip.across(_STATIONS, _ACROSS))
    top, foot = np.fmax.reduce(own.top, axis=1), np.fmin.reduce(own.top - own.depth, axis=1)
    out = np.array([0.4, 0.8]) * BESIDE / strip.widths.mean()
    found = []
    for shares in (-out, 1 + out):
        near, far = faces_of(courses).sound(strip.across(_STATIONS, shares)).top.T
        level = 2 * near - far
        upstands = (top - level)[(level > foot) & (top - level > _FLUSH)]
        if 2 * len(upstands) > len(_STATIONS) and (measure := _usual(upstands)):
            found.append(measure)
    return min(found, key=lambda measure: measure.spans[0][0], default=unknown)


def _usual(sizes: Floats) -> Measure | None:
    if not len(sizes):
        return None
    usual = float(np.median(sizes))
    if is_near(sizes, usual).mean() < 0.6:
        return varying(float(sizes.min()), float(sizes.max()))
    return Measure(usual, ((usual, usual),))

"""Which courses lie on each other, and which side by side, as plumb lines find them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ..ifc.entities import Entity
from ..measuring.road_layers import Layer
from ..measuring.road_shapes import shapes_of
from ..project.project import Project
from .elements import status_of

_LINES = 32
_APART = 1.0
"""More air than this between two courses makes the upper one a bridge."""


class Stack(NamedTuple):
    ids: tuple[int, ...]
    """From the top down."""
    area: float
    """About how much of the plan has just these courses."""


def stacks_of(project: Project, courses: Sequence[Entity]) -> list[Stack]:
    """The largest first. Where a new course takes the room of one that is demolished, the new one counts."""
    shapes = shapes_of(project)
    ordered = sorted(courses, key=lambda course: status_of(project, course) == "DEMOLISH")
    if (key := ("stacks", *(course.id() for course in ordered))) not in shapes.memo:
        layers = {number: layer for number, layer in shapes.layers(ordered).items() if len(layer.faces.corners)}
        shapes.memo[key] = _stacks(layers) if layers else []
    return shapes.memo[key]


def main_stacks(stacks: Sequence[Stack]) -> list[Stack]:
    """Those that a pavement's thickness may be meant for: the wide ones, and the ones with the most courses."""
    most = max((len(stack.ids) for stack in stacks), default=0)
    deep = [stack for stack in stacks if len(stack.ids) == most]
    return list(dict.fromkeys([*deep[:1], *(s for s in stacks if s.area >= stacks[0].area / 2), *deep]))


def lying_on(stacks: Sequence[Stack]) -> dict[int, list[int]]:
    """For each course, those directly beneath it."""
    found: dict[int, dict[int, None]] = {}
    for stack in stacks:
        for upper, lower in pairwise(stack.ids):
            found.setdefault(upper, {})[lower] = None
    return {upper: list(lower) for upper, lower in found.items()}


def _stacks(layers: dict[int, Layer]) -> list[Stack]:
    ids, shapes = list(layers), list(layers.values())
    points = np.concatenate([layer.faces.scattered(_LINES) for layer in shapes])
    owners, rows = shapely.STRtree(shapely.points(points)).query([layer.outline for layer in shapes], "intersects")
    hits: list[list[tuple[float, float, int]]] = [[] for _ in points]
    is_flank = np.zeros(len(points), bool)
    for number, own in enumerate(np.split(rows, np.searchsorted(owners, np.arange(1, len(shapes))))):
        found = shapes[number].faces.sound(points[own])
        is_hit = np.isfinite(found.depth)
        # A side slope runs under its neighbour without carrying it. A wedge is all slope.
        if np.isfinite(found.plumb).mean() > 0.25 if len(own) else False:
            is_flank[own[is_hit & np.isnan(found.plumb)]] = True
        for row, top, depth in zip(*(each[is_hit].tolist() for each in (own, found.top, found.depth)), strict=True):
            hits[row].append((top, top - depth, number))
    areas: Counter[tuple[int, ...]] = Counter()
    for row in np.flatnonzero(~is_flank).tolist():
        for run in _runs(hits[row]):
            areas[tuple(ids[n] for n in run)] += shapes[row // _LINES].outline.area / _LINES / len(hits[row])
    return [Stack(*each) for each in areas.most_common()]


def _runs(hits: list[tuple[float, float, int]]) -> list[list[int]]:
    """Of courses that share their room, the first counts."""
    kept: list[tuple[float, float, int]] = []
    for top, foot, number in hits:
        if not any(min(top, t) - max(foot, f) > min(top - foot, t - f) / 2 - 1e-6 for t, f, _ in kept):
            kept.append((top, foot, number))
    runs: list[list[int]] = []
    above = np.inf
    for top, foot, number in sorted(kept, reverse=True):
        runs += [[]] if above - top > _APART else []
        runs[-1].append(number)
        above = foot
    return runs

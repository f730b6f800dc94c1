"""Pairing points with their clear nearest neighbours, in time that grows only with their number."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from itertools import product
from typing import TypeVar

from .bodies import Point

T = TypeVar("T")
Spot = tuple[Hashable, Point]
"""Only points with the same key can pair."""

SAME_PLACE = 0.002
_MARGIN = 3
# In a crowd no neighbour is clearly the nearest, or a smaller reach has found it already.
_CROWD = 64


def nearest_pairs(first: Mapping[T, Spot], second: Mapping[T, Spot], reach: float) -> list[tuple[T, T]]:
    """The pairs within reach of each other for which every other point is several times as far off."""
    forth = dict(_clear_nearest(first, second, reach))
    back = dict(_clear_nearest({found: second[found] for found in forth.values()}, first, reach))
    return [(one, other) for one, other in forth.items() if back.get(other) == one]


def _clear_nearest(asking: Mapping[T, Spot], among: Mapping[T, Spot], reach: float) -> Iterator[tuple[T, T]]:
    sight = _MARGIN * reach + SAME_PLACE
    side = 2 * sight
    cells: dict[Hashable, list[tuple[Point, T]]] = defaultdict(list)
    for each, (key, at) in among.items():
        cells[key, ((at[0] / side) // 1, (at[1] / side) // 1, (at[2] / side) // 1)].append((at, each))
    for each, (key, at) in asking.items():
        around = product(*map(_cells_in_sight, (value / side for value in at)))
        lots = [cells[key, cell] for cell in around if (key, cell) in cells]
        if not lots or sum(map(len, lots)) > _CROWD:
            continue
        ranked = sorted(((math.dist(at, there), other) for lot in lots for there, other in lot), key=lambda r: r[0])
        distance, nearest = ranked[0]
        if distance <= reach and (len(ranked) == 1 or ranked[1][0] > _MARGIN * distance + SAME_PLACE):
            yield each, nearest


def _cells_in_sight(position: float) -> tuple[float, float]:
    """Along one axis, counted in cells: the point's own, and the one on its nearer side."""
    own = position // 1
    return own, own - 1 if position - own < 0.5 else own + 1

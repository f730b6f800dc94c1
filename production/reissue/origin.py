"""How far a whole model has moved from one issue to the next, as it does when the supplier changes its origin."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from ...geometry.solids import Floats
from .bodies import Point
from .neighbours import SAME_PLACE, Spot, nearest_pairs

T = TypeVar("T")

UNMOVED: Point = (0.0, 0.0, 0.0)


def common_shift(first: Mapping[T, Spot], second: Mapping[T, Spot], sure: Sequence[Floats]) -> Point:
    """`sure` are the shifts of pieces that are known by their GlobalIds or marks. The spots are the others."""
    guesses = [np.median(sure, axis=0)] if len(sure) else _guesses(first, second)
    if not (guesses := [guess for guess in guesses if np.abs(guess).max() > SAME_PLACE]):
        return UNMOVED
    shifts = list(dict.fromkeys(_point(guess.round(6)) for guess in guesses))
    if len(sure) and (np.abs(np.array(sure) - guesses[0]).max(axis=1) <= SAME_PLACE).sum() >= max(3, 0.8 * len(sure)):
        return shifts[0]
    in_place = len(nearest_pairs(first, second, SAME_PLACE))
    # On a regular grid some shift always pairs most pieces. So it must pair all, or far more than staying put does.
    needed = max(2 * in_place, 2) + 1
    if in_place < len(first) == len(second) > 1:
        needed = min(needed, len(first))
    if needed > min(len(first), len(second)):
        return UNMOVED
    count, shift = max((len(nearest_pairs(shifted(first, each), second, SAME_PLACE)), each) for each in shifts)
    return shift if count >= needed else UNMOVED


def shifted(spots: Mapping[T, Spot], shift: Point) -> dict[T, Spot]:
    x, y, z = shift
    return {each: (key, (at[0] + x, at[1] + y, at[2] + z)) for each, (key, at) in spots.items()}


def _guesses(first: Mapping[T, Spot], second: Mapping[T, Spot]) -> list[Floats]:
    """By the kinds of which both issues have as many, and by the corners of the whole."""
    kinds: dict[Hashable, tuple[list[Point], list[Point]]] = defaultdict(lambda: ([], []))
    for position, side in enumerate((first, second)):
        for key, at in side.values():
            kinds[key][position].append(at)
    if not (shared := [both for both in kinds.values() if all(both)]):
        return []
    means = [np.mean(new, axis=0) - np.mean(old, axis=0) for old, new in shared if len(old) == len(new)]
    old, new = (np.array([at for both in shared for at in both[position]]) for position in (0, 1))
    corners = [new.min(axis=0) - old.min(axis=0), new.max(axis=0) - old.max(axis=0)]
    return [np.median(means, axis=0), *corners] if means else corners


def _point(vector: Floats) -> Point:
    x, y, z = vector.tolist()
    return x, y, z

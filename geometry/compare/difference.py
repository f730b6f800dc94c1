"""Puts into words how two shapes differ. Whether they differ is for `congruence` alone to say."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...common.messages import say
from ..placements import seen_from
from ..solids import Floats
from ..surface import norm
from .concrete_difference import concrete_difference
from .congruence import all_motions, find_motion, gaps_between
from .frames import moved
from .shape import Part, Shape

CONCRETE, OTHER, INSERT, REINFORCEMENT = range(4)
"""The kinds of parts that a description knows, in the order in which it looks at them."""


class _Stray(NamedTuple):
    """A part of the first shape that lies on none of the second, and the likeliest one that it stands for."""

    kind: int
    distance: float
    own: int
    other: int


def difference(a: Sequence[Part], b: Sequence[Part], tolerance: float, show: Callable[[float], str]) -> str | None:
    """The first real difference, or None. Both have concrete. `show` writes a length that is given in metres."""
    whole_a, whole_b = Shape(a), Shape(b)
    counts_a, counts_b = (Counter(part.kind for part in parts) for parts in (a, b))
    if counts_a == counts_b:
        if find_motion(whole_a, whole_b, tolerance) is not None:
            return None
        if find_motion(whole_a, whole_b, tolerance, mirrored=True) is not None:
            return say("mirrored")
    if counts_a[CONCRETE] != counts_b[CONCRETE]:
        return _counted(CONCRETE, counts_a[CONCRETE], counts_b[CONCRETE])
    body_a, body_b = (Shape([part for part in parts if part.kind == CONCRETE]) for parts in (a, b))
    fits = all_motions(body_a, body_b, tolerance)
    if not fits:
        if find_motion(body_a, body_b, tolerance, mirrored=True) is not None:
            return say("the concrete is mirrored, and the other parts differ")
        return concrete_difference(body_a, body_b, tolerance, show)
    for kind in (OTHER, INSERT, REINFORCEMENT):
        if counts_a[kind] != counts_b[kind]:
            return _counted(kind, counts_a[kind], counts_b[kind])
    # A symmetric body fits in several ways. The one that leaves the least to explain is meant.
    into_a, out_of_b = seen_from(body_a.placement, whole_a.placement), seen_from(whole_b.placement, body_b.placement)
    choices = [_strays(whole_a, whole_b, out_of_b @ fit @ into_a, tolerance) for fit in fits]
    strays = min(choices, key=lambda found: (len(found), sum(stray.distance for stray in found)))
    if not strays:
        return say("the parts differ by little more than the tolerance")
    first = min(strays, key=lambda stray: (stray.kind, -stray.distance))
    if find_motion(Shape([a[first.own]]), Shape([b[first.other]]), tolerance) is None:
        return _reshaped(first.kind)
    return _moved(first.kind, show(first.distance)) if first.distance > tolerance else _turned(first.kind)


def _strays(a: Shape, b: Shape, motion: Floats, tolerance: float) -> list[_Stray]:
    gaps_a, gaps_b = gaps_between(a, b, motion, tolerance)
    loose_a, loose_b = set(a.sample_parts[np.isinf(gaps_a)].tolist()), set(b.sample_parts[np.isinf(gaps_b)].tolist())
    (centers_a, areas_a), (centers_b, areas_b) = a.part_measures, b.part_measures
    distances = norm(moved(motion, centers_a)[:, None] - centers_b)
    distances[np.not_equal.outer([part.kind for part in a.parts], [part.kind for part in b.parts])] = np.inf
    # A part that lies wholly on a larger one misses nothing itself: only the larger one shows it.
    loose_a, loose_b = (
        loose_a | {int(distances[:, other].argmin()) for other in loose_b if len(loose_a) < len(loose_b)},
        loose_b | {int(distances[own].argmin()) for own in loose_a if len(loose_b) < len(loose_a)},
    )
    pairs = sorted(
        (abs(areas_a[own] / areas_b[other] - 1) > 0.02, distances[own, other], own, other)
        for own in loose_a
        for other in loose_b
        if np.isfinite(distances[own, other])
    )
    strays = []
    for _, distance, own, other in pairs:
        if own in loose_a and other in loose_b:
            loose_a.remove(own)
            loose_b.remove(other)
            strays.append(_Stray(a.parts[own].kind, float(distance), own, other))
    return strays


def _counted(kind: int, first: int, second: int) -> str:
    return {
        CONCRETE: say("concrete parts: {first} against {second}", first=first, second=second),
        INSERT: say("inserts: {first} against {second}", first=first, second=second),
        REINFORCEMENT: say("reinforcement parts: {first} against {second}", first=first, second=second),
    }.get(kind) or say("other parts: {first} against {second}", first=first, second=second)


def _moved(kind: int, distance: str) -> str:
    return {
        INSERT: say("insert moved {distance}", distance=distance),
        REINFORCEMENT: say("reinforcement moved {distance}", distance=distance),
    }.get(kind) or say("part moved {distance}", distance=distance)


def _turned(kind: int) -> str:
    return {INSERT: say("insert turned"), REINFORCEMENT: say("reinforcement turned")}.get(kind) or say("part turned")


def _reshaped(kind: int) -> str:
    return {
        INSERT: say("insert of another shape"),
        REINFORCEMENT: say("reinforcement of another shape"),
    }.get(kind) or say("part of another shape")

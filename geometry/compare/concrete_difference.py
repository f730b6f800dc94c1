"""Puts into words how two concrete bodies differ that are known not to match."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...common.messages import say
from ..solids import Floats, Indices
from ..surface import Points, cross, dot, norm
from .congruence import gaps_after
from .frames import inverse, moved
from .shape import Shape

_MOST_FRAMES = 24
_MOST_SAMPLES = 400
_MOST_CORNERS = 1500
_NEIGHBORS = 8


def concrete_difference(a: Shape, b: Shape, tolerance: float, show: Callable[[float], str]) -> str:
    """The outer size if that differs, else the opening that does, else how far the surfaces lie apart."""
    flat = len(a.boxes[0]) and len(b.boxes[0])
    own, others = (a.boxes[0], b.boxes[0]) if flat else (a.principal[0], b.principal[0])
    others = others[np.linalg.det(others) * np.linalg.det(own[0]) > 0]
    own_sides, sides = np.ptp(moved(own[0], a.vertices), axis=0), np.ptp(moved(others, b.vertices), axis=1)
    misfits = np.abs(sides - own_sides).sum(axis=1)
    nearest = sides[misfits.argmin()]
    for rank, axis in enumerate(np.argsort(-own_sides)):
        if abs(own_sides[axis] - nearest[axis]) > 1.9 * tolerance:
            return _sized(rank, *against(show(own_sides[axis]), show(nearest[axis])))

    motions = inverse(others[misfits <= misfits.min() + 4 * tolerance][:_MOST_FRAMES]) @ own[0]
    motion, gap = _best_of(motions, a, b, tolerance)
    corners_a, corners_b = _corners(a), _corners(b)
    placed = moved(motion, corners_a)
    # The corners of a round hole lie so close together that, moved, some land within the tolerance of others.
    for near in (tolerance, tolerance / 100) if max(len(corners_a), len(corners_b)) <= _MOST_CORNERS else ():
        only_a, only_b = corners_a[_far(placed, corners_b, near)], corners_b[_far(corners_b, placed, near)]
        hollow = [_surround_a_void(only, shape) for only, shape in ((only_a, a), (only_b, b)) if len(only)]
        if (distance := _shift(moved(motion, only_a), only_b, near)) > tolerance:
            if all(hollow):
                return say("opening moved {distance}", distance=show(distance))
            return say("detail of the concrete moved {distance}", distance=show(distance))
        if hollow == [True] and near == tolerance:
            return say("an opening or recess in only one of them")
    return say("the concrete differs by up to {distance}", distance=show(gap))


def against(first: str, second: str) -> tuple[str, str]:
    """Two amounts for one sentence, which names a unit that they share only once."""
    number, _, unit = first.rpartition(" ")
    return (number if number and second.endswith(f" {unit}") else first), second


def _sized(rank: int, first: str, second: str) -> str:
    return (
        say("length {first} against {second}", first=first, second=second),
        say("width {first} against {second}", first=first, second=second),
        say("thickness {first} against {second}", first=first, second=second),
    )[rank]


def _best_of(motions: Floats, a: Shape, b: Shape, tolerance: float) -> tuple[Floats, float]:
    """The motion that leaves the surfaces closest on the whole, and the widest gap that it leaves."""
    some_a, some_b = (
        shape.samples.pick(slice(0, None, 1 + len(shape.samples.at) // _MOST_SAMPLES)) for shape in (a, b)
    )
    totals = [_gaps(motion, some_a, b, tolerance).sum() + _gaps(inverse(motion), some_b, a, tolerance).sum()
              for motion in motions]  # fmt: skip
    best = motions[np.argmin(totals)]
    return best, max(_gaps(best, a.samples, b, tolerance).max(), _gaps(inverse(best), b.samples, a, tolerance).max())


def _gaps(motion: Floats, points: Points, target: Shape, reach: float) -> Floats:
    """True distances. The reach grows only for the few points that need it, as a wide one is slow."""
    gaps = np.full(len(points.at), np.inf)
    while len(rows := np.flatnonzero(np.isinf(gaps))):
        gaps[rows] = gaps_after(motion[None], points.pick(rows), target, reach)[0]
        reach *= 8
    return gaps


def _corners(shape: Shape) -> Floats:
    """The vertices at which three faces meet. Those within a face or along an edge depend on the triangulation."""
    points, rows = np.unique(np.round(shape.vertices, 7), axis=0, return_inverse=True)
    spread = np.zeros((len(points), 3, 3))
    np.add.at(spread, rows.ravel()[shape.triangles], (shape.normals[:, :, None] * shape.normals[:, None])[:, None])
    return points[np.linalg.eigvalsh(spread)[:, 0] > 1e-5]


def _far(points: Floats, others: Floats, tolerance: float) -> Indices:
    squares = dot(points, points)[:, None] + dot(others, others) - 2 * points @ others.T
    return squares.min(axis=1, initial=np.inf) > tolerance**2


def _shift(points: Floats, others: Floats, tolerance: float) -> float:
    """How far the points have moved if they all went one way, or else zero."""
    if not len(points) or len(points) != len(others):
        return 0.0
    shift = others.mean(axis=0) - points.mean(axis=0)
    return 0.0 if _far(points + shift, others, tolerance).any() else float(norm(shift))


def _surround_a_void(corners: Floats, shape: Shape) -> bool:
    """Whether there is no concrete between the first corner and its neighbors, by the winding number there."""
    at = corners[np.argsort(norm(corners - corners[0]))[:_NEIGHBORS]].mean(axis=0)
    # Off any face that the corners all lie in, where the winding number is not defined.
    at = at + 1e-5 * (shape.center - at)
    u, v, w = (shape.vertices[shape.triangles] - at).transpose(1, 0, 2)
    below = norm(u) * norm(v) * norm(w) + dot(u, v) * norm(w) + dot(v, w) * norm(u) + dot(w, u) * norm(v)
    return bool(abs(np.arctan2(dot(u, cross(v, w)), below).sum()) < np.pi)

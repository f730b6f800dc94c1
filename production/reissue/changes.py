"""Whether a piece has moved or changed from one issue to the next. The concrete alone says where it lies."""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ...geometry.compare import frames
from ...geometry.compare.congruence import gaps_between
from ...geometry.compare.shape import Part, Shape
from ...geometry.solids import Floats
from ...geometry.surface import norm
from ..marks.piece_shapes import shape_difference
from ..marks.settings import Marking
from .bodies import Body
from .issue import Item

_PARALLEL = math.cos(math.radians(0.2))
_OBLONG = 1.3
# Shapes count as the same once they are nudged together. Without that nudge they may lie further apart.
_UNNUDGED = 2.5


class Change(NamedTuple):
    distance: float | None = None
    """None where the two cannot be compared."""
    is_turned: bool = False
    concrete: str | None = None
    """How the concrete differs, if it does."""
    parts: str | None = None
    """How what is cast in differs, where the concrete is the same."""


def compare(earlier: Item, later: Item) -> Change:
    if (shift := earlier.shift_to(later)) is None:
        return _compare_meshes(earlier.body, later.body)
    return Change(_noticeable(math.hypot(*shift), earlier.project.settings.get(Marking).tolerance))


def _noticeable(distance: float, tolerance: float) -> float:
    return round(distance, 6) if distance > tolerance else 0.0


def _compare_meshes(a: Body, b: Body) -> Change:
    if a.centre is None or b.centre is None or bool(a.area) != bool(b.area):
        return Change()
    tolerance, shift = a.shapes.tolerance, np.subtract(b.centre, a.centre)
    noticeable = partial(_noticeable, tolerance=tolerance)
    distance = noticeable(math.dist(a.centre, b.centre))
    if not a.area:
        return Change(distance)
    is_turned = False
    if not _is_shifted_copy(a.concrete, b.concrete, shift, tolerance):
        first, second = Shape(a.concrete), Shape(b.concrete)
        if concrete := shape_difference(a.shapes, a.piece, b.shapes, b.piece, body_only=True):
            is_turned = _looks_elsewhere(first, second)
            return Change(
                distance if is_turned else noticeable(_shift_of_both_ends(first, second)), is_turned, concrete
            )
        is_turned = not _lies_on(first, second, shift, _UNNUDGED * tolerance)
    before, after = ([part for _, part in body.shapes.members(body.piece, a.shapes.kinds)] for body in (a, b))
    if not (before and after):
        return Change(distance, is_turned)
    if len(before) + len(after) == len(a.concrete) + len(b.concrete) or _is_shifted_copy(
        before, after, shift, tolerance
    ):
        return Change(distance, is_turned)
    if parts := shape_difference(a.shapes, a.piece, b.shapes, b.piece):
        return Change(distance, is_turned, parts=parts)
    # Symmetric concrete looks the same end for end. Only its inserts show that it was turned.
    return Change(distance, is_turned or not _lies_on(Shape(before), Shape(after), shift, _UNNUDGED * tolerance))


def _is_shifted_copy(first: list[Part], second: list[Part], shift: Floats, tolerance: float) -> bool:
    """The quick answer, for the many pieces that the exporter has written as before."""
    return len(first) == len(second) and all(
        a.mesh.vertices.shape == b.mesh.vertices.shape
        and np.array_equal(a.mesh.triangles, b.mesh.triangles)
        and np.abs(a.mesh.world_vertices() + shift - b.mesh.world_vertices()).max() < tolerance / 10
        for a, b in zip(first, second, strict=True)
    )


def _lies_on(first: Shape, second: Shape, shift: Floats, reach: float) -> bool:
    return all(np.isfinite(gaps).all() for gaps in gaps_between(first, second, _between(first, second, shift), reach))


def _between(first: Shape, second: Shape, shift: Floats) -> Floats:
    """A shift in the world, as a motion from the first shape's coordinates to the second's."""
    back = second.placement[:3, :3].T
    offset = first.placement[:3, 3] + shift - second.placement[:3, 3]
    return frames.motions(back @ first.placement[:3, :3], back @ offset)


def _shift_of_both_ends(first: Shape, second: Shape) -> float:
    """For shapes that differ. A beam that grows at one end has a new middle, and yet has not moved."""
    boxes = first.boxes[0]
    axes = boxes[0, :3, :3] if len(boxes) else np.linalg.eigh(first.spread)[1].T
    before = first.vertices @ axes.T
    after = frames.moved(_between(second, first, np.zeros(3)), second.vertices) @ axes.T
    low, high = after.min(axis=0) - before.min(axis=0), after.max(axis=0) - before.max(axis=0)
    return float(norm(np.where(low * high > 0, np.minimum(np.abs(low), np.abs(high)), 0)))


def _looks_elsewhere(first: Shape, second: Shape) -> bool:
    """For shapes that differ: whether the long axes cross, or the faces have at most one direction in common."""
    turn = _between(first, second, np.zeros(3))[:3, :3]
    if all(shape.radii[2] > _OBLONG * shape.radii[1] for shape in (first, second)):
        long, other = (np.linalg.eigh(shape.spread)[1][:, 2] for shape in (first, second))
        if abs(turn @ long @ other) < 0.5:
            return True
    if not (len(first.boxes[0]) and len(second.boxes[0])):
        return False
    normals = first.normals[np.argsort(-first.areas)[:64]] @ turn.T
    common = normals[np.abs(normals @ second.normals.T).max(axis=1) > _PARALLEL]
    return not len(common) or bool(np.abs(common @ common[0]).min() > 0.9)

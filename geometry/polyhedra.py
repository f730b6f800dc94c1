"""Triangles for solids with flat faces. What is not beyond doubt, such as an open shell, raises `ValueError`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np

from .solids import Floats, Indices, Solid
from .surface import cross, dot, norm

Ring = Sequence[int]
"""The rows of a polygon's corners, each once."""
Face = Sequence[Ring]
"""The outer ring, counterclockwise as seen from outside, and then the holes."""

ROUNDING = 1e-5
"""The gap or warp, in metres, that rounded coordinates explain: a tenth of the least tolerance for comparing."""

_THINNEST = 1e-4
_HALVES = np.array([(0, 1, 2), (0, 2, 3)])


def prism(outlines: Sequence[Floats], along: Floats) -> Solid:
    """An outline and its holes in the xy plane, in either sense, swept along a vector."""
    if not abs(along[2]) >= _THINNEST:
        raise ValueError("The prism is flat")
    flat = np.concatenate(outlines)
    count, sizes = len(flat), [len(outline) for outline in outlines]
    cap = _cut_up(flat, sizes)
    # In the triangles, each edge of the rim runs with the material on its left, whatever the sense of its ring.
    starts, ends = cap.ravel(), cap[:, (1, 2, 0)].ravel()
    following, last = np.arange(1, count + 1), np.cumsum(sizes)
    following[last - 1] = last - sizes
    is_rim = (following[starts] == ends) | (following[ends] == starts)
    a, b = starts[is_rim], ends[is_rim]
    sides = np.array([a, b, b + count, a, b + count, a + count]).T.reshape(-1, 3)
    triangles = np.concatenate([cap[:, ::-1], cap + count, sides])
    vertices = np.zeros((2 * count, 3))
    vertices[:count, :2] = flat
    vertices[count:] = vertices[:count] + along
    return Solid(vertices, triangles if along[2] > 0 else triangles[:, ::-1])


def shell(points: Floats, faces: Sequence[Face]) -> Solid:
    """The solid within these faces."""
    triangles = [face[0] for face in faces if len(face) == 1 and len(face[0]) == 3]
    quads = [face[0] for face in faces if len(face) == 1 and len(face[0]) == 4]
    rest = [face for face in faces if len(face) != 1 or len(face[0]) not in (3, 4)]
    lots = [np.array(triangles, dtype=int).reshape(-1, 3)]
    if quads:
        corners = np.array(quads)
        is_simple = _are_flat_and_convex(points[corners])
        lots.append(corners[is_simple][:, (0, 1, 2, 0, 2, 3)].reshape(-1, 3))
        rest += [[ring] for ring in corners[~is_simple].tolist()]
    return closed(points, np.concatenate([*lots, *(_face_triangles(points, face) for face in rest)]))


def closed(points: Floats, triangles: Indices) -> Solid:
    """The solid within these triangles, looking outward, and with each point that is in use once."""
    if triangles.ndim != 2 or triangles.shape[1] != 3 or not 0 <= triangles.min() < triangles.max() < len(points):
        raise ValueError("These are no triangles")
    used = np.unique(triangles)
    rows: dict[tuple[float, ...], int] = {}
    welded = np.zeros(used[-1] + 1, dtype=int)
    welded[used] = [rows.setdefault(tuple(point), len(rows)) for point in points[used].tolist()]
    vertices, triangles = np.array(list(rows)), welded[triangles]
    starts, ends = triangles.ravel(), triangles[:, (1, 2, 0)].ravel()
    there, back = np.sort(starts * len(rows) + ends), np.sort(ends * len(rows) + starts)
    if (there != back).any() or (there[1:] == there[:-1]).any() or (starts == ends).any():
        raise ValueError("Not every edge joins two faces that agree on the outside")
    a, b, c = (vertices - vertices[0])[triangles.T]
    crossed = cross(b - a, c - a)
    thickness = dot(a, crossed).sum() / norm(crossed).sum()
    if not abs(thickness) >= _THINNEST:
        raise ValueError("The shell encloses nothing")
    return Solid(vertices, triangles if thickness > 0 else triangles[:, ::-1])


def _are_flat_and_convex(quads: Floats) -> Indices:
    edges = quads[:, (1, 2, 3, 0)] - quads
    normals = cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])
    turns = dot(cross(edges, edges[:, (1, 2, 3, 0)]), normals[:, None])
    return (turns > 0).all(axis=1) & (np.abs(dot(edges[:, 0], normals)) <= ROUNDING * norm(normals))


def _face_triangles(points: Floats, face: Face) -> Indices:
    rows = np.array(list(chain.from_iterable(face)))
    corners = points[rows] - points[rows[0]]
    outer = corners[: len(face[0])]
    normal = cross(outer[:-1], outer[1:]).sum(axis=0)
    if not np.abs(corners @ normal).max() < ROUNDING * norm(normal):
        raise ValueError("The face is not flat")
    # Seen along the axis that it faces most, from the side that it faces.
    axis = int(np.abs(normal).argmax())
    across = [(axis + 1) % 3, (axis + 2) % 3]
    return rows[_cut_up(corners[:, across if normal[axis] > 0 else across[::-1]], [len(ring) for ring in face])]


def _convex_sense(quad: Floats) -> int:
    """1 for four corners that clearly all turn left, -1 where they turn right, and else 0."""
    a, b, c, d = (complex(x, y) for x, y in quad.tolist())
    edges = b - a, c - b, d - c, a - d
    turns = [(before.conjugate() * after).imag for before, after in zip(edges, (*edges[1:], edges[0]), strict=True)]
    least = ROUNDING * sum(map(abs, edges))
    return all(turn > least for turn in turns) - all(turn < -least for turn in turns)


def _cut_up(corners: Floats, sizes: Sequence[int]) -> Indices:
    """Counterclockwise triangles for the rings of a plane polygon, which have so many corners each."""
    if list(sizes) == [4] and (sense := _convex_sense(corners)):
        return _HALVES[:, ::sense]
    import shapely

    if not hasattr(shapely, "constrained_delaunay_triangles"):
        raise ValueError("Shapely can cut up polygons from 2.1 on")
    rows = {corner: row for row, corner in enumerate(map(tuple, corners.tolist()))}
    if len(rows) < len(corners) or min(sizes) < 3 or not np.isfinite(corners).all():
        raise ValueError("These are no corners of a polygon")
    rings = shapely.linearrings(corners, indices=np.arange(len(sizes)).repeat(sizes))
    polygon = shapely.polygons(rings[0], rings[1:] if len(rings) > 1 else None)
    # Rings that touch are valid, but their prism is no closed shell.
    if not (shapely.is_valid(polygon) and shapely.minimum_clearance(polygon) >= ROUNDING):
        raise ValueError("The polygon crosses or touches itself")
    try:
        found = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon)).reshape(-1, 4, 2)[:, :3]
    except shapely.errors.ShapelyError as error:
        raise ValueError("The polygon cannot be cut up") from error
    triangles = np.array([rows[x, y] for x, y in found.reshape(-1, 2).tolist()]).reshape(-1, 3)
    if len(triangles) != len(corners) + 2 * len(sizes) - 4:
        raise ValueError("A corner was left out")
    u, v = found[:, 1] - found[:, 0], found[:, 2] - found[:, 0]
    return np.where((u[:, 0] * v[:, 1] > u[:, 1] * v[:, 0])[:, None], triangles, triangles[:, ::-1])

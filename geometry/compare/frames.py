"""Frames that a shape carries with it however it is turned. Laying one on another aligns two shapes.

A frame, like any motion here, is a 4x4 matrix. It takes a shape's coordinates to those along the frame's axes.
"""

from __future__ import annotations

from itertools import product

import numpy as np

from ..solids import Floats
from ..surface import cross, dot, norm

_SEEDS = 24
# An odd angle, which no draft or fall is likely to equal.
_PARALLEL = np.cos(np.radians(1.3))
# Takes in the next facets of a curved face.
_AKIN = np.cos(np.radians(17))
_TIE = 0.85
_MOST_PAIRS = 32
_SIGNS = np.array(list(product((1.0, -1.0), repeat=3)))[:, :, None]
_ANYWHERE = np.array([0.2711, 0.5377, 0.7983])


def moved(motion: Floats, at: Floats) -> Floats:
    """The points after a motion, or after each of a stack of motions."""
    return at @ motion[..., :3, :3].swapaxes(-1, -2) + motion[..., None, :3, 3]


def inverse(motion: Floats) -> Floats:
    turn = motion[..., :3, :3].swapaxes(-1, -2)
    return motions(turn, -(turn @ motion[..., :3, 3:])[..., 0])


def motions(turns: Floats, shifts: Floats) -> Floats:
    result = np.zeros((*turns.shape[:-2], 4, 4))
    result[..., :3, :3], result[..., :3, 3], result[..., 3, 3] = turns, shifts, 1
    return result


def turns_about(vectors: Floats) -> Floats:
    """The rotations about these vectors, each by its length in radians."""
    angles = np.maximum(norm(vectors), 1e-30)[..., None, None]
    skew = cross(np.eye(3), vectors[..., None, :]) / angles
    return np.eye(3) + np.sin(angles) * skew + (1 - np.cos(angles)) * skew @ skew


def with_all_signs(axes: Floats) -> Floats:
    """Each set of three axes in its eight senses, half of them mirrored. Faces may look inward, so none is known."""
    return (axes[..., None, :, :] * _SIGNS).reshape(-1, 3, 3)


def boxed(axes: Floats, vertices: Floats) -> tuple[Floats, Floats]:
    """Frames with these axes in the middle of the bounding box, and the box's sides in each.

    The box, unlike the center of gravity, moves by no more than the vertices do.
    """
    along = axes @ vertices.T
    low, high = along.min(axis=-1), along.max(axis=-1)
    return motions(axes, -(low + high) / 2), high - low


def face_axes(normals: Floats, areas: Floats) -> Floats:
    """Axes square to the largest flat faces: the best first, then all that a twin might take for its best.

    There are none where the flat faces do not settle it, as on a round column.
    """
    directions, weights = _flat_directions(normals, areas)
    first = np.flatnonzero(weights >= _TIE * weights.max(initial=0))
    across = cross(directions[first, None], directions)
    sines = norm(across)
    scores = np.where(sines > 0.2, sines * weights, 0)
    if not scores.size or scores[0].max() < 0.002 * areas.sum():
        return np.empty((0, 3, 3))
    row, column = ((scores > 0) & (scores >= _TIE * scores.max(axis=1, keepdims=True))).nonzero()
    if len(row) > _MOST_PAIRS:
        return np.empty((0, 3, 3))
    order = np.lexsort((-scores[row, column], row))
    row, column = row[order], column[order]
    z, x = directions[first[row]], across[row, column] / sines[row, column, None]
    return np.stack([x, cross(z, x), z], axis=1)


def _flat_directions(normals: Floats, areas: Floats) -> tuple[Floats, Floats]:
    """The directions in which much flat area looks, with that area, largest first."""
    seeds = normals
    if len(normals) > 2 * _SEEDS:
        # Sorted, parallel triangles lie together, so that even steps through their area miss no large face.
        order = np.argsort(np.abs(normals @ _ANYWHERE))
        steps = np.searchsorted(areas[order].cumsum(), (np.arange(_SEEDS) + 0.5) / _SEEDS * areas.sum())
        seeds = normals[np.concatenate([order[steps], np.argsort(areas)[-_SEEDS:]])]
    cosines = seeds @ normals.T
    sizes = np.abs(cosines)
    shares = (sizes > _PARALLEL) * areas
    weights = shares.sum(axis=1)
    flat = np.flatnonzero(weights > 0.45 * ((sizes > _AKIN) @ areas))
    flat = flat[np.argsort(-weights[flat])]
    means = np.copysign(shares[flat], cosines[flat]) @ normals
    means /= norm(means)[:, None]
    new = ~np.tril(np.abs(means @ means.T) > _PARALLEL, -1).any(axis=1)
    return means[new], weights[flat][new]


def principal_axes(*tensors: Floats) -> tuple[Floats, float]:
    """The eigenvectors of the tensor that best singles one out, that one last, and how distinct the other two are."""
    values, vectors = np.linalg.eigh(np.stack(tensors))
    steps = np.diff(values, axis=1) / values.sum(axis=1, keepdims=True)
    # Later tensors stand in only where the earlier ones are nearly a sphere's.
    clear = np.flatnonzero(steps.max(axis=1) > 0.02)
    best = clear[0] if len(clear) else steps.max(axis=1).argmax()
    order = [1, 2, 0] if steps[best, 0] > steps[best, 1] else [0, 1, 2]
    pair = values[best, order[:2]]
    return vectors[best].T[order], float((pair[1] - pair[0]) / max(pair.sum(), 1e-30))


def best_fit(source: Floats, target: Floats) -> Floats:
    """The rotation and translation that bring each point nearest to its partner (Kabsch)."""
    start, end = source.sum(axis=0) / len(source), target.sum(axis=0) / len(target)
    u, _, v = np.linalg.svd((target - end).T @ (source - start))
    if np.linalg.det(u @ v) < 0:
        u[:, 2] *= -1
    return motions(u @ v, end - u @ v @ start)


def diameter(vertices: Floats) -> float:
    """The greatest distance between two of the points."""
    radii = norm(vertices)
    known = norm(vertices - vertices[radii.argmax()]).max()
    rim = vertices[radii + radii.max() >= known * (1 - 1e-9)]
    squares = dot(rim, rim)
    lots = (slice(start, start + 512) for start in range(0, len(rim), 512))
    return float(np.sqrt(max((squares[lot, None] + squares - 2 * rim[lot] @ rim.T).max() for lot in lots)))

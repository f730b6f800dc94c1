"""A piece's centre of gravity, and its own box: the tightest one, however the piece is turned in the model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..geometry.solids import Floats, Mesh, Solid
from ..geometry.surface import cross, dot, norm
from ..project.pieces.recognition import Piece
from ..project.pieces.roles import roles_in
from ..project.project import Project
from .faces import axes_about, smallest_rectangle
from .shapes import concrete_of

Point = tuple[float, float, float]
_MOST_DIRECTIONS = 4


class Box(NamedTuple):
    sizes: Point
    """The longest first."""
    axes: Floats
    """Rows, in the model: the direction of each size."""
    corner: Floats
    """From which the sizes run."""

    @property
    def upright(self) -> int:
        """The size that is nearest to the vertical in the model."""
        return int(np.abs(self.axes[:, 2]).argmax())


_CENTRES: WeakKeyDictionary[Solid, tuple[float, Floats]] = WeakKeyDictionary()
_BOXES: WeakKeyDictionary[Solid, Box] = WeakKeyDictionary()


def centres_of(project: Project, pieces: Sequence[Piece]) -> list[Point | None]:
    """Of the factory's concrete, in metres in the model. None where the shape cannot be built, or is not closed."""
    roles, centres = roles_in(project.store), list[Point | None]()
    for concrete in concrete_of(project, pieces):
        total, moment = 0.0, np.zeros(3)
        for part, mesh in concrete if all(mesh.solid.is_closed for _, mesh in concrete) else ():
            volume, centre = _centre(mesh.solid)
            volume *= roles.precast_share(part) if len(concrete) > 1 else 1
            total, moment = total + volume, moment + volume * (mesh.placement[:3, :3] @ centre + mesh.placement[:3, 3])
        x, y, z = (moment / (total or 1)).tolist()
        centres.append((x, y, z) if total > 1e-9 else None)
    return centres


def _centre(solid: Solid) -> tuple[float, Floats]:
    if solid not in _CENTRES:
        origin = solid.vertices.mean(axis=0)
        corners = (solid.vertices - origin)[solid.triangles]
        volumes = dot(corners[:, 0], cross(corners[:, 1], corners[:, 2])) / 6
        volume = float(volumes.sum())
        _CENTRES[solid] = abs(volume), origin + volumes @ corners.sum(axis=1) / (4 * volume or 1)
    return _CENTRES[solid]


def boxes_of(project: Project, pieces: Sequence[Piece]) -> list[Box | None]:
    """Around the factory's concrete. None where the shape cannot be built."""
    return [box_around([mesh for _, mesh in each]) if each else None for each in concrete_of(project, pieces)]


def box_around(meshes: Sequence[Mesh]) -> Box:
    if len(meshes) > 1:
        return _tightest(joined(meshes))
    solid, turn, shift = meshes[0].solid, meshes[0].placement[:3, :3], meshes[0].placement[:3, 3]
    if solid not in _BOXES:
        _BOXES[solid] = _tightest(solid)
    sizes, axes, corner = _BOXES[solid]
    return Box(sizes, axes @ turn.T, turn @ corner + shift)


def joined(meshes: Sequence[Mesh]) -> Solid:
    """In the coordinates of the model."""
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
    triangles = np.concatenate([mesh.triangles + start for mesh, start in zip(meshes, starts, strict=True)])
    return Solid(np.concatenate([mesh.world_vertices() for mesh in meshes]), triangles)


def _tightest(solid: Solid) -> Box:
    """A piece lies on a face, so one of the directions in which most of its surface looks is an axis."""
    start = solid.vertices[0]
    points = solid.vertices - start
    corners = points[solid.triangles]
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = norm(normals)
    normals, areas = normals[areas > 1e-12] / areas[areas > 1e-12, None], areas[areas > 1e-12]
    normals *= np.sign(normals @ (0.53, 0.31, 0.79))[:, None]
    directions = [np.array((0.0, 0.0, 1.0))]
    if len(areas):
        _, firsts, groups = np.unique(normals.round(3) + 0.0, axis=0, return_index=True, return_inverse=True)
        largest = np.argsort(-np.bincount(groups.ravel(), areas))[:_MOST_DIRECTIONS]
        directions = [*normals[firsts[largest]], *directions]
    best = None
    for direction in directions:
        axes = axes_about(tuple(direction))
        axes[:2] = smallest_rectangle(points @ axes[:2].T)[1] @ axes[:2]
        along = points @ axes.T
        sizes = np.ptp(along, axis=0)
        if best is None or sizes.prod() < best[0].prod() * (1 - 1e-6):
            best = sizes, axes, start + along.min(axis=0) @ axes
    assert best is not None
    order = np.argsort(-best[0].round(6), kind="stable")
    length, width, thickness = best[0][order].tolist()
    return Box((length, width, thickness), best[1][order], best[2])

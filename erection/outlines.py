"""A piece as its ticket shows it: three outlines along its own axes, with its centre of gravity."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ..geometry.solids import Floats, Mesh
from ..geometry.surface import cross
from .boxes import Point, box_around, joined
from .patches import Ring

_GRID, _DETAIL = 1e-5, 0.0005


class Drawing(NamedTuple):
    """In metres from a corner of the piece's box: x along its length, y along its width, z through its thickness."""

    sizes: Point
    centre: Point | None
    up: int
    """The axis that points most nearly up in the building."""
    face: list[Ring]
    side: list[Ring]
    end: list[Ring]
    """The outlines over x and y, over x and z, and over y and z."""


def drawing_of(meshes: Sequence[Mesh], centre: Point | None, with_edges: bool = True) -> Drawing:
    """The axes are right-handed, so no handed piece is shown as its mirror image. Without edges, only the face."""
    box, solid = box_around(meshes), joined(meshes)
    axes = box.axes * np.where(box.axes[:, 2] < -1e-6, -1, 1)[:, None]
    if np.linalg.det(axes) < 0:
        axes[int(np.abs(axes[:, 2]).argmin())] *= -1
    points = (solid.vertices - box.corner) @ axes.T
    low = points.min(axis=0)
    corners = (points - low)[solid.triangles]
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    face, side, end = (
        _outline(corners[np.abs(normals[:, away]) > 1e-9][:, :, seen]) if with_edges or away == 2 else []
        for away, seen in ((2, [0, 1]), (1, [0, 2]), (0, [1, 2]))
    )
    x, y, z = ((np.array(centre or box.corner) - box.corner) @ axes.T - low).tolist()
    return Drawing(box.sizes, (x, y, z) if centre else None, box.upright, face, side, end)


def _outline(triangles: Floats) -> list[Ring]:
    shadow = shapely.union_all(shapely.polygons(triangles), grid_size=_GRID)
    polygons = [part for part in shapely.get_parts(shapely.simplify(shadow, _DETAIL)) if part.area]
    rings = (ring for ring in shapely.get_rings(polygons) if shapely.Polygon(ring).area > _DETAIL * ring.length / 4)
    return [shapely.get_coordinates(ring).tolist() for ring in rings] if polygons else []

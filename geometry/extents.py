"""The sides of the smallest box around a body, however it is turned in its own coordinates."""

from __future__ import annotations

import ifcopenshell
import numpy as np

from ..ifc.entities import Entity
from .meshes import build_meshes
from .solids import Floats

_COARSE = 0.01


def extents_of(file: ifcopenshell.file, elements: list[Entity]) -> dict[int, list[float]]:
    """By STEP id and in metres, from the shortest to the longest. One side is square to the largest face."""
    import shapely

    found = {}
    for key, mesh in build_meshes(file, elements, _COARSE).items():
        points = mesh.vertices - mesh.vertices.mean(axis=0)
        normal = _main_normal(points[mesh.triangles])
        plane = np.linalg.svd(normal[None])[2][1:]
        corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(points @ plane.T)))
        sides = np.linalg.norm(np.diff(corners[:3], axis=0), axis=1).tolist()
        found[key] = sorted([float(np.ptp(points @ normal)), *sides, 0.0, 0.0])[-3:]
    return found


def _main_normal(corners: Floats) -> Floats:
    """The direction that most of the surface faces, or faces away from."""
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    weighted = areas / np.sqrt(np.maximum(np.linalg.norm(areas, axis=1, keepdims=True), 1e-12))
    return np.linalg.eigh(weighted.T @ weighted)[1][:, -1]

"""The usual placements as 4x4 matrices, in the file's unit of length. Odd ones are left to IfcOpenShell."""

from __future__ import annotations

from itertools import chain
from math import hypot, isfinite
from typing import Any

import numpy as np

from .solids import Floats

Vector = tuple[float, ...]
Frame = tuple[float, ...]
"""The sixteen numbers of a matrix, row by row."""

X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
UNMOVED: Frame = (*X, 0.0, *Y, 0.0, *Z, 0.0, 0.0, 0.0, 0.0, 1.0)
_DEEPEST = 100


def seen_from(base: Floats, placements: Floats) -> Floats:
    """One placement or a stack of them, relative to a rigid one. `np.linalg.solve` would wake threads for this."""
    result = placements.copy()
    result[..., :3, 3] -= base[:3, 3]
    result[..., :3, :] = base[:3, :3].T @ result[..., :3, :]
    return result


def frame_of(axes: Any) -> Frame | None:
    """Of a native `IfcAxis2Placement3D`."""
    if axes is None or axes.is_a() != "IfcAxis2Placement3D":
        return None
    origin, z, x = axes.get_argument(0), ratios(axes.get_argument(1), Z), axes.get_argument(2)
    # IfcOpenShell has its own idea of the missing direction beside a tilted axis.
    return None if x is None and z != Z else frame_at(origin, z, ratios(x, X))


def ratios(direction: Any, default: Vector) -> Vector:
    return default if direction is None else direction.get_argument(0)


def frame_at(point: Any, z: Vector, x: Vector) -> Frame | None:
    """The z axis is kept, and the x axis is made square to it."""
    if point is None or point.is_a() != "IfcCartesianPoint":
        return None
    try:
        (ox, oy, oz), (zx, zy, zz), (xx, xy, xz) = point.get_argument(0), z, x
        yx, yy, yz = zy * xz - zz * xy, zz * xx - zx * xz, zx * xy - zy * xx
        across, up = hypot(yx, yy, yz), hypot(zx, zy, zz)
        yx, yy, yz, zx, zy, zz = yx / across, yy / across, yz / across, zx / up, zy / up, zz / up
        xx, xy, xz = yy * zz - yz * zy, yz * zx - yx * zz, yx * zy - yy * zx
        is_finite = isfinite(ox + oy + oz + across + up)
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    return (xx, yx, zx, ox, xy, yy, zy, oy, xz, yz, zz, oz, 0.0, 0.0, 0.0, 1.0) if is_finite else None


class Placements:
    """Collects local placements, to work out all their matrices at once. Row 0 is the origin."""

    def __init__(self) -> None:
        self._rows: dict[int, int | None] = {}
        self._frames = [UNMOVED]
        self._parents = [0]
        self._depths = [0]

    def row(self, placement: Any, depth: int = 0) -> int | None:
        """None for a placement on a grid or an alignment, or an odd one."""
        if placement is None:
            return 0
        key = placement.id()
        if key not in self._rows:
            self._rows[key] = None
            if placement.is_a() == "IfcLocalPlacement" and depth < _DEEPEST:
                parent, frame = self.row(placement.get_argument(0), depth + 1), frame_of(placement.get_argument(1))
                if parent is not None and frame is not None:
                    self._rows[key] = len(self._frames)
                    self._frames.append(frame)
                    self._parents.append(parent)
                    self._depths.append(self._depths[parent] + 1)
        return self._rows[key]

    def matrices(self) -> Floats:
        matrices = np.fromiter(chain.from_iterable(self._frames), float).reshape(-1, 4, 4)
        depths, parents = np.array(self._depths), np.array(self._parents)
        for depth in range(2, depths.max() + 1):
            level = depths == depth
            matrices[level] = matrices[parents[level]] @ matrices[level]
        return matrices

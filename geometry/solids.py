"""Triangle meshes, in metres."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[Any]

_LEAK = 1e-3
"""The share of a surface that slivers and rounding may leave open."""


@dataclass(frozen=True, eq=False)
class Solid:
    """A shape in its own coordinates. Elements whose triangles are the same share one object."""

    vertices: Floats
    triangles: Indices

    @cached_property
    def volume(self) -> float:
        # Measured from a point of the solid, since survey coordinates would drown the result in rounding.
        corners = (self.vertices - self.vertices.mean(axis=0))[self.triangles]
        return abs(float(np.linalg.det(corners).sum())) / 6

    @cached_property
    def is_closed(self) -> bool:
        """Whether the faces balance, as those of a solid do. Only then is `volume` true."""
        a, b, c = (self.vertices - self.vertices.mean(axis=0))[self.triangles.T]
        areas = np.cross(b - a, c - a)
        return bool(np.linalg.norm(areas.sum(axis=0)) <= _LEAK * np.linalg.norm(areas, axis=1).sum())


@dataclass(frozen=True, eq=False)
class Mesh:
    """A solid where it stands in the model. The 4x4 placement turns and moves, and never scales or mirrors."""

    solid: Solid
    placement: Floats
    is_whole: bool = True
    """False where the kernel dropped a cut, an opening or a part: good for a picture, but not the element's shape."""

    @property
    def vertices(self) -> Floats:
        """In the solid's own coordinates, one row each."""
        return self.solid.vertices

    @property
    def triangles(self) -> Indices:
        return self.solid.triangles

    @property
    def volume(self) -> float:
        """In cubic metres, whether the faces look outward or inward. An open mesh has no true volume."""
        return self.solid.volume

    def world_vertices(self) -> Floats:
        return self.vertices @ self.placement[:3, :3].T + self.placement[:3, 3]

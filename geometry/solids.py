"""Triangle meshes, in metres."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[Any]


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


@dataclass(frozen=True, eq=False)
class Mesh:
    """A solid where it stands in the model. The 4x4 placement turns and moves, and never scales or mirrors."""

    solid: Solid
    placement: Floats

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

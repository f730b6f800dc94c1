"""Elements' bodies as triangle meshes, in metres, with their openings cut out."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import ifcopenshell
import numpy as np
from numpy.typing import NDArray

from ...psets.entities import Entity, unique
from ...psets.file_units import FileUnits
from ...psets.messages import say
from ...psets.progress import track
from ...psets.silence import silenced
from ..trees import is_in_cycle
from .copies import find_copies, seen_from

Floats = NDArray[np.float64]
Indices = NDArray[Any]

DEFLECTION = 0.0002
"""How far the facets of a curved face may lie from it: well below the millimetre by which pieces are compared."""

_BODIES = ("body", "facetation", "body-fallback")
_NO_BODIES = frozenset({"annotation", "axis", "box", "clearance", "cog", "footprint", "lighting", "profile"})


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


def has_body(element: Entity) -> bool:
    """Whether the file gives the element a shape of its own, be it buildable or not."""
    shape = getattr(element, "Representation", None)
    return shape is not None and any(
        (each.RepresentationIdentifier or "").casefold() not in _NO_BODIES for each in shape.Representations or ()
    )


def build_meshes(
    file: ifcopenshell.file, elements: Iterable[Entity], deflection: float = DEFLECTION
) -> dict[int, Mesh]:
    """The elements' meshes by STEP id. An element without a body, or whose body cannot be built, is absent."""
    wanted = [element for element in unique(elements) if element.is_a("IfcProduct") and not is_in_cycle(element)]
    if not wanted:
        return {}
    copies = find_copies(file, wanted)
    # IfcOpenShell prints the sections of sweeps along an alignment, which would spoil the output of --json.
    with silenced() if file.schema.startswith("IFC4X") else nullcontext():
        built = _build(file, [same[0] for same, _ in copies], deflection)
    metres = FileUnits(file).metres
    meshes = {}
    for same, placements in copies:
        if (mesh := built.get(same[0].id())) is None:
            continue
        if len(same) == 1:
            meshes[same[0].id()] = mesh
            continue
        placements[:, :3, 3] *= metres
        placed = placements @ seen_from(placements[0], mesh.placement)
        meshes.update({element.id(): Mesh(mesh.solid, matrix) for element, matrix in zip(same, placed, strict=True)})
    return meshes


def _build(file: ifcopenshell.file, elements: list[Entity], deflection: float) -> dict[int, Mesh]:
    from ifcopenshell import geom

    settings = geom.settings()
    settings.set("mesher-linear-deflection", deflection)
    settings.set("no-normals", True)
    iterator = geom.iterator(settings, file, os.cpu_count() or 1, include=elements)
    solids = _Solids()
    found: dict[int, tuple[int, Solid, bytes]] = {}
    for shape in track(iterator, say("Building geometry"), len(elements)):
        context, key = shape.context.casefold(), shape.id
        rank = _BODIES.index(context) if context in _BODIES else len(_BODIES)
        is_better = context not in _NO_BODIES and (key not in found or rank < found[key][0])
        if is_better and (solid := solids.of(shape.geometry)):
            found[key] = rank, solid, shape.transformation_buffer
    matrices = np.frombuffer(b"".join(entry[2] for entry in found.values())).reshape(-1, 4, 4).transpose(0, 2, 1)
    linear = matrices[:, :3, :3]
    finite = np.asarray(np.isfinite(matrices).all(axis=(1, 2)))
    with np.errstate(invalid="ignore"):
        square = np.abs(linear @ linear.transpose(0, 2, 1) - np.eye(3)).max(axis=(1, 2)) < 1e-9
        rigid = square & (np.linalg.det(linear) > 0)
    return {
        key: Mesh(solid, matrices[n]) if rigid[n] else solids.baked(solid, matrices[n])
        for n, (key, (_, solid, _)) in enumerate(found.items())
        if finite[n]
    }


class _Solids:
    """Hands out one Solid for equal triangles."""

    def __init__(self) -> None:
        self._by_id: dict[str, Solid | None] = {}
        self._by_content: dict[tuple[bytes, bytes], Solid] = {}

    def of(self, geometry: Any) -> Solid | None:
        name = geometry.id
        if name not in self._by_id:
            vertices, triangles = geometry.verts_buffer, geometry.faces_buffer
            usable = triangles and np.isfinite(np.frombuffer(vertices)).all()
            self._by_id[name] = self._shared(vertices, triangles) if usable else None
        return self._by_id[name]

    def baked(self, solid: Solid, matrix: Floats) -> Mesh:
        """Move the scale or mirror of a mapped item out of the placement and into the vertices."""
        linear = matrix[:3, :3]
        triangles = solid.triangles[:, ::-1] if np.linalg.det(linear) < 0 else solid.triangles
        placement = np.eye(4)
        placement[:3, 3] = matrix[:3, 3]
        return Mesh(self._shared((solid.vertices @ linear.T).tobytes(), triangles.tobytes()), placement)

    def _shared(self, vertices: bytes, triangles: bytes) -> Solid:
        key = vertices, triangles
        if key not in self._by_content:
            points, corners = np.frombuffer(vertices), np.frombuffer(triangles, dtype=np.int32)
            self._by_content[key] = Solid(points.reshape(-1, 3), corners.reshape(-1, 3))
        return self._by_content[key]

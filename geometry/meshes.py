"""Elements' bodies as triangle meshes, in metres, with their openings cut out."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import nullcontext
from typing import Any
from weakref import WeakKeyDictionary

import ifcopenshell
import numpy as np

from ..common.messages import say
from ..common.native_output import silenced
from ..common.progress import track
from ..ifc.entities import FAULTS, Entity, unique
from ..ifc.file_units import FileUnits
from ..ifc.trees import outside_cycles
from .copies import Copies, find_copies
from .kernel_hazards import without_hazards
from .placements import seen_from
from .plain_bodies import NO_BODIES, PlainBodies
from .solids import Floats, Indices, Mesh, Solid

DEFLECTION = 0.0002
"""How far the facets of a curved face may lie from it: well below the millimetre by which pieces are compared."""

_BODIES = ("body", "facetation", "body-fallback")
# In metres, and beyond any survey. Squares of much larger numbers overflow.
_FARTHEST = 1e12


def has_body(element: Entity) -> bool:
    """Whether the file gives the element a shape of its own, be it buildable or not."""
    shape = getattr(element, "Representation", None)
    try:
        return shape is not None and any(
            (each.RepresentationIdentifier or "").casefold() not in NO_BODIES for each in shape.Representations or ()
        )
    except FAULTS:
        return True


def build_meshes(
    file: ifcopenshell.file, elements: Iterable[Entity], deflection: float = DEFLECTION
) -> dict[int, Mesh]:
    """The elements' meshes by STEP id. An element without a body, or whose body cannot be built, is absent."""
    wanted = outside_cycles(file, [element for element in unique(elements) if element.is_a("IfcProduct")])
    if not wanted:
        return {}
    units = FileUnits(file)
    metres, plain, solids = units.metres, PlainBodies(units, deflection), _Solids()
    meshes: dict[int, Mesh] = {}

    def place(copies: Copies, mesh: Mesh, placements: Floats) -> None:
        matrices = placements @ mesh.placement
        placed = zip(copies.elements, matrices, _are_near(matrices), strict=True)
        meshes.update({element.id(): Mesh(mesh.solid, matrix) for element, matrix, is_near in placed if is_near})

    rest = []
    for copies in track(find_copies(file, wanted), say("Building geometry")):
        if copies.placements is not None:
            copies.placements[:, :3, 3] *= metres
        if copies.placements is not None and not copies.has_openings and (mesh := plain.of(copies.elements[0])):
            if solid := solids.like(mesh.solid):
                place(copies, Mesh(solid, mesh.placement), copies.placements)
        else:
            rest.append(copies)
    safe = without_hazards(file.schema_identifier, [copies.elements[0] for copies in rest])
    # IfcOpenShell prints the sections of sweeps along an alignment, which would spoil the output of --json.
    with silenced() if file.schema.startswith("IFC4X") else nullcontext():
        built = _build(file, safe, deflection, solids) if safe else {}
    for copies in rest:
        if (mesh := built.get(first := copies.elements[0].id())) is None:
            continue
        if copies.placements is None or len(copies.elements) == 1:
            meshes[first] = mesh
        else:
            place(copies, Mesh(mesh.solid, seen_from(copies.placements[0], mesh.placement)), copies.placements)
    return meshes


def _build(file: ifcopenshell.file, elements: list[Entity], deflection: float, solids: _Solids) -> dict[int, Mesh]:
    from ifcopenshell import geom

    settings = geom.settings()
    settings.set("mesher-linear-deflection", deflection)
    settings.set("no-normals", True)
    iterator = geom.iterator(settings, file, os.cpu_count() or 1, include=elements)
    found: dict[int, tuple[int, Solid, bytes]] = {}
    for shape in track(iterator, say("Building geometry"), len(elements)):
        context, key = shape.context.casefold(), shape.id
        rank = _BODIES.index(context) if context in _BODIES else len(_BODIES)
        is_better = context not in NO_BODIES and (key not in found or rank < found[key][0])
        if is_better and (solid := solids.of(shape.geometry)):
            found[key] = rank, solid, shape.transformation_buffer
    matrices = np.frombuffer(b"".join(entry[2] for entry in found.values())).reshape(-1, 4, 4).transpose(0, 2, 1)
    linear = matrices[:, :3, :3]
    near = _are_near(matrices)
    with np.errstate(invalid="ignore", over="ignore"):
        square = np.abs(linear @ linear.transpose(0, 2, 1) - np.eye(3)).max(axis=(1, 2)) < 1e-9
        rigid = square & (np.linalg.det(linear) > 0)
    return {
        key: Mesh(solid, matrices[n]) if rigid[n] else solids.baked(solid, matrices[n])
        for n, (key, (_, solid, _)) in enumerate(found.items())
        if near[n]
    }


def _are_near(matrices: Floats) -> Indices:
    return np.abs(matrices).max(axis=(1, 2)) < _FARTHEST


def _is_near(coordinates: Floats) -> bool:
    return bool(np.abs(coordinates).max() < _FARTHEST)


class _Solids:
    """Hands out one Solid for equal triangles."""

    def __init__(self) -> None:
        self._by_id: dict[str, Solid | None] = {}
        self._by_solid: WeakKeyDictionary[Solid, Solid] = WeakKeyDictionary()
        self._by_content: dict[tuple[bytes, bytes], Solid] = {}

    def of(self, geometry: Any) -> Solid | None:
        name = geometry.id
        if name not in self._by_id:
            vertices, triangles = geometry.verts_buffer, geometry.faces_buffer
            usable = triangles and _is_near(np.frombuffer(vertices))
            self._by_id[name] = self._shared(vertices, triangles) if usable else None
        return self._by_id[name]

    def like(self, solid: Solid) -> Solid | None:
        if solid not in self._by_solid:
            if not _is_near(solid.vertices):
                return None
            self._by_solid[solid] = self._shared(solid.vertices.tobytes(), solid.triangles.astype(np.int32).tobytes())
        return self._by_solid[solid]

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

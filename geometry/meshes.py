"""Elements' bodies as triangle meshes, in metres, with their openings cut out."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import ifcopenshell
import numpy as np

from ..common.messages import say
from ..common.native_output import silenced
from ..common.progress import track
from ..ifc.entities import Entity, unique
from ..ifc.trees import outside_cycles
from .bodies import BODIES, NO_BODIES, has_body
from .copies import find_copies
from .kernel_hazards import without_hazards
from .omissions import Omissions
from .placements import seen_from, stored_placements_of
from .road_bodies import for_kernel, sectioned_meshes, with_guide_curves
from .solids import Floats, Indices, Mesh, Solid
from .stand_ins import stand_ins
from .viewport import pending_in

__all__ = ["DEFLECTION", "build_meshes", "has_body", "whole_meshes"]

DEFLECTION = 0.0002
"""How far the facets of a curved face may lie from it: well below the millimetre by which pieces are compared."""

# In metres, and beyond any survey. Squares of much larger numbers overflow.
_FARTHEST = 1e12


def whole_meshes(
    file: ifcopenshell.file, elements: Iterable[Entity], deflection: float = DEFLECTION
) -> dict[int, Mesh]:
    """For comparing and measuring: those of `build_meshes` of which the kernel has dropped nothing."""
    return {key: mesh for key, mesh in build_meshes(file, elements, deflection).items() if mesh.is_whole}


def build_meshes(
    file: ifcopenshell.file, elements: Iterable[Entity], deflection: float = DEFLECTION
) -> dict[int, Mesh]:
    """The elements' meshes by STEP id. An element without a body, or whose body cannot be built, is absent."""
    wanted = outside_cycles(file, [element for element in unique(elements) if element.is_a("IfcProduct")])
    meshes = sectioned_meshes(file, wanted)
    if not (wanted := for_kernel(file, [element for element in wanted if element.id() not in meshes])):
        return _as_shown(file, meshes)
    lots, solids = find_copies(file, wanted), _Solids()
    safe = without_hazards(file.schema_identifier, [copies.elements[0] for copies in lots])
    unplaced = {copies.elements[0].id() for copies in lots if copies.needs_stand_in} | with_guide_curves(file, safe)
    # IfcOpenShell prints the sections of sweeps along an alignment, which would spoil the output of --json.
    with silenced() if file.schema.startswith("IFC4X") else nullcontext():
        built = _build(file, [each for each in safe if each.id() not in unplaced], deflection, solids)
        if rest := [each for each in safe if each.id() in unplaced]:
            scratch, copied = stand_ins(file, rest)
            found = _build(scratch, list(copied.values()), deflection, solids)
            built.update({key: found[each.id()] for key, each in copied.items() if each.id() in found})
    for copies in lots:
        if (mesh := built.get(first := copies.elements[0].id())) is None:
            continue
        if copies.placements is None or len(copies.elements) == 1:
            meshes[first] = mesh
            continue
        matrices = copies.placements @ seen_from(copies.placements[0], mesh.placement)
        for element, matrix, is_near in zip(copies.elements, matrices, _are_near(matrices), strict=True):
            if is_near:
                meshes[element.id()] = Mesh(mesh.solid, matrix, mesh.is_whole)
    return _as_shown(file, meshes)


def _as_shown(file: ifcopenshell.file, meshes: dict[int, Mesh]) -> dict[int, Mesh]:
    """With the moves and mesh edits that wait in a viewport."""
    pending = pending_in(file)
    moved = [file.by_id(key) for key in pending.placements if key in meshes]
    for key, stored in stored_placements_of(file, moved).items():
        meshes[key] = replace(meshes[key], placement=pending.placements[key] @ seen_from(stored, meshes[key].placement))
    meshes.update({key: replace(meshes[key], is_whole=False) for key in pending.reshaped if key in meshes})
    return meshes


def _build(file: ifcopenshell.file, elements: list[Entity], deflection: float, solids: _Solids) -> dict[int, Mesh]:
    if not elements:
        return {}
    from ifcopenshell import geom

    settings = geom.settings()
    settings.set("mesher-linear-deflection", deflection)
    settings.set("no-normals", True)
    omissions = Omissions(file)
    iterator = geom.iterator(settings, file, os.cpu_count() or 1, include=elements)
    found: dict[int, tuple[int, Solid, bytes]] = {}
    for shape in track(iterator, say("Building geometry"), len(elements)):
        context, key = shape.context.casefold(), shape.id
        rank = BODIES.index(context) if context in BODIES else len(BODIES)
        is_better = context not in NO_BODIES and (key not in found or rank < found[key][0])
        if is_better and (solid := solids.of(file, shape.geometry)):
            found[key] = rank, solid, shape.transformation_buffer
    partial = omissions.among({key: solid for key, (_, solid, _) in found.items()})
    matrices = np.frombuffer(b"".join(entry[2] for entry in found.values())).reshape(-1, 4, 4).transpose(0, 2, 1)
    linear = matrices[:, :3, :3]
    near = _are_near(matrices)
    with np.errstate(invalid="ignore", over="ignore"):
        square = np.abs(linear @ linear.transpose(0, 2, 1) - np.eye(3)).max(axis=(1, 2)) < 1e-9
        rigid = square & (np.linalg.det(linear) > 0)
    meshes = {}
    for n, (key, (_, solid, _)) in enumerate(found.items()):
        if near[n]:
            solid, placement = (solid, matrices[n]) if rigid[n] else solids.baked(solid, matrices[n])
            meshes[key] = Mesh(solid, placement, key not in partial)
    return meshes


def _are_near(matrices: Floats) -> Indices:
    return np.abs(matrices).max(axis=(1, 2)) < _FARTHEST


def _is_near(coordinates: Floats) -> bool:
    return bool(np.abs(coordinates).max() < _FARTHEST)


class _Solids:
    """Hands out one Solid for equal triangles."""

    def __init__(self) -> None:
        self._by_id: dict[tuple[int, str], Solid | None] = {}
        self._by_content: dict[tuple[bytes, bytes], Solid] = {}

    def of(self, file: ifcopenshell.file, geometry: Any) -> Solid | None:
        name = id(file), geometry.id
        if name not in self._by_id:
            vertices, triangles = geometry.verts_buffer, geometry.faces_buffer
            usable = triangles and _is_near(np.frombuffer(vertices))
            self._by_id[name] = self._shared(vertices, triangles) if usable else None
        return self._by_id[name]

    def baked(self, solid: Solid, matrix: Floats) -> tuple[Solid, Floats]:
        """Move the scale or mirror of a mapped item out of the placement and into the vertices."""
        linear = matrix[:3, :3]
        triangles = solid.triangles[:, ::-1] if np.linalg.det(linear) < 0 else solid.triangles
        placement = np.eye(4)
        placement[:3, 3] = matrix[:3, 3]
        return self._shared((solid.vertices @ linear.T).tobytes(), triangles.tobytes()), placement

    def _shared(self, vertices: bytes, triangles: bytes) -> Solid:
        key = vertices, triangles
        if key not in self._by_content:
            points, corners = np.frombuffer(vertices), np.frombuffer(triangles, dtype=np.int32)
            self._by_content[key] = Solid(points.reshape(-1, 3), corners.reshape(-1, 3))
        return self._by_content[key]

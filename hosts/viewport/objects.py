"""Blender objects for the elements of a model."""

from __future__ import annotations

import bpy
import numpy as np
from mathutils import Matrix

from ...colors.scenery import Scenery
from ...geometry.solids import Solid
from ...ifc.trees import tree_of
from . import GLOBAL_ID, ORIGIN, STEP_ID


def build_collection(name: str, scenery: Scenery) -> tuple[bpy.types.Collection, dict[int, bpy.types.Object]]:
    """One object per element, by STEP id. An element without a shape, such as an assembly, is a small empty."""
    collection = bpy.data.collections.new(name)
    collection[ORIGIN] = scenery.origin
    datas: dict[Solid, bpy.types.Mesh] = {}
    objects = {}
    # Blender keeps objects sorted by name, which is quick only where they come in that order and never collide.
    names = {e.id(): f"{e.is_a()}/{(e.Name or '')[:24]} #{e.id()}" for e in scenery.elements}
    for element in sorted(scenery.elements, key=lambda e: names[e.id()].casefold()):
        label, mesh = names[element.id()], scenery.meshes.get(element.id())
        if mesh and mesh.solid not in datas:
            datas[mesh.solid] = _mesh_data(label, mesh.solid)
        obj = objects[element.id()] = bpy.data.objects.new(label, datas[mesh.solid] if mesh else None)
        if mesh:
            obj.matrix_world = Matrix(mesh.placement.tolist())
        else:
            obj.empty_display_size = 0.02
            if part := next((scenery.meshes[e.id()] for e in tree_of(element) if e.id() in scenery.meshes), None):
                obj.location = part.world_vertices().mean(axis=0).tolist()
        obj[GLOBAL_ID], obj[STEP_ID] = element.GlobalId or "", element.id()
        collection.objects.link(obj)
    return collection, objects


def _mesh_data(name: str, solid: Solid) -> bpy.types.Mesh:
    corners = solid.triangles
    corners = corners[(corners != np.roll(corners, 1, axis=1)).all(axis=1)]
    data = bpy.data.meshes.new(name)
    data.vertices.add(len(solid.vertices))
    data.vertices.foreach_set("co", solid.vertices.astype(np.float32).ravel())
    data.loops.add(corners.size)
    data.loops.foreach_set("vertex_index", corners.astype(np.int32).ravel())
    data.polygons.add(len(corners))
    data.polygons.foreach_set("loop_start", np.arange(0, corners.size, 3, dtype=np.int32))
    data.shade_flat()
    data.update(calc_edges=True)
    return data

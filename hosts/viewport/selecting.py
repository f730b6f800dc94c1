"""Selecting and framing elements in the viewport."""

from __future__ import annotations

from collections.abc import Iterable

import bpy
import numpy as np
from ifcopenshell.util.element import get_types

from ...common.messages import say
from ...ifc.entities import Entity, existing
from ...ifc.trees import tree_of
from ...project.project import Project

_SMALLEST, _MARGIN = 3.0, 1.7
"""What is framed keeps some of its surroundings in view, and clear of the sidebar."""


def whole_pieces(project: Project, ids: Iterable[int]) -> list[list[int]]:
    """The ids of whole pieces, of a pavement's courses and of a type's occurrences: one group for each root."""
    roots: dict[int, Entity] = {}
    for entity in existing(project.file, ids):
        for element in get_types(entity) if entity.is_a("IfcTypeObject") else (entity,):
            root = piece.root if (piece := project.pieces.of(element)) else element
            roots[root.id()] = root
    return [[element.id() for element in tree_of(root)] for root in roots.values()]


def select_objects(objects: dict[int, bpy.types.Object], groups: list[list[int]], frame: bool) -> list[str]:
    """Select the objects of exactly these STEP ids. Says how many groups, and how many are out of reach."""
    layer = bpy.context.view_layer
    visible = {obj for obj in layer.objects if obj and obj.visible_get() and not obj.hide_select}
    found = [[objects[n] for n in ids if objects.get(n) in visible] for ids in groups]
    chosen = [obj for members in found for obj in members]
    for obj in list(layer.objects.selected):
        obj.select_set(False)
    for obj in chosen:
        obj.select_set(True)
    if chosen:
        layer.objects.active = next((obj for obj in chosen if obj.type == "MESH"), chosen[0])
        if frame:
            # Empties often stand at the origin, far from what they belong to.
            frame_objects([obj for obj in chosen if obj.type == "MESH"] or chosen)
    missing = sum(not members for members in found)
    lines: list[str] = [say("Selected: {count}", count=len(found) - missing)]
    return [*lines, say("Hidden or not loaded: {count}", count=missing)] if missing else lines


def frame_objects(objects: list[bpy.types.Object]) -> None:
    """Point the largest 3D view at the objects."""
    windows = bpy.context.window_manager.windows
    areas = [area for window in windows for area in window.screen.areas if area.type == "VIEW_3D"]
    if not areas or not objects:
        return
    area = max(areas, key=lambda each: each.width * each.height)
    bpy.context.view_layer.update()
    matrices, boxes = np.array([o.matrix_world for o in objects]), np.array([o.bound_box for o in objects])
    corners = (boxes @ matrices[:, :3, :3].transpose(0, 2, 1) + matrices[:, None, :3, 3]).reshape(-1, 3)
    low, high = corners.min(axis=0), corners.max(axis=0)
    space = area.spaces.active
    view, size = space.region_3d, max(float(np.linalg.norm(high - low)), _SMALLEST)
    if view.view_perspective == "CAMERA":
        view.view_perspective = "PERSP"
    aspect = max(area.width, area.height) / max(min(area.width, area.height), 1)
    # Blender's views are as wide as a 72 mm sensor behind their lens.
    view.view_location, view.view_distance = ((low + high) / 2).tolist(), _MARGIN * size * aspect * space.lens / 72
    space.clip_end = max(space.clip_end, 2 * view.view_distance)
    area.tag_redraw()

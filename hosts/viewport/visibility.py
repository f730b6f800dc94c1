"""Showing one class of a legend alone. What the user has hidden stays hidden, then and afterwards."""

from __future__ import annotations

from collections.abc import Iterable

import bpy

_HIDDEN = "castway_hidden"
"""On an object that Castway hid: the name of the view layer."""
_FEW = 100


def isolate(objects: Iterable[tuple[bpy.types.Object, bool]]) -> None:
    """Takes each colored object, and whether it is to be seen."""
    layer = bpy.context.view_layer
    present, hide, show = set(layer.objects), [], []
    for obj, is_shown in objects:
        if obj not in present:
            continue
        if is_shown and obj.pop(_HIDDEN, None):
            show.append(obj)
        elif not is_shown and _HIDDEN not in obj and not obj.hide_get():
            obj[_HIDDEN] = layer.name
            hide.append(obj)
    _change(layer, hide, show)


def end_isolation() -> None:
    bpy.context.scene.castway.isolated = ""
    for layer in bpy.context.scene.view_layers:
        show = [obj for obj in layer.objects if obj and obj.get(_HIDDEN) == layer.name]
        for obj in show:
            del obj[_HIDDEN]
        _change(layer, [], show)


def _change(layer: bpy.types.ViewLayer, hide: list[bpy.types.Object], show: list[bpy.types.Object]) -> None:
    """Each `hide_set` goes through the whole view layer, so many objects are left to Blender's own operators."""
    windows = (window for window in bpy.context.window_manager.windows if window.view_layer == layer)
    views = [(window, area) for window in windows for area in window.screen.areas if area.type == "VIEW_3D"]
    if len(hide) + len(show) > _FEW and views and bpy.context.mode == "OBJECT":
        selected = list(layer.objects.selected)
        with bpy.context.temp_override(window=views[0][0], area=views[0][1]):
            if show:
                hide = list({*hide, *(obj for obj in layer.objects if obj.hide_get())} - set(show))
                bpy.ops.object.hide_view_clear(select=False)
            _select_only(layer, hide)
            bpy.ops.object.hide_view_set(unselected=False)
        _select_only(layer, selected)
    # The operators pass over what cannot be selected.
    for obj in [obj for obj in hide if not obj.hide_get()]:
        obj.hide_set(True, view_layer=layer)
    for obj in [obj for obj in show if obj.hide_get(view_layer=layer)]:
        obj.hide_set(False, view_layer=layer)


def _select_only(layer: bpy.types.ViewLayer, objects: list[bpy.types.Object]) -> None:
    for obj in list(layer.objects.selected):
        obj.select_set(False)
    for obj in objects:
        obj.select_set(True)

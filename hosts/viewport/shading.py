"""Making every 3D view show object colors. What each showed before is kept in the .blend, so it can come back."""

from __future__ import annotations

import json
import time
from collections.abc import Iterator

import bpy

_SHADING = "castway_shading"
_RELIT = "castway_relit"
_DIM, _BRIGHT = "Default", "paint.sl"
"""Blender's default studio light shows less than half of a color. Under the other, a face looks like its swatch."""
_PATIENCE = 2.0
_seen: dict[int, tuple[str, float]] = {}
"""By each view's address, its shading mode and since when it has had that."""


def show_object_colors() -> None:
    """In every workspace, shown or not."""
    _seen.clear()
    for screen in bpy.data.screens:
        _remember(screen)
        for shading in _shadings(screen):
            if shading.type != "SOLID":
                shading.type = "SOLID"
            _use_object_colors(shading)
            if _relight(shading, _DIM, _BRIGHT):
                screen[_RELIT] = True


def hold() -> None:
    """Give the colors to a view that is new or has just changed its mode, as Bonsai may reset those a moment later.

    After that moment, another color setting is the user's own choice.
    """
    if not bpy.context.scene.castway.scheme:
        return
    now = time.monotonic()
    for window in bpy.context.window_manager.windows:
        for shading in _shadings(window.screen):
            mode, since = _seen.get(address := shading.as_pointer(), ("", now))
            _seen[address] = shading.type, since if mode == shading.type else now
            if now - _seen[address][1] < _PATIENCE:
                _remember(window.screen)
                _use_object_colors(shading)


def restore_shading() -> None:
    for screen in bpy.data.screens:
        saved, is_relit = json.loads(screen.pop(_SHADING, "[]")), screen.pop(_RELIT, False)
        for number, shading in enumerate(_shadings(screen) if saved else ()):
            if is_relit:
                shading.type = "SOLID"
                _relight(shading, _BRIGHT, _DIM)
            # A view that was split off since goes back to what the first one showed.
            kind, shading.color_type, *wire = saved[number if number < len(saved) else 0]
            shading.type = kind
            if wire:
                # In Bonsai's workspace it has no valid value at first.
                shading.wireframe_color_type = wire[0] or "THEME"


def has_saved_shading() -> bool:
    return any(_SHADING in screen for screen in bpy.data.screens)


def shows_object_colors(screen: bpy.types.Screen) -> bool:
    return all(
        {"SOLID": shading.color_type, "WIREFRAME": shading.wireframe_color_type}.get(shading.type) == "OBJECT"
        for shading in _shadings(screen)
    )


def _use_object_colors(shading: bpy.types.View3DShading) -> None:
    name = {"SOLID": "color_type", "WIREFRAME": "wireframe_color_type"}.get(shading.type)
    if name and getattr(shading, name) != "OBJECT":
        setattr(shading, name, "OBJECT")


def _relight(shading: bpy.types.View3DShading, old: str, new: str) -> bool:
    """For a view in Solid mode. A light that the user has chosen stays."""
    if shading.light != "STUDIO" or shading.studio_light != old:
        return False
    try:
        shading.studio_light = new
    except TypeError:
        return False
    return True


def _remember(screen: bpy.types.Screen) -> None:
    if _SHADING not in screen and (shadings := list(_shadings(screen))):
        screen[_SHADING] = json.dumps([(each.type, each.color_type, each.wireframe_color_type) for each in shadings])


def _shadings(screen: bpy.types.Screen) -> Iterator[bpy.types.View3DShading]:
    return (area.spaces.active.shading for area in screen.areas if area.type == "VIEW_3D")

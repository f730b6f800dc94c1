"""Pictures of a colored model with its legend. They are made in a scene of their own, which is removed again."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Euler
from numpy.typing import NDArray

from ...colors.coloring import Coloring
from ...colors.palette import Color, linear
from ...colors.scenery import Scenery
from ...common.messages import CastwayError, say
from .objects import build_collection

_LEGEND = 0.22
"""The share of the picture's width that the legend takes."""
_LEGEND_ROWS = 24
_VIEW = Euler((math.radians(60), 0, math.radians(35)))
_INK = (0.01, 0.01, 0.01, 1.0)


def render(scenery: Scenery, colorings: list[Coloring], size: tuple[int, int] = (1600, 1000)) -> list[bytes]:
    """One PNG for each coloring, seen from the same place."""
    if not scenery.meshes:
        raise CastwayError(say("The model has no shapes to draw"))
    legend_width = round(size[0] * _LEGEND)
    with scratch(), tempfile.TemporaryDirectory() as folder:
        scene = new_scene(size[0] - legend_width, size[1])
        collection, objects = build_collection("Castway picture", scenery)
        scene.collection.children.link(collection)
        _aim(scene, scenery)
        pictures = []
        for coloring in colorings:
            for element_id, index in zip(coloring.ids, coloring.classes.tolist(), strict=True):
                if element_id in objects:
                    objects[element_id].color = linear(coloring.swatches[index].color)
            parts = [_pixels(each, Path(folder)) for each in (_legend(coloring, legend_width, size[1]), scene)]
            pictures.append(_png(np.concatenate(parts, axis=1), Path(folder)))
        return pictures


@contextmanager
def scratch() -> Iterator[None]:
    kinds = ("scenes", "collections", "objects", "meshes", "curves", "cameras", "worlds")
    before = {block for kind in kinds for block in getattr(bpy.data, kind)}
    try:
        yield
    finally:
        bpy.data.batch_remove([block for kind in kinds for block in getattr(bpy.data, kind) if block not in before])


def new_scene(width: int, height: int) -> bpy.types.Scene:
    scene = bpy.data.scenes.new("Castway picture")
    scene.render.engine = "BLENDER_WORKBENCH"
    scene.render.resolution_x, scene.render.resolution_y, scene.render.resolution_percentage = width, height, 100
    scene.render.dither_intensity = 0
    scene.view_settings.view_transform = "Standard"
    scene.world = bpy.data.worlds.new("Castway picture")
    scene.world.color = (1, 1, 1)
    scene.display.render_aa = "5"
    shading = scene.display.shading
    shading.color_type, shading.show_object_outline, shading.show_specular_highlight = "OBJECT", True, False
    shading.studio_light = "paint.sl"
    scene.camera = _add(scene, bpy.data.cameras.new("Castway picture"))
    scene.camera.data.type = "ORTHO"
    scene.camera.data.sensor_fit = "HORIZONTAL"
    return scene


def _aim(scene: bpy.types.Scene, scenery: Scenery) -> None:
    turn = np.array(_VIEW.to_matrix())
    seen = [mesh.world_vertices() @ turn for mesh in scenery.meshes.values()]
    low, high = np.min([v.min(axis=0) for v in seen], axis=0), np.max([v.max(axis=0) for v in seen], axis=0)
    extent, camera = np.maximum(high - low, 0.01), scene.camera
    camera.rotation_euler = _VIEW
    camera.location = (turn @ ((low + high) / 2 + (0, 0, extent[2] + 1))).tolist()
    camera.data.clip_start, camera.data.clip_end = 0.5, 2 * extent[2] + 2
    camera.data.ortho_scale = 1.08 * max(extent[0], extent[1] * scene.render.resolution_x / scene.render.resolution_y)


def _legend(coloring: Coloring, width: int, height: int) -> bpy.types.Scene:
    """A flat scene, one unit wide, so that the swatches have their exact colors."""
    scene = new_scene(width, height)
    scene.display.shading.light, scene.display.shading.show_object_outline = "FLAT", False
    scene.camera.data.ortho_scale, scene.camera.location = 1, (0.5, -height / width / 2, 1)
    _text(scene, coloring.title, 0.08, -0.16, 0.085)
    rows = list(zip(coloring.swatches, coloring.counts, strict=True))
    shown = rows if len(rows) <= _LEGEND_ROWS else rows[: _LEGEND_ROWS - 1]
    for number, (swatch, count) in enumerate(shown):
        y = -0.3 - 0.1 * number
        square = bpy.data.meshes.new("Swatch")
        square.from_pydata([(0, 0, 0), (0.07, 0, 0), (0.07, 0.07, 0), (0, 0.07, 0)], [], [(0, 1, 2, 3)])
        _add(scene, square, (0.08, y - 0.015, 0), linear(swatch.color))
        _text(scene, swatch.label, 0.18, y)
        _text(scene, str(count), 0.98, y).data.align_x = "RIGHT"
    if len(shown) < len(rows):
        _text(scene, say("and {count} more", count=len(rows) - len(shown)), 0.18, -0.3 - 0.1 * len(shown))
    return scene


def _text(scene: bpy.types.Scene, text: str, x: float, y: float, size: float = 0.06) -> bpy.types.Object:
    curve = bpy.data.curves.new("Label", "FONT")
    line = " ".join(text.split())
    curve.body, curve.size = line if len(line) <= 25 else f"{line[:24]}…", size
    return _add(scene, curve, (x, y, 0), _INK)


def _add(scene: bpy.types.Scene, data: Any, at: tuple[float, ...] = (0, 0, 0), color: Color = _INK) -> bpy.types.Object:
    obj = bpy.data.objects.new(data.name, data)
    obj.location, obj.color = at, color
    scene.collection.objects.link(obj)
    return obj


def _pixels(scene: bpy.types.Scene, folder: Path) -> NDArray[np.float32]:
    scene.render.filepath = str(folder / "part.png")
    bpy.ops.render.render(write_still=True, scene=scene.name)
    image = bpy.data.images.load(scene.render.filepath)
    pixels = np.empty((image.size[1], image.size[0], 4), np.float32)
    image.pixels.foreach_get(pixels.ravel())
    bpy.data.images.remove(image)
    return pixels


def _png(pixels: NDArray[np.float32], folder: Path) -> bytes:
    image = bpy.data.images.new("Castway picture", pixels.shape[1], pixels.shape[0])
    image.pixels.foreach_set(pixels.ravel())
    image.filepath_raw, image.file_format = str(folder / "picture.png"), "PNG"
    image.save()
    bpy.data.images.remove(image)
    return (folder / "picture.png").read_bytes()

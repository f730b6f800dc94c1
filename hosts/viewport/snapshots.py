"""The pictures that BCF readers show beside a topic: its elements in color, seen through the rest of the model."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Mapping
from pathlib import Path

import bpy
from mathutils import Vector

from ...colors.scenery import Scenery
from ...exchange.reports.viewpoints import FIELD_OF_VIEW, Shot
from .objects import build_collection
from .rendering import new_scene, scratch

_SIZE = 800, 450
_FLAGGED, _OTHER = (0.9, 0.08, 0.04, 1.0), (0.5, 0.5, 0.5, 0.15)


def snapshots(scenery: Scenery, shots: Mapping[int, Shot]) -> dict[int, bytes]:
    """A PNG for each shot that has a shape to show, under the same key."""
    pictures: dict[int, bytes] = {}
    if not (shots := {key: shot for key, shot in shots.items() if not shot.ids.isdisjoint(scenery.meshes)}):
        return pictures
    with scratch(), tempfile.TemporaryDirectory() as folder:
        scene = new_scene(*_SIZE)
        collection, objects = build_collection("Castway picture", scenery)
        scene.collection.children.link(collection)
        camera, scene.render.filepath = scene.camera, str(Path(folder, "snapshot.png"))
        camera.data.type, camera.data.angle = "PERSP", math.radians(FIELD_OF_VIEW)
        for key, (ids, view) in shots.items():
            for number, obj in objects.items():
                obj.color = _FLAGGED if number in ids else _OTHER
            camera.location = (view.position - scenery.origin).tolist()
            camera.rotation_euler = Vector(view.direction.tolist()).to_track_quat("-Z", "Y").to_euler()
            camera.data.clip_start, camera.data.clip_end = view.distance / 50, view.distance * 50
            bpy.ops.render.render(write_still=True, scene=scene.name)
            pictures[key] = Path(scene.render.filepath).read_bytes()
    return pictures

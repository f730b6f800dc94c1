"""Object colors. What they were before is kept in the .blend, so it can always come back."""

from __future__ import annotations

import time
from array import array
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import bpy

from ...colors.palette import Color, linear
from . import visibility
from .shading import has_saved_shading, restore_shading, show_object_colors

if TYPE_CHECKING:
    from ...colors.coloring import Coloring

__all__ = ["Painter", "has_saved_shading", "restore_colors", "restore_shading", "show_object_colors"]
_COLOR = "castway_color"
_COUNT_EVERY = 2.0


class Painter:
    """Writes only the colors that differ from those it wrote last."""

    def __init__(self, objects: Callable[[], dict[int, bpy.types.Object]]) -> None:
        self._objects_by_id = objects
        self._ids: Sequence[int] | None = None
        self._objects: list[bpy.types.Object | None] = []
        self._object_count, self._counted_at = 0, 0.0
        self._last: Coloring | None = None

    def forget(self) -> None:
        """The objects may be other ones now."""
        self._ids = self._last = None

    @property
    def is_current(self) -> bool:
        """Counting walks through all objects, so one that has come or gone may go unnoticed for a moment."""
        if self._ids is not None and time.monotonic() > self._counted_at + _COUNT_EVERY:
            self._count()
        return self._ids is not None

    def _count(self) -> None:
        self._counted_at = time.monotonic()
        if self._object_count != len(bpy.data.objects):
            self.forget()

    def paint(self, coloring: Coloring, everything: bool = False) -> None:
        """`everything` also overwrites what another tool has painted since."""
        try:
            self._paint(coloring, everything)
        except ReferenceError:
            self.forget()
            self._paint(coloring, everything)

    def _paint(self, coloring: Coloring, everything: bool) -> None:
        import numpy as np

        if everything or coloring is not self._last:
            self._count()
        if self._ids is not coloring.ids:
            self._adopt(coloring.ids)
        last = None if everything else self._last
        if last is coloring:
            return
        colors = [_as_stored(swatch.color) for swatch in coloring.swatches]
        objects, classes = self._objects, coloring.classes
        if last and last.swatches:
            old, new = (np.array([s.color for s in each.swatches])[each.classes] for each in (last, coloring))
            changed = np.flatnonzero((old != new).any(axis=1))
            objects, classes = [objects[position] for position in changed.tolist()], classes[changed]
        for obj, index in zip(objects, classes.tolist(), strict=True):
            # Blender updates every object whose color is written, and after an undo most have theirs.
            if obj is not None and obj.color[:] != colors[index]:
                obj.color = colors[index]
        self._last = coloring
        if bpy.context.scene.castway.isolated:
            self.isolate()

    def isolate(self) -> None:
        """Show the scene's isolated class alone."""
        if self._last:
            shown = [swatch.label == bpy.context.scene.castway.isolated for swatch in self._last.swatches]
            pairs = zip(self._objects, self._last.classes.tolist(), strict=True)
            visibility.isolate((obj, shown[index]) for obj, index in pairs if obj is not None)

    def _adopt(self, ids: Sequence[int]) -> None:
        by_id = self._objects_by_id()
        self._objects = [_remembering_color(by_id.get(element_id)) for element_id in ids]
        self._ids, self._last, self._object_count = ids, None, len(bpy.data.objects)


@lru_cache(maxsize=1 << 16)
def _as_stored(color: Color) -> tuple[float, ...]:
    """In the 32 bits in which Blender gives it back."""
    return tuple(array("f", linear(color)))


def _remembering_color(obj: bpy.types.Object | None) -> bpy.types.Object | None:
    try:
        if obj is not None and _COLOR not in obj:
            obj[_COLOR] = obj.color[:]
    except ReferenceError:
        return None
    return obj


def restore_colors() -> None:
    for obj in bpy.context.scene.objects:
        if _COLOR in obj:
            obj.color = obj[_COLOR]
            del obj[_COLOR]

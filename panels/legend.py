"""The legend inside the viewport. A click selects a class, and with Ctrl isolates it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import blf
import bpy

from ..common.messages import say
from ..hosts import replay, state, watching
from ..hosts.language import tr
from ..hosts.viewport import shading
from ..operators.text import scale

if TYPE_CHECKING:
    from ..colors.coloring import Coloring

_ROW, _WIDTH, _MARGIN, _MOST_ROWS, _LONGEST = 20, 210, 14, 14, 24
_BACKGROUND = (0.1, 0.1, 0.1, 0.97)
_handlers: list[Any] = []


class _Frame(NamedTuple):
    coloring: Coloring
    left: float
    top: float
    """The upper edge of the first class. The title stands above it."""
    bottom: float
    rows: int
    unit: float

    def row_at(self, x: float, y: float) -> int:
        row = int((self.top - y) // (_ROW * self.unit))
        return row if 0 <= x - self.left <= _WIDTH * self.unit and 0 <= row < self.rows else -1


def _frame(context: bpy.types.Context) -> _Frame | None:
    scene, session = context.scene.castway, state.current
    colors = session.colors.value if session and scene.scheme and scene.show_legend else None
    if colors is None or colors.coloring is None or not context.space_data.overlay.show_overlays:
        return None
    unit, count = scale(), len(colors.coloring.swatches)
    rows, region = min(count, _MOST_ROWS), context.region
    # It stands at the right, since Blender's redo panel opens at the left. In a narrow view it stands above that.
    regions = {each.type: each for each in context.area.regions if each.width > 1 and each.height > 1}
    edge = min(region.width, regions["UI"].x - region.x) if "UI" in regions else region.width
    left = max((edge if edge > 0 else region.width) - (_MARGIN + _WIDTH) * unit, 0)
    bottom = _MARGIN * unit
    if (redo := regions.get("HUD")) and redo.x - region.x + redo.width > left:
        bottom += redo.y - region.y + redo.height
    return _Frame(colors.coloring, left, bottom + (6 + _ROW * (rows + (count > rows))) * unit, bottom, rows, unit)


def _draw() -> None:
    if (frame := _frame(bpy.context)) is None:
        return
    coloring, left, top, bottom, rows, unit = frame
    step, right = _ROW * unit, left + _WIDTH * unit
    _rectangle(left, bottom, right, top + 1.4 * step, _BACKGROUND)
    if caption := replay.caption():
        _rectangle(left, top + 1.4 * step, right, top + 3 * step, _BACKGROUND)
        blf.size(0, 20 * unit)
        _text(tr(caption), left + 8 * unit, top + 1.7 * step)
    blf.size(0, 11 * unit)
    _text(tr(coloring.title), left + 8 * unit, top + 0.35 * step, _LONGEST + 8)
    for row, (swatch, count) in enumerate(zip(coloring.swatches[:rows], coloring.counts, strict=False)):
        y = top - (row + 1) * step
        color = (*swatch.color[:3], max(swatch.color[3], 0.35))
        _rectangle(left + 8 * unit, y + 3 * unit, left + 22 * unit, y + 17 * unit, color)
        _text(tr(swatch.label), left + 30 * unit, y + 6 * unit)
        _text(str(count), right - 8 * unit - blf.dimensions(0, str(count))[0], y + 6 * unit)
    if more := len(coloring.swatches) - rows:
        _text(tr(say("and {count} more", count=more)), left + 30 * unit, top - (rows + 1) * step + 6 * unit)


def _text(text: str, x: float, y: float, longest: int = _LONGEST) -> None:
    line = " ".join(text.split())
    blf.color(0, 0.95, 0.95, 0.95, 1)
    blf.position(0, x, y, 0)
    blf.draw(0, line if len(line) <= longest else f"{line[: longest - 1]}…")


def _rectangle(left: float, bottom: float, right: float, top: float, color: tuple[float, ...]) -> None:
    import gpu
    from gpu_extras.batch import batch_for_shader

    shader = gpu.shader.from_builtin("UNIFORM_COLOR")
    corners = [(left, bottom), (right, bottom), (left, top), (right, top)]
    gpu.state.blend_set("ALPHA")
    shader.uniform_float("color", color)
    batch_for_shader(shader, "TRI_STRIP", {"pos": corners}).draw(shader)
    gpu.state.blend_set("NONE")


class CASTWAY_GT_legend(bpy.types.Gizmo):
    """It only takes the clicks. The legend is drawn also where gizmos are hidden."""

    bl_idname = "CASTWAY_GT_legend"

    def draw(self, _context: bpy.types.Context) -> None:
        pass

    def test_select(self, context: bpy.types.Context, location: tuple[int, int]) -> int:
        return frame.row_at(*location) if (frame := _frame(context)) else -1


class CASTWAY_OT_click_legend(bpy.types.Operator):
    bl_idname = "castway.click_legend"
    bl_label = say("Select")
    bl_description = say("Select all of this color. With Ctrl, show these alone")
    bl_options = {"INTERNAL", "UNDO"}

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        frame = _frame(context)
        row = frame.row_at(event.mouse_region_x, event.mouse_region_y) if frame else -1
        if frame is None or row < 0:
            return {"CANCELLED"}
        return bpy.ops.castway.select_class(label=frame.coloring.swatches[row].label, isolate=event.ctrl)


class CASTWAY_GGT_legend(bpy.types.GizmoGroup):
    bl_label = "Castway"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"PERSISTENT", "SCALE"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return bool(context.scene.castway.scheme)

    def setup(self, _context: bpy.types.Context) -> None:
        self.gizmos.new(CASTWAY_GT_legend.bl_idname).target_set_operator(CASTWAY_OT_click_legend.bl_idname)


CLASSES = (CASTWAY_GT_legend, CASTWAY_OT_click_legend, CASTWAY_GGT_legend)


def register() -> None:
    watching.hooks.append(shading.hold)
    _handlers.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_PIXEL"))


def unregister() -> None:
    watching.hooks.remove(shading.hold)
    replay.stop()
    while _handlers:
        bpy.types.SpaceView3D.draw_handler_remove(_handlers.pop(), "WINDOW")

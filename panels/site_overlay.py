"""Cranes with their rings, bearings with their lengths, and centres of gravity, drawn in the viewport."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import blf
import bpy
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Matrix, Vector
from mathutils.geometry import tessellate_polygon

from ..hosts import state
from ..hosts.language import tr
from ..operators.text import scale

if TYPE_CHECKING:
    from ..erection.display import Details
    from ..erection.settings import Crane
    from ..hosts.site import Placed

Point = Sequence[float]
Color = tuple[float, float, float]
_CRANE, _WHITE = (1.0, 0.72, 0.1), (1.0, 1.0, 1.0)
_STATES = {"end": (0.1, 0.85, 0.6), "other": (0.45, 0.75, 1.0), "fault": (1.0, 0.3, 0.15)}
_TURN = [(math.cos(math.tau * n / 128), math.sin(math.tau * n / 128)) for n in range(129)]
_MAST = 0.4
_handlers: list[Any] = []


class _Scene(NamedTuple):
    offset: list[list[float]]
    cranes: list[Crane]
    placed: Placed | None
    details: Details | None

    def world(self, point: Point) -> Vector:
        """In double precision, since the model may lie at map coordinates."""
        return Vector([row[0] * point[0] + row[1] * point[1] + row[2] * point[2] + row[3] for row in self.offset[:3]])

    def foot(self, crane: Crane) -> Vector:
        return Vector((*self.world((crane.x, crane.y, 0)).xy, self.placed.ground if self.placed else 0))


def _scene(context: bpy.types.Context) -> _Scene | None:
    """None where there is nothing to draw."""
    wishes, session = context.scene.castway, state.current
    if session is None or state.running or not context.space_data.overlay.show_overlays:
        return None
    site = session.site
    placed = (site.cranes.shown() or site.cranes.value) if wishes.show_cranes else None
    details = site.shown_details() if wishes.show_bearings or wishes.show_centres else None
    held = site.dragged
    cranes = [held if held and held.name == crane.name else crane for crane in (placed.cranes if placed else ())]
    return _Scene(session.host.offset().tolist(), cranes, placed, details) if cranes or details else None


def _draw_shapes() -> None:
    if (scene := _scene(bpy.context)) is None:
        return
    for crane in scene.cranes:
        assert scene.placed is not None
        foot = scene.foot(crane)
        rings = [[foot + Vector((x * radius, y * radius, 0)) for x, y in _TURN] for radius, _ in crane.rows]
        lines = [*_segments(rings), *_mast(foot, scene.placed.top, crane.rows[-1][0])]
        # Faint where the building hides it.
        _draw("LINES", lines, _CRANE, 0.25)
        _draw("LINES", lines, _CRANE, 1, is_hidden_behind=True)
    for name, color in _STATES.items() if scene.details else ():
        assert scene.details is not None
        footprints = [each for each in scene.details.footprints if each.state == name]
        rings = [[*map(scene.world, ring)] for each in footprints for ring in each.rings]
        _draw(
            "TRIS", [ring[n] for ring in rings for face in tessellate_polygon([ring[:-1]]) for n in face], color, 0.45
        )
        _draw("LINES", _segments(rings), color, 1)
        _draw("LINES", [scene.world(end) for each in footprints for end in each.line], _WHITE, 1)


def _segments(lines: Iterable[Sequence[Vector]]) -> list[Vector]:
    return [end for line in lines for pair in pairwise(line) for end in pair]


def _mast(foot: Vector, top: float, reach: float) -> list[Vector]:
    steps = min(max(round((top - foot.z) / (3 * _MAST)), 1), 100)
    square = [Vector((x * _MAST, y * _MAST, 0)) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]
    levels = [foot + Vector((0, 0, (top - foot.z) * n / steps)) for n in range(steps + 1)]
    lines = [[foot + corner, levels[-1] + corner] for corner in square[1:]]
    lines += [[at + side[n % 2] for n, at in enumerate(levels)] for side in pairwise(square)]
    peak, tip, tail = (levels[-1] + Vector(step) for step in ((0, 0, 2), (-reach, 0, 0), (reach / 4, 0, 0)))
    return _segments([*lines, [tip, tail, peak, tip], [peak, levels[-1]]])


def _draw(kind: str, points: list[Vector], color: Color, opacity: float, is_hidden_behind: bool = False) -> None:
    import gpu
    from gpu_extras.batch import batch_for_shader

    if not points:
        return
    shader = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR" if kind == "LINES" else "UNIFORM_COLOR")
    batch = batch_for_shader(shader, kind, {"pos": points})
    shader.bind()
    if kind == "LINES":
        shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
        shader.uniform_float("lineWidth", 1.5 * scale())
    shader.uniform_float("color", (*color, opacity))
    gpu.state.blend_set("ALPHA")
    gpu.state.depth_test_set("LESS_EQUAL" if is_hidden_behind else "NONE")
    batch.draw(shader)
    gpu.state.depth_test_set("NONE")
    gpu.state.blend_set("NONE")


def _captions(scene: _Scene, view: Any) -> Iterator[tuple[Vector, str, Color]]:
    """The most important first, since one that would cover another is left out."""
    if details := scene.details:
        for each in sorted(details.footprints, key=lambda each: ("fault", "end", "other").index(each.state)):
            yield (scene.world(each.line[0]) + scene.world(each.line[1])) / 2, tr(each.text), _STATES[each.state]
        yield from ((scene.world(centre), text, _WHITE) for centre, text in details.centres)
    for crane in scene.cranes:
        foot = scene.foot(crane)
        yield foot, crane.name, _CRANE
        # Toward the middle of the view, where the rings are most likely to be seen.
        toward = (view.view_location - foot).xy.to_3d()
        toward = toward.normalized() if toward.length > 0.1 else Vector((1, 0, 0))
        for (radius, _), (shown, capacity) in zip(crane.rows, crane.sorted_chart, strict=True):
            yield foot + toward * radius, f"{shown}: {capacity}", _CRANE


def _draw_captions() -> None:
    context = bpy.context
    if (scene := _scene(context)) is None:
        return
    unit, taken = scale(), list[tuple[float, float, float]]()
    for centre, _ in scene.details.centres if scene.details else ():
        if spot := location_3d_to_region_2d(context.region, context.region_data, scene.world(centre)):
            rim = [Vector((spot.x + 7 * unit * x, spot.y + 7 * unit * y, 0)) for x, y in _TURN[::8]]
            for color, parity in ((_WHITE, 0), ((0.0, 0.0, 0.0), 1)):
                fans = (pair for n, pair in enumerate(pairwise(rim)) if n // 4 % 2 == parity)
                _draw("TRIS", [corner for pair in fans for corner in (spot.to_3d(), *pair)], color, 1)
    blf.size(0, 12 * unit)
    for point, text, color in _captions(scene, context.region_data):
        if (spot := location_3d_to_region_2d(context.region, context.region_data, point)) is None:
            continue
        x, y, width = spot.x + 12 * unit, spot.y - 4 * unit, blf.dimensions(0, text)[0]
        if not any(abs(y - other) < 17 * unit and x < right and left < x + width for left, right, other in taken):
            taken.append((x, x + width, y))
            a, b, c, d = (Vector((x + dx, y + dy * unit, 0)) for dy in (-4, 13) for dx in (-3 * unit, width + 3 * unit))
            _draw("TRIS", [a, b, c, b, d, c], (0.08, 0.08, 0.08), 0.8)
            blf.color(0, *color, 1)
            blf.position(0, x, y, 0)
            blf.draw(0, text)


class CASTWAY_GGT_cranes(bpy.types.GizmoGroup):
    """A handle at each crane's foot."""

    bl_label = "Castway"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"3D", "PERSISTENT"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        placed = state.current.site.cranes.value if state.current and context.scene.castway.show_cranes else None
        return bool(placed and placed.cranes)

    def setup(self, _context: bpy.types.Context) -> None:
        self._calls: list[Any] = []

    def draw_prepare(self, context: bpy.types.Context) -> None:
        scene = _scene(context)
        cranes = scene.cranes if scene else []
        while len(self.gizmos) < len(cranes):
            gizmo = self.gizmos.new("GIZMO_GT_button_2d")
            gizmo.icon, gizmo.draw_options, gizmo.scale_basis = "EMPTY_ARROWS", {"BACKDROP", "OUTLINE"}, 0.16
            gizmo.color = gizmo.color_highlight = _CRANE
            gizmo.alpha, gizmo.alpha_highlight = 0.6, 1.0
            self._calls.append(gizmo.target_set_operator("castway.drag_crane"))
        for number, gizmo in enumerate(self.gizmos):
            gizmo.hide = number >= len(cranes)
            if scene and not gizmo.hide:
                gizmo.matrix_basis = Matrix.Translation(scene.foot(cranes[number]))
                self._calls[number].name = cranes[number].name


CLASSES = (CASTWAY_GGT_cranes,)


def register() -> None:
    for draw, moment in ((_draw_shapes, "POST_VIEW"), (_draw_captions, "POST_PIXEL")):
        _handlers.append(bpy.types.SpaceView3D.draw_handler_add(draw, (), "WINDOW", moment))


def unregister() -> None:
    while _handlers:
        bpy.types.SpaceView3D.draw_handler_remove(_handlers.pop(), "WINDOW")

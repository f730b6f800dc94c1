"""Adding, placing and dragging cranes. An argument that is not given keeps its value."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import StringProperty
from bpy_extras.view3d_utils import region_2d_to_origin_3d, region_2d_to_vector_3d
from mathutils import Vector
from mathutils.geometry import intersect_line_plane

from ..common.messages import say
from ..hosts import core, state
from ..hosts.language import CONTEXT
from ..hosts.properties import named
from .base import HIDDEN, Command, Given
from .dialogs import draw_refusal
from .text import paragraph

if TYPE_CHECKING:
    from ..erection.settings import Crane
    from ..hosts.session import Session

_OPTIONAL = ("x", "y", "chart", "rigging", "new_name")
_STILL = 4
"""So many pixels are a click, and no drag."""


def in_model(session: Session, point: Any) -> tuple[float, float]:
    """A point of Blender's world in the model's plan, to the centimetre."""
    offset = session.host.offset()
    x, y, _ = ((tuple(point) - offset[:3, 3]) @ offset[:3, :3]).tolist()
    return round(x, 2) + 0.0, round(y, 2) + 0.0


class CASTWAY_OT_set_crane(Command, bpy.types.Operator):
    bl_idname = "castway.set_crane"
    use_case = "erection.set_crane"
    bl_label = say("Crane")
    bl_description = say("A crane's name, load chart, rigging and place. A new one stands at the 3D cursor")
    asks = ("chart", "new_name", "rigging", "x", "y")
    name: StringProperty(options=HIDDEN)
    new_name: StringProperty(**named(say("Name")))
    chart: StringProperty(
        **named(say("Load chart"), say("Each radius with its capacity, such as 20 m: 8 t; 30 m: 5 t"))
    )
    rigging: StringProperty(**named(say("Rigging"), say("The weight of hook, slings and spreader")))
    x: StringProperty(name="X", description=say("In the model's coordinates"), options={"SKIP_SAVE"})
    y: StringProperty(name="Y", description=say("In the model's coordinates"), options={"SKIP_SAVE"})

    def prefill(self, session: Session) -> None:
        cranes = core.erection.cranes
        if self.name:
            crane = cranes.crane_named(session.project, self.name)
            place, self.chart, self.rigging = (crane.x, crane.y), cranes.chart_text(crane), crane.rigging
        else:
            place, self.name = in_model(session, bpy.context.scene.cursor.location), cranes.free_name(session.project)
        self.new_name, (self.x, self.y) = self.name, (f"{each:.12g} m" for each in place)

    def draw(self, _context: bpy.types.Context) -> None:
        layout = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(self, "new_name")
        layout.prop(self, "chart", placeholder="20 m: 8 t; 30 m: 5 t")
        layout.prop(self, "rigging", placeholder="500 kg")
        layout.prop(self, "x")
        layout.prop(self, "y")
        # Said while the dialog is open, since a chart is long to type again.
        if self.chart and (problem := core.erection.cranes.problem_with(self.x, self.y, self.chart, self.rigging)):
            paragraph(layout, problem, "ERROR", 380, alert=True)
        else:
            draw_refusal(self)

    @staticmethod
    def arguments(given: Given) -> dict[str, Any]:
        return {name: getattr(given, name) if name in given.passed else None for name in _OPTIONAL}


class CASTWAY_OT_place_crane(Command, bpy.types.Operator):
    bl_idname = "castway.place_crane"
    use_case = "erection.set_crane"
    bl_label = say("Crane to Cursor")
    bl_description = say("Move this crane to the 3D cursor. You can also drag its foot in the viewport")
    name: StringProperty(options=HIDDEN)

    @staticmethod
    def arguments(given: Given) -> dict[str, Any]:
        x, y = in_model(state.session(), bpy.context.scene.cursor.location)
        return dict.fromkeys(_OPTIONAL) | {"x": x, "y": y}


class CASTWAY_OT_remove_crane(Command, bpy.types.Operator):
    bl_idname = "castway.remove_crane"
    use_case = "erection.remove_crane"
    bl_label = say("Remove Crane")
    bl_description = say("Take this crane out of the project")
    name: StringProperty(options=HIDDEN)


class CASTWAY_OT_drag_crane(bpy.types.Operator):
    bl_idname = "castway.drag_crane"
    bl_label = say("Move Crane")
    bl_description = say("Drag the crane. Esc cancels")
    bl_translation_context = CONTEXT
    bl_options = {"INTERNAL", "UNDO"}
    name: StringProperty(options=HIDDEN)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if state.running or (session := state.current) is None or (placed := session.site.cranes.value) is None:
            return {"CANCELLED"}
        self._session, self._placed = session, placed
        self._crane = next((crane for crane in placed.cranes if crane.name == self.name), None)
        if self._crane is None:
            return {"CANCELLED"}
        self._pressed = Vector((event.mouse_region_x, event.mouse_region_y))
        session.views.interrupt()
        colors = session.colors.value if context.scene.castway.scheme == "CRANE" else None
        self._coloring = coloring = colors.coloring if colors and not session.colors.is_outdated else None
        if coloring:
            recoloring = core.colors.by_erection.Recoloring
            self._recoloring = recoloring(session.project, coloring.ids, coloring.swatches, coloring.classes)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def _follow(self, context: bpy.types.Context, mouse: Vector, crane: Crane) -> None:
        view = context.region, context.region_data, mouse
        origin, ray = region_2d_to_origin_3d(*view), region_2d_to_vector_3d(*view)
        foot = Vector(self._session.host.offset()[:3] @ (crane.x, crane.y, 0, 1))
        foot.z = self._placed.ground
        # Seen from the side, the ground is a line: then the crane moves across the view.
        point = intersect_line_plane(origin, origin + ray, foot, Vector((0, 0, 1)) if abs(ray.z) > 0.02 else ray)
        if point is None or (context.region_data.is_perspective and (point - origin).dot(ray) < 0):
            return
        x, y = in_model(self._session, point)
        self._session.site.dragged = moved = replace(crane, x=x, y=y)
        if self._coloring:
            classes = self._recoloring.classes([moved if each is crane else each for each in self._placed.cranes])
            self._session.painter.paint(replace(self._coloring, classes=classes))
        state.redraw()

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        site, mouse = self._session.site, Vector((event.mouse_region_x, event.mouse_region_y))
        if event.type == "MOUSEMOVE" and self._crane and (site.dragged or (mouse - self._pressed).length > _STILL):
            self._follow(context, mouse, self._crane)
        elif event.type == "LEFTMOUSE" and event.value == "RELEASE" and site.dragged:
            moved, site.dragged = site.dragged, None
            bpy.ops.castway.set_crane(name=moved.name, x=f"{moved.x} m", y=f"{moved.y} m")
            site.cranes.now()
            return {"FINISHED"}
        elif event.type in ("ESC", "RIGHTMOUSE") or (event.type, event.value) == ("LEFTMOUSE", "RELEASE"):
            self.cancel(context)
            return {"CANCELLED"}
        return {"RUNNING_MODAL"}

    def cancel(self, _context: bpy.types.Context) -> None:
        self._session.site.dragged = None
        if self._coloring and state.current is self._session:
            self._session.painter.paint(self._coloring)
        state.redraw()


CLASSES = (
    CASTWAY_OT_set_crane,
    CASTWAY_OT_place_crane,
    CASTWAY_OT_remove_crane,
    CASTWAY_OT_drag_crane,
)

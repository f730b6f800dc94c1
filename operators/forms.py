"""Setting properties: directly, from the form, and from the shapes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ..common.messages import Cancelled, CastwayError, say
from ..hosts import state
from ..hosts.language import CONTEXT, tr
from ..hosts.properties import named
from .base import HIDDEN, Command, Given, edit, scope_property
from .browsing import FORM_TAB
from .running import Preview, Steps

if TYPE_CHECKING:
    from ..forms.form import Form
    from ..hosts.session import Session
    from ..psets.plan import Plan

_ACTIONS = {
    "CLEAR": say("Remove the value from the selected elements"),
    "RESET": say("Remove the elements' own value, so that their type's counts again"),
    "OVERRIDE": say("The value comes from the type. Click to give the elements a value of their own"),
    "REVERT": say("Take back what was typed here"),
    "ADOPT": say("The supplier's own data has this value. Click to write it to the standard property"),
    "ENTER": say("Write this value"),
    "WRITE": say("Write this value"),
}
_AT_ONCE = 300
"""Up to so many targets an entry is written without a progress bar, which would swallow the keys typed after Tab."""


class CASTWAY_OT_set_property(Command, bpy.types.Operator):
    bl_idname = "castway.set_property"
    use_case = "properties.set"
    bl_label = say("Set Property")
    bl_description = say("Set one property on the selection")
    asks = ("name", "value", "on_type")
    name: StringProperty(**named(say("Property")))
    value: StringProperty(**named(say("Value"), say("With its unit, such as 25 MPa. Empty clears the property")))
    on_type: BoolProperty(**named(say("Their types")))

    @staticmethod
    def arguments(given: Given) -> dict[str, Any]:
        return {"values": {given.name: given.value}}


class CASTWAY_OT_apply_form(Command, bpy.types.Operator):
    bl_idname = "castway.apply_form"
    bl_label = say("Apply")
    bl_description = say("Check that the form holds no bad entry. Good ones are written as they are typed")

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        session.look()
        form = session.form.now()
        lines = yield from edit(session, form.plan)
        form.discard()
        return lines


class CASTWAY_OT_discard_form(Command, bpy.types.Operator):
    bl_idname = "castway.discard_form"
    bl_label = say("Discard")
    bl_description = say("Take back all that was typed into the form")
    bl_options = {"INTERNAL"}

    @staticmethod
    def steps(given: Given) -> list[str]:
        if form := state.session().form.value:
            form.discard()
        return []


class CASTWAY_OT_edit_field(Command, bpy.types.Operator):
    bl_idname = "castway.edit_field"
    bl_label = say("Edit Property")
    bl_options = {"INTERNAL", "UNDO"}
    key: StringProperty(options=HIDDEN)
    action: EnumProperty(items=[(name, name.title(), "") for name in _ACTIONS], options=HIDDEN)
    text: StringProperty(description="What to enter", options=HIDDEN)

    @classmethod
    def description(cls, _context: bpy.types.Context, given: Any) -> str:
        return tr(_ACTIONS[given.action])

    @staticmethod
    def steps(given: Given) -> Steps | list[str]:
        session, key = state.session(), given.key
        form = session.form.value
        if form is None or key not in form.inputs:
            raise CastwayError(say("The form has no field {name}", name=key))
        if given.action == "REVERT":
            form.revert(key)
            return []
        if given.action == "OVERRIDE":
            form.override(key)
        elif given.action == "ENTER":
            form.enter(key, given.text)
        elif given.action != "WRITE":
            form.revert(key)
        planners = {"ADOPT": form.plan_supplied, "CLEAR": form.plan_removal, "RESET": form.plan_removal}
        steps = _written(session, form, key, planners.get(given.action, lambda _: form.plan([key])))
        return steps if len(form.inputs[key].spread.targets) > _AT_ONCE else _without_pause(steps)


def _written(session: Session, form: Form, key: str, planner: Callable[[str], Plan]) -> Steps:
    """A bad entry is no failure of the operator: it stays in its box, and gets an undo step like a good one."""
    text = form.drafts.get(key)
    try:
        if key in form.errors:
            raise CastwayError(form.errors[key])
        plan: Plan = yield lambda: planner(key)
        # The user may yet say no to a question.
        form.revert(key)
        lines = yield from edit(session, lambda: plan)
    except Cancelled:
        form.revert(key)
        raise
    except CastwayError as error:
        if text is None:
            raise
        form.drafts[key], form.errors[key] = text, error.message
        session.form.refuse(key)
        return []
    session.look()
    if len(form.ids) <= _AT_ONCE:
        session.form.now()
    return lines


def _without_pause(steps: Steps) -> Steps:
    """The same steps, with their work done on the spot."""
    answer: Callable[[], Any] = lambda: None  # noqa: E731
    try:
        while True:
            try:
                value = answer()
            except BaseException as error:  # noqa: BLE001 - the steps clean up, and raise it again
                request = steps.throw(error)
            else:
                request = steps.send(value)
            answer = partial(bool, (yield request)) if isinstance(request, Preview) else request
    except StopIteration as end:
        return end.value


class CASTWAY_OT_suggest(bpy.types.Operator):
    """A search field would drop its text when it is left by a click, so the usual values stand in a menu beside it."""

    bl_idname = "castway.suggest"
    bl_label = say("Usual Values")
    bl_description = say("Choose one of the usual values")
    bl_translation_context = CONTEXT
    bl_options = {"INTERNAL"}
    key: StringProperty(options=HIDDEN)

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        form, key = state.current.form.value if state.current else None, self.key
        if form is None or key not in form.inputs:
            return {"CANCELLED"}
        each = form.inputs[key]

        def draw(menu: Any, _context: bpy.types.Context) -> None:
            menu.layout.operator_context = "INVOKE_DEFAULT"
            for text in each.spread.field.entry.suggestions:
                call = menu.layout.operator("castway.edit_field", text=text, translate=False)
                call.key, call.action, call.text = key, "ENTER", text

        context.window_manager.popup_menu(draw, title=tr(each.label))
        return {"INTERFACE"}


class CASTWAY_OT_show_sidebar(Command, bpy.types.Operator):
    bl_idname = "castway.show_sidebar"
    bl_label = say("Open Castway's Sidebar")
    bl_description = say("Show the form and all other panels beside the 3D viewport")
    bl_options = {"INTERNAL"}

    @staticmethod
    def steps(given: Given) -> list[str]:
        if not (areas := [area for area in bpy.context.screen.areas if area.type == "VIEW_3D"]):
            raise CastwayError(say("This workspace has no 3D viewport"))
        max(areas, key=lambda area: area.width * area.height).spaces.active.show_region_ui = True
        bpy.app.timers.register(partial(_choose_tab, iter(range(20))), first_interval=0.05)
        return []


def _choose_tab(tries: Iterator[int]) -> float | None:
    """A sidebar has no tabs until it has been drawn."""
    areas = [a for window in bpy.context.window_manager.windows for a in window.screen.areas if a.type == "VIEW_3D"]
    for region in (r for area in areas if area.spaces.active.show_region_ui for r in area.regions if r.type == "UI"):
        try:
            region.active_panel_category = FORM_TAB
        except (AttributeError, TypeError):
            return None if next(tries, None) is None else 0.1
        region.tag_redraw()
    return None


class CASTWAY_OT_measure(Command, bpy.types.Operator):
    bl_idname = "castway.measure"
    use_case = "measuring.measure"
    previews = True
    bl_label = say("Fill from Shape")
    bl_description = say("Measure columns' slope and roll, and pavements' and courses' sizes. Shows a preview first")
    scope: scope_property("SELECTED")


CLASSES = (
    CASTWAY_OT_set_property,
    CASTWAY_OT_apply_form,
    CASTWAY_OT_discard_form,
    CASTWAY_OT_edit_field,
    CASTWAY_OT_suggest,
    CASTWAY_OT_show_sidebar,
    CASTWAY_OT_measure,
)

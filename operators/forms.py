"""Setting properties: directly, from the form, and from the shapes."""

from __future__ import annotations

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ..common.messages import CastwayError, say
from ..hosts import state
from ..hosts.language import tr
from ..hosts.properties import named
from .base import HIDDEN, Command, Given, edit, scope_property
from .running import Steps

_ACTIONS = {
    "CLEAR": say("Remove the value from the selected elements"),
    "RESET": say("Remove the elements' own value, so that their type's counts again"),
    "OVERRIDE": say("Give the elements a value of their own. The type keeps its value"),
    "REVERT": say("Take back what was typed here"),
}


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
    bl_description = say("Write what was typed into the form, and nothing else")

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


class CASTWAY_OT_select_form(Command, bpy.types.Operator):
    bl_idname = "castway.select_form"
    bl_label = say("Select Them Again")
    bl_description = say("Select the elements that the form's entries were typed for")
    bl_options = {"INTERNAL", "UNDO"}

    @staticmethod
    def steps(given: Given) -> list[str]:
        session = state.session()
        return session.select(session.form.value.ids if session.form.value else ())


class CASTWAY_OT_edit_field(Command, bpy.types.Operator):
    bl_idname = "castway.edit_field"
    bl_label = say("Edit")
    bl_options = {"INTERNAL"}
    key: StringProperty(options=HIDDEN)
    action: EnumProperty(items=[(name, name.title(), "") for name in _ACTIONS], options=HIDDEN)

    @classmethod
    def description(cls, _context: bpy.types.Context, given: Any) -> str:
        return tr(_ACTIONS[given.action])

    @staticmethod
    def steps(given: Given) -> list[str]:
        form = state.session().form.value
        if form is None or given.key not in form.inputs:
            raise CastwayError(say("The form has no field {name}", name=given.key))
        {"OVERRIDE": form.override, "REVERT": form.revert}.get(given.action, form.clear)(given.key)
        return []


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
    CASTWAY_OT_select_form,
    CASTWAY_OT_edit_field,
    CASTWAY_OT_measure,
)

"""Buttons that change only what the panels show."""

from __future__ import annotations

import bpy
from bpy.props import IntProperty, StringProperty

from ..common.messages import say
from ..hosts import state
from .base import HIDDEN, Command, Given


class CASTWAY_OT_show(Command, bpy.types.Operator):
    bl_idname = "castway.show"
    bl_label = say("Show")
    bl_description = say("Show another part of the list")
    bl_options = {"INTERNAL"}
    option: StringProperty(options=HIDDEN)
    value: IntProperty(options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> list[str]:
        setattr(bpy.context.window_manager.castway, given.option, given.value)
        return []


class CASTWAY_OT_dismiss(Command, bpy.types.Operator):
    bl_idname = "castway.dismiss"
    bl_label = say("Dismiss")
    bl_description = say("Remove these notices")
    bl_options = {"INTERNAL"}

    @staticmethod
    def steps(given: Given) -> list[str]:
        state.dismiss()
        return []


CLASSES = (CASTWAY_OT_show, CASTWAY_OT_dismiss)

"""Buttons that change only what the panels show."""

from __future__ import annotations

from contextlib import suppress

import bpy
from bpy.props import IntProperty, StringProperty

from ..common.messages import say
from ..hosts import state
from .base import HIDDEN, Command, Given

FORM_TAB, REVIEW_TAB = "Castway", say("Castway Review")
"""The lists stand apart from the form, whose height changes with every click on one of their lines."""


def open_tab(name: str) -> None:
    """In the sidebar of the 3D view in which a button was clicked."""
    area = bpy.context.area
    for region in area.regions if area and area.type == "VIEW_3D" else ():
        # Blender knows a tab only once it has drawn it.
        with suppress(AttributeError, TypeError):
            if region.type == "UI":
                region.active_panel_category = name


class CASTWAY_OT_show_tab(Command, bpy.types.Operator):
    bl_idname = "castway.show_tab"
    bl_label = say("Show")
    bl_description = say("Go to the other tab of the sidebar")
    bl_options = {"INTERNAL"}
    name: StringProperty(options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> list[str]:
        open_tab(given.name)
        return []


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


CLASSES = (CASTWAY_OT_show, CASTWAY_OT_show_tab, CASTWAY_OT_dismiss)

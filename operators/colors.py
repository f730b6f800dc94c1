"""Coloring the viewport. None of this touches the IFC."""

from __future__ import annotations

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ..colors import SCHEMES, STEPPED, Choice
from ..common.messages import CastwayError, quote, say
from ..hosts import core, replay, state
from ..hosts.language import tr
from ..hosts.properties import named
from ..hosts.viewport import painting, visibility
from .base import HIDDEN, Command, Given, property_names
from .running import Steps


def _color_names(operator: Any, context: Any, text: str) -> list[tuple[str, str]]:
    """For a search box: Castway's properties, and then all that the file has."""
    known = dict(property_names(operator, context, text))
    project = state.current.project if state.current and not state.running else None
    others = core.project.file_properties.suggested_keys(project.sync()) if project else ()
    return [*known.items(), *((key, "") for key in others if key not in known)]


class CASTWAY_OT_color_by(Command, bpy.types.Operator):
    bl_idname = "castway.color_by"
    bl_label = say("Color By")
    scheme: EnumProperty(items=[(key, *texts) for key, texts in SCHEMES.items()], **named(say("Scheme")))
    property: StringProperty(search=_color_names, search_options={"SUGGESTION"}, **named(say("Property")))
    as_of: StringProperty(**named(say("As of"), say("The day to show. Empty shows the present")))
    asks = ("property",)

    @classmethod
    def description(cls, _context: bpy.types.Context, given: Any) -> str:
        return tr(SCHEMES[given.scheme][1])

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if self.scheme != "PROPERTY":
            self.property = ""
        return super().invoke(context, event)

    @staticmethod
    def steps(given: Given) -> Steps:
        session, scene = state.session(), bpy.context.scene.castway
        day, name = core.production.stages.parse_day(given.as_of) if given.as_of.strip() else None, ""
        if given.scheme == "PROPERTY":
            if not given.property.strip():
                raise CastwayError(say("Name the property to color by"))
            name = core.project.file_properties.any_field(session.project.sync(), given.property).key
        if given.scheme == "REISSUE" and not scene.reissue:
            raise CastwayError(say("There is nothing to compare with yet. Carry data from an earlier issue first."))
        day = None if given.scheme in STEPPED else day
        colors = yield session.colors_work(Choice(given.scheme, name, day))
        replay.stop()
        if scene.isolated and (scene.scheme, scene.color_property) != (given.scheme, name):
            visibility.end_isolation()
        scene.scheme, scene.color_property, scene.as_of = given.scheme, name, day.toordinal() if day else 0
        session.show_colors(colors)
        painting.show_object_colors()
        options = bpy.context.window_manager.castway
        options.legend_page, options.day_error = 0, ""
        return []


class CASTWAY_OT_clear_colors(Command, bpy.types.Operator):
    bl_idname = "castway.clear_colors"
    bl_label = say("Clear Colors")
    bl_description = say("Bring back the colors, the shading and the visibility from before")

    @staticmethod
    def steps(given: Given) -> list[str]:
        scene = bpy.context.scene.castway
        scene.scheme, scene.as_of = "", 0
        replay.stop()
        visibility.end_isolation()
        painting.restore_colors()
        painting.restore_shading()
        if state.current:
            state.current.views.interrupt()
            state.current.painter.forget()
        return []


class CASTWAY_OT_select_class(Command, bpy.types.Operator):
    bl_idname = "castway.select_class"
    bl_label = say("Select")
    label: StringProperty(description="The class, as the legend names it in English", options=HIDDEN)
    isolate: BoolProperty(description="Show this class alone, or all again if it is alone already", options=HIDDEN)

    @classmethod
    def description(cls, _context: bpy.types.Context, given: Any) -> str:
        return tr(say("Show these alone, or all again") if given.isolate else say("Select all of this color"))

    @staticmethod
    def steps(given: Given) -> list[str]:
        session, scene = state.session(), bpy.context.scene.castway
        session.follow()
        coloring = session.colors.now().coloring
        labels = [swatch.label for swatch in coloring.swatches] if coloring else []
        if given.isolate and scene.isolated == given.label:
            visibility.end_isolation()
        elif coloring is None or given.label not in labels:
            raise CastwayError(say("The legend has no class {name}", name=quote(given.label)))
        elif given.isolate:
            scene.isolated = given.label
            session.painter.isolate()
        else:
            index = labels.index(given.label)
            session.select_exactly([[element_id] for element_id in coloring.ids_in(index)], frame=False)
        return []


class CASTWAY_OT_play(Command, bpy.types.Operator):
    bl_idname = "castway.play"
    bl_label = say("Play")
    bl_options: set[str] = set()
    action: EnumProperty(
        items=[
            ("TOGGLE", say("Play"), say("Play the replay, or pause it")),
            ("BACK", say("Back"), say("Go one day or step back")),
            ("FORWARD", say("Forward"), say("Go one day or step forward")),
            ("PRESENT", say("Present"), say("Show the present again")),
        ],
        options=HIDDEN,
    )

    @classmethod
    def description(cls, _context: bpy.types.Context, given: Any) -> str:
        return tr(given.bl_rna.properties["action"].enum_items[given.action].description)

    @staticmethod
    def steps(given: Given) -> list[str]:
        state.session().follow()
        (first, last), was_playing = replay.span(), replay.is_playing()
        if not bpy.context.scene.castway.scheme or first == last:
            raise CastwayError(say("There is nothing to replay. Color by stage a model that has dates"))
        replay.stop()
        if given.action == "PRESENT":
            replay.show(0)
        elif given.action != "TOGGLE":
            position = (bpy.context.scene.castway.as_of or last) + (1 if given.action == "FORWARD" else -1)
            replay.show(min(max(position, first), last))
        elif not was_playing:
            replay.play()
        return []


CLASSES = (CASTWAY_OT_color_by, CASTWAY_OT_play, CASTWAY_OT_clear_colors, CASTWAY_OT_select_class)

"""Passing values on: from the active element to the selection, and through presets."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import bpy
from bpy.props import BoolProperty, CollectionProperty, StringProperty

from ..common.messages import CastwayError, say
from ..hosts import core, state
from ..hosts.language import tr
from ..hosts.properties import named
from .base import HIDDEN, Command, Given, chosen, edit
from .dialogs import draw_refusal
from .running import Steps

if TYPE_CHECKING:
    from ..hosts.session import Session
    from ..psets.fields import Field
    from ..psets.values import Value


def presets_path() -> Path:
    package = __name__.rsplit(".", 2)[0]
    if package.startswith("bl_ext."):
        return Path(bpy.utils.extension_path_user(package, create=True), "presets.json")
    return Path(bpy.utils.user_resource("CONFIG", path="castway", create=True), "presets.json")


class CASTWAY_PG_pick(bpy.types.PropertyGroup):
    label: StringProperty()
    is_picked: BoolProperty(**named(say("Include")))


class _Picking(Command):
    """Takes values from the active element: those named, those ticked, or else all that identical pieces share."""

    names: StringProperty(description="The properties, separated by commas", options=HIDDEN)
    picks: CollectionProperty(type=CASTWAY_PG_pick, options=HIDDEN)

    def prefill(self, session: Session) -> None:
        for field, value in _values(session).items():
            pick = self.picks.add()
            pick.name, pick.is_picked = field.key, _is_shared(field)
            pick.label = f"{tr(field.label)}: {session.project.store.show(field, value)}"

    def draw(self, _context: bpy.types.Context) -> None:
        if "name" in self.asks:
            self.layout.prop(self, "name")
        column = self.layout.column(align=True)
        for pick in self.picks:
            column.prop(pick, "is_picked", text=pick.label, translate=False)
        draw_refusal(self)

    def execute(self, context: bpy.types.Context) -> set[str]:
        if self.picks:
            self.names = ",".join(pick.name for pick in self.picks if pick.is_picked) or ","
        return super().execute(context)


def _is_shared(field: Field) -> bool:
    further = core.psets.further
    is_derived = field.name in further.DERIVED and field.sets[0] in further.FURTHER_SETS
    return not (field.entry.per_piece or is_derived) and field.name != "PieceMark"


def _values(session: Session) -> dict[Field, Value]:
    spreads = core.forms.selection_values.spreads_of(session.project, chosen(session)[:1])
    if not (values := {spread.field: spread.value for spread in spreads if spread.value is not None}):
        raise CastwayError(say("The active element has no values. Fill in its form first."))
    return values


def _fields(session: Session, names: str) -> list[Field]:
    if not names:
        return [field for field in _values(session) if _is_shared(field)]
    return [session.project.sync().field(name) for name in names.split(",") if name.strip()]


class CASTWAY_OT_copy_values(_Picking, bpy.types.Operator):
    bl_idname = "castway.copy_values"
    bl_label = say("Copy to Selection")
    bl_description = say("Copy chosen values from the active element to the other selected ones")
    asks = ("names",)

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        (source, *others), fields = chosen(session), _fields(session, given.names)
        if not others:
            raise CastwayError(say("Select the elements to copy to, and last the one to copy from"))
        return edit(session, lambda: core.project.editing.plan_copy(session.project, source, others, fields))


class CASTWAY_OT_save_preset(_Picking, bpy.types.Operator):
    bl_idname = "castway.save_preset"
    bl_label = say("Save as Preset")
    bl_description = say("Keep chosen values of the active element under a name, for all your projects")
    bl_options: set[str] = set()
    asks = ("name",)
    name: StringProperty(**named(say("Name")))

    @staticmethod
    def steps(given: Given) -> list[str]:
        session = state.session()
        source = chosen(session)[0]
        values = {field: session.project.get(source, field) for field in _fields(session, given.names)}
        core.forms.presets.save_preset(
            presets_path(), given.name, {field: value for field, value in values.items() if value is not None}
        )
        return [say("Saved the preset {name}", name=given.name)]


class CASTWAY_OT_apply_preset(Command, bpy.types.Operator):
    bl_idname = "castway.apply_preset"
    bl_label = say("Apply Preset")
    bl_description = say("Give the selection the values of a preset. Shows a preview first")
    asks = ("name",)
    name: StringProperty(**named(say("Name")))

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        elements, path = chosen(session), presets_path()
        return edit(
            session, lambda: core.forms.presets.plan_preset(session.project, elements, path, given.name), preview=True
        )


class CASTWAY_OT_delete_preset(Command, bpy.types.Operator):
    bl_idname = "castway.delete_preset"
    bl_label = say("Delete Preset")
    bl_description = say("Delete this preset from all your projects")
    bl_options: set[str] = set()
    name: StringProperty(**named(say("Name")))

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        return context.window_manager.invoke_confirm(self, event)

    @staticmethod
    def steps(given: Given) -> list[str]:
        state.session()
        core.forms.presets.delete_preset(presets_path(), given.name)
        return []


CLASSES = (
    CASTWAY_PG_pick,
    CASTWAY_OT_copy_values,
    CASTWAY_OT_save_preset,
    CASTWAY_OT_apply_preset,
    CASTWAY_OT_delete_preset,
)

"""Suppliers' files: deciding what is precast, adopting, numbering, weighing, and carrying data to a new issue."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty

from ..common.messages import CastwayError, say
from ..hosts import core, state
from ..hosts.properties import choices, named
from .base import HIDDEN, Command, FileCommand, Given, chosen, edit, path_of, scope_property
from .running import Steps

if TYPE_CHECKING:
    from ..hosts.session import Session
    from ..ifc.entities import Entity

DECISIONS = {"YES": say("Yes"), "NO": say("No"), "AUTO": say("Automatic")}
_NUMBERS = {
    "SerialNumber": say("Serial number"),
    "DesignLocationNumber": say("Design location"),
    "AsBuiltLocationNumber": say("As-built location"),
}


class CASTWAY_OT_select_piece(Command, bpy.types.Operator):
    bl_idname = "castway.select_piece"
    bl_label = say("Select")
    bl_description = say("Select and frame the elements")
    bl_options = {"INTERNAL", "UNDO"}
    root: IntProperty(description="The STEP id of the piece's root", options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> list[str]:
        session = state.session()
        return session.select([given.root])


class CASTWAY_OT_set_precast(Command, bpy.types.Operator):
    bl_idname = "castway.set_precast"
    use_case = "pieces.set_precast"
    bl_label = say("Precast")
    bl_description = say("Say whether the selection is precast. Your word wins over the evidence in the file")
    decision: EnumProperty(items=choices(DECISIONS), **named(say("Precast")))

    @staticmethod
    def arguments(given: Given) -> dict[str, Any]:
        return {"is_precast": {"YES": True, "NO": False}.get(given.decision)}


class _OnPossible(Command):
    """For one of the groups that `Model.possibly_precast` lists."""

    reason: StringProperty(description="The group's reason, in English", options=HIDDEN)
    ifc_class: StringProperty(description="The class of its elements", options=HIDDEN)

    @staticmethod
    def group(session: Session, given: Given) -> Callable[[], list[Entity]]:
        def find() -> list[Entity]:
            for group in core.use_cases.pieces.possibly_precast.run(session.project, {"elements": None}):
                if (group.reason, group.ifc_class) == (given.reason, given.ifc_class):
                    return list(group.elements)
            raise CastwayError(say("No elements are possibly precast for this reason any more"))

        return find


class CASTWAY_OT_select_possible(_OnPossible, bpy.types.Operator):
    bl_idname = "castway.select_possible"
    bl_label = say("Select")
    bl_description = say("Select and frame the elements")
    bl_options = {"INTERNAL", "UNDO"}

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = state.session()
        roots = yield cls.group(session, given)
        return session.select_exactly([[each.id() for each in core.ifc.trees.tree_of(root)] for root in roots], True)


class CASTWAY_OT_decide_possible(_OnPossible, bpy.types.Operator):
    bl_idname = "castway.decide_possible"
    use_case = "pieces.set_precast"
    bl_label = say("Precast")
    bl_description = say("Say for all elements of this group whether they are precast")
    bl_options = {"INTERNAL", "UNDO"}
    decision: EnumProperty(items=choices(DECISIONS)[:2], **named(say("Precast")))

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = state.session()
        roots = yield cls.group(session, given)
        return (yield from edit(session, cls.work(session, given, elements=roots, is_precast=given.decision == "YES")))


class CASTWAY_OT_adopt(Command, bpy.types.Operator):
    bl_idname = "castway.adopt"
    use_case = "pieces.adopt"
    previews = True
    bl_label = say("Adopt Vendor Data")
    bl_description = say(
        "Copy the supplier's marks, weights and dates to the standard properties. Shows a preview first"
    )
    asks = ("scope", "overwrite")
    scope: scope_property("ALL")
    overwrite: BoolProperty(**named(say("Overwrite differing values")))


class CASTWAY_OT_issue_numbers(Command, bpy.types.Operator):
    bl_idname = "castway.issue_numbers"
    use_case = "pieces.number"
    previews = True
    bl_label = say("Issue Numbers")
    bl_description = say("Give the selected pieces serial or location numbers that no other piece has")
    asks = ("pattern", "name", "overwrite")
    name: EnumProperty(items=choices(_NUMBERS), **named(say("Property")))
    pattern: StringProperty(
        default="S-{n:04}",
        **named(say("Pattern"), say("{n:04} is the number with four digits. Also: {mark}, {storey}, {lot}, {type}")),
    )
    overwrite: BoolProperty(**named(say("Overwrite differing values")))

    def prefill(self, session: Session) -> None:
        chosen(session)


class CASTWAY_OT_weigh(Command, bpy.types.Operator):
    bl_idname = "castway.weigh"
    use_case = "pieces.pieces"
    bl_label = say("Weigh from Shapes")
    bl_description = say(
        "Weigh the pieces by their shapes, and test the stated weights against those. Nothing is edited"
    )
    bl_options: set[str] = set()

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = state.session()
        rows = yield cls.work(session, given, elements=None, measure=True)
        session.measured = object()
        return [core.production.overview.progress_in(session.project, rows).weights_note()]


class CASTWAY_OT_carry(FileCommand, bpy.types.Operator):
    bl_idname = "castway.carry"
    use_case = "reissue.carry"
    bl_label = say("Carry from Earlier Issue")
    bl_description = say("Take over what was entered in an earlier issue of this model, and see what has changed")
    asks = ("overwrite",)
    filter_glob: StringProperty(default="*.ifc;*.ifczip", options=HIDDEN)
    overwrite: BoolProperty(**named(say("Overwrite differing values")))

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session, path = state.session(), path_of(given)
        old = yield lambda: core.ifc.files.model_file.open_file(path)
        reissue = yield cls.work(session, given, old=core.project.project.Project(old.file))
        changes = reissue.summary()
        reissue.plan.notes[:0] = [*changes, *old.notices]
        lines = yield from edit(session, lambda: reissue.plan, preview=bool(reissue.plan), confirm=True)
        news = [(e.label, e.detail, e.new.root.id() if e.new else 0) for e in reissue.entries if e.state != "same"]
        session.reissue = changes, news
        bpy.context.scene.castway.reissue = json.dumps(reissue.states())
        bpy.context.window_manager.castway.reissue_page = 0
        return lines


CLASSES = (
    CASTWAY_OT_select_piece,
    CASTWAY_OT_set_precast,
    CASTWAY_OT_select_possible,
    CASTWAY_OT_decide_possible,
    CASTWAY_OT_adopt,
    CASTWAY_OT_issue_numbers,
    CASTWAY_OT_weigh,
    CASTWAY_OT_carry,
)

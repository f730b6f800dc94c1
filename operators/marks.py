"""Piece marks from geometry."""

from __future__ import annotations

import bpy
from bpy.props import BoolProperty

from ..common.messages import CastwayError, say
from ..hosts import state
from ..hosts.properties import named
from .base import Command, Given, chosen, edit, in_scope, scope_property
from .running import Preview, Steps


class CASTWAY_OT_mark(Command, bpy.types.Operator):
    bl_idname = "castway.mark"
    bl_label = say("Mark Pieces")
    bl_description = say("Give identical pieces one mark, and different pieces different ones. Shows a preview first")
    asks = ("scope", "renumber", "confirm")
    scope: scope_property("ALL")
    renumber: BoolProperty(**named(say("Start afresh"), say("Ignore the marks that the pieces have")))
    confirm: BoolProperty(**named(say("Produced pieces too"), say("Let a piece that is cast already get another mark")))

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        from ..production.marks.assigning import plan_marks

        elements, options = (
            in_scope(session, given.scope),
            {"renumber": given.renumber, "remark_produced": given.confirm},
        )
        return edit(
            session, lambda: plan_marks(session.project, elements, **options), preview=True, confirm=given.confirm
        )


class CASTWAY_OT_select_identical(Command, bpy.types.Operator):
    bl_idname = "castway.select_identical"
    bl_label = say("Select Identical")
    bl_description = say("Select all pieces that are identical to a selected one, whatever their marks")

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        from ..hosts.viewport.selecting import select_ids
        from ..production.marks.identity import identical_to

        elements = chosen(session)
        pieces = yield lambda: identical_to(session.project, elements)
        return select_ids(session, [piece.root.id() for piece in pieces], frame=False)


class CASTWAY_OT_why_different(Command, bpy.types.Operator):
    bl_idname = "castway.why_different"
    bl_label = say("Why Different?")
    bl_description = say("Name the first real difference between two selected pieces")
    bl_options: set[str] = set()

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        from ..production.marks.identity import why_different

        pieces = session.project.sync().pieces.among(chosen(session))
        if len(pieces) != 2:
            raise CastwayError(say("Select two pieces to compare"))
        difference = yield lambda: why_different(session.project, pieces[0].root, pieces[1].root)
        answer = say("They differ: {cause}", cause=difference) if difference else say("The two pieces are identical")
        yield Preview([answer], can_apply=False)
        return [answer]


CLASSES = (CASTWAY_OT_mark, CASTWAY_OT_select_identical, CASTWAY_OT_why_different)

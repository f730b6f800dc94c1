"""Piece marks from geometry."""

from __future__ import annotations

import bpy
from bpy.props import BoolProperty

from ..common.messages import CastwayError, say
from ..hosts import state
from ..hosts.properties import named
from .base import Command, Given, chosen, scope_property
from .running import Preview, Steps


class CASTWAY_OT_mark(Command, bpy.types.Operator):
    bl_idname = "castway.mark"
    use_case = "marks.mark"
    previews = True
    bl_label = say("Mark Pieces")
    bl_description = say("Give identical pieces one mark, and different pieces different ones. Shows a preview first")
    asks = ("scope", "renumber", "confirm")
    scope: scope_property("ALL")
    renumber: BoolProperty(**named(say("Start afresh"), say("Ignore the marks that the pieces have")))
    confirm: BoolProperty(**named(say("Produced pieces too"), say("Let a piece that is cast already get another mark")))


class CASTWAY_OT_select_identical(Command, bpy.types.Operator):
    bl_idname = "castway.select_identical"
    use_case = "marks.identical"
    bl_label = say("Select Identical")
    bl_description = say("Select all pieces that are identical to a selected one, whatever their marks")

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = state.session()
        pieces = yield cls.work(session, given)
        return session.select([piece.root.id() for piece in pieces], frame=False)


class CASTWAY_OT_why_different(Command, bpy.types.Operator):
    bl_idname = "castway.why_different"
    use_case = "marks.why_different"
    bl_label = say("Why Different?")
    bl_description = say("Name the first real difference between two selected pieces")
    bl_options: set[str] = set()

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = state.session()
        pieces = session.project.sync().pieces.among(chosen(session))
        if len(pieces) != 2:
            raise CastwayError(say("Select two pieces to compare"))
        difference = yield cls.work(session, given, first=pieces[0], second=pieces[1])
        answer = say("They differ: {cause}", cause=difference) if difference else say("The two pieces are identical")
        yield Preview([answer], can_apply=False)
        return [answer]


CLASSES = (CASTWAY_OT_mark, CASTWAY_OT_select_identical, CASTWAY_OT_why_different)

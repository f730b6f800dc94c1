"""Moving pieces along the chain of stages."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import StringProperty

from ..common.messages import CastwayError, say
from ..hosts import state
from ..hosts.properties import named
from .base import Command, Given, chosen, confirm_property, edit
from .running import Steps

if TYPE_CHECKING:
    from ..hosts.session import Session

_STAGE = say("Stage")


def stage_property(label: str = _STAGE) -> Any:
    def names(_self: Any, _context: Any, _text: str) -> list[str]:
        return [stage.name for stage in state.current.project.chain.stages] if state.current else []

    return StringProperty(search=names, search_options={"SUGGESTION"}, **named(label))


class _Dated(Command):
    date: StringProperty(**named(say("Date"), say("As YYYY-MM-DD")))

    def prefill(self, session: Session) -> None:
        chosen(session)
        self.date = date.today().isoformat()


class CASTWAY_OT_set_stage(_Dated, bpy.types.Operator):
    bl_idname = "castway.set_stage"
    bl_label = say("Set Stage")
    bl_description = say("Put the selected pieces at this stage, with its date")
    asks = ("date", "stage")
    stage: stage_property()
    reason: StringProperty(**named(say("Reason")))
    confirm: confirm_property()

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        from ..production.stages import plan_stage

        elements, arguments = chosen(session), (given.stage, given.date, given.reason)
        return edit(session, lambda: plan_stage(session.project, elements, *arguments), confirm=given.confirm)


class CASTWAY_OT_advance_stage(_Dated, bpy.types.Operator):
    bl_idname = "castway.advance_stage"
    bl_label = say("Advance")
    bl_description = say("Move each selected piece to the stage after its own")
    asks = ("date",)

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        from ..production.stages import plan_advance

        elements = chosen(session)
        return edit(session, lambda: plan_advance(session.project, elements, given.date))


class CASTWAY_OT_set_planned_date(_Dated, bpy.types.Operator):
    bl_idname = "castway.set_planned_date"
    bl_label = say("Set Planned Date")
    bl_description = say("Set the day for which this stage is planned. An empty date clears it")
    asks = ("date", "stage")
    stage: stage_property()

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        from ..production.stages import plan_planned

        elements = chosen(session)
        return edit(session, lambda: plan_planned(session.project, elements, given.stage, given.date))


class _Holding(_Dated):
    asks = ("reason", "date")
    reason: StringProperty(**named(say("Reason")))


def _hold(given: Given, kind: str) -> Steps:
    session = state.session()
    from ..production.stages import plan_stage

    elements = chosen(session)
    if not given.reason.strip():
        raise CastwayError(say("Give a reason"))
    return edit(session, lambda: plan_stage(session.project, elements, kind, given.date, given.reason))


class CASTWAY_OT_hold(_Holding, bpy.types.Operator):
    bl_idname = "castway.hold"
    bl_label = say("Put on Hold")
    bl_description = say("Stop the selected pieces at their stage until they are released")

    @staticmethod
    def steps(given: Given) -> Steps:
        return _hold(given, "On hold")


class CASTWAY_OT_reject(_Holding, bpy.types.Operator):
    bl_idname = "castway.reject"
    bl_label = say("Reject")
    bl_description = say("Mark the selected pieces as rejected until they are released")

    @staticmethod
    def steps(given: Given) -> Steps:
        return _hold(given, "Rejected")


class CASTWAY_OT_release(Command, bpy.types.Operator):
    bl_idname = "castway.release"
    bl_label = say("Release")
    bl_description = say("End the hold or the rejection of the selected pieces")

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        from ..production.stages import plan_release

        elements = chosen(session)
        return edit(session, lambda: plan_release(session.project, elements))


CLASSES = (
    CASTWAY_OT_set_stage,
    CASTWAY_OT_advance_stage,
    CASTWAY_OT_set_planned_date,
    CASTWAY_OT_hold,
    CASTWAY_OT_reject,
    CASTWAY_OT_release,
)

"""Moving pieces along the chain of stages."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import StringProperty

from ..common.messages import CastwayError, say
from ..hosts import state
from ..hosts.properties import named
from .base import Command, Given, chosen, confirm_property

if TYPE_CHECKING:
    from ..hosts.session import Session

_STAGE = say("Stage")


def stage_property(label: str = _STAGE, more: tuple[str, ...] = ()) -> Any:
    def names(_self: Any, _context: Any, _text: str) -> list[str]:
        chains = (state.current.project.chain, state.current.project.laying) if state.current else ()
        return [*dict.fromkeys(stage.name for chain in chains for stage in chain.stages), *more]

    return StringProperty(search=names, search_options={"SUGGESTION"}, **named(label))


class _Dated(Command):
    date: StringProperty(**named(say("Date"), say("As YYYY-MM-DD")))

    def prefill(self, session: Session) -> None:
        chosen(session)
        self.date = date.today().isoformat()


class CASTWAY_OT_set_stage(_Dated, bpy.types.Operator):
    bl_idname = "castway.set_stage"
    use_case = "stages.set_stage"
    bl_label = say("Set Stage")
    bl_description = say("Put the selected pieces at this stage, with its date")
    asks = ("date", "stage")
    stage: stage_property()
    reason: StringProperty(**named(say("Reason")))
    confirm: confirm_property()


class CASTWAY_OT_advance_stage(_Dated, bpy.types.Operator):
    bl_idname = "castway.advance_stage"
    use_case = "stages.advance"
    bl_label = say("Advance")
    bl_description = say("Move each selected piece to the stage after its own")
    asks = ("date",)


class CASTWAY_OT_set_planned_date(_Dated, bpy.types.Operator):
    bl_idname = "castway.set_planned_date"
    use_case = "stages.set_planned"
    bl_label = say("Set Planned Date")
    bl_description = say("Set the day for which this stage is planned. An empty date clears it")
    asks = ("date", "stage")
    stage: stage_property()


class _Holding(_Dated):
    asks = ("reason", "date")
    reason: StringProperty(**named(say("Reason")))


def _holding(given: Given, kind: str) -> dict[str, Any]:
    elements = chosen(state.session())
    if not given.reason.strip():
        raise CastwayError(say("Give a reason"))
    return {"elements": elements, "stage": kind}


class CASTWAY_OT_hold(_Holding, bpy.types.Operator):
    bl_idname = "castway.hold"
    use_case = "stages.set_stage"
    bl_label = say("Put on Hold")
    bl_description = say("Stop the selected pieces at their stage until they are released")

    @staticmethod
    def arguments(given: Given) -> dict[str, Any]:
        return _holding(given, "On hold")


class CASTWAY_OT_reject(_Holding, bpy.types.Operator):
    bl_idname = "castway.reject"
    use_case = "stages.set_stage"
    bl_label = say("Reject")
    bl_description = say("Mark the selected pieces as rejected until they are released")

    @staticmethod
    def arguments(given: Given) -> dict[str, Any]:
        return _holding(given, "Rejected")


class CASTWAY_OT_release(Command, bpy.types.Operator):
    bl_idname = "castway.release"
    use_case = "stages.release"
    bl_label = say("Release")
    bl_description = say("End the hold or the rejection of the selected pieces")


CLASSES = (
    CASTWAY_OT_set_stage,
    CASTWAY_OT_advance_stage,
    CASTWAY_OT_set_planned_date,
    CASTWAY_OT_hold,
    CASTWAY_OT_reject,
    CASTWAY_OT_release,
)

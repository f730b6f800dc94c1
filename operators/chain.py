"""Changing the project's chain of stages."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import bpy
from bpy.props import BoolProperty, FloatVectorProperty, IntProperty, StringProperty

from ..colors.palette import to_hex
from ..common.messages import say
from ..hosts import core, state
from ..hosts.properties import named
from .base import HIDDEN, Command, Given, edit
from .running import Steps
from .stages import stage_property

if TYPE_CHECKING:
    from ..hosts.session import Session
    from ..project.chain import Chain, Stage


def _change(given: Given, name: str, change: Callable[[Chain, list[Stage], int], object]) -> Steps:
    """`change` edits the list of stages, given the place of the named one."""
    session = state.session()
    chain = _chain(session, given.courses)
    stages = list(chain.stages)
    change(chain, stages, chain.ranks[chain.find(name).key] if name else len(stages) - 1)
    return edit(session, lambda: core.production.stages.plan_chain(session.project, stages, type(chain)))


def _chain(session: Session, of_courses: bool) -> Chain:
    project = session.project.sync()
    return project.laying if of_courses else project.chain


class _ChainCommand(Command):
    courses: BoolProperty(description="The courses' chain, and not the pieces'", options=HIDDEN)


class CASTWAY_OT_add_stage(_ChainCommand, bpy.types.Operator):
    bl_idname = "castway.add_stage"
    bl_label = say("Add Stage")
    bl_description = say("Add a stage to this project's chain")
    asks = ("name", "after")
    name: StringProperty(**named(say("Name")))
    after: stage_property(say("After"))

    @staticmethod
    def steps(given: Given) -> Steps:
        return _change(
            given, given.after, lambda chain, stages, rank: stages.insert(rank + 1, chain.new_stage(given.name))
        )


class CASTWAY_OT_edit_stage(_ChainCommand, bpy.types.Operator):
    bl_idname = "castway.edit_stage"
    bl_label = say("Edit Stage")
    bl_description = say("Rename this stage, or choose its color. The pieces keep their dates")
    asks = ("name", "color")
    stage: StringProperty(options=HIDDEN)
    name: StringProperty(**named(say("Name")))
    color: FloatVectorProperty(subtype="COLOR_GAMMA", min=0, soft_max=1, **named(say("Color")))

    def prefill(self, session: Session) -> None:
        chain = _chain(session, self.courses)
        stage = chain.find(self.stage)
        self.name, self.color = stage.name, _color_of(chain, stage)

    @staticmethod
    def steps(given: Given) -> Steps:
        def change(chain: Chain, stages: list[Stage], rank: int) -> None:
            stage = stages[rank]
            is_new = "color" in given.passed and to_hex(given.color) != to_hex(_color_of(chain, stage))
            color = to_hex(given.color) if is_new else stage.color
            stages[rank] = replace(stage, name=given.name.strip() or stage.name, color=color)

        return _change(given, given.stage or "?", change)


def _color_of(chain: Chain, stage: Stage) -> tuple[float, ...]:
    return core.colors.by_stage.stage_colors(chain)[chain.ranks[stage.key]][:3]


class CASTWAY_OT_move_stage(_ChainCommand, bpy.types.Operator):
    bl_idname = "castway.move_stage"
    bl_label = say("Move Stage")
    bl_description = say("Move this stage within the chain")
    stage: StringProperty(options=HIDDEN)
    by: IntProperty(description="How many places later, or earlier if negative", options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        def change(_chain: Chain, stages: list[Stage], rank: int) -> None:
            stages.insert(max(rank + given.by, 0), stages.pop(rank))

        return _change(given, given.stage or "?", change)


class CASTWAY_OT_remove_stage(_ChainCommand, bpy.types.Operator):
    bl_idname = "castway.remove_stage"
    bl_label = say("Remove Stage")
    bl_description = say("Remove this stage, unless pieces use it")
    stage: StringProperty(options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        return _change(given, given.stage or "?", lambda _chain, stages, rank: stages.pop(rank))


CLASSES = (CASTWAY_OT_add_stage, CASTWAY_OT_edit_stage, CASTWAY_OT_move_stage, CASTWAY_OT_remove_stage)

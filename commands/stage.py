"""`castway stage`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..common.messages import CastwayError, say
from ..production.stages import plan_advance, plan_planned, plan_release, plan_stage
from .common import add_model, add_output, add_select, finish_edit, open_project, selection


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("stage", metavar="STAGE", help="a stage of the chain, 'On hold', Rejected, next or release")
    add_select(parser)
    parser.add_argument("--on", metavar="DATE", help="the day, as YYYY-MM-DD; today unless given")
    parser.add_argument("--planned", action="store_true", help="set the planned date, and leave the stage")
    parser.add_argument("--reason", default="", help="why the pieces are on hold or rejected")
    add_output(parser)


def run(arguments: Namespace) -> int:
    source, project = open_project(arguments.model)
    elements = selection(project, arguments) or [piece.root for piece in project.pieces.among(None)]
    if not elements:
        raise CastwayError(say("The model has no precast pieces: name the elements with --select"))
    word = "" if project.chain.lookup(arguments.stage) else arguments.stage.casefold()
    if arguments.planned:
        if arguments.on is None:
            raise CastwayError(say("--planned needs --on DATE, or --on '' to clear the planned date"))
        plan = plan_planned(project, elements, arguments.stage, arguments.on)
    elif word == "next":
        plan = plan_advance(project, elements, arguments.on)
    elif word == "release":
        plan = plan_release(project, elements)
    else:
        plan = plan_stage(project, elements, arguments.stage, arguments.on, arguments.reason)
    return finish_edit(source, project, plan, arguments)

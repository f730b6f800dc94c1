"""`castway stage`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..common.messages import CastwayError, say
from ..use_cases.stages import advance, release, set_planned, set_stage
from .common import add_model, add_output, add_select, call, finish_edit, open_project, selection


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("stage", metavar="STAGE", help="a stage of the chain, 'On hold', Rejected, next or release")
    add_select(parser)
    parser.add_argument("--on", dest="date", metavar="DATE", help="the day, as YYYY-MM-DD; today unless given")
    parser.add_argument("--planned", action="store_true", help="set the planned date, and leave the stage")
    parser.add_argument("--reason", default="", help="why the pieces are on hold or rejected")
    add_output(parser)


def run(arguments: Namespace) -> int:
    source, project = open_project(arguments.model)
    elements = selection(project, arguments) or [piece.root for piece in project.pieces.among(None)]
    if not elements:
        raise CastwayError(say("The model has no precast pieces: name the elements with --select"))
    word = "" if project.chain.lookup(arguments.stage) else arguments.stage.casefold()
    if arguments.planned and arguments.date is None:
        raise CastwayError(say("--planned needs --on DATE, or --on '' to clear the planned date"))
    use_case = set_planned if arguments.planned else {"next": advance, "release": release}.get(word, set_stage)
    return finish_edit(source, project, call(use_case, project, arguments, elements=elements), arguments)

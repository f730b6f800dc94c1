"""`castway stage`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..common.messages import CastwayError, say
from ..ifc.entities import Entity
from ..project.project import Project
from ..project.road_roles import all_with_role
from ..psets.paving import COURSE
from ..use_cases.stages import advance, release, set_planned, set_stage
from .common import add_model, add_output, add_select, call, finish_edit, open_project, selection


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("stage", metavar="STAGE", help="a stage of the chain, 'On hold', Rejected, next or release")
    add_select(parser)
    parser.add_argument("--on", dest="date", metavar="DATE", help="the day, as YYYY-MM-DD; today unless given")
    parser.add_argument("--planned", action="store_true", help="set the planned date, and leave the stage")
    parser.add_argument("--reason", default="", help="why they are on hold or rejected")
    add_output(parser)


def run(arguments: Namespace) -> int:
    source, project = open_project(arguments.model)
    elements = selection(project, arguments) or _all(project, arguments.stage)
    if not elements:
        raise CastwayError(say("The model has no precast pieces and no courses: name the elements with --select"))
    word = (
        ""
        if project.chain.lookup(arguments.stage) or project.laying.lookup(arguments.stage)
        else arguments.stage.casefold()
    )
    if arguments.planned and arguments.date is None:
        raise CastwayError(say("--planned needs --on DATE, or --on '' to clear the planned date"))
    use_case = set_planned if arguments.planned else {"next": advance, "release": release}.get(word, set_stage)
    return finish_edit(source, project, call(use_case, project, arguments, elements=elements), arguments)


def _all(project: Project, stage: str) -> list[Entity]:
    """All pieces. All courses where there are no pieces, or where only courses have that stage."""
    is_for_courses = project.laying.lookup(stage) and not project.chain.lookup(stage)
    pieces = [] if is_for_courses else [piece.root for piece in project.pieces.among(None)]
    return pieces or all_with_role(project.store, COURSE)

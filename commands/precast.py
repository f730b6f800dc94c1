"""`castway precast`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..production.suppliers.precast_decision import plan_precast
from .common import add_model, add_output, add_select, finish_edit, open_project, selection

_ANSWERS = {"yes": True, "no": False, "auto": None}


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("answer", choices=list(_ANSWERS), type=str.lower, help="auto goes back to the evidence")
    add_select(parser, required=True)
    add_output(parser)


def run(arguments: Namespace) -> int:
    source, project = open_project(arguments.model)
    plan = plan_precast(project, selection(project, arguments) or [], _ANSWERS[arguments.answer])
    return finish_edit(source, project, plan, arguments)

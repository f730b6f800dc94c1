"""`castway set`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..common.assignments import assignments
from ..project.editing import plan_set
from .common import add_model, add_output, add_select, finish_edit, open_project, selection


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("values", metavar="NAME=VALUE", nargs="+", help="a property and its value; no value clears it")
    add_select(parser, required=True)
    parser.add_argument("--on-type", action="store_true", help="edit the elements' types")
    add_output(parser)


def run(arguments: Namespace) -> int:
    values = assignments(arguments.values)
    source, project = open_project(arguments.model)
    plan = plan_set(project, selection(project, arguments) or [], values, arguments.on_type)
    return finish_edit(source, project, plan, arguments)

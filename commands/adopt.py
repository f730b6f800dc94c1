"""`castway adopt`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..production.suppliers.adopt import plan_adopt
from .common import add_model, add_output, add_select, finish_edit, open_project, selection


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    parser.add_argument("--overwrite", action="store_true", help="replace values that differ from the vendor's")
    add_output(parser)


def run(arguments: Namespace) -> int:
    source, project = open_project(arguments.model)
    plan = plan_adopt(project, selection(project, arguments), overwrite=arguments.overwrite)
    return finish_edit(source, project, plan, arguments)

"""`castway measure`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..measuring.filling import plan_from_shape
from .common import add_model, add_output, add_select, finish_edit, open_project, selection


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    add_output(parser)


def run(arguments: Namespace) -> int:
    source, project = open_project(arguments.model)
    return finish_edit(source, project, plan_from_shape(project, selection(project, arguments)), arguments)

"""`castway export`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..exchange.schedules.export import export_schedule
from .common import add_model, add_select, open_project, selection
from .terminal import tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("schedule", metavar="SHEET", help="the .xlsx or .csv file to write")
    add_select(parser)
    parser.add_argument("--summary", choices=("marks", "pavements"), help="write only this summary")


def run(arguments: Namespace) -> int:
    _, project = open_project(arguments.model)
    count = export_schedule(project, arguments.schedule, selection(project, arguments), summary=arguments.summary)
    tell(f"Wrote {arguments.schedule}, rows: {count}")
    return 0

"""`castway export`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..use_cases.schedules import export_schedule
from .common import add_model, add_select, call, open_project
from .terminal import tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("path", metavar="SHEET", help="the .xlsx or .csv file to write")
    add_select(parser)
    parser.add_argument("--summary", choices=("marks", "pavements"), help="write only this summary")


def run(arguments: Namespace) -> int:
    _, project = open_project(arguments.model)
    count = call(export_schedule, project, arguments)
    tell(f"Wrote {arguments.path}, rows: {count}")
    for line in count.remarks():
        tell(line)
    return 0

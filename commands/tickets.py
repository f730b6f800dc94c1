"""`castway tickets`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..use_cases.erection import write_tickets
from .common import add_model, add_select, call, open_project
from .terminal import remark, tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("path", metavar="OUT.html")
    add_select(parser)
    parser.add_argument("--labels", action="store_true", help="eight labels to a sheet, and not a page for each piece")


def run(arguments: Namespace) -> int:
    printed = call(write_tickets, open_project(arguments.model)[1], arguments)
    for note in printed.notes:
        remark(note)
    tell(f"Wrote {arguments.path}. Pieces: {printed.pieces}")
    return 0

"""`castway pavement`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..use_cases.roads import pavement
from .common import add_model, add_output, add_select, edit


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("name", metavar="NAME", help="of a new pavement, or of the one to add to")
    add_select(parser, required=True)
    add_output(parser)


def run(arguments: Namespace) -> int:
    return edit(pavement, arguments)

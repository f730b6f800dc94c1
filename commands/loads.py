"""`castway loads`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..use_cases.erection import loads
from .common import add_model, add_output, add_select, edit


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    parser.add_argument("--payload", metavar="MASS", help="such as '24 t'; the project's unless given")
    add_output(parser)


def run(arguments: Namespace) -> int:
    return edit(loads, arguments)

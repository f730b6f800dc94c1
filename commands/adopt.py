"""`castway adopt`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..use_cases.pieces import adopt
from .common import add_model, add_output, add_select, edit


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    parser.add_argument("--overwrite", action="store_true", help="replace values that differ from the vendor's")
    add_output(parser)


def run(arguments: Namespace) -> int:
    return edit(adopt, arguments)

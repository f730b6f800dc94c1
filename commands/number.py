"""`castway number`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..production.numbers import NUMBERED, PLACEHOLDERS
from ..use_cases.pieces import number
from .common import add_model, add_output, add_select, edit


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    names = ", ".join(f"{{{name}}}" for name in PLACEHOLDERS)
    parser.add_argument("name", metavar="FIELD", help=", ".join(NUMBERED))
    parser.add_argument("pattern", metavar="PATTERN", help=f"such as 'S-{{n:04}}'; it may also hold {names}")
    add_select(parser)
    parser.add_argument("--overwrite", action="store_true", help="also number the pieces that have a number")
    add_output(parser)


def run(arguments: Namespace) -> int:
    return edit(number, arguments)

"""`castway set`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..common.assignments import assignments
from ..use_cases import properties
from .common import add_model, add_output, add_select, edit


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("values", metavar="NAME=VALUE", nargs="+", help="a property and its value; no value clears it")
    add_select(parser, required=True)
    parser.add_argument("--on-type", action="store_true", help="edit the elements' types")
    add_output(parser)


def run(arguments: Namespace) -> int:
    return edit(properties.set, arguments, values=assignments(arguments.values))

"""`castway remake`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..use_cases.erection import remake
from .common import add_model, add_output, add_select, edit


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser, required=True)
    parser.add_argument("--serial", default="", metavar="TEXT", help="the new serial number; else the old one with -R1")
    add_output(parser)


def run(arguments: Namespace) -> int:
    return edit(remake, arguments)

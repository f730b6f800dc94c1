"""`castway course`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..use_cases.roads import set_course
from .common import add_model, add_output, add_select, edit


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("answer", choices=("yes", "no", "auto"), type=str.lower, help="auto goes back to the class")
    add_select(parser, required=True)
    add_output(parser)


def run(arguments: Namespace) -> int:
    return edit(set_course, arguments, is_course={"yes": True, "no": False}.get(arguments.answer))

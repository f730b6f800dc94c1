"""`castway precast`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..use_cases.pieces import set_precast
from .common import add_model, add_output, add_select, edit

_ANSWERS = {"yes": True, "no": False, "auto": None}


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("answer", choices=list(_ANSWERS), type=str.lower, help="auto goes back to the evidence")
    add_select(parser, required=True)
    add_output(parser)


def run(arguments: Namespace) -> int:
    return edit(set_precast, arguments, is_precast=_ANSWERS[arguments.answer])

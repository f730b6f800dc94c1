"""`castway sequence`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..use_cases.erection import sequence
from .common import add_model, add_output, edit
from .other_models import add_with, beside, open_others


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("--select", metavar="Q", help="number these pieces afresh; all other numbers stay")
    parser.add_argument("--keep", action="store_true", help="number only those of the selection that have no number")
    add_with(parser)
    add_output(parser)


def run(arguments: Namespace) -> int:
    return edit(sequence, arguments, others=beside(arguments.model, open_others(arguments)))

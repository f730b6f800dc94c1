"""`castway measure`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..use_cases.measuring import measure
from .common import add_model, add_output, add_select, edit


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    add_output(parser)


def run(arguments: Namespace) -> int:
    return edit(measure, arguments)

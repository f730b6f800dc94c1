"""`castway crane`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..use_cases.erection import remove_crane, set_crane
from .common import add_model, add_output, edit


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("name", metavar="NAME", help="a crane of the project, or a new one")
    parser.add_argument("--x", metavar="X", help="its axis in the model's coordinates; metres unless a unit is given")
    parser.add_argument("--y", metavar="Y")
    parser.add_argument("--chart", metavar="ROWS", help="such as '20 m: 8 t; 30 m: 5 t'")
    parser.add_argument("--rigging", metavar="MASS", help="the weight of hook and slings, such as '500 kg'")
    parser.add_argument("--rename", dest="new_name", metavar="NAME")
    parser.add_argument("--remove", action="store_true", help="take the crane out of the project")
    add_output(parser)


def run(arguments: Namespace) -> int:
    return edit(remove_crane if arguments.remove else set_crane, arguments)

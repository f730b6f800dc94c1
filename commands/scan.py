"""`castway scan`."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from ..exchange.site.codes import read_codes
from ..use_cases.erection import scan
from .common import add_model, add_output, edit


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("stage", metavar="STAGE", help="a stage of the chain, 'On hold' or Rejected")
    parser.add_argument("list", metavar="CODES.txt", help="scanned serial numbers, one to a line; - reads the input")
    parser.add_argument("--on", dest="date", metavar="DATE", help="the day, as YYYY-MM-DD; today unless given")
    parser.add_argument("--reason", default="", help="why the pieces are on hold or rejected")
    add_output(parser)


def run(arguments: Namespace) -> int:
    return edit(scan, arguments, codes=sys.stdin.read() if arguments.list == "-" else read_codes(arguments.list))

"""`castway section`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..exchange.reports.section_drawing import title_of
from ..use_cases.roads import section
from .common import add_model, add_select, call, open_project
from .terminal import tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("out", metavar="OUT.svg", help="the file to write")
    add_select(parser)
    parser.add_argument("--station", metavar="S", help="such as 1+250; without it, the middle of the selection")


def run(arguments: Namespace) -> int:
    _, project = open_project(arguments.model)
    found = call(section, project, arguments, path=arguments.out)
    tell(f"{title_of(project.store, found)}. Elements cut: {len(found.parts)}")
    tell(f"Wrote {arguments.out}")
    return 0

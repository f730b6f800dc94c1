"""`castway ids`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..use_cases.reports import write_ids
from .common import add_model, call, open_project
from .terminal import tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("out", metavar="OUT.ids", help="the file to write")


def run(arguments: Namespace) -> int:
    _, project = open_project(arguments.model)
    specifications, left_out = call(write_ids, project, arguments, path=arguments.out)
    for line in (
        *left_out,
        f"Specifications for {project.file.schema}: {len(specifications)}",
        f"Wrote {arguments.out}",
    ):
        tell(line)
    return 0

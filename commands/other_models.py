"""`--with`: other suppliers' models, in which supports may stand."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace

from ..common.messages import CastwayError, say
from ..ifc.files.model_file import open_file
from ..project.project import Project
from .terminal import remark


def add_with(parser: ArgumentParser) -> None:
    text = "another supplier's model, in which supports may stand; it is only read"
    parser.add_argument("--with", dest="others", metavar="OTHER.ifc", action="append", default=[], help=text)


def open_others(arguments: Namespace) -> dict[str, Project]:
    """By their real paths."""
    others = {}
    for name in arguments.others:
        if (path := os.path.realpath(name)) == os.path.realpath(getattr(arguments, "out", None) or ""):
            raise CastwayError(say("{path} is named with --with, and so is only read", path=name))
        if path not in others:
            source = open_file(name)
            others[path] = Project(source.file)
            for notice in source.notices:
                remark(f"{name}: {notice}")
    return others


def beside(model: str, others: dict[str, Project]) -> list[Project]:
    """A pattern such as *.ifc names the model itself too."""
    return [project for path, project in others.items() if path != os.path.realpath(model)]

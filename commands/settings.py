"""`castway settings`."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from ..common.assignments import assignments
from ..common.messages import CastwayError, say
from ..exchange.settings import find_section, problems_of, settings_of
from ..project.settings import parse_json
from ..use_cases import settings
from ..use_cases.checks import require_usual
from .common import add_model, add_output, call, edit, finish_edit, open_project
from .terminal import remark


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument(
        "values", metavar="SECTION.NAME=VALUE", nargs="*", help="text or JSON; without any, all are shown"
    )
    parser.add_argument("--require-usual", action="store_true", help="require the mark, the serial and the strengths")
    add_output(parser, required=False)


def run(arguments: Namespace) -> int:
    given = assignments(arguments.values)
    if (given or arguments.require_usual) and not (arguments.out or arguments.in_place or arguments.dry_run):
        raise CastwayError(say("Changing settings needs -o OUT, --in-place or --dry-run"))
    if arguments.require_usual:
        if given:
            raise CastwayError("--require-usual takes no values")
        return edit(require_usual, arguments)
    source, project = open_project(arguments.model)
    if not given:
        for problem in problems_of(project):
            remark(f"{problem}. The defaults are shown.")
        print(json.dumps(settings_of(project), indent=2))
        return 0
    changes: dict[str, dict[str, Any]] = {}
    for path, text in given.items():
        key, _, name = path.partition(".")
        section = find_section(key)
        is_text = isinstance(getattr(section(), name, ""), str)
        changes.setdefault(section.KEY, {})[name] = text if is_text else parse_json(text)
    return finish_edit(source, project, call(settings.configure, project, arguments, changes=changes), arguments)

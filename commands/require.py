"""`castway require`."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace

from ..common.messages import CastwayError
from ..project.requiring import requirements_of
from ..use_cases.requirements import remove_requirements, require_file
from .common import add_model, add_output, edit, open_project
from .terminal import tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument(
        "path", metavar="FILE", nargs="?", help="an .ids, or an .ifc of templates; without one, the stored are listed"
    )
    parser.add_argument("--replace", metavar="NAME", help="the stored file that FILE takes the place of")
    parser.add_argument("--remove", metavar="NAME", help="remove this stored file")
    parser.add_argument("--json", action="store_true", help="list as JSON")
    add_output(parser, required=False)


def run(arguments: Namespace) -> int:
    has_file, removes = arguments.path is not None, arguments.remove is not None
    writes = arguments.out is not None or arguments.in_place or arguments.dry_run
    if has_file and removes:
        raise CastwayError("Give FILE or --remove, not both. --replace does the two at once")
    if not has_file and (arguments.replace or (writes and not removes)):
        raise CastwayError("Name the FILE to store")
    if not (has_file or removes):
        return _list(arguments)
    if not writes:
        raise CastwayError("Changing the requirements needs -o OUT, --in-place or --dry-run")
    return edit(require_file, arguments) if has_file else edit(remove_requirements, arguments, name=arguments.remove)


def _list(arguments: Namespace) -> int:
    stored = requirements_of(open_project(arguments.model)[1])
    if arguments.json:
        tell(json.dumps({"requirements": [each._asdict() for each in stored]}))
        return 0
    for each in stored:
        tell(f"{each.name}: {each.problem or each.title or each.kind}")
        for name in each.specifications:
            tell(f"  {'specification' if each.kind == 'ids' else 'set':<13} {name}")
        for name in each.properties:
            tell(f"  {'property':<13} {name}")
    if not stored:
        tell("No requirements are stored.")
    return 0

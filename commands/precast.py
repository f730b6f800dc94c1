"""`castway precast`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..common.messages import CastwayError
from ..ifc.files.model_file import require_model_name
from ..use_cases.pieces import possibly_precast, set_precast
from .common import add_model, add_output, add_select, call, edit, finish_edit, open_project

_ANSWERS = {"yes": True, "no": False, "auto": None}


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("answer", choices=list(_ANSWERS), type=str.lower, help="auto goes back to the evidence")
    add_select(parser)
    parser.add_argument(
        "--possible", type=int, action="append", metavar="N", help="a group that `pieces` lists as possibly precast"
    )
    add_output(parser)


def run(arguments: Namespace) -> int:
    answer = _ANSWERS[arguments.answer]
    if not arguments.possible:
        if arguments.select is None:
            raise CastwayError("one of the arguments --select --possible is required (see castway precast --help)")
        return edit(set_precast, arguments, is_precast=answer)
    if arguments.out:
        require_model_name(arguments.out)
    source, project = open_project(arguments.model)
    groups = call(possibly_precast, project, arguments)
    if wrong := [number for number in arguments.possible if not 1 <= number <= len(groups)]:
        raise CastwayError(f"There is no group {wrong[0]}: `castway pieces` lists {len(groups)} as possibly precast")
    elements = [element for number in arguments.possible for element in groups[number - 1].elements]
    plan = call(set_precast, project, arguments, elements=elements, is_precast=answer)
    return finish_edit(source, project, plan, arguments)

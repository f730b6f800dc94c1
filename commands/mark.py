"""`castway mark`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..common.messages import CastwayError, listing, quote
from ..ifc.entities import Entity
from ..production.marks.assigning import KEPT_AS_PRODUCED
from ..production.marks.identity import group_pieces, require_pieces
from ..production.suppliers.vendor import mark_of
from ..project.naming import name_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from ..project.selecting import select
from ..use_cases.marks import mark, why_different
from .common import add_model, add_output, add_select, call, finish_edit, open_project, selection
from .terminal import print_table, tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    parser.add_argument("--renumber", action="store_true", help="start afresh; with --yes, produced pieces too")
    question = parser.add_mutually_exclusive_group()
    question.add_argument("--groups", action="store_true", help="list the identical pieces, and write nothing")
    question.add_argument(
        "--why", nargs=2, metavar=("A", "B"), help="say what tells two pieces apart: each a mark, GlobalId or query"
    )
    add_output(parser, required=False)


def run(arguments: Namespace) -> int:
    edits, asks = (
        arguments.out is not None or arguments.in_place or arguments.dry_run,
        arguments.why or arguments.groups,
    )
    if asks and (edits or arguments.renumber or (arguments.why and arguments.select is not None)):
        raise CastwayError("--why and --groups only answer a question: leave out the options of an edit")
    if not (asks or edits):
        raise CastwayError("one of the arguments -o --in-place --dry-run is required (see castway mark --help)")
    source, project = open_project(arguments.model)
    if arguments.why:
        first, second = (_one_piece(project, text) for text in arguments.why)
        tell(call(why_different, project, arguments, first=first, second=second) or "identical")
        return 0
    if arguments.groups:
        _list_groups(project, selection(project, arguments))
        return 0
    plan = call(mark, project, arguments)
    status = finish_edit(source, project, plan, arguments)
    if any(skip.reason is KEPT_AS_PRODUCED for skip in plan.skipped):
        tell("Add --yes to let produced pieces change their mark.")
    return status


def _one_piece(project: Project, text: str) -> Entity:
    """A mark stands for the first piece that bears it."""
    if marked := next((piece for piece in project.pieces.among(None) if mark_of(project, piece) == text), None):
        return marked.root
    pieces = project.pieces.among(select(project.file, text))
    if len(pieces) != 1:
        raise CastwayError(f"{quote(text)} is no mark, and finds {len(pieces)} pieces instead of one")
    return pieces[0].root


def _list_groups(project: Project, elements: list[Entity] | None) -> None:
    def marks(group: list[Piece]) -> str:
        return listing(sorted({mark for piece in group if (mark := mark_of(project, piece))}), 5)

    require_pieces(project, elements)
    grouping = group_pieces(project, elements)
    numbers = {group[0]: number for number, group in enumerate(grouping.groups, 1)}
    mirrors = {own[0]: numbers[other[0]] for pair in grouping.mirrored for own, other in (pair, pair[::-1])}
    print_table(
        ("Group", "Pieces", "Marks", "Mirror of", "Example", "GlobalId"),
        [
            (numbers[g[0]], len(g), marks(g), mirrors.get(g[0]), name_of(project, g[0].root), g[0].root.GlobalId)
            for g in grouping.groups
        ],
    )
    for piece, reason in grouping.unbuildable.items():
        tell(f"{name_of(project, piece.root)} {piece.root.GlobalId}: {reason}")

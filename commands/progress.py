"""`castway progress`."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace

from ..production.overview import Progress, Tally
from ..production.weights import Weights
from ..project.chain import Chain, Laying
from ..roads.laying import LayingProgress
from ..roads.materials import Densities
from ..use_cases import pieces
from ..use_cases.roads import laying
from .common import add_model, add_select, call, open_project, selection
from .pieces import advise
from .terminal import print_table, remark, tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument(
        "--measure", action="store_true", help="build the shapes, to test stated weights and find the rest"
    )


def run(arguments: Namespace) -> int:
    _, project = open_project(arguments.model)
    elements = selection(project, arguments)
    progress = call(pieces.progress, project, arguments, elements=elements)
    courses = call(laying, project, arguments, elements=elements)
    for problem in dict.fromkeys(filter(None, map(project.settings.problem, (Chain, Laying, Weights, Densities)))):
        remark(f"The defaults are used. {problem}")
    if arguments.json:
        tell(json.dumps(progress.as_dict() | {"courses": courses.as_dict()}))
        return 0
    if progress.total.pieces or not courses.rows:
        _print_pieces(progress)
        advise(progress, arguments)
    if courses.rows:
        _print_courses(courses, bool(progress.total.pieces))
    return 0


def _print_courses(progress: LayingProgress, is_second: bool) -> None:
    rows = [
        (
            name,
            stage or "No stage",
            total.elements,
            f"{total.area:.1f}",
            f"{total.mass / 1000:.1f}",
            total.unknown or "",
        )
        for name, stages in progress.courses.items()
        for stage, total in stages.items()
        if total.elements
    ]
    if is_second:
        tell("")
    columns = 5 + any(row[-1] for row in rows)
    header = "Course", "Stage", "Elements", "m²", "Tonnes", "Not measured"
    print_table(header[:columns], [row[:columns] for row in rows])


def _print_pieces(progress: Progress) -> None:
    stages = [(name or "No stage", *_cells(tally)) for name, tally in progress.stages.items()]
    print_table(("Stage", "Pieces", "Tonnes"), [*stages, ("Total", *_cells(progress.total))])
    if progress.storeys:
        tell("")
        _print_storeys(progress)
    tell("")
    tell(progress.weights_note())


def _print_storeys(progress: Progress) -> None:
    used = [name for name, tally in progress.stages.items() if tally.pieces]
    print_table(
        ("Storey", "Pieces", "Tonnes", *(name or "No stage" for name in used)),
        [
            (storey or "No storey", *_cells(tally), *(_both(progress.by_storey[storey][name]) for name in used))
            for storey, tally in progress.storeys.items()
        ],
    )


def _cells(tally: Tally) -> tuple[int, str]:
    return tally.pieces, tally.shown()


def _both(tally: Tally) -> str:
    return f"{tally.pieces} ({tally.shown('t')})" if tally.pieces else ""

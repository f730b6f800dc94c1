"""`castway pieces`."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace

from ..production.overview import PieceRow, Progress, progress_in
from ..production.suppliers.possibly_precast import PossiblyPrecast
from ..production.suppliers.precast_decision import explain
from ..project.naming import name_of
from ..use_cases.pieces import pieces, possibly_precast
from .common import add_model, add_select, call, open_project, selection
from .terminal import print_table, remark, tell

_MOST_NOTES = 10


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument(
        "--measure", action="store_true", help="build the shapes, to test stated weights and find the rest"
    )
    parser.add_argument("--why", action="store_true", help="say why each piece counts, and why other elements do not")


def run(arguments: Namespace) -> int:
    _, project = open_project(arguments.model)
    elements = selection(project, arguments)
    rows = call(pieces, project, arguments, elements=elements)
    possible = call(possibly_precast, project, arguments, elements=elements)
    if arguments.json:
        found = {"pieces": [row.as_dict() for row in rows], "possibly_precast": [each.as_dict() for each in possible]}
        tell(json.dumps(found))
    else:
        if rows:
            header = ("Mark", "Name", "Stage", "Storey", "Weight [kg]", "Weight from", "GlobalId", "Why")
            columns = len(header) - (not arguments.why)
            print_table(header[:columns], [_cells(row)[:columns] for row in _sorted(rows)])
        progress = progress_in(project, rows)
        marks = len({row.mark for row in rows if row.mark})
        tell(f"Pieces: {len(rows)}, marks: {marks}, tonnes: {progress.total.shown()}")
        tell(progress.weights_note() if rows else "--why says why; `castway precast` marks elements as precast.")
        for row in [row for row in rows if row.weight_note][:_MOST_NOTES]:
            tell(f"{name_of(project, row.root)}: {row.weight_note}")
        if progress.doubted > _MOST_NOTES:
            tell(f"And {progress.doubted - _MOST_NOTES} more: --json has them all.")
        advise(progress, arguments)
        _print_possible(possible)
    for element in (elements or project.file.by_type("IfcElement")) if arguments.why else ():
        candidate = project.pieces.candidate(element)
        if not candidate.piece and (elements or candidate.root.id() == element.id()):
            (remark if arguments.json else tell)(
                f"{name_of(project, element)}  {element[0]}  {explain(project, element)}"
            )
    return 0


def advise(progress: Progress, arguments: Namespace) -> None:
    if progress.unknown and not arguments.measure:
        tell("Add --measure to weigh the unknown ones from their shapes.")


def _print_possible(groups: list[PossiblyPrecast]) -> None:
    if groups:
        tell("")
        rows = [(n, len(group.ids), group.ifc_class, group.names, group.reason) for n, group in enumerate(groups, 1)]
        print_table(("Possibly precast", "Elements", "Class", "Names", "Why"), rows)
        tell("`castway precast MODEL yes --possible NUMBER` makes pieces of a group, and `no` takes it off this list.")


def _sorted(rows: list[PieceRow]) -> list[PieceRow]:
    from natsort import natsorted

    return natsorted(rows, key=lambda row: (row.mark is None, row.mark or row.name))


def _cells(row: PieceRow) -> tuple[str | None, ...]:
    stage = f"{row.stage} ({row.hold})" if row.stage and row.hold else row.stage or row.hold
    weight = f"{row.weight:.{0 if row.weight >= 10 else 1}f}" if row.weight else "unknown"
    source = "file" if row.weight_source == "stated" else row.weight_source
    return row.mark, row.name, stage, row.storey, weight, source, row.global_id, row.reason

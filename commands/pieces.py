"""`castway pieces`."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace

from ..ifc.entities import describe
from ..production.overview import PieceRow, progress_in
from ..production.suppliers.precast_decision import explain
from ..use_cases.pieces import pieces
from .common import add_model, add_select, call, open_project, selection
from .terminal import print_table, remark, tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--measure", action="store_true", help="build shapes where no weight or volume is stated")
    parser.add_argument("--why", action="store_true", help="say why each piece counts, and why other elements do not")


def run(arguments: Namespace) -> int:
    _, project = open_project(arguments.model)
    elements = selection(project, arguments)
    rows = call(pieces, project, arguments, elements=elements)
    if arguments.json:
        tell(json.dumps({"pieces": [row.as_dict() for row in rows]}))
    else:
        if rows:
            header = ("Mark", "Name", "Stage", "Storey", "Weight [kg]", "Weight from", "GlobalId", "Why")
            columns = len(header) - (not arguments.why)
            print_table(header[:columns], [_cells(row)[:columns] for row in _sorted(rows)])
        progress = progress_in(project, rows)
        marks = len({row.mark for row in rows if row.mark})
        tell(f"Pieces: {len(rows)}, marks: {marks}, tonnes: {progress.total.tonnes:.1f}")
        tell(progress.weights_note() if rows else "--why says why; `castway precast` marks elements as precast.")
    for element in (elements or project.file.by_type("IfcElement")) if arguments.why else ():
        candidate = project.pieces.candidate(element)
        if not candidate.piece and (elements or candidate.root.id() == element.id()):
            (remark if arguments.json else tell)(f"{describe(element)}  {element[0]}  {explain(project, element)}")
    return 0


def _sorted(rows: list[PieceRow]) -> list[PieceRow]:
    from natsort import natsorted

    return natsorted(rows, key=lambda row: (row.mark is None, row.mark or row.name))


def _cells(row: PieceRow) -> tuple[str | None, ...]:
    stage = f"{row.stage} ({row.hold})" if row.stage and row.hold else row.stage or row.hold
    weight = f"{row.weight:.0f}" if row.weight else None
    source = "file" if row.weight_source == "stated" else row.weight_source
    return row.mark, row.name, stage, row.storey, weight, source, row.global_id, row.reason

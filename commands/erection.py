"""`castway erection`."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace

from ..erection.overview import ErectionRow
from ..erection.wording import distance_text, mass_text, size_text
from ..exchange.site.page import CAUTION, require_page
from ..project.naming import parts_of
from ..project.project import Project
from ..use_cases.erection import erection, write_erection_report
from .common import add_model, add_select, call, open_project, selection
from .other_models import add_with, beside, open_others
from .terminal import print_table, remark, tell

_HEADER = ("Order", "Load", "Piece", "Weight", "Bearings", "Crane", "Radius", "Capacity", "Used")


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    add_with(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--report", metavar="OUT.html", help="write the table for the site, to print on A4")


def run(arguments: Namespace) -> int:
    if arguments.report is not None:
        require_page(arguments.report)
    _, project = open_project(arguments.model)
    given = {"elements": selection(project, arguments), "others": beside(arguments.model, open_others(arguments))}
    if arguments.report is not None:
        call(write_erection_report, project, arguments, path=arguments.report, **given)
        (remark if arguments.json else tell)(f"Wrote {arguments.report}")
    if arguments.json:
        tell(json.dumps({"pieces": [row.as_dict() for row in call(erection, project, arguments, **given)]}))
    elif arguments.report is None:
        if rows := call(erection, project, arguments, **given):
            print_table(_HEADER, [_cells(project, row) for row in rows])
        tell(f"Pieces: {len(rows)}, without a support: {sum(not row.supports for row in rows)}. {CAUTION}")
    return 0


def _cells(project: Project, row: ErectionRow) -> list[object]:
    ends = [each for each in row.supports if each.kind == "end"] or row.supports
    lengths = ", ".join(dict.fromkeys(size_text(project, each.length) for each in sorted(ends, key=lambda s: s.length)))
    weight = "unknown" if row.weight is None else mass_text(project, row.weight)
    cells = [
        row.sequence,
        row.load,
        parts_of(project, row.root).text,
        weight,
        lengths or ("none" if row.seat.frame else "unknown"),
    ]
    if (lift := row.lift) is None:
        return [*cells, None, None, None, None]
    used = "out of reach" if not lift.capacity else "unknown" if lift.share is None else f"{100 * lift.share:.0f} %"
    used += ", too heavy" * bool(lift.capacity and lift.share and not lift.passes)
    return [*cells, row.crane, distance_text(project, lift.radius), mass_text(project, lift.capacity), used]

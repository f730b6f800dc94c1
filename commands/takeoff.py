"""`castway takeoff`."""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext, redirect_stdout

from ..ifc.files.model_file import require_model_name
from ..roads.display import Display
from ..roads.materials import Densities
from ..roads.takeoff import Quantities, Takeoff, Total
from ..use_cases.roads import takeoff
from .common import add_model, add_output, add_select, call, finish_edit, open_project, selection
from .terminal import print_table, remark, tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_output(parser, required=False)


def run(arguments: Namespace) -> int:
    if arguments.out:
        require_model_name(arguments.out)
    source, project = open_project(arguments.model)
    write = bool(arguments.out or arguments.in_place or arguments.dry_run)
    found = call(takeoff, project, arguments, elements=selection(project, arguments), write=write)
    if problem := project.settings.problem(Densities):
        remark(f"The defaults are used. {problem}")
    data = found.as_dict() if arguments.json else None
    if not arguments.json:
        _print(found, Display(project.store))
    if found.plan is not None:
        with redirect_stdout(sys.stderr) if arguments.json else nullcontext():
            finish_edit(source, project, found.plan, arguments)
    if data:
        print(json.dumps(data))
    return 0


def _print(found: Takeoff, shown: Display) -> None:
    if not found.rows:
        tell("No pavements, courses or kerbs. `castway course` says that slabs or proxies are courses.")
        return
    units = shown.area, shown.volume, shown.mass
    amounts = [f"{name} ({unit.symbol})" for name, unit in zip(("Area", "Volume", "Mass"), units, strict=True)]

    def numbers(each: Quantities | Total) -> list[str]:
        values = each.area, each.volume, each.mass
        return [shown.amount(unit, value or None) for unit, value in zip(units, values, strict=True)]

    def cells(row: Quantities) -> list[str | None]:
        name = "  " * (row.pavement is not None and row.pavement.id() in found.by_id) + row.name
        sizes = shown.thickness(row.thickness, row.thickness_range), shown.size(row.width, row.width_range)
        stations = shown.station(row.start_station), shown.station(row.end_station)
        return [name, row.material, row.status, *stations, *sizes, shown.size(row.length), *numbers(row), row.stage]

    header = "Element", "Material", "Status", "From", "To", "Thickness", "Width", "Length", *amounts, "Stage"
    columns = [each for each in zip(header, *map(cells, found.rows), strict=True) if any(each[1:])]
    print_table([each[0] or "" for each in columns], zip(*(each[1:] for each in columns), strict=True))
    tell("")
    totals = found.totals(lambda row: (row.material or row.name, row.status))
    lines = [(*key, total.elements, *numbers(total)) for key, total in totals.items()]
    print_table(
        ("Material", "Status", "Elements", *amounts),
        [*lines, ("Total", "", found.total.elements, *numbers(found.total))],
    )
    tell("")
    for note in found.notes():
        tell(note)

"""`castway import`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..common.assignments import assignments
from ..common.messages import listing, quote
from ..exchange.schedules.headers import header_names
from ..use_cases.schedules import import_schedule
from .common import add_model, add_output, call, finish_edit, open_project
from .terminal import tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("path", metavar="SHEET", help="an .xlsx, .ods or CSV file")
    parser.add_argument(
        "--prefer", type=str.lower, choices=("sheet", "model"), help="whose value counts where both have changed it"
    )
    parser.add_argument("--replay", action="store_true", help="also apply the cells that nobody has edited")
    parser.add_argument(
        "--column",
        metavar="HEADER=NAME",
        action="append",
        default=[],
        help="the property that a column holds, or 'ignore'; the project remembers it",
    )
    parser.add_argument("--match", metavar="KEY", help="match rows by GlobalId, serial, location or mark")
    parser.add_argument("--date-order", type=str.lower, choices=("dmy", "mdy"), help="what 03/04/2026 means")
    parser.add_argument("--decimal", metavar="SIGN", help="the decimal sign: . or , (or point, comma)")
    parser.add_argument("--encoding", help="of a CSV file, such as shift_jis, gbk or cp1252")
    parser.add_argument(
        "--unit", metavar="NAME=UNIT", action="append", default=[], help="the unit of a column that names none"
    )
    parser.add_argument("--sheet", metavar="NAME", help="the sheet of the workbook to read")
    add_output(parser)


def run(arguments: Namespace) -> int:
    units, columns = assignments(arguments.unit), header_names(arguments.column)
    source, project = open_project(arguments.model)
    found = call(import_schedule, project, arguments, units=units, columns=columns)
    unknown = [" ".join(header.split()) for header, name in found.columns.items() if not name]
    hints = [
        f'To read an ignored column, name its property, as in --column "{header[:60]}=NAME"' for header in unknown[:1]
    ]
    found.plan.notes += hints
    if arguments.dry_run:
        finish_edit(source, project, found.plan, arguments)
        for row in found.unmatched:
            tell(f"Unmatched: {row.sheet}, row {row}")
    elif found.problems and hints:
        tell(f"Ignored columns: {listing(map(quote, unknown), 12)}. {hints[0]}")
    for problem in found.problems:
        tell(f"Problem: {problem}")
    plan = found.require()
    return 0 if arguments.dry_run else finish_edit(source, project, plan, arguments)

"""`castway buildup`."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace

from ..common.messages import CastwayError
from ..roads.build_up import BuildUp
from ..roads.display import Display
from ..use_cases.roads import build_up, edit_courses
from .common import add_model, add_output, add_select, call, edit, open_project, selection
from .terminal import print_table, tell

_VALUES = {
    "status": "the selected courses' own status",
    "thickness": "their nominal thickness, such as '40 mm'",
    "material": "the name of their material",
    "color": "their color in sections, as #rrggbb",
}


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    for name, meaning in _VALUES.items():
        parser.add_argument(f"--{name}", metavar="VALUE", help=f"set {meaning}")
    add_output(parser, required=False)


def run(arguments: Namespace) -> int:
    has_output = bool(arguments.out or arguments.in_place or arguments.dry_run)
    if has_output or any(getattr(arguments, name) is not None for name in _VALUES):
        if not (has_output and arguments.select):
            raise CastwayError("To set a value, give --select, and one of -o, --in-place and --dry-run")
        return edit(edit_courses, arguments)
    _, project = open_project(arguments.model)
    found = call(build_up, project, arguments, elements=selection(project, arguments))
    if arguments.json:
        print(json.dumps({"pavements": [each.as_dict() for each in found]}))
    elif not found:
        tell("No courses. `castway course` says that slabs or proxies are courses.")
    for each in () if arguments.json else found:
        _print(each, Display(project.store))
    return 0


def _print(found: BuildUp, shown: Display) -> None:
    rows = [
        (course.name, course.material, shown.thickness(course.thickness, course.measured_range), course.status, note)
        for courses, note in ((found.courses, ""), (found.beside, "beside or further on"))
        for course in courses
    ]
    stated = "" if found.stated is None else f"the pavement states {shown.thickness(found.stated)}"
    rows.insert(len(found.courses), ("Sum", "", shown.thickness(found.total), "", stated))
    print_table((found.name or "Loose courses", "Material", "Thickness", "Status", ""), rows)
    tell("")

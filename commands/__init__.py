"""The command line. Each command is a module with `configure(parser)` and `run(arguments)`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, NoReturn

from ..common.messages import CastwayError, NeedsConfirmation
from ..common.version import VERSION
from ..ifc.files.writing import ChangedOnDisk
from ..ifc.malformed_values import explaining_malformed_values
from .streams import OutputLost, complain, guarding_output
from .terminal import showing_progress

if TYPE_CHECKING:
    import ifcopenshell

COMMANDS = {
    "demo": "build a small precast frame with a road, check it and draw it",
    "check": "check models, and write a report",
    "fix": "repair what has one right answer",
    "set": "set properties on selected elements",
    "stage": "set the fabrication stage of pieces",
    "pieces": "list the precast pieces",
    "progress": "count pieces and tonnes per stage and storey",
    "precast": "say whether selected elements are precast",
    "adopt": "copy vendors' data into the standard properties",
    "number": "issue serial or location numbers",
    "carry": "move entered data from an earlier issue to a new one",
    "mark": "give identical pieces one mark",
    "measure": "fill slopes and dimensions from the shapes",
    "erection": "list supports, order, crane and load of each piece, and write the table for the site",
    "sequence": "propose an order of erection",
    "crane": "add, change or remove a crane",
    "loads": "fill trucks in the order of erection",
    "tickets": "write tickets or labels with QR codes",
    "scan": "set a stage from scanned labels",
    "remake": "start rejected pieces again, with a new serial number",
    "course": "say whether selected elements are courses of a road",
    "pavement": "group courses into a pavement",
    "buildup": "show or edit pavements' courses, from the top down",
    "takeoff": "list areas, volumes and masses of pavements, courses and kerbs",
    "section": "draw a cross-section of a road",
    "export": "write a schedule",
    "import": "read a schedule",
    "ids": "write the rules that IDS can express",
    "require": "store a client's IDS or property set templates in the model",
    "picture": "draw the model in a color scheme",
    "upgrade": "write a model of a draft schema in the released one",
    "settings": "show or change the project's settings",
}
BAD_INPUT = 2
CLOSED_PIPE = 141
_HINTS = {
    NeedsConfirmation: ". Add --yes to go ahead",
    ChangedOnDisk: ". Run the command again, or add --force to overwrite it",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise CastwayError(f"{message} (see {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status 0 is success, 1 means that `check` found errors, 2 is bad input."""
    argv = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with guarding_output():
            try:
                return _dispatch(argv)
            except SystemExit as stop:
                return int(stop.code or 0)
    except CastwayError as error:
        hint = next((hint for kind, hint in _HINTS.items() if isinstance(error, kind)), "")
        complain(f"{error}{hint}")
        return BAD_INPUT
    except KeyboardInterrupt:
        complain("cancelled")
        return 130
    except OutputLost as error:
        complain(f"Cannot write to standard output: {error}")
        return CLOSED_PIPE if error.is_closed_pipe else BAD_INPUT


def _dispatch(argv: list[str]) -> int:
    if not argv or argv[0] not in COMMANDS:
        parser = _Parser(prog="castway", description="Precast concrete and pavements in IFC.")
        parser.add_argument("--version", action="version", version=f"castway {VERSION}")
        choices = parser.add_subparsers(metavar="COMMAND", required=True)
        for name, summary in COMMANDS.items():
            choices.add_parser(name, help=summary)
        parser.parse_args(argv)
        parser.error("the command comes first")
    name = argv[0]
    # `import` is a keyword, and cannot name a module.
    command = import_module(f".{'import_' if name == 'import' else name}", __name__)
    parser = _Parser(prog=f"castway {name}", description=f"{COMMANDS[name][0].upper()}{COMMANDS[name][1:]}.")
    command.configure(parser)
    arguments = parser.parse_intermixed_args(argv[1:])
    with explaining_malformed_values(lambda: _models(arguments)), showing_progress():
        return command.run(arguments)


def _models(arguments: argparse.Namespace) -> Iterator[ifcopenshell.file]:
    """The command's models, read anew."""
    from ..ifc.files.model_file import open_file

    given = vars(arguments)
    for path in (*given.get("models", ()), *filter(None, map(given.get, ("model", "old", "new")))):
        yield open_file(path).file

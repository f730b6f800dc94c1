"""`castway carry`."""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stdout
from typing import Any

from ..exchange.settings import problems_of
from ..production.reissue.carry import Entry, Reissue
from ..production.reissue.report import UNCHANGED
from ..project.pieces.recognition import Piece
from ..use_cases.reissue import carry
from .common import add_output, call, finish_edit, open_project
from .terminal import print_table, remark, tell

_MOST_CANDIDATES = 100


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", help="the earlier issue, which holds the entered data")
    parser.add_argument("new", metavar="NEW", help="the supplier's new issue; --in-place replaces this one")
    parser.add_argument("--overwrite", action="store_true", help="let the old values win where the new file has others")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    add_output(parser)


def run(arguments: Namespace) -> int:
    earlier, old = open_project(arguments.old)
    source, new = open_project(arguments.new)
    source.seen |= earlier.seen
    for path, project in ((arguments.old, old), (arguments.new, new)):
        for problem in problems_of(project):
            remark(f"{path}: {problem}")
    reissue = call(carry, new, arguments, old=old)
    if arguments.json:
        with redirect_stdout(sys.stderr):
            status = finish_edit(source, new, reissue.plan, arguments)
        print(json.dumps(_as_json(reissue), indent=2))
        return status
    _print_report(reissue)
    return finish_edit(source, new, reissue.plan, arguments)


def _print_report(reissue: Reissue) -> None:
    rows = [
        (e.label, _global_id(e.new or e.old), e.state, "yes" if e.was_produced else "", e.detail)
        for e in reissue.entries
        if e.detail != UNCHANGED
    ]
    if rows:
        print_table(("Piece", "GlobalId", "State", "Produced", "Detail"), rows)
        tell("")
    if reissue.kept:
        kept = [(reissue.plan.name(k.element), k.element.GlobalId, k.property, k.old, k.new) for k in reissue.kept]
        print_table(("Element", "GlobalId", "Property", "Not carried", "Kept"), kept)
        tell("")
    for line in reissue.summary():
        tell(line)


def _as_json(reissue: Reissue) -> dict[str, Any]:
    kept = [{"global_id": k.element.GlobalId, "property": k.property, "old": k.old, "new": k.new} for k in reissue.kept]
    return {"pieces": [_entry_as_json(entry) for entry in reissue.entries], "kept": kept, "summary": reissue.summary()}


def _entry_as_json(entry: Entry) -> dict[str, Any]:
    return {
        "state": entry.state,
        "mark": entry.mark,
        "old": _global_id(entry.old),
        "new": _global_id(entry.new),
        "moved": entry.is_moved,
        "changed": entry.is_changed,
        "distance": entry.distance,
        "was_produced": entry.was_produced,
        "detail": entry.detail,
        "candidates": [_global_id(piece) for piece in entry.candidates[:_MOST_CANDIDATES]],
        "candidate_count": len(entry.candidates),
    }


def _global_id(piece: Piece | None) -> str | None:
    return piece.root.GlobalId if piece else None

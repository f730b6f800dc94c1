"""Setting a stage from scanned labels."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..common.messages import CastwayError, listing, quote, say
from ..common.progress import track
from ..production.castings import rejected_castings, serial_of
from ..production.stages import When, plan_stage, standing_of
from ..project.chain import hold_named
from ..project.pieces.recognition import Piece
from ..project.project import Project
from ..psets.plan import Plan
from .fields import pieces_among

_MOST_NAMED = 8
_HEADER = re.compile(r"\D*(code|seri|text|content|data|value)\D*", re.I)


def plan_scans(project: Project, codes: str | Iterable[str], stage: str, on: When, reason: str) -> Plan:
    """Text holds one code to a line. A scan moves no piece back, and a code that fits none raises a question."""
    rank = None if hold_named(stage) else project.sync().chain.ranks[project.chain.find(stage).key]
    by_serial: dict[str, list[Piece]] = {}
    retired = set[str]()
    for piece in track(pieces_among(project, None), say("Finding pieces")):
        by_serial.setdefault(serial_of(project, piece).casefold(), []).append(piece)
        retired.update(casting.serial.casefold() for casting in rejected_castings(project, piece))
    by_serial.pop("", None)
    if not by_serial:
        raise CastwayError(say("No piece has a serial number yet"))
    found: dict[int, Piece] = {}
    unknown, repeated, rejected = list[str](), list[str](), list[str]()
    for code in _codes(codes, by_serial.keys() | retired):
        if len(pieces := by_serial.get(code.casefold(), [])) == 1:
            found[pieces[0].root.id()] = pieces[0]
        else:
            (repeated if pieces else rejected if code.casefold() in retired else unknown).append(quote(code))
    doubts = [
        say("These labels are of rejected castings: {codes}", codes=listing(rejected, _MOST_NAMED)) if rejected else "",
        say("No piece has these codes: {codes}", codes=listing(unknown, _MOST_NAMED)) if unknown else "",
        say("Several pieces have these codes: {codes}", codes=listing(repeated, _MOST_NAMED)) if repeated else "",
    ]
    doubts = list(filter(None, doubts))
    if not found:
        raise CastwayError(doubts[0] if doubts else say("The list holds no codes"))
    # A scanner's list grows from day to day, so a piece that is scanned again keeps its first date.
    standings = {key: standing_of(project, piece.carrier) for key, piece in found.items()}
    further = {key for key, at in standings.items() if rank is not None and (at.rank > rank or rank in at.dates)}
    moved = [piece.root for key, piece in found.items() if key not in further]
    plan = plan_stage(project, moved, stage, on, reason) if moved else project.plan()
    for key in sorted(further):
        plan.skip(found[key].root, say("It has reached this stage already"))
    plan.notes[:0] = doubts
    if doubts:
        left_out = [*rejected, *unknown, *repeated]
        plan.question = say("This passes over codes that name no single piece: {codes}", codes=listing(left_out))
    return plan


def likely_stage(project: Project, codes: str) -> str:
    """The one after that of the scanned piece that is furthest behind."""
    stages, by_serial = (
        project.sync().chain.stages,
        {serial_of(project, p).casefold(): p for p in project.pieces.among(None)},
    )
    by_serial.pop("", None)
    pieces = (by_serial[key] for code in _codes(codes, set(by_serial)) if (key := code.casefold()) in by_serial)
    rank = min((standing_of(project, piece.carrier).rank for piece in pieces), default=-1)
    return stages[min(rank + 1, len(stages) - 1)].name


def _codes(given: object, known: set[str]) -> list[str]:
    """Scanner apps add columns, such as the time. A line stands for the first of its cells that is a serial."""
    lines = given.splitlines() if isinstance(given, str) else given
    if not isinstance(lines, Iterable):
        raise CastwayError(say("{text} is not text", text=quote(given)))
    codes = []
    for line in lines:
        if not isinstance(line, str):
            raise CastwayError(say("{text} is not text", text=quote(line)))
        cells = [cell.strip().strip('"').strip() for cell in re.split("[,;\t]", line)]
        if (code := line.strip()).casefold() in known:
            codes.append(code)
        elif any(cells) and (codes or not _HEADER.fullmatch(code)):
            codes += [cell for cell in cells if cell.casefold() in known][:1] or [code]
    return list({code.casefold(): code for code in codes}.values())

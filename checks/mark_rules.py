"""The rules that compare piece marks with the pieces' shapes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..common.messages import listing, quote, say
from ..common.progress import track
from ..ifc.entities import Entity
from ..production.marks.identity import Comparison, Grouping
from ..production.suppliers.vendor import mark_of
from ..project.naming import name_beside
from ..project.pieces.recognition import Piece
from ..project.project import Project
from .findings import Finding, Rule

_WHEN = "on with `--geometry`"
_MARK = "PieceMark"

# fmt: off
MARK_GEOMETRY = Rule(
    "mark-geometry", say("One mark on differing pieces"), "warning", "IFC: definition of PieceMark", _WHEN)
SEVERAL_MARKS = Rule(
    "several-marks", say("Identical pieces under several marks"), "info", "Each mark costs a mold and a drawing", _WHEN)
MARK_NOT_COMPARED = Rule(
    "mark-not-compared", say("Mark not compared"), "info", "A mark that the shape cannot confirm has not passed", _WHEN)
# fmt: on

RULES = (MARK_GEOMETRY, SEVERAL_MARKS, MARK_NOT_COMPARED)


def find(project: Project, elements: Iterable[Entity]) -> Iterator[Finding]:
    """The findings on the pieces among the elements, which are compared with all marked pieces of the model."""
    chosen = set(project.sync().pieces.among(elements))
    everyone = track(project.pieces.among(None) if chosen else (), say("Reading properties"))
    marks = {piece: mark for piece in everyone if (mark := mark_of(project, piece))}
    at_issue = {marks[piece] for piece in chosen if piece in marks}
    grouping = Comparison(project, [piece for piece, mark in marks.items() if mark in at_issue], marks).group()

    by_mark: dict[str, list[list[Piece]]] = defaultdict(list)
    for group in grouping.groups:
        bearers = defaultdict(list)
        for piece in group:
            bearers[marks[piece]].append(piece)
        for mark, pieces in bearers.items():
            by_mark[mark].append(pieces)
        if len(bearers) > 1:
            yield from _several_marks(bearers, chosen)
    for mark, lots in track(by_mark.items(), say("Comparing shapes")):
        if len(lots) > 1 and mark in at_issue:
            yield from _differing(project, grouping, mark, lots)
    for piece, reason in grouping.unbuildable.items():
        if piece in chosen:
            yield MARK_NOT_COMPARED.finding(piece.carrier, _MARK, reason, value=marks[piece])


def _differing(project: Project, grouping: Grouping, mark: str, lots: list[list[Piece]]) -> Iterator[Finding]:
    """Every lot is held against the largest, and that one against the first that differs from it."""
    largest = max(lots, key=len)
    others = [lot for lot in lots if lot is not largest and not grouping.alike(largest, lot)]
    for own, other in [(largest, others[0]), *((lot, largest) for lot in others)] if others else ():
        pairs = ((a, b) for a in (own[0], own[-1]) for b in (other[0], other[-1]))
        found = ((b, text) for a, b in pairs if (text := grouping.comparison.difference(a, b)))
        rival, difference = next(found, (other[0], say("the parts differ by little more than the tolerance")))
        cause = say(
            "PieceMark {value} is for identical pieces, but {element} has it too and differs: {differences}",
            value=quote(mark), element=name_beside(project, rival.root, own[0].root), differences=difference,
        )  # fmt: skip
        for piece in own:
            yield MARK_GEOMETRY.finding(
                piece.carrier, _MARK, cause, value=(mark, str(difference)), odd=own is not largest
            )


def _several_marks(bearers: dict[str, list[Piece]], chosen: set[Piece]) -> Iterator[Finding]:
    names = sorted(bearers)
    cause = say(
        "Identical pieces have the marks {marks}. Molds that could be saved: {count}",
        marks=listing(map(quote, names), 5),
        count=len(names) - 1,
    )
    for pieces in bearers.values():
        for piece in pieces:
            if piece in chosen:
                yield SEVERAL_MARKS.finding(piece.carrier, _MARK, cause, value=(names[:5], len(names)))

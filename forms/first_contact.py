"""What a model holds, in one line, and the next step to take with it."""

from __future__ import annotations

from typing import NamedTuple

from ..common.messages import say
from ..common.progress import track
from ..production.suppliers.vendor import vendor_value
from ..project.project import Project
from ..psets.fields import find_field


class Outline(NamedTuple):
    text: str
    step: str = ""
    """The use case to go on with: "adopt", "mark", "measure" or "check". Empty where there is nothing to work on."""


def outlines_of(project: Project) -> list[Outline]:
    """One for the pieces and one for the roads, where the model has any."""
    found = [each for each in (_of_pieces(project.sync()), _of_roads(project)) if each]
    return found or [Outline(say("No precast pieces or pavements were found. Select an element to make it precast."))]


def _of_pieces(project: Project) -> Outline | None:
    if not (pieces := project.pieces.among(None)):
        return None
    field, marks, supplied, unmarked = find_field("PieceMark"), set(), set(), 0
    for piece in track(pieces, say("Reading properties")):
        if mark := project.store.get(piece.carrier, field):
            marks.add(mark)
        elif mark := vendor_value(project, piece.root, field):
            supplied.add(mark)
        else:
            unmarked += 1
    count = say("{count} pieces", count=len(pieces)) if len(pieces) > 1 else say("1 piece")
    if supplied:
        rest = say("{count} supplier marks", count=len(supplied)) if len(supplied) > 1 else say("1 supplier mark")
        return Outline(_both(count, rest), "adopt")
    if unmarked:
        return Outline(_both(count, say("{count} without a mark", count=unmarked)), "mark")
    return Outline(_both(count, say("{count} marks", count=len(marks)) if len(marks) > 1 else say("1 mark")), "check")


def _of_roads(project: Project) -> Outline | None:
    if project.store.schema != "IFC4X3":
        return None
    pavements, courses, kerbs = (project.file.by_type(name) for name in ("IfcPavement", "IfcCourse", "IfcKerb"))
    counts = [
        many if len(elements) > 1 else one
        for elements, one, many in (
            (pavements, say("1 pavement"), say("{count} pavements", count=len(pavements))),
            (courses, say("1 course"), say("{count} courses", count=len(courses))),
            (kerbs, say("1 kerb"), say("{count} kerbs", count=len(kerbs))),
        )
        if elements
    ]
    if not counts:
        return None
    field = find_field("NominalThickness")
    layers = track([*pavements, *courses], say("Reading properties"))
    if lacking := sum(project.store.get(layer, field) is None for layer in layers):
        return Outline(_both(*counts, say("{count} without a thickness", count=lacking)), "measure")
    return Outline(_both(*counts), "check")


def _both(first: str, *others: str) -> str:
    return say("{first}, {second}", first=first, second=_both(*others)) if others else first

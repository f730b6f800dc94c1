"""What a form writes to, in a few words."""

from __future__ import annotations

from collections.abc import Sequence

from ifcopenshell.util.element import get_types

from ..common.messages import say
from ..ifc.entities import Entity, plain_class, unique
from ..project.naming import name_of
from ..project.project import Project


def has_types(project: Project, elements: Sequence[Entity]) -> bool:
    index = project.store.index
    holders = (index.holder(each) for element in elements for each in (project.subject(element), element))
    return any(holder.type or index.is_type(holder.id) for holder in holders)


def heading_of_types(project: Project, types: Sequence[Entity]) -> str:
    """Such as "Type 400x400, 5 occurrences"."""
    if not types:
        return say("No type")
    name = name_of(project, types[0]) if len(types) == 1 else say("{count} types", count=len(types))
    count = sum(len(get_types(each)) for each in types)
    if count == 1:
        return say("{name}, 1 occurrence", name=name)
    return say("{name}, {count} occurrences", name=name, count=count)


def heading_of(project: Project, elements: Sequence[Entity]) -> str:
    """Such as "C-001, S-008, Ground floor" or "16 columns". All parts of a piece count as one."""
    pieces = [project.pieces.of(element) for element in elements]
    wholes = unique(piece.carrier if piece else element for piece, element in zip(pieces, elements, strict=True))
    if len(wholes) < 2:
        return name_of(project, wholes[0]) if wholes else ""
    count, classes = len(wholes), set(map(plain_class, wholes))
    kinds = {
        "IfcColumn": say("{count} columns", count=count),
        "IfcBeam": say("{count} beams", count=count),
        "IfcSlab": say("{count} slabs", count=count),
        "IfcWall": say("{count} walls", count=count),
        "IfcStair": say("{count} stairs", count=count),
        "IfcFooting": say("{count} footings", count=count),
        "IfcPile": say("{count} piles", count=count),
        "IfcPavement": say("{count} pavements", count=count),
        "IfcCourse": say("{count} courses", count=count),
        "IfcKerb": say("{count} kerbs", count=count),
    }
    if len(classes) == 1 and (text := kinds.get(classes.pop())):
        return text
    return say("{count} pieces", count=count) if all(pieces) else say("{count} elements", count=count)

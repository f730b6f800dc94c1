"""The two numbers that the erection plan stores on a piece."""

from __future__ import annotations

from collections.abc import Sequence

from ..common.messages import CastwayError, say
from ..ifc.entities import Entity
from ..project.naming import names_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from ..project.settings import S
from ..psets.fields import find_field

SEQUENCE, LOAD = "ErectionSequence", "LoadNumber"


def number_of(project: Project, piece: Piece, name: str) -> int | None:
    """None also for what is no whole number from 1."""
    value = project.store.get(piece.carrier, find_field(name))
    return int(value) if isinstance(value, float) and value.is_integer() and value >= 1 else None


def pieces_among(project: Project, elements: Sequence[Entity] | None) -> list[Piece]:
    """At least one, in the order of the file."""
    if pieces := project.sync().pieces.among(elements):
        return sorted(pieces, key=lambda piece: piece.root.id())
    if elements is None:
        raise CastwayError(say("The model has no precast pieces"))
    raise CastwayError(say("This is for precast pieces, and not for {element}", element=names_of(project, elements)))


def readable(project: Project, section: type[S]) -> S:
    """A section of the settings. No plan is made from defaults that merely stand in for it."""
    if problem := project.sync().settings.problem(section):
        raise CastwayError(problem)
    return project.settings.get(section)

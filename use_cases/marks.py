"""Identical pieces and their marks."""

from __future__ import annotations

from ..common.messages import CastwayError, say
from ..production.marks import identity
from ..production.marks.assigning import plan_marks
from ..production.overview import PieceRow, piece_rows
from ..project.project import Project
from ..psets.plan import Plan
from .arguments import (
    Consent,
    Scope,
    Selection,
)
from .wiring import UseCase


@UseCase
def mark(project: Project, elements: Scope = None, renumber: Consent = False, confirm: Consent = False) -> Plan:
    return plan_marks(project, elements, renumber=renumber, remark_produced=confirm)


@UseCase
def identical(project: Project, elements: Selection) -> list[PieceRow]:
    return piece_rows(project, [piece.root for piece in identity.identical_to(project, elements)])


@UseCase
def why_different(project: Project, first: Selection, second: Selection) -> str | None:
    if len(first) + len(second) != 2:
        raise CastwayError(say("Select two pieces to compare"))
    return identity.why_different(project, *first, *second)

"""Listing pieces, and taking over a supplier's file."""

from __future__ import annotations

from ..production.numbers import plan_numbers
from ..production.overview import PieceRow, Progress, piece_rows, progress_of
from ..production.suppliers.adopt import plan_adopt
from ..production.suppliers.possibly_precast import PossiblyPrecast, possibly_precast_in
from ..production.suppliers.precast_decision import plan_precast
from ..project.project import Project
from ..psets.plan import Plan
from .arguments import (
    Consent,
    Decision,
    Listing,
    Scope,
    Selection,
)
from .wiring import UseCase


@UseCase
def pieces(project: Project, elements: Listing = None, measure: bool = False) -> list[PieceRow]:
    return piece_rows(project, elements, measure=measure)


@UseCase
def progress(project: Project, elements: Listing = None, measure: bool = False) -> Progress:
    return progress_of(project, elements, measure=measure)


@UseCase
def possibly_precast(project: Project, elements: Listing = None) -> list[PossiblyPrecast]:
    return possibly_precast_in(project, elements)


@UseCase
def set_precast(project: Project, elements: Selection, is_precast: Decision) -> Plan:
    return plan_precast(project, elements, is_precast)


@UseCase
def adopt(project: Project, elements: Scope = None, overwrite: Consent = False) -> Plan:
    return plan_adopt(project, elements, overwrite=overwrite)


@UseCase
def number(project: Project, elements: Scope, name: str, pattern: str, overwrite: Consent = False) -> Plan:
    return plan_numbers(project, elements, name, pattern, overwrite=overwrite)

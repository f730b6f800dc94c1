"""Copying what vendors store into the standard properties."""

from __future__ import annotations

from collections.abc import Sequence

from ...common.messages import CastwayError, quote, say
from ...common.progress import track
from ...ifc.entities import Entity, unique
from ...project.editing import require_selection
from ...project.pieces.recognition import is_physical
from ...project.project import Project
from ...psets.fields import Field, find_field
from ...psets.plan import Plan
from ...psets.values import same_value
from .mappings import Mappings
from .vendor import find_vendor_value, stand_in, table_of

_TOLERANCE = 1e-9


def plan_adopt(project: Project, elements: Sequence[Entity] | None = None, *, overwrite: bool = False) -> Plan:
    """A value that differs from the vendor's stays, and is listed as skipped, unless `overwrite` is set."""
    plan, table = project.plan(), table_of(project)
    if problem := project.settings.problem(Mappings) or next(iter(table.problems), None):
        raise CastwayError(say("The project's mappings cannot be used. {cause}", cause=problem))
    if elements is None:
        elements = project.file.by_type("IfcElement")
    else:
        require_selection(elements)
    pieces = project.pieces.among(elements)
    others = unique(element for element in elements if not project.pieces.of(element) and is_physical(element))
    fields = list(table.fields.values())
    # A precast property on anything else would make a piece of it.
    general = [field for field in fields if not field.is_precast]
    for piece in track(pieces, say("Preparing the changes")):
        holder = stand_in(project.store, piece)
        misplaced = [find_field(name) for name in project.store.readings(holder)] if holder is not None else []
        for field in fields + [f for f in misplaced if f.is_precast and f.name not in table.fields]:
            for element in project.requirements.takers_in(piece, field) if field.is_clients else [piece.root]:
                _adopt(project, plan, element, field, overwrite)
    for element in track(others, say("Preparing the changes")):
        for field in general:
            _adopt(project, plan, element, field, overwrite)
    return plan


def _adopt(project: Project, plan: Plan, element: Entity, field: Field, overwrite: bool) -> None:
    found = find_vendor_value(project, element, field)
    if found is None or (target := project.target(element, field)) is None:
        return
    if target.id() != element.id() and not project.pieces.of(element):
        # A course's status is not its pavement's: the courses may differ, and the last one would win.
        target = element
    present = project.store.read(target, field)
    if found.value is None:
        if present is None:
            plan.skip(element, say("{name}: {cause}", name=found.origin, cause=found.problem))
    elif present and same_value(present.value, found.value, _TOLERANCE):
        return
    elif present and not overwrite:
        old, new = (quote(project.store.show(field, value, present)) for value in (present.value, found.value))
        plan.skip(
            element,
            say(
                "{name} is {old}, and differs from {new} in {source}",
                name=field.key,
                old=old,
                new=new,
                source=found.origin,
            ),
        )
    else:
        try:
            plan.set(target, field, found.value, found.origin)
        except CastwayError as error:
            plan.skip(element, error.message)

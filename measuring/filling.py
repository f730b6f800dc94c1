"""Writing what the shapes say into the properties."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..common.messages import CastwayError, say
from ..ifc.entities import Entity
from ..project.editing import require_selection
from ..project.naming import names_of
from ..project.project import Project
from ..psets.fields import Field
from ..psets.plan import Plan
from ..psets.store import Store
from .measured_elements import Comparison, compare_with_shapes, measurable, measured_fields
from .measures import THICKNESS, THICKNESS_END, UPSTAND
from .thickness import tidy

_DECIMALS = {"°": 2, "in": 3}
_STEPS = {"mm": 0.0001, "m": 0.001}


def plan_from_shape(project: Project, elements: Sequence[Entity] | None = None) -> Plan:
    """Fill in what is missing, and replace what the shape contradicts. A value that agrees stays as it is."""
    plan = project.plan()
    found = measurable(project, elements)
    if elements is not None:
        require_selection(elements)
        reason = say("It is no column, pavement or course")
        for element in elements:
            if not measured_fields(project, element) and not measurable(project, [element]):
                plan.skip(element, reason)
        if not found:
            raise CastwayError(say("{name}: {cause}", name=names_of(project, elements), cause=reason))
    elif not found:
        plan.notes.append(say("The model has no columns, pavements or courses"))
    for element, comparisons in compare_with_shapes(project, found):
        _fill(plan, element, comparisons)
    return plan


def rounded(store: Store, field: Field, value: float) -> float:
    """Without the noise of the mesh, in the unit that this project's people read."""
    unit = store.display_unit(field)
    if unit.symbol in _STEPS:
        return tidy(value, _STEPS[unit.symbol])
    return unit.to_si(round(unit.from_si(value), _DECIMALS.get(unit.symbol, 3)) + 0.0)


def is_transition(comparisons: dict[str, Comparison]) -> bool:
    """Whether a pavement's shape has another thickness at its end than at its start."""
    return THICKNESS_END in comparisons and comparisons[THICKNESS_END].measure != comparisons[THICKNESS].measure


def _fill(plan: Plan, element: Entity, comparisons: dict[str, Comparison]) -> None:
    unmeasured: dict[str, list[str]] = {}
    for name, each in comparisons.items():
        value = each.measure.value
        is_spare = name == THICKNESS_END and not is_transition(comparisons)
        if each.agrees and not each.measure.varies:
            continue
        if value is None or not math.isfinite(value):
            if not (is_spare or name == UPSTAND) or each.stated is not None:
                unmeasured.setdefault(each.measure.reason, []).append(name)
        elif is_spare and not _type_states(plan.store, element, each.field):
            # An even thickness has no end thickness.
            plan.set(element, each.field, None)
        else:
            plan.set(element, each.field, rounded(plan.store, each.field, value))
    for reason, names in unmeasured.items():
        plan.skip(element, say("{names} not measured: {cause}", names=", ".join(names), cause=reason))


def _type_states(store: Store, element: Entity, field: Field) -> bool:
    element_type = store.index.holder(element).type
    return element_type is not None and store.get(store.file.by_id(element_type.id), field) is not None

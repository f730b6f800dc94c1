"""Setting properties on a selection."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat

from ..common.garbage_collector import collector_paused
from ..common.messages import CastwayError, say
from ..common.progress import track
from ..ifc.entities import Entity
from ..psets.fields import Field
from ..psets.plan import Plan, listed_names
from ..psets.values import Value, parse_value
from .lengths import Distance, distance_in, ratios_of
from .naming import name_of
from .project import Project


def plan_set(project: Project, elements: Sequence[Entity], given: Mapping[str, object], on_type: bool = False) -> Plan:
    """Values as people and scripts give them, by property name. None or empty text clears."""
    if not given:
        raise CastwayError(say("Name at least one property"))
    values: dict[Field, Value | Distance | None] = {}
    for name, value in given.items():
        field = project.sync().field(name)
        if field in values:
            raise CastwayError(say("{name} is given twice", name=field.key))
        try:
            values[field] = distance_in(field, value) or parse_value(field, value)
        except CastwayError as error:
            raise type(error)(say("{name}: {cause}", name=field.key, cause=error.message)) from None
    return plan_values(project, elements, values, on_type=on_type)


@collector_paused()
def plan_values(
    project: Project,
    elements: Sequence[Entity],
    values: Mapping[Field, Value | Distance | None],
    *,
    on_type: bool = False,
    lenient: bool = False,
) -> Plan:
    """Typed values. A field that applies to no element is an error; if `lenient`, only where no field applies."""
    require_selection(elements)
    plan, unused = project.plan(), 0
    project.pieces.expect(elements)
    for field, value in values.items():
        targets: dict[int, Entity] = {}
        unfit = say("{name} does not apply", name=field.key)
        for element in track(elements, say("Preparing the changes")):
            if not (found := project.targets(element, field)):
                plan.skip(element, unfit)
            for target in found:
                targets[target.id()] = target
        unused += not targets
        if unused > (len(values) - 1 if lenient else 0):
            names = listed_names(plan.name, elements)
            raise CastwayError(say("{name} does not apply to {element}", name=field.key, element=names))
        edited = _types_of(plan, targets.values()) if on_type else targets.values()
        own = ratios_of(project, list(edited), value) if isinstance(value, Distance) else repeat(value)
        for target, each in zip(track(edited, say("Preparing the changes")), own, strict=False):
            plan.set(target, field, each)
        if value is not None and not isinstance(value, Distance) and field in project.requirements.demands:
            causes = (c for target in targets.values() for c in project.requirements.objections(target, field, value))
            plan.notes += dict.fromkeys(causes)
        if value is None and not on_type:
            kept = [t for t in targets.values() if (reading := plan.store.read(t, field)) and reading.inherited]
            for target in kept:
                plan.skip(target, say("{name} comes from the type: clear it there", name=field.key))
    return plan


def plan_copy(project: Project, source: Entity, elements: Sequence[Entity], fields: Iterable[Field]) -> Plan:
    """Give the elements the source's values of those fields."""
    values = {field: project.sync().get(source, field) for field in fields}
    if not values:
        raise CastwayError(say("Name at least one property"))
    for field, value in values.items():
        if isinstance(value, str):
            try:
                values[field] = parse_value(field, value, project.store.display_unit(field))
            except CastwayError as error:
                raise CastwayError(say("{name}: {cause}", name=name_of(project, source), cause=error.message)) from None
    return plan_values(project, elements, values, lenient=True)


def require_selection(elements: Sequence[Entity]) -> None:
    if not elements:
        raise CastwayError(say("Nothing is selected: select one or more IFC elements"))


def _types_of(plan: Plan, elements: Iterable[Entity]) -> list[Entity]:
    types: dict[int, None] = {}
    untyped = []
    for element in elements:
        holder = plan.store.index.holder(element)
        if element.is_a("IfcTypeObject") or holder.type:
            types[(holder.type or holder).id] = None
        else:
            untyped.append(element)
            plan.skip(element, say("It has no type"))
    if not types:
        raise CastwayError(say("There is no type to edit for {element}", element=listed_names(plan.name, untyped)))
    return [plan.store.file.by_id(type_id) for type_id in types]

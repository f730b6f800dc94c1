"""The properties that are columns of a schedule: which an export shows, which an import knows, and their values."""

from __future__ import annotations

import re

from ...ifc.entities import Entity
from ...production.stages import stage_of, standing_of
from ...production.suppliers.vendor import mark_of
from ...project.chain import HOLD, HOLD_DATE, HOLD_REASON, STAGE, Chain
from ...project.project import Project
from ...project.road_roles import is_laid
from ...psets.coverage import COUNTED, FABRICATION, GENERAL
from ...psets.fields import Field, all_fields, further_fields
from ...psets.places import place_of
from ...psets.values import Value
from .listing import MARK, Line

_USUAL = re.compile("Common|Kerb|Paving")
_LEADING = ("PieceMark", "SerialNumber", "ProductionLotId", "DesignLocationNumber", "AsBuiltLocationNumber", "Status")


def chains_of(project: Project, lines: list[Line] | None = None) -> list[Chain]:
    """The chains that the lines follow, or without lines all that the project has."""
    if lines is None:
        return [project.chain, project.laying]
    has_courses = any(line.road and is_laid(project.store, line.element) for line in lines)
    return [project.chain] * any(line.is_piece for line in lines) + [project.laying] * has_courses


def chain_of(project: Project, carrier: Entity) -> Chain:
    return project.chain_of(carrier)


def known_fields(project: Project) -> list[Field]:
    """What a header may name, by its key or its label."""
    dates = [field for chain in chains_of(project) for field in chain.date_fields.values()]
    return list(
        dict.fromkeys((*all_fields().values(), *dates, STAGE, HOLD, HOLD_REASON, HOLD_DATE, *late_fields(project)))
    )


def late_fields(project: Project) -> list[Field]:
    """Those whose everyday words, such as Batch, head a column only where nothing else goes by them."""
    return [*project.requirements.fields, *further_fields().values()]


def exported_fields(project: Project, lines: list[Line]) -> list[Field]:
    """Those that have a value, and those that someone is likely to fill in. A column's header is its field's key."""
    shown = {field for line in lines for field in line.values}
    schema, fields = project.store.schema, all_fields()
    store = project.store
    for kind, is_piece in {(store.kind(store.index.holder(line.element)), line.is_piece) for line in lines}:
        for field in fields.values():
            place = place_of(field, schema, kind)
            if is_piece:
                is_usual = bool({GENERAL, FABRICATION} & set(field.sets)) and not field.name.startswith("Element")
                is_usual |= field.name in COUNTED
            else:
                is_usual = place is not None and (_USUAL.search(place.set_name) is not None or not field.is_precast)
            if (is_usual and not field.entry.deprecated) or field.name == "Status":
                shown.add(field)
    asked = [f for f in project.requirements.demands if any(project.target(line.element, f) for line in lines)]
    shown.update(asked := [field for field in asked if field.is_clients or field.key == field.name])
    order = [fields[name] for name in _LEADING]
    if stages := [stage for chain in chains_of(project, lines) for stage in chain.stages]:
        production = [STAGE, *(s.date for s in stages), HOLD, HOLD_REASON, HOLD_DATE, *(s.planned for s in stages)]
        shown.update(production)
        order += production
    order += [
        *(fields[name] for name in COUNTED),
        *asked,
        *fields.values(),
        *sorted(shown, key=lambda field: field.key),
    ]
    return [field for field in dict.fromkeys(order) if field in shown]


def shown_value(project: Project, target: Entity, field: Field) -> Value | None:
    """What an export shows for the holder of a field. It must agree with `Line.values`."""
    if field is STAGE:
        return stage.name if (stage := stage_of(project, target)) else None
    if field is HOLD:
        return standing_of(project, target).hold
    value = project.store.get(target, field)
    if value is None and field.name == MARK.name and (piece := project.pieces.of(target)):
        return mark_of(project, piece)
    return value

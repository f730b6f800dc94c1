"""Rules about pavements, courses and kerbs: their thicknesses, their stages, and what a project requires of them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from ..common.dates import as_datetime
from ..common.messages import CastwayError, not_one_of, quote, say
from ..ifc.entities import Entity, existing
from ..production.stages import courses_in, role_named, standing_of
from ..project.chain import STAGE, Laying
from ..project.project import Project
from ..project.road_roles import all_with_role, is_laid, pavement_above, road_role
from ..psets.coverage import PRODUCTION, SETS
from ..psets.fields import find_field
from ..psets.paving import COURSE, PAVEMENT, PAVING
from ..roads.build_up import TOLERANCE, possible_sums
from . import rules
from .findings import Fault, Finding
from .laying_rules import laying_order
from .piece_rules import as_read, lacking, number_in
from .settings import Checking
from .stage_rules import StageRules

_START, _END = "NominalThickness", "NominalThicknessEnd"


def find(project: Project, elements: list[Entity]) -> Iterator[Finding]:
    store = project.store
    roads = [(element, role) for element in elements if (role := road_role(store, element))]
    if not roads:
        return
    dates, courses = StageRules(project, date.today(), project.laying), []
    for element, role in roads:
        faults = [*_thicknesses(project, element)] if role == PAVEMENT else []
        if is_laid(store, element) and PAVING in store.index.holder(element).set_ids:
            courses.append(element)
            faults += [*dates.course_faults(element), *_unreadable(project, element)]
        yield from (fault.on(element) for fault in (*faults, *_required(project, element, role)))
    yield from laying_order(project, courses)


def depending_on(project: Project, ids: set[int]) -> set[int]:
    """The findings of pavements and courses also depend on the other courses, which may be gone."""
    present = existing(project.file, ids)
    if len(present) == len(ids) and not any(_is_of_road(project, each) for each in present):
        return set()
    return {element.id() for element in all_with_role(project.store, PAVEMENT, COURSE)}


def _is_of_road(project: Project, entity: Entity) -> bool:
    if not entity.is_a("IfcElement"):
        return False
    store = project.store
    return bool(
        PAVING in store.index.holder(entity).set_ids or road_role(store, entity) or pavement_above(store, entity)
    )


def _thicknesses(project: Project, pavement: Entity) -> Iterator[Fault]:
    store = project.store
    readings = store.readings(pavement)
    if _END in readings and (missing := [name for name in (_START, "NominalLength") if name not in readings]):
        yield lacking(store, rules.THICKNESS_TRANSITION, readings, _END, ", ".join(missing))
    start = number_in(readings, _START)
    if start is None or not (sums := possible_sums(project, pavement)):
        return
    low, high = sorted((start, number_in(readings, _END) or start))
    if not any(low - TOLERANCE <= total <= high + TOLERANCE for total in sums):
        text = say(
            "NominalThickness is {value}, but the courses add up to {total}",
            value=as_read(store, _START, readings[_START]),
            total=store.show(find_field(_START), sums[0], readings[_START]),
        )
        yield Fault(rules.COURSE_SUM, _START, text, (start, sums[0]))


def _unreadable(project: Project, course: Entity) -> Iterator[Fault]:
    chain, store = project.laying, project.store
    if (stage := store.get(course, STAGE)) and not chain.lookup(stage) and not project.settings.problem(Laying):
        cause = say("{name}: {cause}", name=STAGE.name, cause=not_one_of(stage, chain.ranks).message)
        yield Fault(rules.UNKNOWN_STAGE, STAGE.name, cause, stage, PAVING)
    present = store.names_in(course, (PAVING,))
    for field in dict.fromkeys(chain.date_fields.values()):
        if field.name.casefold() in present and (text := store.get(course, field)) and not as_datetime(text):
            cause = say("{text} does not fit {name}", text=quote(text), name=field.name)
            yield Fault(rules.DATE_SYNTAX, field.name, cause, text, PAVING)


def _required(project: Project, element: Entity, role: str) -> Iterator[Fault]:
    """A pavement is as far as the last of its courses."""
    checking = project.settings.get(Checking)
    if not checking.required:
        return
    rank = min((standing_of(project, course).rank for course in courses_in(project, element)), default=-1)
    asked: dict[str, str | None] = dict(checking.required_at(project.laying, rank))
    asked |= {name: None for word, names in checking.required.items() if role_named(word) == role for name in names}
    for name, key in asked.items():
        with suppress(CastwayError):  # reported with the settings
            field = project.field(name)
            place = project.store.place(element, field)
            is_precast = (
                place is None
                or place.set_name == PRODUCTION
                or (place.set_name in SETS and SETS[place.set_name].any_piece)
            )
            if (is_precast and key) or place is None or project.store.get(element, field) is not None:
                continue
            if field.name == "Status" and project.get(element, field) is not None:
                continue
            if key is None:
                cause = say("{name} is not set, and the project requires it", name=field.name)
            else:
                stage = project.laying.find(key).label
                cause = say(
                    "{name} is not set, and is required from the stage {stage} on", name=field.name, stage=stage
                )
            yield Fault(rules.REQUIRED, field.name, cause, "not set")

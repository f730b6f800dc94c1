"""Pavements and their courses."""

from __future__ import annotations

from pathlib import Path

from ..common.messages import CastwayError, quote, say
from ..exchange.reports.section_drawing import section_svg
from ..ifc.files.model_file import replacing
from ..project.project import Project
from ..psets.plan import Plan
from ..roads.build_up import BuildUp, build_ups
from ..roads.course_edits import plan_courses
from ..roads.grouping import plan_course, plan_pavement
from ..roads.laying import LayingProgress, laying_progress
from ..roads.quantity_sets import plan_quantities
from ..roads.section import Section, section_of
from ..roads.stations import parse_station
from ..roads.takeoff import Takeoff, take_off
from .arguments import Consent, Decision, FileName, Listing, Scope, Selection
from .wiring import UseCase


@UseCase
def set_course(project: Project, elements: Selection, is_course: Decision) -> Plan:
    return plan_course(project, elements, is_course)


@UseCase
def pavement(project: Project, elements: Selection, name: str) -> Plan:
    return plan_pavement(project, elements, name)


@UseCase
def build_up(project: Project, elements: Listing = None) -> list[BuildUp]:
    return build_ups(project, elements)


@UseCase
def edit_courses(
    project: Project,
    elements: Selection,
    status: str | None = None,
    thickness: str | float | None = None,
    material: str | None = None,
    color: str | None = None,
) -> Plan:
    given = {"status": status, "thickness": thickness, "material": material, "color": color}
    return plan_courses(project, elements, {name: value for name, value in given.items() if value is not None})


@UseCase
def takeoff(project: Project, elements: Listing = None, write: Consent = False) -> Takeoff:
    found = take_off(project, elements)
    found.plan = plan_quantities(project, found.rows) if write else None
    return found


@UseCase
def laying(project: Project, elements: Listing = None) -> LayingProgress:
    return laying_progress(project, elements)


@UseCase
def section(project: Project, path: FileName, elements: Scope = None, station: str | float | None = None) -> Section:
    if Path(path).suffix.casefold() != ".svg":
        raise CastwayError(say("{name} must end in .svg", name=quote(path)))
    found = section_of(project, elements, None if station in (None, "") else parse_station(project.store, station))
    with replacing(Path(path)) as temporary:
        temporary.write_text(section_svg(project.store, found), encoding="utf-8")
    return found

"""What the form shows of a road: the selection's quantities, and a pavement's courses with boxes for each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from ..common.messages import say
from ..ifc.entities import Entity, unique
from ..project.project import Project
from ..project.road_roles import is_course, pavement_above, road_role
from ..psets.fields import Field, find_field, own_field
from ..psets.paving import COURSE, KERB, PAVEMENT, PAVING
from ..roads.build_up import Course, build_up_at
from ..roads.course_edits import plan_material
from ..roads.display import Display
from ..roads.stations import span_text
from ..roads.takeoff import take_off

_MOST_BESIDE, _MOST_SELECTED = 20, 200
_MATERIAL = own_field("Material", label=say("Material"), set_name=PAVING)
_STATUSES = {PAVEMENT: say("Pavement status"), COURSE: say("Course status")}


class Row(NamedTuple):
    """It holds no entity, since one may be deleted before the row is drawn."""

    id: int
    name: str
    color: str
    measured: str
    """The shape's thickness, which shows while none is stated."""
    is_selected: bool
    keys: tuple[str, ...]
    """Of the boxes for material, thickness and status."""


@dataclass(frozen=True)
class RoadForm:
    facts: list[str]
    rows: list[Row]
    beside: list[Row]
    total: str = ""
    stated: str = ""
    agrees: bool | None = None
    is_loose: bool = False
    left_out: int = 0


def road_form(project: Project, elements: Sequence[Entity], add: Callable[..., Any]) -> RoadForm | None:
    """`add` is the form's. A build-up shows where the selection is of one pavement."""
    store = project.store
    roads = [each for each in elements if each.is_a("IfcElement") and road_role(store, each)]
    if not roads or len(roads) > _MOST_SELECTED:
        return None
    shown = Display(store)
    facts, layers = _facts(project, roads, shown), [each for each in roads if road_role(store, each) != KERB]
    wholes = [pavement_above(store, each) if is_course(store, each) else each for each in layers]
    if not layers or len({None if each is None else each.id() for each in wholes}) > 1:
        return RoadForm(facts, [], [])
    found, selected = build_up_at(project, layers[0], _MOST_BESIDE), {each.id() for each in layers}

    def row(number: int, course: Course) -> Row:
        keys, targets = (
            tuple(f"course{number}.{name}" for name in ("Material", "Thickness", "Status")),
            [course.element],
        )
        add(keys[0], _MATERIAL, targets, text=course.material or "", write=partial(_write, project, targets))
        add(keys[1], find_field("NominalThickness"), targets)
        add(keys[2], find_field("Status"), targets)
        key = course.element.id()
        return Row(
            key,
            course.name,
            course.color,
            shown.thickness(course.measured, course.measured_range),
            key in selected,
            keys,
        )

    rows = [row(number, course) for number, course in enumerate((*found.courses, *found.beside))]
    count, sums = len(found.courses), (shown.thickness(found.total), shown.thickness(found.stated))
    return RoadForm(facts, rows[:count], rows[count:], *sums, found.agrees, found.pavement is None, found.left_out)


def status_caption(project: Project, field: Field, targets: Sequence[Entity]) -> str:
    """A click on a course may mean its own status or its pavement's, and the label says which."""
    if field.name != "Status" or not all(each.is_a("IfcElement") for each in targets[:1]):
        return ""
    roles = {road_role(project.store, each) for each in targets[:_MOST_SELECTED]}
    if roles == {PAVEMENT, COURSE}:
        return say("Status of both")
    return _STATUSES.get(roles.pop() or "", "") if len(roles) == 1 else ""


def is_foreign(project: Project, element: Entity, field: Field) -> bool:
    """Whether it is a field for precast, which a slab or proxy loses by being a part of a road."""
    if not field.is_precast or element.is_a() in (COURSE, PAVEMENT, KERB) or not element.is_a("IfcElement"):
        return False
    return road_role(project.store, element) is not None


def _write(project: Project, courses: list[Entity], plan: Any, text: str) -> None:
    plan_material(project, plan, courses, text)


def _facts(project: Project, elements: list[Entity], shown: Display) -> list[str]:
    takeoff = take_off(project, elements)
    rows, total = [takeoff.by_id[each.id()] for each in unique(elements)], takeoff.total
    stations = [station for row in rows for station in (row.start_station, row.end_station) if station is not None]
    facts = [span_text(project.store, min(stations), max(stations))] if stations and len(rows) > 1 else []
    amounts = [(shown.area, rows[0].area if len(rows) == 1 else None)]
    amounts += [] if total.unknown else [(shown.volume, total.volume), (shown.mass, total.mass)]
    line = ", ".join(f"{shown.amount(unit, value)} {unit.symbol}" for unit, value in amounts if value)
    return facts + [line] * bool(line)

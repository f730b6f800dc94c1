"""A pavement's courses from the top down."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import shapely

from ..geometry.bodies import has_body
from ..ifc.entities import Entity, unique
from ..ifc.trees import text_of
from ..measuring.road_shapes import layer_parts, shapes_of
from ..project.project import Project
from ..project.road_roles import all_with_role, is_course, is_pavement, pavement_above
from ..psets.fields import find_field
from ..psets.paving import COURSE
from .elements import label_of, road_elements
from .materials import color_of
from .stacking import main_stacks, stacks_of
from .takeoff import take_off

TOLERANCE = 0.001 + 1e-9
_NEAR = 1.0
_BESIDE = re.compile(
    r"shoulder|shld|verge|berm|median|gutter|ditch|kerb|curb|marking|sidewalk|footway|bankett|randstreifen|accotement|"
    r"路肩",
    re.I,
)


@dataclass(frozen=True)
class Course:
    element: Entity
    name: str
    color: str
    material: str | None
    stated: float | None
    measured: float | None
    status: str | None
    """Its own, or else its pavement's."""
    measured_range: tuple[float, float] | None = None

    @property
    def thickness(self) -> float | None:
        return self.measured if self.stated is None else self.stated

    def as_dict(self) -> dict[str, Any]:
        names = ("name", "color", "material", "thickness", "stated", "measured", "status")
        return {"global_id": self.element.GlobalId, **{name: getattr(self, name) for name in names}}


@dataclass(frozen=True)
class BuildUp:
    pavement: Entity | None
    """None for loose courses."""
    name: str
    courses: list[Course]
    """Those that lie on each other, from the top down."""
    beside: list[Course]
    """The others, such as shoulders and further lanes."""
    stated: float | None
    """The pavement's thickness."""
    left_out: int = 0
    """How many courses of a long pavement lie elsewhere."""

    @property
    def total(self) -> float | None:
        sizes = [course.thickness for course in self.courses]
        return None if None in sizes or not sizes else round(math.fsum(size or 0 for size in sizes), 9)

    @property
    def agrees(self) -> bool | None:
        return None if self.total is None or self.stated is None else abs(self.total - self.stated) <= TOLERANCE

    def as_dict(self) -> dict[str, Any]:
        return {
            "global_id": None if self.pavement is None else self.pavement.GlobalId,
            "name": self.name,
            "thickness": self.stated,
            "sum": self.total,
            "courses": [course.as_dict() for course in self.courses],
            "beside": [course.as_dict() for course in self.beside],
        }


def build_ups(project: Project, elements: Sequence[Entity] | None = None) -> list[BuildUp]:
    """One for each pavement that the elements are or belong to, and one for each stack of loose courses."""
    store, listed = project.sync().store, road_elements(project, elements)
    courses = [each for each in listed if is_course(store, each)]
    above = {course.id(): pavement_above(store, course) for course in courses}
    found = [build_up_at(project, pavement) for pavement in unique(filter(None, above.values()))]
    done: set[int] = set()
    for course in courses:
        if above[course.id()] is None and course.id() not in done:
            found.append(build_up_at(project, course, 0))
            done.update(each.element.id() for each in found[-1].courses)
    return found


def build_up_at(project: Project, element: Entity, most_beside: int | None = None) -> BuildUp:
    """For a pavement, or for a course, which then is one of those that lie on each other."""
    store = project.sync().store
    pavement = element if is_pavement(store, element) else pavement_above(store, element)
    courses = _loose_around(project, element) if pavement is None else courses_of(project, pavement)
    by_id = {course.id(): course for course in courses}
    if stacks := stacks_of(project, courses):
        own = [stack for stack in stacks if element.id() in stack.ids] or stacks
        stacked = [by_id[key] for key in main_stacks(own)[0].ids]
        depths = {key: depth for stack in reversed(stacks) for depth, key in enumerate(stack.ids)}
        courses = sorted(courses, key=lambda course: depths.get(course.id(), 0))
    else:
        stacked = _by_names(courses)
    others = [course for course in courses if course not in stacked] if pavement is not None else []
    beside = (
        others if most_beside is None or len(others) <= most_beside else _near(project, stacked, others)[:most_beside]
    )
    rows = take_off(project, [*stacked, *beside]).by_id

    def described(course: Entity) -> Course:
        row = rows[course.id()]
        measured = row.thickness if row.source == "shape" else None
        return Course(
            course,
            row.name,
            color_of(store, course),
            row.material,
            _stated(project, course),
            measured,
            row.status,
            row.thickness_range,
        )

    return BuildUp(
        pavement,
        "" if pavement is None else label_of(store, pavement),
        list(map(described, stacked)),
        list(map(described, beside)),
        None if pavement is None else _stated(project, pavement),
        len(others) - len(beside),
    )


def courses_of(project: Project, pavement: Entity) -> list[Entity]:
    return [part for part in layer_parts(project, pavement) if is_course(project.store, part)]


def possible_sums(project: Project, pavement: Entity) -> list[float]:
    """What the courses' stated thicknesses may add up to, the likeliest first. Nothing where one is unknown."""
    parts = layer_parts(project, pavement)
    sizes = {part.id(): _stated(project, part) if is_course(project.store, part) else None for part in parts}
    if not any(sizes.values()):
        return []
    if all(map(has_body, parts)) and len(shapes_of(project).layers(parts)) == len(parts):
        stacks = [[sizes[key] for key in stack.ids] for stack in main_stacks(stacks_of(project, parts))]
        return [] if any(None in each for each in stacks) else [math.fsum(filter(None, each)) for each in stacks]
    stacked = [sizes[part.id()] for part in _by_names(parts)]
    sums = []
    for layers in (stacked, sizes.values()) if None not in stacked else ():
        # Without shapes, only a repeated stack tells of lanes side by side.
        counts = Counter(round(size, 6) for size in layers if size)
        total, repeats = sum(size * count for size, count in counts.items()), math.gcd(*counts.values())
        sums += [total / n for n in range(1, repeats + 1) if repeats % n == 0]
    return sums


def _by_names(courses: list[Entity]) -> list[Entity]:
    """For courses that have no shapes."""
    return [each for each in courses if not _BESIDE.search(f"{text_of(each, 2)} {text_of(each, 4)}")] or courses


def _stated(project: Project, element: Entity) -> float | None:
    value = project.store.get(element, find_field("NominalThickness"))
    return value if isinstance(value, float) else None


def _loose_around(project: Project, course: Entity) -> list[Entity]:
    loose = [each for each in all_with_role(project.store, COURSE) if pavement_above(project.store, each) is None]
    return unique([course, *_near(project, [course], loose, 0.0)])


def _near(project: Project, courses: list[Entity], others: list[Entity], distance: float = _NEAR) -> list[Entity]:
    shapes = shapes_of(project)
    layers, outline = shapes.layers(others), shapes.outline(courses)
    built = [each for each in others if each.id() in layers]
    if outline.is_empty or not built:
        return others if distance else []
    is_near = shapely.dwithin([layers[each.id()].outline for each in built], outline, distance)
    return [each for each, near in zip(built, is_near, strict=True) if near]

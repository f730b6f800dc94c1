"""Editing what a build-up shows of a course: its own status, its thickness, its material and its color."""

from __future__ import annotations

from collections.abc import Sequence

from ..common.messages import CastwayError, quote, say
from ..ifc.entities import Entity
from ..measuring.road_shapes import keep_shapes
from ..project.editing import require_selection
from ..project.naming import names_of
from ..project.project import Project
from ..project.road_roles import is_course
from ..psets.fields import find_field
from ..psets.plan import Plan, Step
from ..psets.values import parse_value
from .elements import material_of, road_elements
from .materials import COLOR, is_color
from .relations import leave, relate

_LONGEST = 255


def plan_courses(project: Project, elements: Sequence[Entity], values: dict[str, object]) -> Plan:
    """`values` may have `status`, `thickness`, `material` and `color`. Empty text clears."""
    require_selection(elements)
    plan = project.plan()
    courses = [each for each in road_elements(project, elements) if is_course(project.store, each)]
    if not courses:
        raise CastwayError(
            say("No course is selected. Say first that {element} is one", element=names_of(project, elements))
        )
    if not values:
        raise CastwayError(say("Name at least one property"))
    for key, field in (("status", find_field("Status")), ("thickness", find_field("NominalThickness"))):
        if key in values:
            try:
                value = parse_value(field, values[key])
            except CastwayError as error:
                raise CastwayError(say("{name}: {cause}", name=field.key, cause=error.message)) from None
            for course in courses:
                plan.set(course, field, value)
    if "material" in values:
        plan_material(project, plan, courses, str(values["material"]))
    if "color" in values:
        plan_color(plan, courses, str(values["color"]))
    return plan


def plan_color(plan: Plan, courses: Sequence[Entity], text: str) -> None:
    if (color := text.strip().lower()) and not is_color(color):
        raise CastwayError(say("{text} is no color: write it as #rrggbb", text=quote(text)))
    for course in courses:
        plan.set(course, COLOR, color or None)


def plan_material(project: Project, plan: Plan, courses: Sequence[Entity], text: str) -> None:
    """The material of that name, which is made where the file has none. No other element's material changes."""
    file, name = project.file, " ".join(text.split())
    if len(name) > _LONGEST or not name.isprintable():
        raise CastwayError(say("{text} does not fit {name}", text=quote(text), name=say("Material")))
    changing = [course for course in courses if (material_of(project.store, course) or "") != name]
    for course in (each for each in changing if not name and not _associations(each)):
        raise CastwayError(
            say(
                "{name}: {cause}",
                name=plan.name(course),
                cause=say("{name} comes from the type: clear it there", name=say("Material")),
            )
        )

    def write() -> list[int]:
        for course in changing:
            for relation in _associations(course):
                leave(file, relation, "RelatedObjects", course)
        if name:
            material = next((each for each in file.by_type("IfcMaterial") if each.Name == name), None)
            material = file.createIfcMaterial(name) if material is None else material
            present = [each for each in file.get_inverse(material) if each.is_a("IfcRelAssociatesMaterial")]
            relate(file, present, "IfcRelAssociatesMaterial", "RelatedObjects", changing, RelatingMaterial=material)
        project.journal.invalidate()
        keep_shapes(project)
        return []

    line = say("{name}: {cause}", name=say("Material"), cause=name or say("Will be cleared"))
    plan.steps += [Step(course, line, tuple if number else write) for number, course in enumerate(changing)]


def _associations(element: Entity) -> list[Entity]:
    return [each for each in element.HasAssociations if each.is_a("IfcRelAssociatesMaterial")]

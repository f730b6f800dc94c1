"""Measuring the columns, pavements and courses of a selection."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache

from ..common.messages import say
from ..common.progress import track
from ..geometry.meshes import build_meshes, has_body
from ..geometry.solids import Mesh, Solid
from ..ifc.entities import Entity, unique
from ..ifc.trees import children_of, tree_of
from ..project.project import Project
from ..psets.fields import Field, find_field, in_set
from .columns import measure_column
from .declared_axes import placement_of
from .measures import LENGTH, ROLL, SLOPE, THICKNESS, THICKNESS_END, WIDTH, Measure, Tolerances
from .shafts import Shaft, shafts_of

_MEASURED = {
    "IfcColumn": ("Pset_ColumnCommon", (SLOPE, ROLL)),
    "IfcPavement": ("Pset_PavementCommon", (THICKNESS, THICKNESS_END, WIDTH, LENGTH)),
    "IfcCourse": ("Pset_CourseCommon", (THICKNESS, WIDTH, LENGTH)),
}
_LAYERS = ("IfcCourse", "IfcPavement", "IfcBuildingElementPart", "IfcSlab")


@dataclass(frozen=True)
class Comparison:
    """What the shape says about a field, beside what the file states."""

    field: Field
    measure: Measure
    stated: float | None
    agrees: bool


def measured_fields(project: Project, element: Entity) -> list[Field]:
    """The fields that this element's shape can tell, as far as the file's schema has them."""
    kind = next((name for name in _MEASURED if element.is_a(name)), None)
    return [field for field in _fields_of(kind) if project.store.place(element, field)] if kind else []


def measurable(project: Project, elements: Iterable[Entity] | None) -> list[Entity]:
    """The columns, pavements and courses that a selection means, with those that its elements consist of."""
    if elements is None:
        kinds = _MEASURED if project.store.schema == "IFC4X3" else ("IfcColumn",)
        return [element for kind in kinds for element in project.file.by_type(kind)]
    chosen = [element for element in unique(elements) if element.is_a("IfcElement")]
    meant = unique(each for element in chosen for each in (*tree_of(element), project.subject(element)))
    return [element for element in meant if measured_fields(project, element)]


def compare_with_shapes(project: Project, elements: list[Entity]) -> Iterator[tuple[Entity, dict[str, Comparison]]]:
    """Each measurable element with its comparisons, by the property's name."""
    tolerances = project.sync().settings.get(Tolerances)
    bodies = {element.id(): _bodies(element) for element in elements}
    wanted = (body for each in bodies.values() for body in each if has_body(body))
    meshes = build_meshes(project.file, wanted)
    shafts: dict[Solid, list[Shaft]] = {}
    for element in track(elements, say("Measuring shapes")):
        fields = measured_fields(project, element)
        if reason := _lack(bodies[element.id()], meshes):
            readings = [{field.name: Measure(reason=reason) for field in fields}]
        elif element.is_a("IfcColumn"):
            built = (body for body in bodies[element.id()] if body.id() in meshes)
            body = max(built, key=lambda each: meshes[each.id()].volume)
            mesh = meshes[body.id()]
            if mesh.solid not in shafts:
                shafts[mesh.solid] = shafts_of(mesh.solid)
            readings = [measure_column(body, mesh, shafts[mesh.solid])]
        else:
            readings = _layer(project, element, [meshes[body.id()] for body in bodies[element.id()]])
        stated = {field: project.store.get(element, field) for field in fields}
        numbers = {field: value if isinstance(value, float) else None for field, value in stated.items()}
        yield element, _best_reading([_compare(reading, numbers, tolerances) for reading in readings])


@cache
def _fields_of(kind: str) -> tuple[Field, ...]:
    set_name, names = _MEASURED[kind]
    return tuple(in_set(find_field(name), set_name) for name in names)


def _bodies(element: Entity) -> list[Entity]:
    """The element itself, or else the parts that stand in for it. Kerbs and drains are no part of a layer."""
    if has_body(element):
        return [element]
    parts = tree_of(element)[1:]
    if element.is_a("IfcColumn"):
        return [part for part in parts if has_body(part) and not part.is_a("IfcReinforcingElement")]
    layers = [part for part in parts if any(part.is_a(name) for name in _LAYERS)]
    return [part for part in layers if has_body(part) or not children_of(part)]


def _lack(bodies: list[Entity], meshes: dict[int, Mesh]) -> str | None:
    if not any(map(has_body, bodies)):
        return say("It has no shape")
    if not all(map(has_body, bodies)):
        return say("One of its courses has no shape")
    return None if all(body.id() in meshes for body in bodies) else say("Its shape cannot be built")


def _layer(project: Project, element: Entity, meshes: list[Mesh]) -> list[dict[str, Measure]]:
    from .layers import Start, measure_layer

    start = None
    if (placement := placement_of(element)) is not None:
        metres = project.store.units.metres
        start = Start(placement[:3, 3] * metres, placement[:3, 0], element.ObjectPlacement.is_a("IfcLinearPlacement"))
    return measure_layer(meshes, start, element.is_a("IfcPavement"))


def _compare(
    reading: dict[str, Measure], stated: dict[Field, float | None], tolerances: Tolerances
) -> dict[str, Comparison]:
    found = {}
    for field, value in stated.items():
        measure = reading[field.name]
        agrees = value is not None and measure.allows(value, tolerances.allowed(field.name, value))
        found[field.name] = Comparison(field, measure, value, agrees)
    return found


def _best_reading(readings: list[dict[str, Comparison]]) -> dict[str, Comparison]:
    """The reading that the stated values bear out best. A value in doubt stands only where they single it out."""
    if len(readings) == 1:
        return readings[0]
    # A thickness alone may choose the end at which a transition begins, but not the way that the length runs.
    directions = _best_supported(readings, (WIDTH, LENGTH, THICKNESS_END))
    same_way = [reading for reading in directions if reading[LENGTH].measure == directions[0][LENGTH].measure]
    ends = _best_supported(same_way, (THICKNESS,))
    best = dict(ends[0])
    for name, each in best.items():
        rivals = {reading[name].measure for reading in (directions if name in (WIDTH, LENGTH) else ends)}
        if each.measure.reason and len(rivals) > 1:
            spans = tuple(sorted({span for rival in rivals for span in rival.spans}))
            best[name] = replace(each, measure=replace(each.measure, value=None, spans=spans))
    return best


def _best_supported(readings: list[dict[str, Comparison]], names: tuple[str, ...]) -> list[dict[str, Comparison]]:
    counts = [sum(r[name].agrees and not r[name].measure.varies for name in names if name in r) for r in readings]
    return [reading for reading, count in zip(readings, counts, strict=True) if count == max(counts)]

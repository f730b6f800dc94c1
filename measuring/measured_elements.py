"""Measuring the columns, pavements, courses and kerbs of a selection."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain

from ..common.messages import say
from ..common.progress import track
from ..geometry.meshes import has_body, whole_meshes
from ..geometry.placements import placements_of
from ..geometry.solids import Solid
from ..ifc.entities import Entity, unique
from ..ifc.trees import tree_of
from ..project.project import Project
from ..project.road_roles import all_with_role, road_role
from ..psets.fields import Field, find_field, in_set
from ..psets.paving import COURSE, KERB, PAVEMENT
from .columns import measure_column
from .kerbs import BESIDE, kerb_height, kerb_upstand
from .layers import Reading, Start, measure_layer
from .measures import HEIGHT, LENGTH, ROLL, SLOPE, THICKNESS, THICKNESS_END, UPSTAND, WIDTH, Measure, Tolerances
from .road_layers import Layer, faces_of, joint_outline
from .road_shapes import bodies_of, courses_around, lack_of, shapes_of
from .shafts import Shaft, shafts_of
from .strips import strips_of, without_joints
from .thickness import down_to_next

_COLUMN = "IfcColumn"
_MEASURED = {
    _COLUMN: ("Pset_ColumnCommon", (SLOPE, ROLL)),
    PAVEMENT: ("Pset_PavementCommon", (THICKNESS, THICKNESS_END, WIDTH, LENGTH)),
    COURSE: ("Pset_CourseCommon", (THICKNESS, WIDTH, LENGTH)),
    KERB: ("", (HEIGHT, WIDTH, LENGTH, UPSTAND)),
}
_STONE = (0.2, 3.0)


@dataclass(frozen=True)
class Comparison:
    """What the shape says about a field, beside what the file states."""

    field: Field
    measure: Measure
    stated: float | None
    agrees: bool


def measured_fields(project: Project, element: Entity) -> list[Field]:
    """The fields that this element's shape can tell, as far as the file's schema has them."""
    kind = road_role(project.store, element) or (_COLUMN if element.is_a(_COLUMN) else None)
    return [field for field in _fields_of(kind) if project.store.place(element, field)] if kind else []


def measurable(project: Project, elements: Iterable[Entity] | None) -> list[Entity]:
    """The columns, pavements, courses and kerbs that a selection means, with those that its elements consist of."""
    if elements is None:
        return unique([*project.file.by_type(_COLUMN), *all_with_role(project.store, PAVEMENT, COURSE, KERB)])
    chosen = [element for element in unique(elements) if element.is_a("IfcElement")]
    meant = unique(each for element in chosen for each in (*tree_of(element), project.subject(element)))
    return [element for element in meant if measured_fields(project, element)]


def compare_with_shapes(project: Project, elements: list[Entity]) -> Iterator[tuple[Entity, dict[str, Comparison]]]:
    """Each measurable element with its comparisons, by the property's name."""
    tolerances = project.sync().settings.get(Tolerances)
    roads = {element.id(): element for element in elements if road_role(project.store, element)}
    columns = [element for element in elements if element.id() not in roads]
    for element, readings in chain(_columns(project, columns), _roads(project, list(roads.values()))):
        stated = {field: project.store.get(element, field) for field in measured_fields(project, element)}
        numbers = {field: value if isinstance(value, float) else None for field, value in stated.items()}
        if isinstance(readings, str):
            readings = [{field.name: Measure(reason=readings) for field in numbers}]
        yield element, _best_reading([_compare(reading, numbers, tolerances) for reading in readings])


@cache
def _fields_of(kind: str) -> tuple[Field, ...]:
    set_name, names = _MEASURED[kind]
    return tuple(in_set(find_field(name), set_name) if set_name else find_field(name) for name in names)


def _columns(project: Project, columns: list[Entity]) -> Iterator[tuple[Entity, list[Reading] | str]]:
    """One without a shape is measured by its largest part. Text says why nothing could be measured."""
    bodies = {}
    for column in columns:
        parts = [column] if has_body(column) else tree_of(column)[1:]
        bodies[column.id()] = [part for part in parts if has_body(part) and not part.is_a("IfcReinforcingElement")]
    meshes = whole_meshes(project.file, (body for each in bodies.values() for body in each))
    shafts: dict[Solid, list[Shaft]] = {}
    for column in track(columns, say("Measuring shapes")):
        if reason := lack_of(bodies[column.id()], meshes):
            yield column, reason
            continue
        body = max(bodies[column.id()], key=lambda each: meshes[each.id()].volume)
        mesh = meshes[body.id()]
        if mesh.solid not in shafts:
            shafts[mesh.solid] = shafts_of(mesh.solid)
        yield column, [measure_column(body, mesh, shafts[mesh.solid])]


def _roads(project: Project, elements: list[Entity]) -> Iterator[tuple[Entity, list[Reading] | str]]:
    if not elements:
        return
    shapes, placements = shapes_of(project), placements_of(project.file, elements)
    bodies = {element: bodies_of(project, element) for element in elements}
    layers = shapes.layers(body for each in bodies.values() for body in each)
    shapes.reaches(bodies)
    kerbs = {body.id() for each in elements if road_role(project.store, each) == KERB for body in bodies[each]}
    needy = {key: layer for key, layer in layers.items() if key in kerbs or layer.volume is None}
    around = courses_around(project, needy, BESIDE)
    for element in track(elements, say("Measuring shapes")):
        key, role = element.id(), road_role(project.store, element)
        if reason := lack_of(bodies[element], layers):
            yield element, reason
            continue
        own = [layers[body.id()] for body in bodies[element]]
        origin = placements[key][:2, 3] if key in placements and element.ObjectPlacement is not None else None
        readings = measure_layer(own, Start(origin, shapes.direction(element, bodies[element])), role == PAVEMENT)
        if role == KERB:
            beside = list({each: None for body in bodies[element] for each in around[body.id()]})
            readings = [_as_kerb(readings[0], own, beside)]
        elif role == COURSE and key in around:
            readings = [reading | {THICKNESS: down_to_next(own[0], around[key])[0]} for reading in readings]
        yield element, readings


def _as_kerb(reading: Reading, layers: list[Layer], courses: list[Layer]) -> Reading:
    """A stated length may also be that of one stone."""
    faces, strip = faces_of(layers), next(iter(strips_of(without_joints(joint_outline(layers)))), None)
    length = reading[LENGTH]
    if length.value is not None:
        length = replace(length, spans=(*length.spans, (min(_STONE[0], length.value), min(_STONE[1], length.value))))
    height = kerb_height(faces, strip) if len(faces.corners) else reading[THICKNESS]
    return reading | {HEIGHT: height, LENGTH: length, UPSTAND: kerb_upstand(faces, strip, courses)}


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

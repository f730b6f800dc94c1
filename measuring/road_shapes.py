"""The shapes of a project's courses, pavements and kerbs, built on demand and kept until a shape changes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import ifcopenshell
import shapely

from ..common.messages import say
from ..common.progress import track
from ..geometry.bodies import has_body
from ..geometry.meshes import whole_meshes
from ..geometry.road_bodies import road_meshes
from ..ifc.entities import Entity, unique
from ..ifc.trees import children_of, tree_of
from ..project.project import Project
from ..project.road_roles import all_with_role, road_role
from ..psets.paving import COURSE, KERB, PAVEMENT
from .road_layers import Layer, joint_outline
from .routes import Reach, Routes

_LAYERS = ("IfcBuildingElementPart", "IfcSlab")
_DEFLECTION = 0.001
_kept: WeakKeyDictionary[Project, tuple[int, RoadShapes]] = WeakKeyDictionary()


def shapes_of(project: Project) -> RoadShapes:
    revision = project.sync().shapes_revision
    if project not in _kept or _kept[project][0] != revision:
        _kept[project] = revision, RoadShapes(project.file)
    return _kept[project][1]


def keep_shapes(project: Project) -> None:
    """Inside an edit that the project will take for a change of anything, and that changes no shape."""
    if project in _kept and _kept[project][0] == project.shapes_revision:
        _kept[project] = project.shapes_revision + 1, _kept[project][1]


def layer_parts(project: Project, element: Entity) -> list[Entity]:
    """The courses and other layers within a pavement, without those that only group others. Kerbs are no layers."""
    parts = tree_of(element)[1:]
    layers = [p for p in parts if road_role(project.store, p) in (COURSE, PAVEMENT) or any(map(p.is_a, _LAYERS))]
    return [part for part in layers if has_body(part) or not children_of(part)]


def bodies_of(project: Project, element: Entity) -> list[Entity]:
    """What stands for an element's shape. Exporters give a pavement the body of one of its courses, or of all."""
    role = road_role(project.store, element)
    if not has_body(element):
        return [part for part in tree_of(element) if has_body(part)] if role == KERB else layer_parts(project, element)
    parts = layer_parts(project, element) if role == PAVEMENT else []
    return [element, *parts] if any(map(has_body, parts)) else [element]


def lack_of(bodies: Sequence[Entity], built: Any) -> str | None:
    """Why these cannot be measured, given the ids of what could be built."""
    if all(body.id() in built for body in bodies) and bodies:
        return None
    if not any(map(has_body, bodies)):
        return say("It has no shape")
    return say("Its shape cannot be built") if all(map(has_body, bodies)) else say("One of its courses has no shape")


def courses_around(project: Project, layers: dict[int, Layer], margin: float = 0.0) -> dict[int, list[Layer]]:
    """For each of these layers, those of the other courses that it overlaps or comes that near to in plan."""
    if not layers:
        return {}
    store = project.store
    whole = [each for each in all_with_role(store, PAVEMENT) if not layer_parts(project, each)]
    others = list(shapes_of(project).layers([*all_with_role(store, COURSE), *whole]).items())
    tree = shapely.STRtree([layer.outline for _, layer in others])
    near = {key: tree.query(layer.outline, "dwithin", distance=margin) for key, layer in layers.items()}
    return {key: [others[n][1] for n in found if others[n][0] != key] for key, found in near.items()}


class RoadShapes:
    def __init__(self, file: ifcopenshell.file) -> None:
        self._file = file
        self._layers: dict[int, Layer | None] = {}
        self._outlines: dict[tuple[int, ...], Any] = {}
        self._reaches: dict[tuple[int, ...], Reach | None] = {}
        self.memo: dict[object, Any] = {}
        """For what follows from the shapes alone."""

    @cached_property
    def routes(self) -> Routes:
        return Routes(self._file)

    def layers(self, elements: Iterable[Entity]) -> dict[int, Layer]:
        """By id, those that have a body which can be built whole."""
        elements = unique(elements)
        if new := [each for each in elements if each.id() not in self._layers]:
            meshes = road_meshes(self._file, new)
            if rest := [each for each in new if each.id() not in meshes and has_body(each)]:
                meshes |= whole_meshes(self._file, rest, _DEFLECTION)
            for element in track(new, say("Measuring shapes")):
                self._layers[element.id()] = (
                    Layer(mesh) if (mesh := meshes.get(element.id())) and mesh.is_whole else None
                )
        return {each.id(): layer for each in elements if (layer := self._layers[each.id()])}

    def outline(self, bodies: Sequence[Entity]) -> Any:
        """What they cover together in plan, as far as they can be built."""
        if (key := tuple(body.id() for body in bodies)) not in self._outlines:
            layers = list(self.layers(bodies).values())
            self._outlines[key] = joint_outline(layers) if layers else shapely.Polygon()
        return self._outlines[key]

    def reaches(self, bodies: dict[Entity, list[Entity]]) -> dict[int, Reach]:
        """By id, where elements with these bodies lie along their alignments."""
        if not self.routes.all:
            return {}
        keys = {element: (element.id(), *(body.id() for body in own)) for element, own in bodies.items()}
        if new := [element for element, key in keys.items() if key not in self._reaches]:
            self.layers(body for element in new for body in bodies[element])
            found = self.routes.reaches(new, {each.id(): self.outline(bodies[each]) for each in new})
            self._reaches.update((keys[element], found.get(element.id())) for element in new)
        return {key[0]: reach for key in keys.values() if (reach := self._reaches[key])}

    def direction(self, element: Entity, bodies: list[Entity]) -> complex | None:
        """In which the road runs there, where the file tells."""
        if reach := self.reaches({element: bodies}).get(element.id()):
            return reach.direction
        found = (self.routes.own_direction(each, self.outline(bodies)) for each in unique([element, *bodies[:1]]))
        return next(filter(None, found), None)

"""What there is to see of a model: its meshes near the origin, and stand-ins for courses that have no shape."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..common.messages import say
from ..geometry.meshes import build_meshes, has_body
from ..geometry.solids import Floats, Mesh, Solid
from ..ifc.entities import Entity
from ..ifc.trees import pavement_of
from ..project.naming import names_of
from ..project.project import Project
from ..psets.fields import find_field

_DEFLECTION = 0.002
_FAR = 1000.0
"""Metres from the origin beyond which Blender's 32-bit coordinates lose the tenth of a millimetre."""
_USUAL_SIZE = {"NominalLength": 10.0, "NominalWidth": 3.0, "NominalThickness": 0.1}
_CORNERS = np.array([(x, y, z) for x in (0, 1) for y in (-0.5, 0.5) for z in (-1, 0)], float)
_QUADS = np.array([(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)], np.int32)


@dataclass(frozen=True)
class Scenery:
    elements: list[Entity]
    """Everything that can be selected, with or without a mesh."""
    meshes: dict[int, Mesh]
    notices: list[str]
    origin: tuple[float, ...] = (0.0, 0.0, 0.0)
    """The point of the model that the meshes have as their origin."""


def build_scenery(project: Project) -> Scenery:
    file = project.file
    elements = [e for e in file.by_type("IfcElement") if not e.is_a("IfcFeatureElementSubtraction")]
    meshes, origin = _near_origin(build_meshes(file, elements, _DEFLECTION))
    notices: list[str] = []
    if failed := [e for e in elements if e.id() not in meshes and has_body(e)]:
        notices.append(
            say("Shapes that could not be built: {count} ({names})", count=len(failed), names=names_of(project, failed))
        )
    # Among real shapes, a stand-in at a made-up place would mislead.
    courses = [element for element in elements if element.is_a() == "IfcCourse"]
    if courses and not meshes:
        meshes = _stand_ins(project, courses)
        notices.append(say("The courses have no shapes. They are drawn as a diagram, from their nominal sizes."))
    return Scenery(elements, meshes, notices, origin)


def _near_origin(meshes: dict[int, Mesh]) -> tuple[dict[int, Mesh], tuple[float, ...]]:
    """Survey coordinates may stand in the placements or in the vertices."""
    centred: dict[Solid, tuple[Solid, Floats]] = {}
    placed = {}
    for key, mesh in meshes.items():
        if mesh.solid not in centred:
            first = mesh.vertices[0]
            shift = first if np.abs(first).max() > _FAR else np.zeros(3)
            centred[mesh.solid] = Solid(mesh.vertices - shift, mesh.triangles), shift
        solid, shift = centred[mesh.solid]
        placement = mesh.placement.copy()
        placement[:3, 3] += placement[:3, :3] @ shift
        placed[key] = Mesh(solid, placement)
    middle = np.median([mesh.placement[:3, 3] for mesh in placed.values()], axis=0) if placed else np.zeros(3)
    origin = middle.round() if np.abs(middle).max() > _FAR else np.zeros(3)
    for mesh in placed.values():
        mesh.placement[:3, 3] -= origin
    return placed, tuple(origin.tolist())


def _stand_ins(project: Project, courses: list[Entity]) -> dict[int, Mesh]:
    """Each pavement is a stack of its courses, and the stacks lie side by side."""
    stacks: dict[int, list[Entity]] = {}
    for course in courses:
        stacks.setdefault((pavement_of(course) or course).id(), []).append(course)
    triangles = np.concatenate([_QUADS[:, (0, 1, 2)], _QUADS[:, (0, 2, 3)]])
    meshes, edge = {}, 0.0
    for stack in stacks.values():
        sizes = np.array([[_size(project, course, name) for name in _USUAL_SIZE] for course in stack])
        widest, top = sizes[:, 1].max(), 0.0
        for course, size in zip(stack, sizes, strict=True):
            placement = np.eye(4)
            placement[:3, 3] = 0, edge + widest / 2, top
            meshes[course.id()] = Mesh(Solid(_CORNERS * size, triangles), placement)
            top -= size[2]
        edge += widest * 1.3
    return meshes


def _size(project: Project, course: Entity, name: str) -> float:
    owners = (course, pavement_of(course) if name != "NominalThickness" else None)
    values = (project.store.get(owner, find_field(name)) for owner in owners if owner)
    return next((value for value in values if isinstance(value, float) and value > 0), _USUAL_SIZE[name])

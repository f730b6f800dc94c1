"""The shapes that the erection plan needs. They are built once, and kept for as long as they hold."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from weakref import WeakKeyDictionary

from ..geometry.meshes import has_body, whole_meshes
from ..geometry.solids import Mesh
from ..ifc.entities import Entity
from ..project.pieces.layers import layers_of
from ..project.pieces.recognition import Piece
from ..project.project import Project

_KEPT: WeakKeyDictionary[Project, tuple[int, dict[int, Mesh | None]]] = WeakKeyDictionary()


def meshes_of(project: Project, elements: Iterable[Entity]) -> dict[int, Mesh | None]:
    """By STEP id, those of the elements among others. None stands for no body, or one that cannot be built whole."""
    state = project.sync().shapes_revision
    if project not in _KEPT or _KEPT[project][0] != state:
        _KEPT[project] = state, {}
    meshes = _KEPT[project][1]
    if missing := [element for element in elements if element.id() not in meshes]:
        built = whole_meshes(project.file, missing)
        meshes.update((key, built.get(key)) for key in (element.id() for element in missing))
    return meshes


def concrete_of(project: Project, pieces: Sequence[Piece]) -> list[list[tuple[Entity, Mesh]]]:
    """For each piece, what the factory casts. Where any of it cannot be built, nothing."""
    bodies = [layers_of(project.store, piece).cast for piece in pieces]
    meshes = meshes_of(project, (body for each in bodies for body in each))
    found = []
    for each in bodies:
        built = [(body, mesh) for body in each if (mesh := meshes[body.id()])]
        is_whole = len(built) == len(each) or all(meshes[body.id()] or not has_body(body) for body in each)
        found.append(built if is_whole else [])
    return found

"""Which elements show a finding, and from where a camera sees them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.meshes import build_meshes, has_body
from ...geometry.solids import Floats
from ...ifc.entities import Entity, unique
from ...ifc.trees import tree_of
from .checked import Checked

FIELD_OF_VIEW = 60.0
"""In degrees."""

_DIRECTION = np.array([-1.0, 1.0, -0.8]) / math.hypot(1, 1, 0.8)
_UP = np.cross(np.cross(_DIRECTION, (0, 0, 1)), _DIRECTION) / math.hypot(*_DIRECTION[:2])
# Some viewers take the field of view across a wide window, which then shows only this much from top to bottom.
_HALF_ANGLE = math.radians(17)
_MOST_MEASURED = 200
_MOST_SHOTS = 50
_COARSE = 0.05
_UNKNOWN_RADIUS = 3.0


class Camera(NamedTuple):
    """In metres."""

    position: Floats
    distance: float
    """To the middle of what it shows."""
    direction: Floats = _DIRECTION
    up: Floats = _UP


class Shot(NamedTuple):
    """What a snapshot shows."""

    ids: frozenset[int]
    camera: Camera


def shots_of(model: Checked) -> dict[int, Shot]:
    """The first viewpoints of the first topics, by the number of their group in the report."""
    scene, shots = Scene(model), {}
    for number, group in enumerate(model.report.groups()[:_MOST_SHOTS]):
        if elements := scene.elements_of(finding.element_id for finding in group.findings):
            shots[number] = Shot(frozenset(each.id() for each in elements), scene.camera_on(elements))
    return shots


class Scene:
    """The shapes of one model, built only where a camera needs them."""

    def __init__(self, model: Checked) -> None:
        self._project, self._report = model.project, model.report
        self._shown: dict[int, list[Entity]] = {}
        self._points: dict[int, Floats] = {}

    def elements_of(self, ids: Iterable[int]) -> list[Entity]:
        """What to select for findings on these elements and types."""
        file, occurrences = self._project.file, self._report.occurrences
        flagged = unique(file.by_id(each) for key in ids for each in occurrences.get(key) or (key,))
        products = [element for element in flagged if element.is_a("IfcProduct")]
        roots = unique(piece.root if (piece := self._project.pieces.of(each)) else each for each in products)
        return unique([*products, *(member for root in roots for member in self._members(root))])

    def camera_on(self, elements: Sequence[Entity]) -> Camera:
        """A view from above and aside. Of very many elements, an even sample is measured."""
        solid = [element for element in elements if has_body(element)] or elements
        sample = solid[:: math.ceil(len(solid) / _MOST_MEASURED)]
        missing = [element for element in sample if element.id() not in self._points]
        meshes = build_meshes(self._project.file, filter(has_body, missing), _COARSE)
        for element in missing:
            mesh = meshes.get(element.id())
            points = mesh.world_vertices() if mesh else self._around_origin(element)
            self._points[element.id()] = np.array([points.min(axis=0), points.max(axis=0)])
        corners = np.concatenate([self._points[element.id()] for element in sample])
        low, high = corners.min(axis=0), corners.max(axis=0)
        radius = max(float(np.linalg.norm(high - low)) / 2, 0.1)
        distance = radius / math.sin(_HALF_ANGLE)
        return Camera((low + high) / 2 - _DIRECTION * distance, distance)

    def _members(self, root: Entity) -> list[Entity]:
        if root.id() not in self._shown:
            piece = self._project.pieces.of(root)
            members = list(piece.members) if piece else tree_of(root)
            self._shown[root.id()] = [member for member in members if has_body(member)] or members
        return self._shown[root.id()]

    def _around_origin(self, element: Entity) -> Floats:
        from ifcopenshell.util.placement import get_local_placement

        metres = self._project.store.units.metres
        try:
            origin = get_local_placement(self._project.subject(element).ObjectPlacement)[:3, 3] * metres
        except (RuntimeError, AttributeError, TypeError, ValueError, IndexError):
            origin = np.zeros(3)  # a damaged placement: the viewpoint still selects the element
        return np.nan_to_num(origin, posinf=0, neginf=0) + np.outer((-1, 1), [_UNKNOWN_RADIUS] * 3)

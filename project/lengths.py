"""Camber and shortening are ratios to a piece's length, and people think of them in millimetres."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..common.messages import CastwayError, quote, say
from ..common.progress import track
from ..common.quantities import parse_amount
from ..common.units import Quantity
from ..geometry.compare import frames
from ..geometry.compare.shape import Part, Shape
from ..geometry.meshes import build_meshes, has_body
from ..geometry.solids import Mesh, Solid
from ..ifc.entities import Entity
from ..psets.fields import Field
from .naming import name_of
from .pieces.roles import roles_in
from .project import Project

_AGREEMENT = 0.02
_FARTHEST = 1e6
_DEFLECTION = 0.005


@dataclass(frozen=True)
class Distance:
    metres: float
    text: str


def is_per_length(field: Field) -> bool:
    return field.name in ("CamberAtMidspan", "Shortening") and field.is_precast and field.quantity is Quantity.RATIO


def distance_in(field: Field, given: object) -> Distance | None:
    """Where a ratio to the piece's length is given as a distance, such as `20 mm`."""
    if is_per_length(field) and isinstance(given, str):
        with suppress(CastwayError):
            number, unit = parse_amount(given, Quantity.LENGTH)
            return Distance(unit.to_si(number), given) if unit else None
    return None


def ratios_of(project: Project, targets: Sequence[Entity], distance: Distance) -> list[float]:
    """The distance over each target's own length."""
    if not abs(distance.metres) < _FARTHEST:
        raise CastwayError(say("{text} is out of range", text=quote(distance.text)))
    ratios = []
    for target, length in zip(targets, lengths_of(project, targets), strict=True):
        if length is None:
            raise CastwayError(
                say(
                    "{element} has no known length to divide {text} by: give a ratio, such as L/400",
                    element=name_of(project, target), text=quote(distance.text),
                )
            )  # fmt: skip
        ratios.append(distance.metres / length)
    return ratios


def lengths_of(project: Project, elements: Sequence[Entity]) -> list[float | None]:
    """In metres: the stated length where it is one of the body's three sides, or else the longest side."""
    bodies = [_bodies(project, element) for element in elements]
    meshes = build_meshes(project.file, (body for each in bodies for body in each), _DEFLECTION)
    lengths: list[float | None] = []
    for element, own in track(list(zip(elements, bodies, strict=True)), say("Building geometry")):
        stated = _stated(project, element)
        sides = _sides([meshes[body.id()] for body in own]) if own and all(b.id() in meshes for b in own) else ()
        is_borne_out = not sides or any(stated and abs(stated / side - 1) <= _AGREEMENT for side in sides)
        lengths.append(stated if is_borne_out else max(sides))
    return lengths


def _bodies(project: Project, element: Entity) -> list[Entity]:
    """Its own, or for an assembly without one, its concrete."""
    if has_body(element):
        return [element]
    piece, roles = project.pieces.of(element), roles_in(project.store)
    return [each for each in piece.members if has_body(each) and roles.of(each) == "concrete"] if piece else []


def _stated(project: Project, element: Entity) -> float | None:
    store = project.store
    names = [name for name in store.index.holder(element).set_ids if name.startswith("Qto_") or "Quantities" in name]
    for stored in filter(None, (store.index.find(element, name, "Length") for name in sorted(names))):
        if (length := store.number(stored, Quantity.LENGTH) or 0) > 0:
            return length
    return None


def _sides(meshes: list[Mesh]) -> tuple[float, ...]:
    return _sides_of_solid(meshes[0].solid) if len(meshes) == 1 else _box_around(meshes)


@lru_cache(maxsize=64)
def _sides_of_solid(solid: Solid) -> tuple[float, ...]:
    return _box_around([Mesh(solid, np.eye(4))])


def _box_around(meshes: list[Mesh]) -> tuple[float, ...]:
    """Along the shape's own faces, since exporters turn the points as often as the placement. To a micrometre."""
    shape = Shape([Part(mesh) for mesh in meshes])
    if not shape.area:
        return ()
    axes = frames.face_axes(shape.normals, shape.areas)
    _, sides = frames.boxed(axes[0] if len(axes) else np.linalg.eigh(shape.spread)[1].T, shape.vertices)
    return tuple(filter(None, (round(float(side), 6) for side in sides)))

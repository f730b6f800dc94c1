"""The directions that a file declares for an element: those of its placement, and of the profiles that it extrudes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..geometry.solids import Floats
from ..ifc.entities import FAULTS, Entity

_DEEPEST = 200


class Extrusion(NamedTuple):
    """Directions are the model's."""

    along: Floats
    profile_x: Floats
    is_parametric: bool
    """A drawn outline may lie at any angle to its own x axis. A rectangle or an I-section cannot."""
    depth: float


def placement_of(element: Entity) -> Floats | None:
    """The 4x4 placement in the file's unit of length, where it can be read."""
    from ifcopenshell.util.placement import get_local_placement

    if element.ObjectPlacement is None:
        return None
    try:
        with np.errstate(all="ignore"):
            matrix = np.array(get_local_placement(element.ObjectPlacement), dtype=float)
    except FAULTS:
        return None
    return matrix if np.isfinite(matrix).all() else None


def extrusions_of(element: Entity, placement: Floats) -> list[Extrusion]:
    """The extrusions of the body, the deepest first, also where they are mapped or cut."""
    bodies = [r for r in element.Representation.Representations if (r.RepresentationIdentifier or "Body") == "Body"]
    try:
        with np.errstate(all="ignore"):
            found = [each for body in bodies for item in body.Items for each in _within(item, placement[:3, :3], 0)]
    except FAULTS:
        return []
    return sorted((each for each in found if np.isfinite([each.along, each.profile_x]).all()), key=lambda e: -e.depth)


def _within(item: Entity, turn: Floats, depth: int) -> Iterator[Extrusion]:
    from ifcopenshell.util.placement import get_axis2placement, get_mappeditem_transformation

    if depth > _DEEPEST:
        raise ValueError("The items refer to each other in a circle")
    if item.is_a("IfcMappedItem"):
        turn = turn @ get_mappeditem_transformation(item)[:3, :3]
        for inner in item.MappingSource.MappedRepresentation.Items:
            yield from _within(inner, turn, depth + 1)
    elif item.is_a("IfcBooleanResult"):
        yield from _within(item.FirstOperand, turn, depth + 1)
    elif item.is_a("IfcCsgSolid"):
        yield from _within(item.TreeRootExpression, turn, depth + 1)
    elif item.is_a("IfcExtrudedAreaSolid"):
        if item.Position is not None:
            turn = turn @ get_axis2placement(item.Position)[:3, :3]
        is_parametric = item.SweptArea.is_a("IfcParameterizedProfileDef")
        position = item.SweptArea.Position if is_parametric else None
        x = position.RefDirection.DirectionRatios[:2] if position and position.RefDirection else (1.0, 0.0)
        along, profile_x = turn @ item.ExtrudedDirection.DirectionRatios, turn @ (*x, 0.0)
        yield Extrusion(along / np.linalg.norm(along), profile_x / np.linalg.norm(profile_x), is_parametric, item.Depth)

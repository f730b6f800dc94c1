"""How large a part is, without building its geometry."""

from __future__ import annotations

import math

from ...ifc.entities import Entity
from ...ifc.trees import Node
from ...psets.store import Store
from .vocabulary import data_file

_PROFILE_SIDES = (
    ("XDim", "YDim"), ("OverallWidth", "OverallDepth"), ("FlangeWidth", "Depth"), ("Width", "Depth"),
    ("BottomXDim", "YDim"), ("BottomFlangeWidth", "OverallDepth"),
)  # fmt: skip
_DEEPEST = 200


def sizes_of(store: Store, parts: list[Node]) -> list[float]:
    """Volumes that can be compared: the stated ones where every part has one, or else rough ones."""
    stated = [stated_volume(store, part.element) or 0.0 for part in parts]
    if all(stated):
        return stated
    return [sum(_rough_volume(store, node.element) for node in part.below()) for part in parts]


def stated_volume(store: Store, element: Entity) -> float | None:
    """The volume in m³ that the exporter gives for this very element, net before gross."""
    names: list[str] = data_file("vendors.toml")["volumes"]
    holder = store.index.holder(element)
    sets = [store.index.set(set_id).by_name for set_ids in holder.set_ids.values() for set_id in set_ids]
    for name in map(str.casefold, names):
        for by_name in sets:
            stored = by_name.get(name)
            if stored and stored.measure == "IfcVolumeMeasure" and (volume := store.number(stored) or 0) > 0:
                return volume
    return None


def _rough_volume(store: Store, element: Entity) -> float:
    """The volume in m³ of boxes around the body's solids: enough to tell a wall from its corbel."""
    shapes = getattr(element.Representation, "Representations", None) or ()
    bodies = [shape for shape in shapes if (shape.RepresentationIdentifier or "Body").casefold() == "body"]
    items = [(item, 0) for shape in bodies[:1] or shapes[:1] for item in shape.Items or ()]
    total, seen = 0.0, set()
    for item, depth in items:
        if item is None or depth > _DEEPEST or (item.id(), depth) in seen:
            continue
        seen.add((item.id(), depth))
        if item.is_a("IfcMappedItem"):
            mapped = getattr(item.MappingSource, "MappedRepresentation", None)
            items += [(each, depth + 1) for each in getattr(mapped, "Items", None) or ()]
        elif item.is_a("IfcBooleanResult"):
            items.append((item.FirstOperand, depth + 1))
        elif item.is_a("IfcExtrudedAreaSolid") and item.SweptArea is not None:
            total += _area(store, item.SweptArea) * (item.Depth or 0)
        else:
            total += _box(store, item, 3)
    return total * store.units.metres**3


def _area(store: Store, profile: Entity) -> float:
    if not profile.is_a("IfcParameterizedProfileDef"):
        return _box(store, profile, 2)
    for sides in _PROFILE_SIDES:
        if all(lengths := [getattr(profile, side, None) or 0.0 for side in sides]):
            return math.prod(lengths)
    return math.pi * (getattr(profile, "Radius", None) or 0.0) ** 2


def _box(store: Store, item: Entity, dimensions: int) -> float:
    points = []
    for entity in store.file.traverse(item):
        if entity.is_a("IfcCartesianPoint"):
            points.append(entity[0] or ())
        elif entity.is_a("IfcCartesianPointList"):
            points += entity[0] or ()
    axes = list(zip(*(point[:dimensions] for point in points if len(point) >= dimensions), strict=True))
    return math.prod(max(axis) - min(axis) for axis in axes) if axes else 0.0

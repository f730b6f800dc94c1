"""Which members make up a piece's body, and how much of each is concrete that the factory casts."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from ...geometry.bodies import body_items
from ...ifc.entities import FAULTS, Entity, native
from ...ifc.trees import has_shape
from ...psets.places import LAYER
from ...psets.store import Store
from .materials import FACTORY, definition_on
from .recognition import Piece
from .roles import roles_in
from .sizes import bulks_in


class Layers(NamedTuple):
    """No concrete stands twice in either list."""

    cast: list[Entity]
    """The concrete that is cast in the factory."""
    all: list[Entity]
    """With topping, insulation and facing, but without inserts."""


def layers_of(store: Store, piece: Piece) -> Layers:
    if len(piece.members) == 1:
        return Layers([piece.root], [piece.root])
    roles, concrete, others = roles_in(store), [], []
    for node in roles.forest.node(piece.root).below():
        if (role := roles.of_node(node)) == "concrete":
            parts = [child.element for child in node.children if roles.of_node(child) == "concrete"]
            # A parent that has a shape besides its layers shows the same concrete again.
            is_shown = parts and has_shape(node.element)
            if not parts or (is_shown and not any(part.is_a(LAYER) for part in parts)):
                concrete.append(node.element)
        elif role == "other" and not node.children and not node.is_assembly:
            others.append(node.element)
    cast = [body for body in concrete if not roles.is_topping(body)] if len(concrete) > 1 else concrete
    return Layers(cast or concrete or [piece.carrier], concrete + others if concrete else [piece.carrier])


def share_of(store: Store, element: Entity) -> float | None:
    """The part of one body that is the factory's concrete. None where it has other layers of unknown thickness."""
    roles = roles_in(store)
    materials = roles.materials(element)
    if len(materials) < 2 or any(each.thickness for each in materials):
        return roles.precast_share(element)
    concrete = [each for each in materials if each.role == "concrete" and "in_situ" not in each.topics]
    others = (each for each in materials if each not in concrete)
    if not concrete or all(each.topics.isdisjoint(("insulation", "in_situ")) for each in others):
        return 1.0
    cast = {each.name for each in [each for each in concrete if each.topics & FACTORY] or concrete}
    for amounts_of in (_widths, _solids):
        with suppress(*FAULTS):
            amounts = amounts_of(store, element, _parts_of(store, element))
            return sum(amount for name, amount in amounts if name in cast) / sum(each for _, each in amounts) or None
    return None


def _parts_of(store: Store, element: Entity) -> list[tuple[str, Entity]]:
    """The materials of its list or its constituents, each with the name that it has there."""
    holder = store.index.holder(element)
    definition: Entity = definition_on(element) or (holder.type and definition_on(store.file.by_id(holder.type.id)))
    if definition.is_a("IfcMaterialList"):
        return [(each.Name, each) for each in definition.Materials]
    return [(each.Name, each.Material) for each in definition.MaterialConstituents]


def _solids(store: Store, element: Entity, parts: list[tuple[str, Entity]]) -> list[tuple[str, float]]:
    """Where each layer is a solid of its own, it has the style of its material."""
    known = roles_in(store).styles
    for _, material in parts:
        if material.id() not in known:
            looks = (look for each in material.HasRepresentation for look in each.Representations)
            known[material.id()] = frozenset(_styles(item for look in looks for item in look.Items))
    items = body_items(native(element))
    if len(items) == 1 and items[0].is_a("IfcMappedItem"):
        items = items[0].get_argument(0).get_argument(1).get_argument(3)
    found = []
    for item in items:
        own = _styles(store.file.by_id(item.id()).StyledByItem)
        (name,) = {material.Name for _, material in parts if not known[material.id()].isdisjoint(own)}
        found.append((name, bulks_in(store).of_item(item).volume))
    if len({name for name, _ in found}) < 2:
        raise ValueError("The layers are not told apart")
    return found


def _styles(styled_items: Iterable[Entity]) -> list[int]:
    given = (style for item in styled_items for style in item.Styles)
    return [each.id() for style in given for each in (style.Styles if style.is_a().endswith("Assignment") else [style])]


def _widths(store: Store, element: Entity, parts: list[tuple[str, Entity]]) -> list[tuple[str, float]]:
    """Reference views list the layers as constituents, each with a quantity of its name that holds the width."""
    materials, holder = {name: material.Name for name, material in parts}, store.index.holder(element)
    sets = (store.file.by_id(set_id) for set_ids in holder.set_ids.values() for set_id in set_ids)
    layers = (each for s in sets for each in getattr(s, "Quantities", ()) if each.is_a("IfcPhysicalComplexQuantity"))
    return [
        (materials.get(layer.Name, layer.Name), width.LengthValue)
        for layer in layers
        for width in layer.HasQuantities
        if width.is_a("IfcQuantityLength")
    ]

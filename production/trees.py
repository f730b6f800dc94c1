"""Elements that consist of other elements."""

from __future__ import annotations

from ..psets.entities import Entity


def parent_of(element: Entity) -> Entity | None:
    """The element that aggregates this one."""
    for relation in getattr(element, "Decomposes", None) or ():
        parent = relation.RelatingObject
        if relation.is_a("IfcRelAggregates") and parent is not None and parent.is_a("IfcElement"):
            return parent
    return None


def children_of(element: Entity) -> list[Entity]:
    relations = (r for r in getattr(element, "IsDecomposedBy", None) or () if r.is_a("IfcRelAggregates"))
    return [child for relation in relations for child in relation.RelatedObjects or () if child.is_a("IfcElement")]


def ancestors_of(element: Entity) -> list[Entity]:
    """The nearest first. A cycle ends the list."""
    found = {element.id(): element}
    while (element := parent_of(element)) is not None and element.id() not in found:
        found[element.id()] = element
    return list(found.values())[1:]


def tree_of(root: Entity) -> list[Entity]:
    """The root and all below it, each once."""
    members, seen = [root], {root.id()}
    for member in members:
        for child in children_of(member):
            if child.id() not in seen:
                seen.add(child.id())
                members.append(child)
    return members


def pavement_of(element: Entity) -> Entity | None:
    """The pavement that has no shape of its own, and is reached through this course or other part."""
    return next((a for a in ancestors_of(element) if a.is_a() == "IfcPavement" and a.Representation is None), None)

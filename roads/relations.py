"""Joining and leaving relations. IfcOpenShell's API would rewrite placements, and needs a user in IFC2X3."""

from __future__ import annotations

from collections.abc import Sequence

import ifcopenshell
import ifcopenshell.guid

from ..ifc.entities import Entity, new_relation


def history_for(file: ifcopenshell.file, element: Entity) -> Entity | None:
    """The owner history of something new that belongs to the element."""
    if element.OwnerHistory is not None or file.schema != "IFC2X3":
        return element.OwnerHistory
    return next(iter(file.by_type("IfcOwnerHistory")), None)


def leave(file: ifcopenshell.file, relation: Entity, attribute: str, element: Entity) -> None:
    """A relation that is left empty goes."""
    if staying := [each for each in getattr(relation, attribute) if each.id() != element.id()]:
        setattr(relation, attribute, staying)
    else:
        file.remove(relation)


def relate(
    file: ifcopenshell.file,
    present: Sequence[Entity],
    ifc_class: str,
    attribute: str,
    elements: Sequence[Entity],
    **others: Entity,
) -> None:
    """Add the elements to the first of the relations at hand, or to a new one."""
    if present:
        setattr(present[0], attribute, [*getattr(present[0], attribute), *elements])
    else:
        history = history_for(file, elements[0])
        new_relation(file, ifc_class, history, **{attribute: list(elements)}, **others)

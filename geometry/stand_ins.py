"""Copies of elements that IfcOpenShell's kernel cannot place, such as those on a grid, with a placement that it can."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import ifcopenshell
import ifcopenshell.guid

from ..ifc.entities import FAULTS, Entity
from ..ifc.file_units import FileUnits
from .bodies import NO_BODIES
from .kernel_hazards import openings_of
from .placements import stored_placements_of


def stand_ins(file: ifcopenshell.file, elements: Sequence[Entity]) -> tuple[ifcopenshell.file, dict[int, Entity]]:
    """A file of their own, and the copies in it by the ids of the elements. The model is left as it is."""
    scratch, metres = ifcopenshell.file(schema=file.schema_identifier), FileUnits(file).metres
    for project in file.by_type("IfcProject")[:1]:
        scratch.add(project)
    openings = {element.id(): openings_of(element) for element in elements}
    matrices = stored_placements_of(file, [*elements, *(each for own in openings.values() for each in own)])

    def copy(product: Entity, ifc_class: str) -> Entity:
        matrix = matrices[product.id()]
        axes = scratch.createIfcAxis2Placement3D(
            scratch.createIfcCartesianPoint((matrix[:3, 3] / metres).tolist()),
            *(scratch.createIfcDirection(matrix[:3, column].tolist()) for column in (2, 0)),
        )
        shapes = product.Representation.Representations
        bodies = [scratch.add(each) for each in shapes if str(each[1]).casefold() not in NO_BODIES]
        placement = scratch.createIfcLocalPlacement(None, axes)
        shape = scratch.createIfcProductDefinitionShape(None, None, bodies)
        return scratch.create_entity(
            ifc_class, ifcopenshell.guid.new(), ObjectPlacement=placement, Representation=shape
        )

    copied = {}
    for element in elements:
        with suppress(*FAULTS):
            host = copy(element, "IfcBuildingElementProxy")
            for opening in (each for each in openings[element.id()] if each.Representation is not None):
                void = copy(opening, "IfcOpeningElement")
                scratch.createIfcRelVoidsElement(ifcopenshell.guid.new(), None, None, None, host, void)
            copied[element.id()] = host
    return scratch, copied

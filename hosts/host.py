"""What Castway needs from whoever holds the IFC file in Blender."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol

import bpy

if TYPE_CHECKING:
    import ifcopenshell

    from ..geometry.solids import Floats
    from ..ifc.entities import Entity
    from ..ifc.journal import Journal


class Host(Protocol):
    def file(self) -> ifcopenshell.file | None:
        """The open model."""

    def path(self) -> str:
        """Where the model was read from or saved to, or nothing."""

    def elements_of(self, objects: Iterable[bpy.types.Object]) -> list[Entity]:
        """The entities of those objects that stand for one."""

    def objects(self) -> dict[int, bpy.types.Object]:
        """By STEP id. Valid until the next undo, redo or load."""

    def offset(self) -> Floats:
        """The 4x4 matrix from the model's coordinates, in metres, to those of the viewport."""

    def linked_paths(self) -> list[str]:
        """The other IFC files that the viewport shows."""

    def record(self, journal: Journal) -> None:
        """Make the file's newest transaction part of Blender's next undo step."""

    def refresh(self) -> None:
        """Whatever the host has read from the file may be out of date."""

"""The storey that a piece stands on."""

from __future__ import annotations

from typing import NamedTuple

from ..ifc.entities import Entity
from ..ifc.trees import ancestors_of
from .pieces.recognition import Piece


class Storey(NamedTuple):
    elevation: float
    """In the file's unit, for sorting."""
    name: str


class Storeys:
    def __init__(self) -> None:
        self._by_relation: dict[int, Storey | None] = {}

    def of(self, piece: Piece) -> Storey | None:
        """Exporters put the root in a storey, or its parts, or the group that it is in."""
        return self._first((piece.root, piece.carrier, *piece.members)) or self._first(ancestors_of(piece.root))

    def _first(self, elements: tuple[Entity, ...] | list[Entity]) -> Storey | None:
        for element in elements:
            for relation in getattr(element, "ContainedInStructure", None) or ():
                if relation.id() not in self._by_relation:
                    self._by_relation[relation.id()] = _storey_around(relation.RelatingStructure)
                if storey := self._by_relation[relation.id()]:
                    return storey
        return None


def _storey_around(place: Entity | None) -> Storey | None:
    seen = set()
    while place is not None and place.id() not in seen:
        if place.is_a("IfcBuildingStorey"):
            return Storey(place.Elevation or 0.0, place.Name or place.LongName or place.GlobalId or "")
        seen.add(place.id())
        place = next((relation.RelatingObject for relation in place.Decomposes or ()), None)
    return None

"""The storey that a piece stands on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import ifcopenshell

from ..geometry.placements import placements_of
from ..ifc.entities import Entity, native
from ..ifc.file_units import FileUnits
from ..ifc.trees import ancestors_of
from .pieces.recognition import Piece

_STOREY = "IfcBuildingStorey"


class Storey:
    def __init__(self, entity: Entity, elevations: dict[int, float]) -> None:
        self.entity, self._elevations = entity, elevations
        self.name: str = entity.Name or entity.LongName or entity.GlobalId or ""

    @cached_property
    def building(self) -> Entity | None:
        return _around(self.entity, "IfcBuilding")

    @property
    def elevation(self) -> float:
        """In the file's unit, for sorting."""
        if not self._elevations:
            self._elevations.update(_elevations(self.entity.file))
        return self._elevations[self.entity.id()]


class Storeys:
    def __init__(self) -> None:
        self._by_relation: dict[int, Storey | None] = {}
        self._by_id: dict[int, Storey] = {}
        self._by_element: dict[int, Storey] | None = None
        self._elevations: dict[int, float] = {}
        self._places: dict[int, tuple[int, str]] = {}

    def read_all(self, file: ifcopenshell.file) -> None:
        """Going through the relations once is quicker than asking each element."""
        self._by_element = {}
        for relation in reversed(file.by_type("IfcRelContainedInSpatialStructure")):
            if storey := self._in(relation):
                self._by_element.update({each.id(): storey for each in native(relation).get_argument(4) or ()})

    def of(self, piece: Piece) -> Storey | None:
        """Exporters put the root in a storey, or its parts, or the group that it is in."""
        return self._first((piece.root, piece.carrier, *piece.members)) or self._first(ancestors_of(piece.root))

    def place(self, storey: Storey) -> tuple[int, str]:
        """Its rank, building by building from the bottom, and a name that no storey of another building has."""
        if not self._places:
            self._places = _places([self._storey(each) for each in storey.entity.file.by_type(_STOREY)])
        return self._places[storey.entity.id()]

    def _first(self, elements: Iterable[Entity]) -> Storey | None:
        for element in elements:
            if self._by_element is not None:
                if storey := self._by_element.get(element.id()):
                    return storey
                continue
            for relation in getattr(element, "ContainedInStructure", None) or ():
                if storey := self._in(relation):
                    return storey
        return None

    def _in(self, relation: Entity) -> Storey | None:
        if (key := relation.id()) not in self._by_relation:
            entity = _around(relation.RelatingStructure, _STOREY)
            self._by_relation[key] = None if entity is None else self._storey(entity)
        return self._by_relation[key]

    def _storey(self, entity: Entity) -> Storey:
        return self._by_id.get(entity.id()) or self._by_id.setdefault(entity.id(), Storey(entity, self._elevations))


def _elevations(file: ifcopenshell.file) -> dict[int, float]:
    """As stated, or else by the placement above the building's. Where all are stated as 0, that says nothing."""
    storeys = file.by_type(_STOREY)
    found = {each.id(): each.Elevation for each in storeys if isinstance(each.Elevation, float)}
    found = found if any(found.values()) else {}
    buildings = {each: _around(each, "IfcBuilding") for each in storeys if each.id() not in found}
    placed = (each for each in (*buildings, *buildings.values()) if each is not None and each.ObjectPlacement)
    metres = FileUnits(file).metres
    heights = {key: float(matrix[2, 3]) / metres for key, matrix in placements_of(file, placed).items()}
    for storey, building in buildings.items():
        base = 0.0 if building is None else heights.get(building.id(), 0.0)
        found[storey.id()] = heights.get(storey.id(), base) - base
    return found


def _places(storeys: list[Storey]) -> dict[int, tuple[int, str]]:
    buildings = {storey: storey.building.id() if storey.building is not None else 0 for storey in storeys}
    titles = {buildings[storey]: getattr(storey.building, "Name", None) or "" for storey in storeys}
    namesakes: dict[str, list[int]] = defaultdict(list)
    for key in sorted(titles):
        namesakes[titles[key]].append(key)
    ranks = {key: rank for rank, key in enumerate(key for title in sorted(namesakes) for key in namesakes[title])}
    for title, keys in namesakes.items():
        if len(keys) > 1 or not title:
            titles.update({key: f"{title} ({number})".strip() for number, key in enumerate(keys, 1)})
    homes = defaultdict(set)
    for storey in storeys:
        homes[storey.name].add(buildings[storey])
    places: dict[tuple[int, str], tuple[int, str]] = {}
    for storey in sorted(storeys, key=lambda each: (ranks[buildings[each]], each.elevation, each.name)):
        label = f"{titles[buildings[storey]]}: {storey.name}" if len(homes[storey.name]) > 1 else storey.name
        places.setdefault((buildings[storey], storey.name), (len(places), label))
    return {storey.entity.id(): places[buildings[storey], storey.name] for storey in storeys}


def _around(place: Entity | None, ifc_class: str) -> Entity | None:
    seen = set()
    while place is not None and place.id() not in seen:
        if place.is_a(ifc_class):
            return place
        seen.add(place.id())
        place = next((relation.RelatingObject for relation in place.Decomposes or ()), None)
    return None

"""Which alignment an element follows, and from where to where along it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import ifcopenshell
import numpy as np
import shapely

from ..geometry.alignments import Curves, curves_of
from ..geometry.bodies import body_items
from ..geometry.paths import Path, Points
from ..geometry.placements import placements_of
from ..geometry.solids import Floats
from ..ifc.entities import FAULTS, Entity, native
from ..ifc.file_units import FileUnits
from ..ifc.trees import ancestors_of

_FARTHEST = 100.0
_SIMPLER = 0.02


@dataclass(frozen=True, eq=False)
class Route:
    """A path where it lies in the model."""

    alignment: Entity | None
    path: Path
    origin: complex = 0j
    turn: complex = 1 + 0j

    def locate(self, points: Points) -> tuple[Floats, Floats]:
        return self.path.locate((points - self.origin) / self.turn)

    def at(self, distance: float) -> tuple[complex, complex]:
        """The point in plan, and the direction there."""
        (point,), (tangent,) = self.path.at(np.array([distance]))
        return self.origin + point * self.turn, tangent * self.turn


class Reach(NamedTuple):
    """Distances along a route, in metres."""

    route: Route
    start: float
    end: float
    direction: complex | None = None
    """From the one to the other."""


class Routes:
    def __init__(self, file: ifcopenshell.file) -> None:
        self._file, self.curves = file, Curves(FileUnits(file))
        self.all: list[Route] = []
        self._by_id: dict[int, Route] = {}
        """By the ids of the alignments, and of the curves that draw them."""
        alignments = file.by_type("IfcAlignment") if file.schema == "IFC4X3" else []
        matrices = placements_of(file, alignments) if alignments else {}
        for alignment in alignments:
            if alignment.id() in matrices and (path := self.curves.of_alignment(alignment)):
                self.all.append(route := _placed(alignment, path, matrices[alignment.id()]))
                self._by_id.update((each.id(), route) for each in (alignment, *curves_of(alignment)))

    def reaches(self, elements: Sequence[Entity], outlines: Mapping[int, Any]) -> dict[int, Reach]:
        """Along the alignment that each element names, or else along the nearest one that it lies beside."""
        elements = [each for each in elements if each.id() in outlines and not outlines[each.id()].is_empty]
        if not (self.all and elements):
            return {}
        shapes = shapely.simplify([outlines[each.id()] for each in elements], _SIMPLER, preserve_topology=False)
        shapes = np.where(shapely.is_empty(shapes), [outlines[each.id()] for each in elements], shapes)
        coordinates, owners = shapely.get_coordinates(shapes, return_index=True)
        named = [self.named(each) if len(self.all) > 1 else None for each in elements]
        best: dict[int, tuple[float, Reach]] = {}
        for route in self.all:
            rows = np.array([each is None or each is route for each in named])[owners]
            if not rows.any():
                continue
            along, aside = route.locate(coordinates[rows].view(complex)[:, 0])
            numbers, firsts = np.unique(owners[rows], return_index=True)
            starts, ends = np.minimum.reduceat(along, firsts), np.maximum.reduceat(along, firsts)
            beyond = np.maximum(np.maximum(-along, along - route.path.length), 0)
            gaps = np.hypot(aside, beyond)
            means = np.add.reduceat(gaps, firsts) / np.diff(firsts, append=len(gaps))
            is_beside = (np.minimum.reduceat(gaps, firsts) < _FARTHEST) & (ends > 0) & (starts < route.path.length)
            chords = (route.path.at(ends)[0] - route.path.at(starts)[0]) * route.turn
            for n, number in enumerate(numbers.tolist()):
                if (is_beside[n] or named[number]) and (number not in best or means[n] < best[number][0]):
                    best[number] = means[n], Reach(route, float(starts[n]), float(ends[n]), complex(chords[n]))
        return {elements[number].id(): reach for number, (_, reach) in best.items()}

    def named(self, element: Entity) -> Route | None:
        """The alignment that positions the element or its whole, or whose curve it stands on or is swept along."""
        for each in (element, *ancestors_of(element)):
            with suppress(*FAULTS):
                links = [relation.RelatingPositioningElement for relation in each.PositionedRelativeTo]
                links += [relation.RelatingObject for link in links for relation in link.Nests]
                if each.ObjectPlacement is not None and each.ObjectPlacement.is_a("IfcLinearPlacement"):
                    links.append(self.curves.linear(each.ObjectPlacement)[0])
                links += [self._file.by_id(item.get_argument(0).id()) for item in _sweeps(each)]
                if route := next(filter(None, (self._by_id.get(link.id()) for link in links)), None):
                    return route
        return None

    def placed_at(self, product: Entity) -> Reach | None:
        """Where a linear placement stands on an alignment."""
        with suppress(*FAULTS):
            curve, along = self.curves.linear(product.ObjectPlacement)
            return Reach(self._by_id[curve.id()], along, along)
        return None

    def own_direction(self, element: Entity, outline: Any) -> complex | None:
        """Without an alignment: that of the element's directrix, or of its linear placement."""
        if self._file.schema == "IFC4X3":
            with suppress(*FAULTS):
                sweeps, placement = _sweeps(element), element.ObjectPlacement
                if sweeps or placement.is_a("IfcLinearPlacement"):
                    matrix = placements_of(self._file, [element])[element.id()]
                    if not sweeps:
                        return complex(*matrix[:2, 0])
                    route = _placed(None, self.curves.path(self._file.by_id(sweeps[0].get_argument(0).id())), matrix)
                    return route.at(route.locate(shapely.get_coordinates(outline.centroid).view(complex)[0])[0][0])[1]
        return None


def _placed(alignment: Entity | None, path: Path, matrix: Floats) -> Route:
    turn = complex(*matrix[:2, 0]) or 1
    return Route(alignment, path, complex(*matrix[:2, 3]), turn / abs(turn))


def _sweeps(element: Entity) -> list[Any]:
    items = body_items(native(element))
    return [item for item in items if item.is_a("IfcSectionedSolid") or item.is_a("IfcSectionedSurface")]

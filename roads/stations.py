"""Stations: where along its alignment an element begins and ends, counted as the project's people count."""

from __future__ import annotations

import math
import re
from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import ifcopenshell
import numpy as np

from ..common.messages import CastwayError, quote, say
from ..common.quantities import parse_amount
from ..common.units import Quantity
from ..geometry.alignments import nested_in
from ..geometry.placements import placements_of
from ..ifc.entities import FAULTS, Entity, unique
from ..ifc.trees import children_of
from ..measuring.road_shapes import bodies_of, shapes_of
from ..measuring.routes import Reach, Route
from ..project import naming, selecting
from ..project.project import Project
from ..project.road_roles import road_role
from ..psets.fields import find_field
from ..psets.store import Store

STATIONING = "Pset_Stationing"
NO_ALIGNMENT = say("The model has no alignment that can be read, and so no stations")
_TOUCH = 0.005
_WRITTEN = re.compile(r"(-?)(\d{1,6})\+(\d{2,3})(?:[.,](\d{1,9}))?")


class Span(NamedTuple):
    """In metres. The start is the lower station."""

    start: float
    end: float
    reach: Reach | None = None


class Mark(NamedTuple):
    """From this distance along the alignment, stations count on from this one, up or down."""

    distance: float
    station: float
    sense: int = 1


class Stationing:
    """An alignment's first station and its station equations, from the `Pset_Stationing` of its referents."""

    def __init__(self, project: Project, route: Route) -> None:
        self.route, marks = route, []
        for referent in _referents(route):
            if (station := _stated(project.store, referent, "Station")) is None:
                continue
            increases = project.store.index.find(referent, STATIONING, "HasIncreasingStation")
            mark = Mark(_distance_of(project, route, referent), station, -1 if increases and not increases.raw else 1)
            marks.append((mark, _stated(project.store, referent, "IncomingStation")))
        marks.sort(key=lambda each: each[0])
        self.marks = [mark for mark, _ in marks] or [Mark(0.0, 0.0)]
        if marks and (incoming := marks[0][1]) is not None and (first := self.marks[0]).distance > _TOUCH:
            self.marks.insert(0, Mark(0.0, incoming - first.sense * first.distance, first.sense))
        self._distances = [mark.distance for mark in self.marks]

    def station(self, distance: float, side: int = 1) -> float:
        """At an equation, `side` chooses the station behind it (-1) or ahead of it."""
        mark = self.marks[max(bisect_right(self._distances, distance + side * _TOUCH) - 1, 0)]
        return round(mark.station + mark.sense * (distance - mark.distance), 3) + 0.0

    def distances(self, station: float) -> list[float]:
        """Where the alignment has that station: nowhere in a gap, and twice in an overlap."""
        bounds = [0.0, *self._distances[1:], self.route.path.length]
        found = [mark.distance + mark.sense * (station - mark.station) for mark in self.marks]
        return [each for n, each in enumerate(found) if bounds[n] - _TOUCH <= each <= bounds[n + 1] + _TOUCH]


def stationing_of(project: Project, route: Route) -> Stationing:
    memo = shapes_of(project).memo
    if memo.get(route, (None,))[0] != project.revision:
        memo[route] = project.revision, Stationing(project, route)
    return memo[route][1]


def has_stations(project: Project) -> bool:
    return bool(shapes_of(project).routes.all)


def spans_of(
    project: Project, elements: Sequence[Entity], bodies: dict[int, list[Entity]] | None = None
) -> dict[int, Span]:
    """By id. An element without a shape reaches from its linear placement as far as its stated length."""
    if not has_stations(project):
        return {}
    shapes, store, spans = shapes_of(project), project.store, {}
    reaches = shapes.reaches(
        {element: bodies[element.id()] if bodies else bodies_of(project, element) for element in elements}
    )
    for element in elements:
        span = None
        if reach := reaches.get(element.id()) or _without_shape(project, element):
            stationing = stationing_of(project, reach.route)
            ends = stationing.station(reach.start), stationing.station(reach.end, -1 if reach.end > reach.start else 1)
            span = Span(min(ends), max(ends), reach)
        if (stated := _stated(store, element, "Station")) is not None:
            length = span.end - span.start if span else _length(store, element)
            span = Span(stated, round(stated + length, 3), reach)
        if span:
            spans[element.id()] = span
    return spans


def between_stations(project: Project, elements: Sequence[Entity], start: float, end: float) -> list[Entity]:
    """Those that reach into the range. One that has parts must lie within it, so that it brings none from outside."""
    if not has_stations(project):
        raise CastwayError(NO_ALIGNMENT)
    low, high = sorted((start, end))
    elements = [each for each in elements if each.is_a("IfcElement") and not each.is_a("IfcFeatureElement")]
    spans, found = spans_of(project, elements), []
    for element in elements:
        if (span := spans.get(element.id())) is None:
            continue
        if children_of(element) or span.end - span.start < _TOUCH:
            is_in = low - _TOUCH <= span.start and span.end <= high + _TOUCH
        else:
            is_in = span.start - _TOUCH < low < span.end + _TOUCH if low == high else False
            is_in |= min(span.end, high) - max(span.start, low) > _TOUCH
        found += [element] * is_in
    return found


def station_text(store: Store, metres: float) -> str:
    """Such as 1+234.5 in metres, or 40+50.2 in feet."""
    unit, digits = (_foot(store), 2) if store.units.is_imperial else (1.0, 3)
    whole, rest = divmod(round(abs(metres) / unit * 100), 10**digits * 100)
    decimals = f".{rest % 100:02}".rstrip("0").rstrip(".")
    return f"{'-' * (metres < 0 and whole + rest > 0)}{whole}+{rest // 100:0{digits}}{decimals}"


def span_text(store: Store, start: float, end: float) -> str:
    low, high = station_text(store, start), station_text(store, end)
    return low if low == high else say("{low} to {high}", low=low, high=high)


def parse_station(store: Store, given: object) -> float:
    """A number is in metres. Text is a station as written, or a length, in feet where the project counts in them."""
    unit = _foot(store) if store.units.is_imperial else 1.0
    with suppress(ValueError, OverflowError):
        if isinstance(given, str):
            if found := _WRITTEN.fullmatch(given.strip()):
                return float(f"{found[1]}{found[2]}{found[3]}.{found[4] or 0}") * unit
            number, named = parse_amount(given, Quantity.LENGTH)
            return _finite(named.to_si(number) if named else float(number) * unit)
        if isinstance(given, int | float) and not isinstance(given, bool):
            return _finite(float(given))
    raise CastwayError(say("{text} is no station: write it as 1+250 or 1250", text=quote(given)))


def _finite(number: float) -> float:
    if not abs(number) < 1e9:
        raise ValueError("No road is that long")
    return number


def _foot(store: Store) -> float:
    """The survey foot, where the file counts in it."""
    return store.units.metres if math.isclose(store.units.metres, 0.3048, rel_tol=1e-4) else 0.3048


def _stated(store: Store, owner: Entity, name: str) -> float | None:
    stored = store.index.find(owner, STATIONING, name)
    return store.number(stored, Quantity.LENGTH) if stored else None


def _length(store: Store, element: Entity) -> float:
    length = store.get(element, find_field("NominalLength"))
    return length if isinstance(length, float) else 0.0


def _referents(route: Route) -> list[Entity]:
    """Exporters nest them in the alignment, or in one of its layouts, or have it position them."""
    if (alignment := route.alignment) is None:
        return []
    found = nested_in(alignment)
    found += [part for layout in found if layout.is_a("IfcLinearElement") for part in nested_in(layout)]
    found += [product for relation in alignment.Positions for product in relation.RelatedProducts or ()]
    return [each for each in unique(found) if each.is_a("IfcReferent")]


def _distance_of(project: Project, route: Route, referent: Entity) -> float:
    with suppress(*FAULTS):
        if referent.ObjectPlacement.is_a("IfcLinearPlacement"):
            return shapes_of(project).routes.curves.linear(referent.ObjectPlacement)[1]
        x, y = placements_of(project.file, [referent])[referent.id()][:2, 3]
        (along,), (aside,) = route.locate(np.array([complex(x, y)]))
        # One that stands at the origin, far from its alignment, was never placed.
        if abs(aside) < 1 and 0 < along < route.path.length + 1:
            return float(along)
    return 0.0


def _without_shape(project: Project, element: Entity) -> Reach | None:
    if reach := shapes_of(project).routes.placed_at(element):
        return reach._replace(end=reach.start + _length(project.store, element))
    routes = shapes_of(project).routes
    referents = [relation.RelatingPositioningElement for relation in element.PositionedRelativeTo]
    found = [reach for each in referents if each is not None and (reach := routes.placed_at(each))]
    if not found:
        return None
    start, end = min(each.start for each in found), max(each.start for each in found)
    return Reach(found[0].route, start, end if end > start else start + _length(project.store, element))


def _place_in_name(project: Project, element: Entity) -> str | None:
    if project.store.schema != "IFC4X3" or not road_role(project.store, element):
        return None
    span = spans_of(project, [element]).get(element.id())
    return span_text(project.store, span.start, span.end) if span else None


def _selected(elements: Sequence[Entity], file: ifcopenshell.file, start: str, end: str) -> list[Entity]:
    project = Project(file)
    return between_stations(project, elements, parse_station(project.store, start), parse_station(project.store, end))


naming.stations.append(_place_in_name)
selecting.station_filters.append(_selected)

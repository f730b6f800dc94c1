"""Cutting across a road."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from ..common.messages import CastwayError, say
from ..geometry.bodies import has_body
from ..ifc.entities import Entity, unique
from ..measuring.plan_sizes import strip_of
from ..measuring.road_layers import Layer
from ..measuring.road_shapes import bodies_of, layer_parts, shapes_of
from ..project.naming import names_of
from ..project.project import Project
from ..project.road_roles import is_pavement, road_role
from ..psets.paving import KERB
from .elements import label_of, road_elements
from .materials import color_of
from .stations import NO_ALIGNMENT, has_stations, spans_of, station_text, stationing_of
from .takeoff import Quantities, take_off

_INSIDE = 0.001
"""A cut at a joint or an end shows what lies this far ahead, or else behind."""
_REACH = np.array([12.0, 2.0])
"""Sideways and up. Across a wider gap, what the plane cuts is another road."""


@dataclass(frozen=True)
class Part:
    row: Quantities
    color: str
    shape: Any
    """Polygons, or lines for a bare surface: the offset to the right, and the level, in metres."""


@dataclass(frozen=True)
class Section:
    """As seen looking ahead."""

    name: str
    station: float | None
    direction: complex
    parts: list[Part]


def section_of(project: Project, elements: Sequence[Entity] | None = None, station: float | None = None) -> Section:
    """At a station, of the selection's pavements or of all. Without one, through the middle of the selection."""
    store, shapes = project.sync().store, shapes_of(project)
    chosen = _drawn(project, elements)
    if not (layers := shapes.layers(chosen)):
        if elements is None:
            raise CastwayError(say("The model has no pavement, course or kerb with a shape"))
        raise CastwayError(
            say("{element}: no pavement, course or kerb with a shape", element=names_of(project, elements))
        )
    chosen = [each for each in chosen if each.id() in layers]
    if station is None:
        middle = max(chosen, key=lambda each: (road_role(store, each) != KERB, layers[each.id()].outline.area))
        point, direction, station = _through(project, middle)
        among = _drawn(project, None)
    else:
        middle, point, direction = _at_station(project, chosen, station)
        among = chosen if elements is None else _drawn(project, unique(map(project.subject, chosen)))
    for shift in (_INSIDE, -_INSIDE):
        plane = point + shift * direction, direction
        cuts = {key: cut for key, layer in shapes.layers(among).items() if (cut := _cut(layer, *plane)) is not None}
        if cuts := _connected(cuts, middle.id()):
            break
    else:
        raise CastwayError(say("Nothing lies across the road there"))
    if station is None:
        left, _, right, _ = shapely.total_bounds(list(cuts.values()))
        cuts = {key: translate(cut, -(left + right) / 2) for key, cut in cuts.items()}
    rows = take_off(project, [each for each in among if each.id() in cuts]).by_id
    parts = [Part(rows[key], color_of(store, rows[key].element), cut) for key, cut in cuts.items()]
    parts.sort(key=lambda part: -part.shape.centroid.y)
    whole = rows[middle.id()].pavement if middle.id() in rows else None
    return Section(label_of(store, middle if whole is None else whole), station, direction, parts)


def _drawn(project: Project, elements: Sequence[Entity] | None) -> list[Entity]:
    """A pavement shows by its courses, where they have shapes."""
    listed = filter(has_body, road_elements(project, elements))
    return [e for e in listed if not (is_pavement(project.store, e) and any(map(has_body, layer_parts(project, e))))]


def _at_station(project: Project, elements: list[Entity], station: float) -> tuple[Entity, complex, complex]:
    if not has_stations(project):
        raise CastwayError(say("{cause}. Select a course to cut through it", cause=NO_ALIGNMENT))
    spans, layers = spans_of(project, elements), shapes_of(project).layers(elements)
    for element in sorted(elements, key=lambda each: -layers[each.id()].outline.area):
        if (span := spans.get(element.id())) and (reach := span.reach):
            distances = stationing_of(project, reach.route).distances(station)
            # An element may state its own station.
            distances += [reach.start + station - span.start] * (not distances and span.start <= station <= span.end)
            for distance in (each for each in distances if reach.start - _INSIDE <= each <= reach.end + _INSIDE):
                return element, *reach.route.at(distance)
    name = station_text(project.store, station)
    if not spans:
        raise CastwayError(say("Nothing lies at the station {name}", name=name))
    low, high = min(span.start for span in spans.values()), max(span.end for span in spans.values())
    raise CastwayError(
        say(
            "Nothing lies at the station {name}. The road runs from {low} to {high}",
            name=name, low=station_text(project.store, low), high=station_text(project.store, high),
        )
    )  # fmt: skip


def _through(project: Project, element: Entity) -> tuple[complex, complex, float | None]:
    shapes = shapes_of(project)
    if (span := spans_of(project, [element]).get(element.id())) and (reach := span.reach):
        distance = (reach.start + reach.end) / 2
        return *reach.route.at(distance), stationing_of(project, reach.route).station(distance)
    outline, ahead = shapes.outline([element]), shapes.direction(element, bodies_of(project, element))
    if outline.is_empty:
        raise CastwayError(say("Nothing lies across the road there"))
    if strip := strip_of(outline, ahead)[0]:
        before, point, after = strip.centre(np.array([0.499, 0.5, 0.501])).view(complex)[:, 0]
        direction = after - before
    else:
        point, direction = _along_nearest_edge(outline)
    # Without a direction of its own, a road is seen looking north or east.
    is_backward = (direction / (ahead or 1 + 1j)).real < 0
    return point, direction / abs(direction) * (-1 if is_backward else 1), None


def _along_nearest_edge(outline: Any) -> tuple[complex, complex]:
    """A point well inside an outline that is no strip, and the way that its edge runs there."""
    inside = outline.representative_point()
    point, foot = shapely.get_coordinates(shapely.shortest_line(inside, outline.boundary)).view(complex)[:, 0]
    return point, (foot - point) * 1j or 1


def _cut(layer: Layer, point: complex, direction: complex) -> Any:
    """None where the plane misses it."""
    seen = (layer.corners[..., 0] + 1j * layer.corners[..., 1] - point) / direction
    is_ahead = seen.real > 0
    faces, edges = np.nonzero(is_ahead != is_ahead[:, (1, 2, 0)])
    if not len(faces):
        return None
    # Each edge is taken from behind to ahead, so that both its faces find the very same point.
    ends = np.stack([edges, (edges + 1) % 3])
    behind, ahead = np.where(is_ahead[faces, edges], ends[::-1], ends)
    drawn = np.stack([-seen.imag, layer.corners[..., 2]], axis=-1)
    shares = (seen.real[faces, behind] / (seen.real[faces, behind] - seen.real[faces, ahead]))[:, None]
    points = drawn[faces, behind] * (1 - shares) + drawn[faces, ahead] * shares
    lines = shapely.union_all(shapely.linestrings(points.reshape(-1, 2, 2)), grid_size=1e-5)
    areas = [each for each in shapely.get_parts(shapely.polygonize([lines])) if each.area > 1e-6]
    holes = [shapely.Polygon(ring) for each in areas for ring in each.interiors]
    solid = [each for each in areas if not any(hole.equals(each) for hole in holes)]
    shape = shapely.union_all(solid).simplify(1e-4) if solid else shapely.line_merge(lines)
    return None if shape.is_empty else shape


def _connected(cuts: dict[int, Any], middle: int) -> dict[int, Any]:
    """The pieces that hang together with the one nearest to the middle. The plane also cuts a hairpin's other leg."""
    pieces = [(key, piece) for key, cut in cuts.items() for piece in shapely.get_parts(cut)]
    if not pieces:
        return {}
    boxes = shapely.bounds([piece for _, piece in pieces])
    aside = np.maximum(np.maximum(boxes[:, 0], -boxes[:, 2]), 0)
    is_kept = np.arange(len(pieces)) == min(range(len(pieces)), key=lambda n: (pieces[n][0] != middle, aside[n]))
    while True:
        low, high = boxes[is_kept, :2].min(axis=0), boxes[is_kept, 2:].max(axis=0)
        is_near = ((boxes[:, :2] < high + _REACH) & (boxes[:, 2:] > low - _REACH)).all(axis=1)
        if is_near.sum() == is_kept.sum():
            break
        is_kept = is_near
    kept = [each for each, keep in zip(pieces, is_kept, strict=True) if keep]
    return {key: shapely.union_all([piece for own, piece in kept if own == key]) for key, _ in kept}

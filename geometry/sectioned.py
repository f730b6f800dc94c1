"""Sectioned solids and surfaces as triangles, from their profiles.

IfcOpenShell 0.8.1 builds few of them. 0.9 passes over guide curves, and cuts top and underside differently,
so that a twisting course seems to vary in thickness.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np

from ..ifc.entities import Entity, native
from .alignments import Curves
from .cross_sections import Run, paired, runs_of
from .paths import Path, Points
from .placements import frame_of
from .solids import Floats, Indices, Solid

SECTIONED = ("IfcSectionedSolidHorizontal", "IfcSectionedSurface")

_TWIST, _MOST_STEPS = 0.004, 1000
"""A face is cut across where it twists by more than this, up to so many times for a whole solid."""
Guides = dict[str, tuple[Floats, Points]]
"""By tag, the distances of a guide curve and its offsets there."""


def sectioned_solid(item: Entity, guides: Guides, curves: Curves) -> Solid:
    """Every section stands upright, and square to the directrix in plan."""
    path, sections = curves.path(item.Directrix), _sections(item, curves)
    parts = []
    for (start, before), (end, after) in pairwise(sections):
        for first, second in zip(before, after, strict=True):
            run, target = paired(first, second)
            distances, rings = _between(
                path, start, end, run, target, guides, _MOST_STEPS // len(sections) * run.is_closed
            )
            triangles = _skin(rings, run.is_closed)
            is_reversed = run.is_closed and (_area(run.points) + _area(target) < 0) != first.is_hole
            parts.append(Solid(_in_space(path, distances, rings), triangles[:, ::-1] if is_reversed else triangles))
    for (distance, runs), sense in ((sections[0], -1), (sections[-1], 1)):
        for corners in _end_faces(runs):
            vertices = _in_space(path, np.array([distance]), corners[:, ::sense].reshape(1, -1))
            parts.append(Solid(vertices, np.arange(len(vertices)).reshape(-1, 3)))
    return welded(joined(parts))


def extruded_solid(item: Entity, curves: Curves) -> Solid:
    """Only of a profile without holes. With the kernel, a take-off of such courses takes twice as long."""
    profile, position, direction, depth = (item[n] for n in range(4))
    if profile.is_a() not in ("IfcRectangleProfileDef", "IfcArbitraryClosedProfileDef") or profile[0] != "AREA":
        raise ValueError("The profile is of another kind")
    (run,) = runs_of(profile, curves)
    points = run.points if _area(run.points) > 0 else run.points[::-1]
    rows, count = cut_up([points]), len(points)
    along = np.array(direction[0], dtype=float).reshape(3)
    foot = np.stack([points.real, points.imag, np.zeros(count)], axis=1)
    vertices = np.concatenate([foot, foot + along * (depth * curves.metres / np.sqrt(along @ along))])
    if position is not None:
        frame = np.array(frame_of(native(position)), dtype=float).reshape(4, 4)
        vertices = vertices @ frame[:3, :3].T + frame[:3, 3] * curves.metres
    if not abs(depth * along[2]) > 0:
        raise ValueError("The extrusion is flat")
    return Solid(vertices, np.concatenate([rows[:, ::-1], rows + count, _skin(np.stack([points, points]), True)]))


def joined(parts: Sequence[Solid]) -> Solid:
    if len(parts) == 1:
        return parts[0]
    starts = np.cumsum([0, *(len(part.vertices) for part in parts[:-1])])
    triangles = np.concatenate([part.triangles + start for part, start in zip(parts, starts, strict=True)])
    return Solid(np.concatenate([part.vertices for part in parts]), triangles)


def welded(solid: Solid) -> Solid:
    """Points within a micrometre become one, and triangles that then lack a corner go."""
    cells = np.rint((solid.vertices - solid.vertices[0]) * 1e6)
    order = np.lexsort(cells.T)
    is_new = np.append(True, (cells[order[1:]] != cells[order[:-1]]).any(axis=1))
    rows = np.empty(len(order), dtype=np.int32)
    rows[order] = is_new.cumsum() - 1
    triangles = rows[solid.triangles]
    return Solid(solid.vertices[order[is_new]], triangles[(triangles != triangles[:, (1, 2, 0)]).all(axis=1)])


def _area(points: Points) -> float:
    return float((points[:-1].conj() * points[1:]).imag.sum() + (points[-1].conjugate() * points[0]).imag) / 2


def cut_up(rings: Sequence[Points]) -> Indices:
    """Counterclockwise triangles for an outline and its holes, as rows of all their points."""
    import shapely

    outer, *holes = (np.stack([ring.real, ring.imag], axis=1) for ring in rings)
    if not hasattr(shapely, "constrained_delaunay_triangles"):
        raise ValueError("Shapely can cut up polygons from 2.1 on")
    if not (polygon := shapely.Polygon(outer, holes)).is_valid:
        raise ValueError("The outline crosses itself")
    try:
        found = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon))
    except shapely.errors.ShapelyError as error:
        raise ValueError("The outline cannot be cut up") from error
    corners = found.view(complex).reshape(-1, 4)[:, :3]
    is_left = ((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag > 0
    rows = {point: row for row, point in enumerate(np.concatenate(rings).tolist())}
    ordered = np.where(is_left[:, None], corners, corners[:, ::-1])
    return np.array([rows[point] for point in ordered.ravel().tolist()]).reshape(-1, 3)


def _end_faces(runs: list[Run]) -> Iterator[Points]:
    """Counterclockwise triangles for each outline. They are upright, so no volume is lost where they cannot be cut."""
    outlines: list[list[Points]] = []
    for run in (run for run in runs if run.is_closed):
        outlines += [] if run.is_hole else [[]]
        outlines[-1].append(run.points)
    for rings in outlines:
        with suppress(ValueError):
            yield np.concatenate(rings)[cut_up(rings)]


def _sections(item: Entity, curves: Curves) -> list[tuple[float, list[Run]]]:
    found = []
    for profile, position in zip(item.CrossSections, item.CrossSectionPositions, strict=True):
        is_placement = position.is_a("IfcPlacement")
        location = position.Location if is_placement else position
        axis = position.Axis if is_placement else None
        up = 1j if axis is None else complex(*axis.DirectionRatios[1:])
        offset, turn = curves.offset(location), up / abs(up) / 1j
        runs = [run._replace(points=offset + run.points * turn) for run in runs_of(profile, curves)]
        found.append((curves.distance(location) + (location.OffsetLongitudinal or 0.0) * curves.metres, runs))
    found.sort(key=lambda section: section[0])
    if not found[-1][0] > found[0][0]:
        raise ValueError("The sections stand in one place")
    return found


def _between(
    path: Path, start: float, end: float, run: Run, target: Points, guides: Guides, most: int
) -> tuple[Floats, Points]:
    """The distances at which the span is cut, and the section at each."""
    guided = [(column, guides[tag]) for column, tag in enumerate(run.tags) if tag in guides]
    change = target - run.points
    twist = float(np.abs(np.diff(change.imag)[np.abs(np.diff(run.points.real)) > 0.1]).max(initial=0))
    if end == start:
        return np.array([start, end]), np.stack([run.points, target])
    even = np.linspace(start, end, int(min(twist // _TWIST, most)) + 2)
    bends = [along[(along > start) & (along < end)] for _, (along, _) in guided]
    distances = np.unique(np.concatenate([even, path.knots_within(start, end), *bends]))
    distances = distances[np.append(np.diff(distances) > 1e-6, True)]
    shares = ((distances - start) / (end - start))[:, None]
    rings = run.points * (1 - shares) + target * shares
    for column, (along, offsets) in guided:
        # The guide gives the way from one section to the next, and the sections stay as they are drawn.
        guide = np.interp(distances, along, offsets)
        rings[:, column] += guide - (guide[0] * (1 - shares[:, 0]) + guide[-1] * shares[:, 0])
    return distances, rings


def _in_space(path: Path, distances: Floats, rings: Points) -> Floats:
    plan = path.at(distances)[0][:, None] + path.lefts(distances)[:, None] * rings.real
    return np.stack([plan.real, plan.imag, path.levels(distances)[:, None] + rings.imag], axis=-1).reshape(-1, 3)


def _skin(rings: Points, is_closed: bool) -> Indices:
    """Seen from above, the faces of top and underside are cut along the same diagonal."""
    count, size = rings.shape
    own = np.arange(size if is_closed else size - 1)
    following = (own + 1) % size
    middle = rings[count // 2].real + rings[0].real
    is_turned = (middle[following] > middle[own]) ^ (np.arange(count - 1)[:, None] % 2 == 1)
    a, b = (np.arange(count - 1)[:, None] * size + columns for columns in (own, following))
    c, d = b + size, a + size
    triangles = np.where(is_turned[..., None], np.stack([a, b, c, a, c, d], -1), np.stack([a, b, d, b, c, d], -1))
    return triangles.reshape(-1, 3)

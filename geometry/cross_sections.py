"""The cross-sections of sectioned solids and surfaces. A point is a complex number: to the left, and up, in metres."""

from __future__ import annotations

from math import cos, sin
from typing import NamedTuple

import numpy as np

from ..ifc.entities import Entity
from .alignments import Curves, kernel_edges
from .paths import Points

_DEEPEST = 20


class Run(NamedTuple):
    """An outline, a hole, or an open line. A closed one does not repeat its first point."""

    points: Points
    tags: tuple[str, ...] = ()
    is_closed: bool = True
    is_hole: bool = False


def runs_of(profile: Entity, curves: Curves, depth: int = 0) -> list[Run]:
    kind = profile.is_a()
    if depth > _DEEPEST:
        raise ValueError("The profile is derived from itself")
    if kind == "IfcCompositeProfileDef":
        return [run for part in profile.Profiles for run in runs_of(part, curves, depth + 1)]
    if kind in ("IfcDerivedProfileDef", "IfcMirroredProfileDef"):
        runs = runs_of(profile.ParentProfile, curves, depth + 1)
        return [run._replace(points=_derived(profile, run.points, curves.metres)) for run in runs]
    if kind == "IfcOpenCrossProfileDef":
        return [_open_cross(profile, curves)]
    if kind == "IfcRectangleProfileDef":
        return [_rectangle(profile, curves.metres)]
    is_closed = kind == "IfcArbitraryClosedProfileDef"
    if (is_closed or kind == "IfcArbitraryOpenProfileDef") and (run := _of_lines(profile[2], curves.metres, is_closed)):
        return [run]
    return _by_kernel(profile)


def paired(first: Run, second: Run) -> tuple[Run, Points]:
    """The first, and where each of its points goes in the second. Points are doubled where one has more."""
    is_alike = len(first.points) == len(second.points)
    if is_alike and first.tags == second.tags:
        return first, second.points
    shared = [tag for tag in first.tags if first.tags.count(tag) == second.tags.count(tag) == 1]
    if is_alike and len(shared) == len(first.points):
        return first, second.points[[second.tags.index(tag) for tag in shared]]
    if is_alike and (first.is_closed or not shared):
        return first, second.points
    anchors = [(0, 0)]
    for tag in shared:
        if (pair := (first.tags.index(tag), second.tags.index(tag)))[1] >= anchors[-1][1]:
            anchors.append(pair)
    rows = [anchors[0]]
    for end in (*anchors[1:], (len(first.points) - 1, len(second.points) - 1)):
        while (last := rows[-1]) != end:
            steps = [(last[0] + i, last[1] + j) for i, j in ((1, 1), (1, 0), (0, 1))]
            possible = (step for step in steps if step[0] <= end[0] and step[1] <= end[1])
            rows.append(min(possible, key=lambda step: abs(first.points[step[0]] - second.points[step[1]])))
    own, other = map(list, zip(*rows, strict=True))
    tags = tuple(first.tags[row] for row in own) if first.tags else ()
    return first._replace(points=first.points[own], tags=tags), second.points[other]


def _of_lines(curve: Entity, metres: float, is_closed: bool) -> Run | None:
    """None for a curve with arcs. Exporters often leave out the closing point."""
    tags: list[str] = []
    if curve.is_a("IfcPolyline"):
        points = [point[0] for point in curve[0]]
    elif curve.is_a("IfcIndexedPolyCurve") and all(each.is_a("IfcLineIndex") for each in curve[1] or ()):
        listed = curve[0]
        points, tags = listed[0], list(getattr(listed, "TagList", None) or ())
        rows = [row - 1 for each in curve[1] or () for row in each[0]] or range(len(points))
        rows = [row for n, row in enumerate(rows) if n == 0 or row != rows[n - 1]]
        points, tags = [points[row] for row in rows], [tags[row] for row in rows] if len(tags) == len(points) else []
    else:
        return None
    found = np.array([complex(*point[:2]) for point in points]) * metres
    count = len(found) - bool(is_closed and abs(found[0] - found[-1]) < 1e-9)
    return Run(found[:count], tuple(map(_text, tags[:count])), is_closed)


def _rectangle(profile: Entity, metres: float) -> Run:
    points = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]) / 2
    points = points.real * profile.XDim + 1j * points.imag * profile.YDim
    if (position := profile.Position) is not None:
        turn = 1 if position[1] is None else complex(*position[1][0])
        points = complex(*position[0][0]) + points * turn / abs(turn)
    return Run(points * metres)


def _by_kernel(profile: Entity) -> list[Run]:
    """A profile with arcs, holes or parameters. Like profiles begin at like corners."""
    import shapely

    edges = kernel_edges(profile)[..., :2]
    area = shapely.build_area(shapely.multilinestrings(shapely.linestrings(edges.round(9)))).normalize()
    rings = map(shapely.get_coordinates, (area.exterior, *area.interiors))
    return [Run(ring[:-1, 0] + 1j * ring[:-1, 1], is_hole=number > 0) for number, ring in enumerate(rings)]


def _open_cross(profile: Entity, curves: Curves) -> Run:
    start = getattr(profile, "OffsetPoint", None)
    steps = [0j if start is None else complex(*start.Coordinates[:2])]
    for width, slope in zip(profile.Widths, profile.Slopes, strict=True):
        direction = complex(cos(slope * curves.radians), sin(slope * curves.radians))
        steps.append(width * direction / (abs(direction.real) if profile.HorizontalWidths else 1))
    tags = tuple(map(_text, profile.Tags or ()))
    return Run(np.cumsum(steps) * curves.metres, tags if len(tags) == len(steps) else (), False)


def _derived(profile: Entity, points: Points, metres: float) -> Points:
    if profile.is_a("IfcMirroredProfileDef"):
        return -points.conj()
    operator = profile.Operator
    first, second = (
        None if axis is None else complex(*axis.DirectionRatios[:2]) for axis in (operator[0], operator[1])
    )
    x = first if first is not None else -1j * second if second is not None else 1 + 0j
    x /= abs(x)
    y = -1j * x if second is not None and (second / x).imag < 0 else 1j * x
    scale = operator.Scale or 1.0
    origin = complex(*operator.LocalOrigin.Coordinates[:2]) * metres
    return origin + points.real * x * scale + points.imag * y * (getattr(operator, "Scale2", None) or scale)


def _text(tag: object) -> str:
    return tag if isinstance(tag, str) else str(tag[0])  # type: ignore[index]

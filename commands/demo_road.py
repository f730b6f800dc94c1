"""The demo's road: an old stretch, and a new one that bends around the hall. Sizes are in millimetres."""

from __future__ import annotations

from cmath import rect
from datetime import date, timedelta
from itertools import pairwise
from math import pi

import ifcopenshell.guid
import numpy as np
from ifcopenshell.api import context, geometry, pset, root

from ..ifc.entities import Entity
from ..model import Model
from .demo_site import Site

COURSES = {
    "Surface course": (40.0, "Asphalt SMA 11"),
    "Binder course": (80.0, "Asphalt AC 16"),
    "Base course": (280.0, "Gravel 0/45"),
}
_START, _STRAIGHT, _RADIUS, _BEND = complex(-6000, -7500), 26000.0, 14000.0, 22000.0
_HALF, _FALL, _FIRST_STATION = 3000.0, 0.025, 100_000.0
_OLD, _NEW = (0.0, 10000.0), (10000.0, 22000.0, 34000.0, _STRAIGHT + _BEND)
"""The distances at which the courses have joints."""


def add_road(site: Site, land: Entity) -> None:
    road = site.part(land, "IfcRoad", "Access road")
    _add_alignment(site, road)
    for name, joints in (("Old road", _OLD), ("New road", _NEW)):
        pavement, top = site.part(road, "IfcPavement", name), 0.0
        for course, (thickness, made_of) in COURSES.items():
            crown = [complex(offset, top - _FALL * abs(offset)) for offset in (_HALF, 0, -_HALF)]
            section = [*crown, *(point - 1j * thickness for point in reversed(crown))]
            for start, end in pairwise(joints):
                _sweep(site, site.part(pavement, "IfcCourse", course), section, start, end, made_of)
            top -= thickness
    for name, inner in (("Left kerb", _HALF), ("Right kerb", -_HALF - 150)):
        level = 120 - _FALL * _HALF
        section = [complex(inner + x, level - y) for x, y in ((150, 0), (0, 0), (0, 300), (150, 300))]
        _sweep(site, site.part(pavement, "IfcKerb", name), section, _NEW[0], _NEW[-1], "Granite")


def fill_road(model: Model, first_day: date) -> None:
    """The lower a course and the nearer to the start, the further it has come."""
    old, new = model.select("IfcPavement")
    model.set(old, Status="demolish")
    model.set([new, *model.select("IfcKerb")], Status="new")
    model.set([old, new], NominalThickness=f"{sum(thickness for thickness, _ in COURSES.values())} mm")
    model.measure("IfcCourse, IfcKerb")
    stages = [stage["name"] for stage in model.settings()["CourseStages"]["stages"]]
    courses = [row for row in model.takeoff(new).rows if row.name in COURSES]
    for height, name in enumerate(reversed(COURSES)):
        for place, row in enumerate(row for row in courses if row.name == name):
            days = [first_day + timedelta(days=7 * rank + 14 * height + 3 * place) for rank in range(len(stages))]
            for stage, day in list(zip(stages, days, strict=True))[: max(2, len(stages) + 1 - height - place)]:
                model.set_stage(row.element, stage, day)
            model.set_planned(row.element, "Laid", days[2] + timedelta(days=2))


def _at(distance: float) -> tuple[complex, complex]:
    """A point of the alignment, and the direction there."""
    direction = rect(1, max(distance - _STRAIGHT, 0) / _RADIUS)
    return _START + min(distance, _STRAIGHT) + 1j * _RADIUS * (1 - direction), direction


def _sweep(site: Site, element: Entity, section: list[complex], start: float, end: float, made_of: str) -> None:
    """The section's points are to the left and up: along the top to the right, and back along the underside."""
    bend = np.linspace(_STRAIGHT, _STRAIGHT + _BEND, 45).tolist()
    distances, size = [start, *(each for each in bend if start < each < end), end], len(section)
    rings = [(centre + 1j * ahead * each.real, each.imag) for centre, ahead in map(_at, distances) for each in section]
    points = [(round(plan.real, 3), round(plan.imag, 3), level) for plan, level in rings]
    last = len(points) - size
    ends = [(n, size - 1 - n, size - 2 - n, n + 1) for n in range(size // 2 - 1)]
    quads = [*ends, *(tuple(last + n for n in reversed(quad)) for quad in ends)]
    for first in range(0, last, size):
        pairs = ((first + n, first + (n + 1) % size) for n in range(size))
        quads += [(a, b, b + size, a + size) for a, b in pairs]
    faces = [[corner + 1 for corner in half] for a, b, c, d in quads for half in ((a, b, c), (a, c, d))]
    listed = site.file.createIfcCartesianPointList3D(points)
    site.shape(element, site.file.createIfcTriangulatedFaceSet(listed, Closed=True, CoordIndex=faces), made_of)


def _add_alignment(site: Site, road: Entity) -> None:
    """As designed and as drawn: a straight, a bend, and the segment of no length that ends every alignment."""
    file = site.file
    alignment = site.part(site.project, "IfcAlignment", "Access road")
    layout, parts, curves = root.create_entity(file, "IfcAlignmentHorizontal"), [], []
    origin, along_x = file.createIfcCartesianPoint((0.0, 0.0)), file.createIfcDirection((1.0, 0.0))
    line = file.createIfcLine(origin, file.createIfcVector(along_x, 1.0))
    circle = file.createIfcCircle(file.createIfcAxis2Placement2D(origin, along_x), _RADIUS)
    for start, length, radius in ((0.0, _STRAIGHT, 0.0), (_STRAIGHT, _BEND, _RADIUS), (_STRAIGHT + _BEND, 0.0, 0.0)):
        at, ahead = _at(start)
        point, kind = file.createIfcCartesianPoint((at.real, at.imag)), "CIRCULARARC" if radius else "LINE"
        angle = float(np.angle(ahead)) % (2 * pi)
        parts.append(root.create_entity(file, "IfcAlignmentSegment"))
        parts[-1].DesignParameters = file.createIfcAlignmentHorizontalSegment(
            None, None, point, angle, radius, radius, length, None, kind
        )
        place = file.createIfcAxis2Placement2D(point, file.createIfcDirection((ahead.real, ahead.imag)))
        run = file.createIfcLengthMeasure(0.0), file.createIfcLengthMeasure(length)
        joint = "CONTSAMEGRADIENT" if length else "DISCONTINUOUS"
        curves.append(file.createIfcCurveSegment(joint, place, *run, circle if radius else line))
    curve = file.createIfcCompositeCurve(curves, False)
    axis = context.add_context(file, "Model", "Axis", "MODEL_VIEW", parent=site.context)
    geometry.assign_representation(file, alignment, file.createIfcShapeRepresentation(axis, "Axis", "Curve2D", [curve]))
    referent = root.create_entity(file, "IfcReferent", "STATION", "0+100")
    location = file.createIfcPointByDistanceExpression(file.createIfcLengthMeasure(0.0), BasisCurve=curve)
    position = file.createIfcAxis2Placement3D(file.createIfcCartesianPoint((_START.real, _START.imag, 0.0)))
    referent.ObjectPlacement = file.createIfcLinearPlacement(
        None, file.createIfcAxis2PlacementLinear(location), position
    )
    pset.edit_pset(file, pset.add_pset(file, referent, "Pset_Stationing"), properties={"Station": _FIRST_STATION})
    for whole, nested in ((alignment, [layout]), (layout, parts), (alignment, [referent])):
        file.createIfcRelNests(ifcopenshell.guid.new(), None, None, None, whole, nested)
    file.createIfcRelReferencedInSpatialStructure(ifcopenshell.guid.new(), None, None, None, [alignment], road)

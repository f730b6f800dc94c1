"""Grid and linear placements, in millimetres."""

import math


def point(file, *at):
    return file.createIfcCartesianPoint([float(each) for each in at])


def grid(b, first, second, at=(0, 0, 0)):
    """Two axes, each a curve or the corners of a polyline."""
    file = b.file
    curves = [
        c if hasattr(c, "is_a") else file.createIfcPolyline([point(file, *p) for p in c]) for c in (first, second)
    ]
    u, v = (file.createIfcGridAxis(None, curve, True) for curve in curves)
    where = file.createIfcLocalPlacement(None, file.createIfcAxis2Placement3D(point(file, *at)))
    b.rooted("IfcGrid", ObjectPlacement=where, UAxes=[u], VAxes=[v])
    return u, v


def on_grid(b, axes, offsets=(0.0, 0.0)):
    return b.file.createIfcGridPlacement(PlacementLocation=b.file.createIfcVirtualGridIntersection(axes, offsets))


def hairpin(b):
    """10 m east, 4 m south, and 10 m back."""
    corners = ((0, 4000, 0), (10_000, 4000, 0), (10_000, 0, 0), (0, 0, 0))
    return b.file.createIfcPolyline([point(b.file, *corner) for corner in corners])


def along(b, curve, distance, left=0.0):
    file = b.file
    where = file.createIfcPointByDistanceExpression(file.createIfcLengthMeasure(distance), left, None, None, curve)
    return file.createIfcLinearPlacement(None, file.createIfcAxis2PlacementLinear(where))


def arc(b, radius):
    """A quarter about the origin, counterclockwise from the x axis."""
    file = b.file
    circle = file.createIfcCircle(file.createIfcAxis2Placement2D(point(file, 0, 0)), float(radius))
    trims = ([file.createIfcParameterValue(angle)] for angle in (0.0, math.pi / 2))
    return file.createIfcTrimmedCurve(circle, *trims, True, "PARAMETER")

"""Columns and road layers whose true measures are known. Lengths are metres, and angles degrees."""

import itertools
import math

import numpy as np
from ifcopenshell.util.unit import calculate_unit_scale

from castway.measuring.measured_elements import compare_with_shapes

RECTANGLE = [(-0.25, -0.15), (0.25, -0.15), (0.25, 0.15), (-0.25, 0.15)]
SQUARE = [(-0.2, -0.2), (0.2, -0.2), (0.2, 0.2), (-0.2, 0.2)]
ANGLE = [(0, 0), (0.5, 0), (0.5, 0.2), (0.2, 0.2), (0.2, 0.4), (0, 0.4)]


def measured(b, element):
    """The values that the shape gives, by name; where it gives none, the reason."""
    ((_, found),) = compare_with_shapes(b.project(), [element])
    values = {
        name: each.measure.reason if each.measure.value is None else each.measure.value for name, each in found.items()
    }
    return {n: math.degrees(v) if n in ("Slope", "Roll") and isinstance(v, float) else v for n, v in values.items()}


def frame(slope=90, roll=0):
    """The x, y and z axis of a column. One that leans does so toward the model's -y."""
    lean, turn = math.radians(90 - slope), math.radians(roll)
    x, z = np.array([1.0, 0, 0]), np.array([0, -math.sin(lean), math.cos(lean)])
    x = x * math.cos(turn) + np.cross(z, x) * math.sin(turn)
    return np.array([x, np.cross(z, x), z])


def axes(b, turned=None, at=(0, 0, 0)):
    x, _, z = (frame() if turned is None else turned).tolist()
    return b.file.createIfcAxis2Placement3D(point(b, at), b.file.createIfcDirection(z), b.file.createIfcDirection(x))


def point(b, at):
    return b.file.createIfcCartesianPoint((np.array(at, dtype=float) / calculate_unit_scale(b.file)).tolist())


def extrusion(b, outline=None, height=3.0, turned=None, size=(0.5, 0.3), direction=(0.0, 0.0, 1.0)):
    """Of a drawn outline, or else of a rectangle."""
    file, metres = b.file, calculate_unit_scale(b.file)
    if outline:
        points = [point(b, at) for at in outline]
        profile = file.createIfcArbitraryClosedProfileDef("AREA", None, file.createIfcPolyline([*points, points[0]]))
    else:
        centre = file.createIfcAxis2Placement2D(point(b, (0, 0)))
        profile = file.createIfcRectangleProfileDef("AREA", None, centre, size[0] / metres, size[1] / metres)
    return file.createIfcExtrudedAreaSolid(
        profile, axes(b, turned), file.createIfcDirection(direction), height / metres
    )


def mapped(b, item, turned):
    file = b.file
    source = file.createIfcRepresentationMap(axes(b), file.createIfcShapeRepresentation(b.body, "Body", None, [item]))
    x, y, z = (file.createIfcDirection(axis) for axis in turned.tolist())
    target = file.createIfcCartesianTransformationOperator3D(x, y, point(b, (0, 0, 0)), 1.0, z)
    return file.createIfcMappedItem(source, target)


def loft(b, rings):
    """A closed mesh through convex rings of equally many points."""
    rings = np.array(rings, dtype=float)
    count, size = rings.shape[:2]
    faces = []
    for start in range(0, (count - 1) * size, size):
        for n in range(size):
            first, second = start + n, start + (n + 1) % size
            faces += [(first, second, second + size), (first, second + size, first + size)]
    last = (count - 1) * size
    faces += [face for n in range(1, size - 1) for face in ((0, n + 1, n), (last, last + n, last + n + 1))]
    points = b.file.createIfcCartesianPointList3D((rings.reshape(-1, 3) / calculate_unit_scale(b.file)).tolist())
    return b.file.createIfcTriangulatedFaceSet(points, CoordIndex=(np.array(faces) + 1).tolist())


def ring(outline, height, scale=1.0, shift=0.0):
    return [(x * scale + shift, y * scale, height) for x, y in outline]


def shaped(b, ifc_class, *items, turned=None, at=(0, 0, 0), parent=None):
    element = b.element(ifc_class, parent=parent)
    element.ObjectPlacement = b.file.createIfcLocalPlacement(None, axes(b, turned, at))
    shape = b.file.createIfcShapeRepresentation(b.body, "Body", None, list(items))
    element.Representation = b.file.createIfcProductDefinitionShape(None, None, [shape])
    return element


def layer(b, length=20, width=7, thickness=0.2, top=0, *, radius=0, grade=0, fall=0, flank=0, left=None, steps=1):
    """A layer along x with a crown in its middle. A pair of widths or thicknesses is that at the start and the end."""
    rings = []
    for share in np.linspace(0, 1, 41 if radius else steps + 1):
        wide, thick = (np.interp(share, np.linspace(0, 1, np.size(v)), np.ravel(v)) for v in (width, thickness))
        half, station = wide / 2, share * length
        foot = half + flank * thick
        section = [(-half, 0), (0, 0), (half, 0), (foot, thick), (0, thick), (-foot, thick)]
        points = []
        for offset, depth in section:
            z = top + grade * station - fall * abs(offset) - depth
            offset += 0 if left is None else left + half
            if radius:
                angle = station / radius
                points.append(((radius - offset) * math.sin(angle), radius - (radius - offset) * math.cos(angle), z))
            else:
                points.append((station, offset, z))
        rings.append(points)
    return loft(b, rings)


def alignment(b, *segments, drawn=True, designed=True):
    """From the origin along x. Each segment is a length and the curvatures at its two ends, left being positive."""
    file, metres = b.file, calculate_unit_scale(b.file)
    element, layout = b.rooted("IfcAlignment", "Axis"), b.rooted("IfcAlignmentHorizontal")
    element.ObjectPlacement = file.createIfcLocalPlacement(None, axes(b))
    at, heading, parts, curves = 0j, 0.0, [], []
    home = file.createIfcAxis2Placement2D(point(b, (0, 0)))
    for length, first, last in segments:
        start, offset, run = point(b, (at.real, at.imag)), 0.0, length
        if first != last:
            kind, rate = "CLOTHOID", (last - first) / length
            parent, offset = file.createIfcClothoid(home, math.copysign(abs(rate) ** -0.5, rate) / metres), first / rate
        elif first:
            kind, parent, run = (
                "CIRCULARARC",
                file.createIfcCircle(home, abs(1 / first) / metres),
                math.copysign(run, first),
            )
        else:
            along_x = file.createIfcVector(file.createIfcDirection((1.0, 0.0)), 1.0)
            kind, parent = "LINE", file.createIfcLine(home.Location, along_x)
        radii = [1 / each / metres if each else 0.0 for each in (first, last)]
        design = file.createIfcAlignmentHorizontalSegment(
            None, None, start, heading, *radii, length / metres, None, kind
        )
        parts.append(b.rooted("IfcAlignmentSegment", DesignParameters=design))
        place = file.createIfcAxis2Placement2D(start, file.createIfcDirection((math.cos(heading), math.sin(heading))))
        measures = (file.createIfcLengthMeasure(each / metres) for each in (offset, run))
        curves.append(file.createIfcCurveSegment("CONTINUOUS", place, *measures, parent))
        along = (np.arange(20_000) + 0.5) * length / 20_000
        at += np.exp(1j * (heading + first * along + (last - first) * along**2 / length / 2)).mean() * length
        heading += (first + last) / 2 * length
    if designed:
        b.rooted("IfcRelNests", RelatingObject=element, RelatedObjects=[layout])
        b.rooted("IfcRelNests", RelatingObject=layout, RelatedObjects=parts)
    curve = file.createIfcCompositeCurve(curves, False)
    if drawn:
        shape = file.createIfcShapeRepresentation(b.context, "Axis", "Curve2D", [curve])
        element.Representation = file.createIfcProductDefinitionShape(None, None, [shape])
    return element, curve


def along(b, curve, distance):
    length = b.file.createIfcLengthMeasure(distance / calculate_unit_scale(b.file))
    return b.file.createIfcAxis2PlacementLinear(b.file.createIfcPointByDistanceExpression(length, BasisCurve=curve))


def referent(b, axis, curve, distance, station, **more):
    marker = b.rooted("IfcReferent", ObjectPlacement=b.file.createIfcLinearPlacement(None, along(b, curve, distance)))
    b.pset(marker, "Pset_Stationing", Station=(station / calculate_unit_scale(b.file), "IfcLengthMeasure"), **more)
    b.rooted("IfcRelNests", RelatingObject=axis, RelatedObjects=[marker])


def sectioned(b, curve, start, end, width=7, thickness=0.2, top=0, left=None, profile=None):
    left = width / 2 if left is None else left
    corners = [
        point(b, (x, top - y)) for x, y in ((left, 0), (left - width, 0), (left - width, thickness), (left, thickness))
    ]
    outline = b.file.createIfcPolyline([*corners, corners[0]])
    profile = profile or b.file.createIfcArbitraryClosedProfileDef("AREA", None, outline)
    return b.file.createIfcSectionedSolidHorizontal(
        curve, [profile] * 2, [along(b, curve, start), along(b, curve, end)]
    )


def road(b, curve, *joints, courses=(("Surface", 0.04), ("Base", 0.2))):
    """A pavement, and for each stretch between two joints its courses from the top down."""
    pavement, stretches = b.element("IfcPavement", "Main road"), []
    for start, end in itertools.pairwise(joints):
        top, stretches = 0, [*stretches, []]
        for name, thickness in courses:
            course = shaped(b, "IfcCourse", sectioned(b, curve, start, end, 7, thickness, top), parent=pavement)
            course.Name, top = name, top - thickness
            stretches[-1].append(course)
    return pavement, stretches

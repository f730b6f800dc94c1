"""One prism, written as each of the usual kinds of item. Lengths are given in metres."""

import numpy as np
import shapely

from castway.geometry.compare.frames import moved

from .casts import Yard, rectangle

ITEMS = ("polyline", "indexed", "segments", "triangles", "polygons", "brep")
ARCS = ("three points", "parameters", "ends")
BOX = rectangle(2, 1)
NOTCHED = ((0, 0), (2, 0), (2, 1), (1.5, 1), (1.5, 0.4), (0, 0.6))
_HERE = np.eye(4)


def star(random, least, most):
    """Corners about the origin, in either sense and seldom convex."""
    count = random.integers(4, 10)
    angles = (np.arange(count) + random.uniform(-0.2, 0.2, count)) * 2 * np.pi / count
    corners = np.column_stack([np.cos(angles), np.sin(angles)]) * random.uniform(least, most, (count, 1))
    return corners[:: random.choice([-1, 1])]


class Workshop(Yard):
    def made_of(self, items, where=_HERE):
        element = self.element("IfcSlab")
        element.ObjectPlacement = self._placement(where)
        element.Representation = self.file.createIfcProductDefinitionShape(None, None, [self._representation(items)])
        return element

    def item(self, written, rings, along=(0, 0, 0.2), where=_HERE):
        """The first ring is the outline, and the others are holes."""
        if written in ("triangles", "polygons", "brep"):
            return self._shell(written, *_faces(rings, along, where, written == "triangles"))
        outer, *holes = (self._curve(written, ring) for ring in rings)
        if holes:
            return self._swept(
                self.file.createIfcArbitraryProfileDefWithVoids("AREA", None, outer, holes), along, where
            )
        return self._swept(self.file.createIfcArbitraryClosedProfileDef("AREA", None, outer), along, where)

    def block(self, width, depth, height, at=(0, 0), x=(1, 0)):
        position = self.file.createIfcAxis2Placement2D(self.point(at), self._direction(x))
        profile = self.file.createIfcRectangleProfileDef("AREA", None, position, *self._lengths((width, depth)))
        return self._swept(profile, (0, 0, height), _HERE)

    def sector(self, written, center, radius, start, sweep, same_sense=True):
        """One metre high. The circle's own x axis points along y."""
        file, angles = self.file, start + np.array([0, sweep / 3, sweep])
        first, middle, last = center + radius * np.column_stack([np.cos(angles), np.sin(angles)])
        if written == "three points":
            runs = file.create_entity("IfcArcIndex", (1, 2, 3)), file.create_entity("IfcLineIndex", (3, 4, 1))
            listed = file.createIfcCartesianPointList2D(self._lengths([first, middle, last, center]))
            curve = file.createIfcIndexedPolyCurve(listed, runs)
        else:
            position = file.createIfcAxis2Placement2D(self.point(center), self._direction((0, 1)))
            if written == "ends":
                trims = [[self.point(end)] for end in (first, last)]
            else:
                values = (angles[::2] - np.pi / 2) % (2 * np.pi) / self.radians
                trims = [[file.create_entity("IfcParameterValue", value)] for value in values.tolist()]
            arc = file.createIfcTrimmedCurve(
                file.createIfcCircle(position, self._lengths(radius)),
                *trims[:: 1 if same_sense else -1],
                bool(sweep > 0) == same_sense,
                "CARTESIAN" if written == "ends" else "PARAMETER",
            )
            spokes = file.createIfcPolyline([self.point(corner) for corner in (last, center, first)])
            segments = (True, spokes), (same_sense, arc)
            curve = file.createIfcCompositeCurve(
                [file.createIfcCompositeCurveSegment("CONTINUOUS", *s) for s in segments]
            )
        return self._swept(file.createIfcArbitraryClosedProfileDef("AREA", None, curve), (0, 0, 1), _HERE)

    def mapped(self, items, target=_HERE, origin=_HERE):
        source = self.file.createIfcRepresentationMap(self._frame(origin), self._representation(items))
        return self.file.createIfcMappedItem(source, self.operator(target))

    def operator(self, where):
        x, y, z = map(self._direction, where[:3, :3].T)
        return self.file.createIfcCartesianTransformationOperator3D(x, y, self.point(where[:3, 3]), None, z)

    def point(self, at):
        return self.file.createIfcCartesianPoint(self._lengths(at))

    def _lengths(self, metres):
        return (np.array(metres, dtype=float) / self.metres).tolist()

    def _direction(self, ratios):
        return self.file.createIfcDirection([float(each) for each in ratios])

    def _representation(self, items):
        return self.file.createIfcShapeRepresentation(self.body, "Body", "SolidModel", items)

    def _swept(self, profile, along, where):
        depth = self._lengths(np.linalg.norm(along))
        return self.file.createIfcExtrudedAreaSolid(profile, self._frame(where), self._direction(along), depth)

    def _curve(self, written, ring):
        file, count = self.file, len(ring)
        if written == "polyline":
            points = [self.point(corner) for corner in ring]
            return file.createIfcPolyline([*points, points[0]])
        if written == "indexed":
            return file.createIfcIndexedPolyCurve(file.createIfcCartesianPointList2D(self._lengths([*ring, ring[0]])))
        runs = [file.create_entity("IfcLineIndex", run) for run in ((1, 2), (*range(2, count + 1), 1))]
        return file.createIfcIndexedPolyCurve(file.createIfcCartesianPointList2D(self._lengths(ring)), runs)

    def _shell(self, written, corners, faces):
        file = self.file
        if written == "brep":
            points = [None, *map(self.point, corners)]

            def bound(position, ring):
                is_reversed = sum(ring) % 2 == 0
                loop = file.createIfcPolyLoop([points[row] for row in (ring[::-1] if is_reversed else ring)])
                return file.create_entity("IfcFaceBound" if position else "IfcFaceOuterBound", loop, not is_reversed)

            bounded = [file.createIfcFace([bound(*each) for each in enumerate(face)][::-1]) for face in faces]
            return file.createIfcFacetedBrep(file.createIfcClosedShell(bounded))
        listed = file.createIfcCartesianPointList3D(self._lengths(corners))
        if written == "triangles":
            return file.createIfcTriangulatedFaceSet(listed, CoordIndex=[ring for (ring,) in faces])
        polygons = [
            file.createIfcIndexedPolygonalFaceWithVoids(outer, holes)
            if holes
            else file.createIfcIndexedPolygonalFace(outer)
            for outer, *holes in faces
        ]
        return file.createIfcPolygonalFaceSet(listed, Faces=polygons)


def _rings_of(polygon):
    """Counterclockwise, and the holes clockwise."""
    polygon = shapely.orient_polygons(polygon)
    return [ring.coords[:-1] for ring in (polygon.exterior, *polygon.interiors)]


def _faces(rings, along, where, triangulated):
    """The corners of a prism, and its faces by their rows, which count from 1."""
    polygon = shapely.Polygon(rings[0], rings[1:])
    rings = _rings_of(polygon)
    rows = {corner: row for row, corner in enumerate((corner for ring in rings for corner in ring), 1)}
    count, faces = len(rows), []
    for cap in shapely.constrained_delaunay_triangles(polygon).geoms if triangulated else [polygon]:
        numbered = [[rows[corner] for corner in ring] for ring in _rings_of(cap)]
        faces += [[ring[::-1] for ring in numbered], [[row + count for row in ring] for ring in numbered]]
    for ring in rings:
        for a, b in ((rows[ring[n - 1]], rows[ring[n]]) for n in range(len(ring))):
            side = [a, b, b + count, a + count]
            faces += [[side[:3]], [[a, *side[2:]]]] if triangulated else [[side]]
    if along[2] < 0:
        faces = [[ring[::-1] for ring in face] for face in faces]
    bottom = np.array([(*corner, 0) for corner in rows])
    return moved(where, np.concatenate([bottom, bottom + along])), faces

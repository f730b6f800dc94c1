"""How long the take-off of a 20 km road of 2,000 courses takes, as a ratio to IfcOpenShell's geometry iterator.

python benchmarks/roads.py [--bodies meshes sectioned extruded] [--km 20] [--repeat 3]

The road has an alignment of straights and bends, and a pavement of four crowned courses for every 40 m. Its meshes have
a section every 5 m, and every seventh face is wound the wrong way. Extruded courses run straight from joint to joint.
"""

from __future__ import annotations

import argparse
import tempfile
from cmath import rect
from collections.abc import Iterator, Sequence
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.guid
import numpy as np
from timing import compare, seconds

import castway

COURSES = {"Surface": 0.04, "Binder": 0.08, "Base": 0.12, "Subbase": 0.3}
STRETCH, SEGMENT, HALF, FALL, GRADE = 40.0, 500.0, 3.5, 0.025, 0.005
BODIES = ("meshes", "sectioned", "extruded")
CURVATURES = (0.0, 1 / 800, 0.0, -1 / 800)


class Road:
    def __init__(self, km: float) -> None:
        self.file = file = ifcopenshell.file(schema="IFC4X3_ADD2")
        self.origin = file.createIfcAxis2Placement3D(file.createIfcCartesianPoint((0.0, 0.0, 0.0)))
        self.context = file.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, self.origin)
        units = [file.createIfcSIUnit(None, "LENGTHUNIT", None, "METRE")]
        self.rooted(
            "IfcProject", RepresentationContexts=[self.context], UnitsInContext=file.createIfcUnitAssignment(units)
        )
        self.starts = [(0j, 1 + 0j)]
        for number in range(round(km * 1000 / SEGMENT)):
            self.starts.append(self.along(number, SEGMENT))
        plan = [self.segment(*start, SEGMENT, CURVATURES[n % 4]) for n, start in enumerate(self.starts[:-1])]
        profile = self.segment(0j, complex(1, GRADE), km * 1000 * abs(complex(1, GRADE)), 0)
        self.curve = file.createIfcGradientCurve([profile], False, file.createIfcCompositeCurve(plan, False))
        self.product("IfcAlignment", "Road", "Axis", self.curve)

    def rooted(self, ifc_class: str, **attributes: object) -> ifcopenshell.entity_instance:
        return self.file.create_entity(ifc_class, ifcopenshell.guid.new(), **attributes)

    def product(self, ifc_class: str, name: str, identifier: str = "", item: object = None) -> object:
        product = self.rooted(
            ifc_class, Name=name, ObjectPlacement=self.file.createIfcLocalPlacement(None, self.origin)
        )
        if identifier:
            shape = self.file.createIfcShapeRepresentation(self.context, identifier, None, [item])
            product.Representation = self.file.createIfcProductDefinitionShape(None, None, [shape])
        return product

    def along(self, number: int, run: float) -> tuple[complex, complex]:
        (start, ahead), curvature = self.starts[number], CURVATURES[number % 4]
        turn = rect(1, curvature * run)
        return start + ahead * (1j * (1 - turn) / curvature if curvature else run), ahead * turn

    def at(self, distance: float) -> tuple[complex, complex]:
        number = min(int(distance // SEGMENT), len(self.starts) - 2)
        return self.along(number, distance - number * SEGMENT)

    def segment(self, start: complex, ahead: complex, length: float, curvature: float) -> object:
        file = self.file
        zero, x = file.createIfcCartesianPoint((0.0, 0.0)), file.createIfcDirection((1.0, 0.0))
        parent = file.createIfcLine(zero, file.createIfcVector(x, 1.0))
        if curvature:
            parent = file.createIfcCircle(file.createIfcAxis2Placement2D(zero, x), abs(1 / curvature))
        point = file.createIfcCartesianPoint((start.real, start.imag))
        place = file.createIfcAxis2Placement2D(point, file.createIfcDirection((ahead.real, ahead.imag)))
        run = map(file.createIfcLengthMeasure, (0.0, -length if curvature < 0 else length))
        return file.createIfcCurveSegment("CONTSAMEGRADIENT", place, *run, parent)

    def meshes(self, section: list[tuple[float, float]], start: float) -> object:
        points = []
        for distance in np.linspace(start, start + STRETCH, 9).tolist():
            centre, ahead = self.at(distance)
            points += [((at := centre + 1j * ahead * x).real, at.imag, GRADE * distance + y) for x, y in section]
        quads = [(n + a, n + (a + 1) % 6, n + (a + 1) % 6 + 6, n + a + 6) for n in range(0, 48, 6) for a in range(6)]
        quads += [(0, 5, 4, 1), (1, 4, 3, 2), (49, 52, 53, 48), (50, 51, 52, 49)]
        faces = [[n + 1 for n in half] for a, b, c, d in quads for half in ((a, b, c), (a, c, d))]
        faces[::7] = [face[::-1] for face in faces[::7]]
        return self.file.createIfcTriangulatedFaceSet(self.file.createIfcCartesianPointList3D(points), CoordIndex=faces)

    def extruded(self, section: list[tuple[float, float]], start: float) -> object:
        file, first = self.file, self.at(start)[0]
        chord = self.at(start + STRETCH)[0] - first
        origin = file.createIfcCartesianPoint((first.real, first.imag, GRADE * start))
        axes = map(file.createIfcDirection, ((chord.real, chord.imag, 0.0), (-chord.imag, chord.real, 0.0)))
        place, ahead = file.createIfcAxis2Placement3D(origin, *axes), file.createIfcDirection((0.0, 0.0, 1.0))
        return file.createIfcExtrudedAreaSolid(self.profile(section), place, ahead, abs(chord))

    def profile(self, section: list[tuple[float, float]]) -> object:
        outline = self.file.createIfcIndexedPolyCurve(self.file.createIfcCartesianPointList2D([*section, section[0]]))
        return self.file.createIfcArbitraryClosedProfileDef("AREA", None, outline)

    def sectioned(self, section: list[tuple[float, float]], start: float) -> object:
        file, profile = self.file, self.profile(section)
        ends = map(file.createIfcLengthMeasure, (start, start + STRETCH))
        places = [file.createIfcPointByDistanceExpression(end, BasisCurve=self.curve) for end in ends]
        return file.createIfcSectionedSolidHorizontal(
            self.curve, [profile] * 2, [*map(file.createIfcAxis2PlacementLinear, places)]
        )


def write_road(path: Path, bodies: str, km: float) -> None:
    road, by_name = Road(km), {name: [] for name in COURSES}
    for start in np.arange(0, km * 1000, STRETCH).tolist():
        top = 0.0
        for name, thickness in COURSES.items():
            crown = [(x, top - FALL * abs(x)) for x in (HALF, 0.0, -HALF)]
            section = [*crown, *((x, y - thickness) for x, y in reversed(crown))]
            by_name[name].append(road.product("IfcCourse", name, "Body", getattr(road, bodies)(section, start)))
            top -= thickness
        pavement, parts = road.product("IfcPavement", f"From {start:.0f} m"), [own[-1] for own in by_name.values()]
        road.rooted("IfcRelAggregates", RelatingObject=pavement, RelatedObjects=parts)
    for name, own in by_name.items():
        road.rooted("IfcRelAssociatesMaterial", RelatedObjects=own, RelatingMaterial=road.file.createIfcMaterial(name))
    road.file.write(str(path))


def time_castway(path: Path, km: float) -> tuple[float]:
    model, found = castway.open(path), []
    taken = seconds(lambda: found.append(model.takeoff()))
    volume = km * 1000 * 2 * HALF * sum(COURSES.values())
    assert abs(found[0].total.volume / volume - 1) < 1e-3, "The take-off is wrong"
    assert all(row.thickness and row.width and row.end_station for row in found[0].rows), "The take-off is incomplete"
    return (taken,)


def time_iterator(path: Path, km: float) -> tuple[float]:
    file, built = ifcopenshell.open(path), []
    courses, settings = file.by_type("IfcCourse"), ifcopenshell.geom.settings()
    taken = seconds(lambda: built.extend(s.id for s in ifcopenshell.geom.iterator(settings, file, 1, include=courses)))
    return (taken if len(built) == len(courses) else float("nan"),)


def rows(repeat: int, kinds: Sequence[str] = BODIES, km: int = 20) -> Iterator[str]:
    yield "bodies     courses  take-off  times the iterator's (the goal is 2 at most)"
    with tempfile.TemporaryDirectory() as folder:
        for bodies in kinds:
            write_road(path := Path(folder) / f"{bodies}.ifc", bodies, km)
            (taken,), (ratio,) = compare(repeat, time_castway, time_iterator, path, km)
            yield f"{bodies:<10} {km * 100:7} {taken:7.2f} s  {1 / ratio:.2f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--bodies", choices=BODIES, nargs="+", default=BODIES)
    parser.add_argument("--km", type=int, default=20)
    parser.add_argument("--repeat", type=int, default=1, help="take the median of so many runs")
    arguments = parser.parse_args()
    for row in rows(arguments.repeat, arguments.bodies, arguments.km):
        print(row, flush=True)

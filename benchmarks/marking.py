"""Times marking against IfcOpenShell's geometry iterator on the same file, and checks the marks that it gave.

    python benchmarks/marking.py [--pieces 10000] [--kinds 500] [--ways openings mapped] [--repeat 3]

Each way of writing is timed with a tenth of the pieces and kinds too, to show how the time grows.
"""

from __future__ import annotations

import argparse
import gc
import math
import os
import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.guid
import numpy as np

from castway.production.marks.assigning import plan_marks
from castway.production.suppliers.vendor import mark_of
from castway.project.project import Project

WAYS = {
    "openings": "each piece has its own extrusion, and an opening",
    "profiles": "each piece has its own extrusion, with the hole in the profile",
    "baked": "each piece has its own faces, in the coordinates of the world",
    "mapped": "the pieces of a kind share one extrusion",
    "mapped-faces": "the pieces of a kind share one faceted solid",
    "mapped-round": "the pieces of a kind share one extrusion, whose hole is round",
    "mapped-boxes": "the pieces of a kind share one box, and the kinds differ in length",
    "mapped-boxes-sets": "the same, and each piece has a set of its own with a serial and a strength",
    "mapped-clipped": "the pieces of a kind share one extrusion with a corner cut off, which needs the kernel",
}
Outline = list[tuple[float, float]]


class Writer:
    """Wall panels in millimetres. Ten kinds share each outer size, and differ only in where the hole is."""

    def __init__(self, way: str) -> None:
        self.way, self.lines, self.maps = way, list[str](), dict[int, str]()
        self.up = self.add("IFCDIRECTION((0.,0.,1.))")
        self.origin = self.add(f"IFCAXIS2PLACEMENT3D({self.point(0, 0, 0)},$,$)")
        model = self.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,{self.origin},$)")
        self.context = self.add(
            f"IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{model},$,.MODEL_VIEW.,$)"
        )
        units = self.add(f"IFCUNITASSIGNMENT(({self.add('IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)')}))")
        self.rooted("IFCPROJECT", f"'Benchmark',$,$,$,$,({model}),{units}")

    def text(self, pieces: int, kinds: int) -> str:
        chance = random.Random(1)
        walls = ",".join(self.wall(n % kinds, chance) for n in range(pieces))
        material = self.add("IFCMATERIAL('Precast concrete C35/45',$,$)")
        self.rooted("IFCRELASSOCIATESMATERIAL", f"$,$,({walls}),{material}")
        header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));"
        return "\n".join(["ISO-10303-21;HEADER;", header, "ENDSEC;DATA;", *self.lines, "ENDSEC;END-ISO-10303-21;"])

    def wall(self, kind: int, chance: random.Random) -> str:
        outline, hole = rectangle(0, 0, 3000 + 20 * (kind // 10), 1200), rectangle(300 + 5 * (kind % 10), 400, 200, 100)
        angle, at = chance.uniform(0, math.tau), [chance.uniform(0, 300_000) for _ in range(3)]
        along = self.add(f"IFCDIRECTION(({math.cos(angle):.15f},{math.sin(angle):.15f},0.))")
        axes = (
            self.origin
            if self.way == "baked"
            else self.add(f"IFCAXIS2PLACEMENT3D({self.point(*at)},{self.up},{along})")
        )
        placement = self.add(f"IFCLOCALPLACEMENT($,{axes})")
        if self.way == "baked":
            body = self.body(self.faces(outline, hole, angle, at), "Tessellation")
        elif self.way.startswith("mapped"):
            if kind not in self.maps:
                source = self.add(f"IFCREPRESENTATIONMAP({self.origin},{self.shared_body(kind, outline, hole)})")
                unmoved = self.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,{self.point(0, 0, 0)},$,$)")
                self.maps[kind] = f"IFCMAPPEDITEM({source},{unmoved})"
            body = self.body(self.add(self.maps[kind]), "MappedRepresentation")
        else:
            body = self.body(self.extrusion(outline, hole if self.way == "profiles" else None))
        wall = self.rooted("IFCWALL", f"'Panel',$,$,{placement},{self.shape(body)},$,$")
        if self.way == "openings":
            where = self.add(f"IFCLOCALPLACEMENT({placement},{self.origin})")
            void = self.shape(self.body(self.extrusion(hole, None)))
            opening = self.rooted("IFCOPENINGELEMENT", f"$,$,$,{where},{void},$,$")
            self.rooted("IFCRELVOIDSELEMENT", f"$,$,{wall},{opening}")
        if self.way == "mapped-boxes-sets":
            values = {"SerialNumber": f"IFCLABEL('{wall[1:]}')", "LiftingStrength": "IFCPRESSUREMEASURE(25000000.)"}
            held = ",".join(self.add(f"IFCPROPERTYSINGLEVALUE('{name}',$,{each},$)") for name, each in values.items())
            pset = self.rooted("IFCPROPERTYSET", f"'Pset_PrecastConcreteElementGeneral',$,({held})")
            self.rooted("IFCRELDEFINESBYPROPERTIES", f"$,$,({wall}),{pset}")
        return wall

    def shared_body(self, kind: int, outline: Outline, hole: Outline) -> str:
        if self.way == "mapped-faces":
            return self.body(self.brep(outline, hole), "Brep")
        if self.way.startswith("mapped-boxes"):
            return self.body(self.extrusion(rectangle(0, 0, 3000 + 20 * kind, 1200), None))
        if self.way == "mapped-clipped":
            axes = f"{self.point(40, 0, 0)},{self.add('IFCDIRECTION((1.,1.,0.))')},{self.up}"
            plane = self.add(f"IFCPLANE({self.add(f'IFCAXIS2PLACEMENT3D({axes})')})")
            operands = f"{self.extrusion(outline, hole)},{self.add(f'IFCHALFSPACESOLID({plane},.T.)')}"
            return self.body(self.add(f"IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{operands})"), "Clipping")
        return self.body(self.extrusion(outline, hole))

    def brep(self, outline: Outline, hole: Outline) -> str:
        rings = [
            [self.point(x, y, z) for x, y in ring] for ring, z in ((outline, 0), (outline, 200), (hole, 200), (hole, 0))
        ]
        faces = [[rings[0][::-1], rings[3]], [rings[1], rings[2][::-1]]]
        for low, high in (rings[:2], rings[2:]):
            faces += [[[low[side - 1], low[side], high[side], high[side - 1]]] for side in range(4)]
        written = []
        for face in faces:
            loops = [self.add(f"IFCPOLYLOOP(({','.join(ring)}))") for ring in face]
            bounds = [self.add(f"IFCFACE{'' if n else 'OUTER'}BOUND({loop},.T.)") for n, loop in enumerate(loops)]
            written.append(self.add(f"IFCFACE(({','.join(bounds)}))"))
        shell = self.add(f"IFCCLOSEDSHELL(({','.join(written)}))")
        return self.add(f"IFCFACETEDBREP({shell})")

    def circle(self, x: float, y: float) -> str:
        return self.add(f"IFCCIRCLE({self.add(f'IFCAXIS2PLACEMENT2D({self.point(x, y)},$)')},50.)")

    def extrusion(self, outline: Outline, hole: Outline | None) -> str:
        outer = self.loop(outline)
        if hole:
            inner = self.circle(*hole[0]) if self.way == "mapped-round" else self.loop(hole)
            profile = self.add(f"IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{outer},({inner}))")
        else:
            profile = self.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outer})")
        return self.add(f"IFCEXTRUDEDAREASOLID({profile},{self.origin},{self.up},200.)")

    def faces(self, outline: Outline, hole: Outline, angle: float, at: list[float]) -> str:
        cos, sin = math.cos(angle), math.sin(angle)
        rings = [(outline, 0), (outline, 200), (hole, 200), (hole, 0)]
        points = np.array([(x * cos - y * sin, x * sin + y * cos, z) for ring, z in rings for x, y in ring]) + at
        corners = []
        for ring in range(4):
            for side in range(4):
                a, b, c, d = (4 * ((ring + i) % 4) + (side + j) % 4 + 1 for i, j in ((0, 0), (0, 1), (1, 1), (1, 0)))
                corners += [f"({a},{b},{c})", f"({a},{c},{d})"]
        listed = self.add(f"IFCCARTESIANPOINTLIST3D(({','.join(f'({x:.6f},{y:.6f},{z:.6f})' for x, y, z in points)}))")
        return self.add(f"IFCTRIANGULATEDFACESET({listed},$,.T.,({','.join(corners)}),$)")

    def loop(self, outline: Outline) -> str:
        points = [self.point(*corner) for corner in outline]
        return self.add(f"IFCPOLYLINE(({','.join([*points, points[0]])}))")

    def body(self, item: str, kind: str = "SweptSolid") -> str:
        return self.add(f"IFCSHAPEREPRESENTATION({self.context},'Body','{kind}',({item}))")

    def shape(self, body: str) -> str:
        return self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({body}))")

    def point(self, *coordinates: float) -> str:
        return self.add(f"IFCCARTESIANPOINT(({','.join(f'{each:.6f}' for each in coordinates)}))")

    def rooted(self, ifc_class: str, rest: str) -> str:
        return self.add(f"{ifc_class}('{ifcopenshell.guid.compress(f'{len(self.lines):032x}')}',$,{rest})")

    def add(self, entity: str) -> str:
        self.lines.append(f"#{len(self.lines) + 1}={entity};")
        return f"#{len(self.lines)}"


def rectangle(x: float, y: float, width: float, height: float) -> Outline:
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def iterate(file: ifcopenshell.file) -> int:
    walls = ifcopenshell.geom.iterator(
        ifcopenshell.geom.settings(), file, os.cpu_count(), exclude=["IfcOpeningElement"]
    )
    return sum(1 for _ in walls)


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    gc.collect()
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def measure(path: Path, pieces: int, kinds: int) -> tuple[float, float, float]:
    """The seconds for the iterator, for working out the marks, and for writing them. Each starts on a fresh file."""
    peer, built = timed(iterate, ifcopenshell.open(path))
    project = Project(ifcopenshell.open(path))
    planning, plan = timed(plan_marks, project)
    writing, _ = timed(project.apply, plan)
    marks = [mark_of(project, piece) for piece in project.pieces.among(None)]
    if built != pieces or len(set(marks)) != kinds or marks != [marks[n % kinds] for n in range(pieces)]:
        raise SystemExit(f"Wrong result: {built} shapes, and {len(set(marks))} marks for {kinds} kinds")
    return peer, planning, writing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--pieces", type=int, default=10_000)
    parser.add_argument("--kinds", type=int, default=500)
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=list(WAYS))
    parser.add_argument("--repeat", type=int, default=1, help="take the best of so many runs")
    arguments = parser.parse_args()
    print(f"IfcOpenShell {ifcopenshell.version}, {os.cpu_count()} cores. Seconds; the target for the ratio is 1.5.")
    with tempfile.TemporaryDirectory() as folder:
        for way in arguments.ways:
            print(f"\n{way}: {WAYS[way]}\n   pieces  kinds  iterator  planning  writing  ratio  growth")
            before = None
            for share in (10, 1):
                pieces = max(arguments.pieces // share, 1)
                kinds, path = min(max(arguments.kinds // share, 1), pieces), Path(folder, "panels.ifc")
                path.write_text(Writer(way).text(pieces, kinds))
                peer, planning, writing = np.min(
                    [measure(path, pieces, kinds) for _ in range(arguments.repeat)], axis=0
                )
                total = planning + writing
                growth = f"{total / before:7.1f}" if before else ""
                print(f"{pieces:9} {kinds:6} {peer:9.2f} {planning:9.2f} {writing:8.2f} {total / peer:6.2f} {growth}")
                before = total


if __name__ == "__main__":
    main()

"""Writes the entities of a large IFC4 model in millimetres as text, which is quicker than creating them."""

from __future__ import annotations

import ifcopenshell.guid

Outline = list[tuple[float, float]]


class Writer:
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

"""Generated IFC4 models for the benchmarks: N precast columns, each with three sets and ten properties.

python benchmarks/models.py 10000 shared --geometry    prints the path of such a model
"""

from __future__ import annotations

import argparse
import hashlib
import os
import tempfile
from collections.abc import Iterable
from datetime import date, timedelta
from pathlib import Path

VARIANTS = {
    "plain": "every piece has three sets of its own",
    "shared": "General stands on the types, and all pieces share one Pset_ColumnCommon",
    "assemblies": "every piece is an IfcElementAssembly of a column and an insert",
    "one-set": "all pieces share all three sets, and so one serial number",
}
GENERAL = "Pset_PrecastConcreteElementGeneral"
FABRICATION = "Pset_PrecastConcreteElementFabrication"
COMMON = "Pset_ColumnCommon"
PROPERTIES = {
    GENERAL: {
        "PieceMark": "IfcLabel",
        "FormStrippingStrength": "IfcPressureMeasure",
        "LiftingStrength": "IfcPressureMeasure",
        "TransportationStrength": "IfcPressureMeasure",
        "CornerChamfer": "IfcPositiveLengthMeasure",
    },
    FABRICATION: {"SerialNumber": "IfcIdentifier", "ActualProductionDate": "IfcDateTime"},
    COMMON: {"Status": "IfcLabel", "LoadBearing": "IfcBoolean", "FireRating": "IfcLabel"},
}
"""The ten properties with their measure types, by set."""
MARKS = 200

_PER_STOREY = 2500
_PER_ROW = 50
_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
_HEADER = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2;1');
FILE_NAME('benchmark.ifc','2026-01-01T00:00:00',(''),(''),'','Castway benchmarks','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
"""


def model_path(count: int, variant: str = "plain", *, geometry: bool = False) -> Path:
    """A model in millimetres and MPa. It is written on first use, and kept in the temp folder."""
    if variant not in VARIANTS:
        raise ValueError(f"{variant!r} is not one of {', '.join(VARIANTS)}")
    version = hashlib.sha256(Path(__file__).read_bytes()).hexdigest()[:8]
    folder = Path(tempfile.gettempdir()) / "castway-benchmarks"
    path = folder / f"{variant}-{count}{'-geometry' * geometry}-{version}.ifc"
    if not path.exists():
        folder.mkdir(exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}")
        partial.write_text(_Writer(variant, geometry).text(count), encoding="ascii")
        partial.replace(path)
    return path


class _Writer:
    """Writes STEP text directly, which is many times as fast as creating entities."""

    def __init__(self, variant: str, geometry: bool) -> None:
        self.variant, self.geometry = variant, geometry
        self.lines: list[str] = []
        add = self.add
        self.origin = add(f"IFCAXIS2PLACEMENT3D({add('IFCCARTESIANPOINT((0.,0.,0.))')},$,$)")
        self.up = add("IFCDIRECTION((0.,0.,1.))")
        self.context = add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{self.origin},$)")
        self.body = add(f"IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{self.context},$,.MODEL_VIEW.,$)")

    def text(self, count: int) -> str:
        kinds = (".LENGTHUNIT.,.MILLI.,.METRE.", ".PRESSUREUNIT.,.MEGA.,.PASCAL.", ".PLANEANGLEUNIT.,$,.RADIAN.")
        units = self.add(f"IFCUNITASSIGNMENT({_list(self.add(f'IFCSIUNIT(*,{kind})') for kind in kinds)})")
        project = self.rooted("IFCPROJECT", f"'Benchmark',$,$,$,$,({self.context}),{units}")
        building = self.rooted("IFCBUILDING", "'Building',$,$,$,$,$,.ELEMENT.,$,$,$")
        self.rooted("IFCRELAGGREGATES", f"$,$,{project},({building})")
        roots, columns = zip(*map(self.piece, range(count)), strict=True)
        storeys = []
        for level, start in enumerate(range(0, count, _PER_STOREY)):
            storeys.append(self.rooted("IFCBUILDINGSTOREY", f"'Level {level}',$,$,$,$,$,.ELEMENT.,{level * 6000}."))
            contained = _list(roots[start : start + _PER_STOREY])
            self.rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", f"$,$,{contained},{storeys[-1]}")
        self.rooted("IFCRELAGGREGATES", f"$,$,{building},{_list(storeys)}")
        concrete = self.add("IFCMATERIAL('Concrete C40/50',$,'concrete')")
        self.rooted("IFCRELASSOCIATESMATERIAL", f"$,$,{_list(columns)},{concrete}")
        self.describe(columns)
        return _HEADER + "\n".join(self.lines) + "\nENDSEC;\nEND-ISO-10303-21;\n"

    def piece(self, number: int) -> tuple[str, str]:
        """The root and the column."""
        level, slot = divmod(number, _PER_STOREY)
        row, place = divmod(slot, _PER_ROW)
        at = f"({place * 3000}.,{row * 3000}.,{level * 6000}.)"
        shape = self.shape(at, 400, 3000 + 10 * (number % MARKS))
        column = self.rooted("IFCCOLUMN", f"'Column {number}',$,$,{shape},$,.COLUMN.")
        if self.variant != "assemblies":
            return column, column
        insert = self.rooted("IFCDISCRETEACCESSORY", f"'Anchor',$,$,{self.shape(at, 50, 200)},$,.ANCHORPLATE.")
        root = self.rooted("IFCELEMENTASSEMBLY", f"'Cast unit {number}',$,$,$,$,$,.FACTORY.,.NOTDEFINED.")
        self.rooted("IFCRELAGGREGATES", f"$,$,{root},({column},{insert})")
        return root, column

    def shape(self, at: str, side: int, height: int) -> str:
        """The attributes ObjectPlacement and Representation."""
        if not self.geometry:
            return "$,$"
        add = self.add
        axes = add(f"IFCAXIS2PLACEMENT3D({add(f'IFCCARTESIANPOINT({at})')},$,$)")
        profile = add(f"IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{side}.,{side}.)")
        solid = add(f"IFCEXTRUDEDAREASOLID({profile},{self.origin},{self.up},{height}.)")
        body = add(f"IFCSHAPEREPRESENTATION({self.body},'Body','SweptSolid',({solid}))")
        return f"{add(f'IFCLOCALPLACEMENT($,{axes})')},{add(f'IFCPRODUCTDEFINITIONSHAPE($,$,({body}))')}"

    def describe(self, columns: tuple[str, ...]) -> None:
        for name in PROPERTIES:
            if self.variant == "one-set" or (self.variant, name) == ("shared", COMMON):
                self.rooted("IFCRELDEFINESBYPROPERTIES", f"$,$,{_list(columns)},{self.pset(name, 0)}")
            elif (self.variant, name) == ("shared", GENERAL):
                for mark in range(min(MARKS, len(columns))):
                    kind = self.rooted("IFCCOLUMNTYPE", f"'C{mark + 1}',$,$,({self.pset(name, mark)}),$,$,$,.COLUMN.")
                    self.rooted("IFCRELDEFINESBYTYPE", f"$,$,{_list(columns[mark::MARKS])},{kind}")
            else:
                for number, column in enumerate(columns):
                    self.rooted("IFCRELDEFINESBYPROPERTIES", f"$,$,({column}),{self.pset(name, number)}")

    def pset(self, name: str, number: int) -> str:
        mark = number % MARKS
        values = {
            GENERAL: (f"'C{mark + 1}'", f"{12 + mark % 4}.", f"{18 + mark % 7}.", f"{28 + mark % 5}.", "15."),
            FABRICATION: (f"'{number + 1:06}'", f"'{date(2024, 1, 1) + timedelta(number % 365)}T00:00:00'"),
            COMMON: ("'EXISTING'" if number % 10 == 9 else "'NEW'", ".T.", f"'R{30 * (2 + mark % 3)}'"),
        }[name]
        properties = [
            self.add(
                f"IFCPROPERTYENUMERATEDVALUE('{key}',$,(IFCLABEL({value})),$)"
                if key == "Status"
                else f"IFCPROPERTYSINGLEVALUE('{key}',$,{measure.upper()}({value}),$)"
            )
            for (key, measure), value in zip(PROPERTIES[name].items(), values, strict=True)
        ]
        return self.rooted("IFCPROPERTYSET", f"'{name}',$,{_list(properties)}")

    def rooted(self, ifc_class: str, attributes: str) -> str:
        """The attributes are those from Name on."""
        digits = "".join(_DIGITS[len(self.lines) >> shift & 63] for shift in (24, 18, 12, 6, 0))
        return self.add(f"{ifc_class}('0Castway0Benchmar{digits}',$,{attributes})")

    def add(self, record: str) -> str:
        reference = f"#{len(self.lines) + 1}"
        self.lines.append(f"{reference}={record};")
        return reference


def _list(references: Iterable[str]) -> str:
    return f"({','.join(references)})"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Print the path of a generated model.")
    parser.add_argument("count", type=int)
    parser.add_argument("variant", choices=VARIANTS, nargs="?", default="plain")
    parser.add_argument("--geometry", action="store_true", help="give every element a box")
    arguments = parser.parse_args()
    print(model_path(arguments.count, arguments.variant, geometry=arguments.geometry))

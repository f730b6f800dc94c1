"""Times finding the supports of all pieces against marking them, each from a freshly opened file.

python benchmarks/supports.py [--pieces 10000] [--repeat 3]
"""

from __future__ import annotations

import argparse
import math
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

import ifcopenshell
from exports import export_path, pieces_in
from step_writer import Writer, rectangle
from timing import compare, peak_memory, seconds

from castway.erection.supports import Seat, find_seats
from castway.production.marks.assigning import plan_marks
from castway.project.project import Project

FRAMES = {
    "mapped": "the pieces of a kind share one extrusion",
    "own": "each piece has its own extrusion",
    "irregular": "mapped, and each plank is shifted along its span, so that hardly two bearings are equal",
}
_STOREYS, _PLANKS, _SPANS = 10, 4, 100
_PER_BAY = _STOREYS * (6 + _PLANKS)


class Frames(Writer):
    """Towers of ten storeys, each turned another way. A storey has four columns, two beams and four planks."""

    def frames(self, pieces: int) -> str:
        chance, made = random.Random(1), list[str]()
        for tower in range(max(pieces // _PER_BAY, 1)):
            span, angle = 5000 + 30 * (tower % _SPANS), chance.uniform(0, math.tau)
            along = self.add(f"IFCDIRECTION(({math.cos(angle):.15f},{math.sin(angle):.15f},0.))")
            axes = f"{self.point(20_000 * (tower % 10), 20_000 * (tower // 10), 0)},{self.up},{along}"
            base = self.add(f"IFCLOCALPLACEMENT($,{self.add(f'IFCAXIS2PLACEMENT3D({axes})')})")
            for z in range(0, 3500 * _STOREYS, 3500):
                for x in (0, span):
                    made += [self.piece("IFCCOLUMN", base, (x, y, z), (400, 400, 2780)) for y in (0, 4400)]
                    made.append(self.piece("IFCBEAM", base, (x, 200, z + 2800), (400, 4400, 500)))
                for y in range(0, 1200 * _PLANKS, 1200):
                    shift = chance.uniform(-50, 50) * (self.way == "irregular")
                    made.append(self.piece("IFCSLAB", base, (200 + shift, y, z + 3300), (span, 1190, 200)))
        material = self.add("IFCMATERIAL('Precast concrete C35/45',$,$)")
        self.rooted("IFCRELASSOCIATESMATERIAL", f"$,$,({','.join(made)}),{material}")
        header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));"
        return "\n".join(["ISO-10303-21;HEADER;", header, "ENDSEC;DATA;", *self.lines, "ENDSEC;END-ISO-10303-21;"])

    def piece(self, ifc_class: str, base: str, at: tuple[float, ...], size: tuple[int, int, int]) -> str:
        def solid() -> str:
            profile = self.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{self.loop(rectangle(0, 0, *size[:2]))})")
            return self.body(self.add(f"IFCEXTRUDEDAREASOLID({profile},{self.origin},{self.up},{size[2]}.)"))

        if self.way != "own" and (kind := hash(size)) not in self.maps:
            source = self.add(f"IFCREPRESENTATIONMAP({self.origin},{solid()})")
            unmoved = self.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,{self.point(0, 0, 0)},$,$)")
            self.maps[kind] = f"IFCMAPPEDITEM({source},{unmoved})"
        body = solid() if self.way == "own" else self.body(self.add(self.maps[hash(size)]), "MappedRepresentation")
        placement = self.add(f"IFCLOCALPLACEMENT({base},{self.add(f'IFCAXIS2PLACEMENT3D({self.point(*at)},$,$)')})")
        return self.rooted(ifc_class, f"'Piece',$,$,{placement},{self.shape(body)},$,$")


def supporting(path: Path, is_frame: bool) -> tuple[float, float, float]:
    project, seats = Project(ifcopenshell.open(path)), list[Seat]()
    taken = seconds(lambda: seats.extend(find_seats(project, project.pieces.among(None))))
    for seat in seats if is_frame else ():
        ends = [each.length for each in seat.supports if each.kind == "end"]
        if not seat.piece.root.is_a("IfcColumn") and (len(ends) != 2 or abs(sum(ends) - 0.4) > 1e-4):
            raise SystemExit(f"Wrong result: {seat.supports}")
    return taken, sum(len(seat.contacts) for seat in seats), peak_memory()


def marking(path: Path, _is_frame: bool) -> tuple[float]:
    project = Project(ifcopenshell.open(path))
    return (seconds(lambda: project.apply(plan_marks(project))),)


_HEADER = "model       pieces  bearings  seconds  of marking's time      MB"


def _row(name: str, pieces: int, path: Path, repeat: int) -> str:
    (taken, bearings, memory), (ratio,) = compare(repeat, supporting, marking, path, name in FRAMES)
    return f"{name:10} {pieces:7} {bearings:9.0f} {taken:8.2f} {1 / ratio:18.2f} {memory:7.0f}"


def frame_rows(pieces: int, ways: list[str], repeat: int) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        for way in ways:
            (path := Path(folder, "frames.ifc")).write_text(Frames(way).frames(pieces))
            yield _row(way, max(pieces // _PER_BAY, 1) * _PER_BAY, path, repeat)


def rows(exporters: list[str], copies: list[int], repeat: int) -> Iterator[str]:
    """The suppliers' files hold few supports, so the frames stand beside them."""
    yield _HEADER
    yield from frame_rows(10_000, list(FRAMES), repeat)
    for exporter in exporters:
        for count in copies:
            yield _row(exporter, pieces_in(exporter, count), export_path(exporter, count), repeat)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--pieces", type=int, default=10_000)
    parser.add_argument("--ways", nargs="+", choices=FRAMES, default=list(FRAMES))
    parser.add_argument("--repeat", type=int, default=1, help="take the median of so many runs")
    arguments = parser.parse_args()
    print(*(f"{way}: {FRAMES[way]}" for way in arguments.ways), "The target is 2.", _HEADER, sep="\n")
    for row in frame_rows(arguments.pieces, arguments.ways, arguments.repeat):
        print(row, flush=True)

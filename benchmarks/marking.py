"""Times marking afresh against IfcOpenShell's geometry iterator on the same file.

    python benchmarks/marking.py [--exporters tekla icprefab archicad] [--copies 1 10] [--repeat 3]

Pieces that are written alike are built once, so one copy is the hard case and many copies the easy one.
"""

from __future__ import annotations

import os
import statistics
from collections.abc import Iterator

import ifcopenshell
import ifcopenshell.geom
from exports import export_path, pieces_in
from timing import alone, main_on_exports, peak_memory, seconds

from castway.production.marks.assigning import plan_marks
from castway.production.overview import piece_rows
from castway.project.project import Project


def mark(exporter: str, copies: int) -> tuple[float, float]:
    """The seconds for working out the marks and writing them, and the peak memory."""
    project = Project(ifcopenshell.open(export_path(exporter, copies)))
    taken = seconds(lambda: project.apply(plan_marks(project, renumber=True)))
    marks, each = [row.mark for row in piece_rows(project)], pieces_in(exporter, 1)
    if None in marks or marks != marks[:each] * copies:
        raise SystemExit("Wrong result: the copies of a piece do not all have its mark")
    return taken, peak_memory()


def iterate(exporter: str, copies: int) -> float:
    file = ifcopenshell.open(export_path(exporter, copies))
    settings, cores = ifcopenshell.geom.settings(), os.cpu_count() or 1
    return seconds(
        lambda: sum(1 for _ in ifcopenshell.geom.iterator(settings, file, cores, exclude=["IfcOpeningElement"]))
    )


def rows(exporters: list[str], copies: list[int], repeat: int) -> Iterator[str]:
    yield "exporter   pieces  iterator [s]  mark [s]  ratio  peak [MB]"
    for exporter in exporters:
        for count in copies:
            export_path(exporter, count)
            runs = [(alone(iterate, exporter, count), *alone(mark, exporter, count)) for _ in range(repeat)]
            peer, ours, peak = map(statistics.median, zip(*runs, strict=True))
            pieces = pieces_in(exporter, count)
            yield f"{exporter:9} {pieces:7} {peer:13.2f} {ours:9.2f} {ours / peer:6.2f} {peak:10.0f}"


if __name__ == "__main__":
    main_on_exports(rows, __doc__, (1, 10))

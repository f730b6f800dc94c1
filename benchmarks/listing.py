"""Times listing the pieces, with marks and weights, against `ifcopenshell.open` of the same file.

python benchmarks/listing.py [--exporters tekla icprefab archicad] [--copies 10 100] [--repeat 3]
"""

from __future__ import annotations

import statistics
from collections.abc import Iterator

import ifcopenshell
from exports import export_path, pieces_in
from timing import alone, main_on_exports, peak_memory, seconds

from castway.production.overview import PieceRow, piece_rows
from castway.project.project import Project


def measure(exporter: str, copies: int) -> tuple[float, float, float, float]:
    """Seconds for opening and for listing, their ratio, and the peak memory."""
    # The vocabulary and the schema's tables are read once in a process, whatever the size of the model.
    piece_rows(Project(ifcopenshell.open(export_path(exporter, 1))))
    path, files, found = export_path(exporter, copies), [], list[PieceRow]()
    opening = seconds(lambda: files.append(ifcopenshell.open(path)))
    listing = seconds(lambda: found.extend(piece_rows(Project(files[0]))))
    if len(found) != pieces_in(exporter, copies) or not all(row.weight for row in found):
        raise SystemExit(f"Wrong result: {len(found)} pieces, {sum(not row.weight for row in found)} without a weight")
    return opening, listing, listing / opening, peak_memory()


def rows(exporters: list[str], copies: list[int], repeat: int) -> Iterator[str]:
    yield "Listing pieces. The target for the ratio is 1.5 or less."
    yield "exporter   pieces  open [s]  list [s]  ratio  peak [MB]"
    for exporter in exporters:
        for count in copies:
            export_path(exporter, count)
            runs = [alone(measure, exporter, count) for _ in range(repeat)]
            opening, listing, ratio, peak = map(statistics.median, zip(*runs, strict=True))
            yield f"{exporter:9} {pieces_in(exporter, count):7} {opening:9.2f} {listing:9.2f} {ratio:6.2f} {peak:10.0f}"


if __name__ == "__main__":
    main_on_exports(rows, __doc__)

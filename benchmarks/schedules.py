"""Schedules out and back in, against the ifccsv package, with ten properties on every piece.

python benchmarks/schedules.py [--exporters tekla] [--copies 10 100] [--repeat 3]

Each run starts from a freshly opened model, and leaves out opening and saving it. ifccsv is handed the elements that
hold the properties. It visits every cell whether it was edited or not, so it imports once, its own export as it is.
Without pandas it has no workbooks, and its quicker CSV times stand in.
"""

from __future__ import annotations

import csv
import importlib.util
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

import ifccsv
import ifcopenshell
import openpyxl
from exports import export_path, pieces_in
from timing import alone, main_on_exports, peak_memory, seconds, shown

import castway
from castway.exchange.schedules.export import export_schedule
from castway.exchange.schedules.importing import plan_import
from castway.project.project import Project

VALUES = {
    "PieceMark": "P1",
    "FormStrippingStrength": "15 MPa",
    "LiftingStrength": "25 MPa",
    "TransportationStrength": "35 MPa",
    "CornerChamfer": "10 mm",
    "ActualProductionDate": "2024-03-26",
    "ProductionLotId": "L1",
    "TypeDesignation": "T1",
    "ManufacturingToleranceClass": "A",
}
NUMBERS = ("FormStrippingStrength", "LiftingStrength", "TransportationStrength", "CornerChamfer")
EDITS: dict[str, Callable[[str], object]] = {name: lambda old: f"{old}a" for name in (*VALUES, "SerialNumber")}
EDITS |= dict.fromkeys(NUMBERS, lambda old: float(old) + 1)
EDITS["ActualProductionDate"] = lambda old: old[:10].replace("2024", "2020")
IMPORTS = {
    "import, nothing edited": (),
    "import, serials and dates edited": ("SerialNumber", "ActualProductionDate"),
    "import, all ten edited": tuple(EDITS),
}
LARGEST_FOR_PEER = 5000


def fill(source: Path, target: Path) -> tuple[list[str], list[str]]:
    """Save the model with the ten values. Return the GlobalIds of their holders, and ifccsv's queries for them."""
    model = castway.open(source)
    pieces = [piece.root for piece in model.pieces()]
    model.set(pieces, **VALUES)
    model.number(None, "SerialNumber", "S-{n:06}", overwrite=True)
    model.save(target)
    project = Project(model.file)
    readings = (project.read(pieces[0], project.field(name)) for name in EDITS)
    holders = [project.subject(piece).GlobalId for piece in pieces]
    return holders, [f"{reading.set_name}.{reading.stored.name}" for reading in readings]


def our_export(model: Path, path: Path) -> tuple[float, float]:
    path.unlink(missing_ok=True)
    return seconds(partial(export_schedule, Project(ifcopenshell.open(model)), path)), peak_memory()


def our_import(model: Path, path: Path, edits: int) -> tuple[float, float]:
    project = Project(ifcopenshell.open(model))

    def run() -> None:
        plan = project.apply(plan_import(project, path).require(), confirmed=True)
        if len(plan.changes) != edits:
            raise SystemExit(f"{len(plan.changes)} changes instead of {edits}")

    return seconds(run), peak_memory()


def by_peer(model: Path, path: Path, holders: list[str], queries: list[str]) -> tuple[float, float]:
    """The times of its export and of its import."""
    file = ifcopenshell.open(model)
    elements = [file.by_guid(each) for each in holders]
    export = partial(ifccsv.IfcCsv().export, file, elements, queries, output=path, format=path.suffix[1:])
    return seconds(export), seconds(partial(ifccsv.IfcCsv().Import, file, str(path)))


def edited(path: Path, names: tuple[str, ...]) -> Path:
    """A copy of an export, with other values in some columns."""
    copy = path.with_stem(f"{path.stem}-edited")
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as stream:
            header, *rows = csv.reader(stream)
    else:
        header, *rows = map(list, openpyxl.load_workbook(path, read_only=True).worksheets[0].values)
    for index, title in enumerate(header):
        if (name := title.split(" [")[0]) in names:
            for row in rows:
                row[index] = EDITS[name](str(row[index]))
    if path.suffix == ".csv":
        with copy.open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows([header, *rows])
    else:
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in (header, *rows):
            sheet.append(row)
        book.save(copy)
    return copy


def measured(folder: Path, holders: list[str], queries: list[str]) -> dict[str, tuple[float, float, float]]:
    """For each export and import: our time, how many times as long ifccsv takes, and our peak memory."""
    model, found, export, back = folder / "model.ifc", {}, 0.0, 0.0
    for suffix in ("csv", "xlsx"):
        taken, memory = alone(our_export, model, path := folder / f"ours.{suffix}")
        if len(holders) <= LARGEST_FOR_PEER and (suffix == "csv" or importlib.util.find_spec("pandas")):
            export, back = alone(by_peer, model, folder / f"theirs.{suffix}", holders, queries)
        found[f"{suffix} export"] = taken, export / taken, memory
        for work, names in IMPORTS.items():
            taken, memory = alone(our_import, model, edited(path, names), len(names) * len(holders))
            found[f"{suffix} {work}"] = taken, back / taken, memory
    return found


def rows(exporters: list[str], copies: list[int], repeat: int) -> Iterator[str]:
    yield f"exporter   pieces  {'work':37}  time [s]  ratio  peak [MB]"
    for exporter in exporters:
        for count in copies:
            with tempfile.TemporaryDirectory() as folder:
                filled = alone(fill, export_path(exporter, count), Path(folder, "model.ifc"))
                runs = [measured(Path(folder), *filled) for _ in range(repeat)]
            for work in runs[0]:
                taken, ratio, memory = map(median, zip(*(run[work] for run in runs), strict=True))
                times = shown([ratio] if ratio else [])
                yield f"{exporter:9} {pieces_in(exporter, count):7}  {work:37}  {taken:8.2f} {times}  {memory:9.0f}"


if __name__ == "__main__":
    main_on_exports(rows, "Time schedules against ifccsv.")

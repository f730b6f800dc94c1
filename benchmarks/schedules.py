"""Schedules out and back in, against the ifccsv package, with ten properties on every piece.

python benchmarks/schedules.py [ROWS] [--formats csv xlsx] [--without-peer]

Each run starts from a freshly opened model, and counts processor time. Opening and saving the model are left out.
ifccsv visits every cell whether it was edited or not, so it imports once, its own export as it is. It needs pandas
for workbooks.
"""

from __future__ import annotations

import argparse
import csv
import importlib.util
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import ifccsv
import ifcopenshell
import openpyxl
from models import PROPERTIES, model_path
from timing import seconds

from castway.exchange.schedules.export import export_schedule
from castway.exchange.schedules.importing import plan_import
from castway.project.project import Project

QUERIES = {name: f"{set_name}.{name}" for set_name, names in PROPERTIES.items() for name in names}
EDITS: dict[str, Callable[[str], object]] = {
    "PieceMark": lambda old: f"{old}a",
    "FormStrippingStrength": lambda old: float(old) + 1,
    "LiftingStrength": lambda old: float(old) + 1,
    "TransportationStrength": lambda old: float(old) + 1,
    "CornerChamfer": lambda old: float(old) + 1,
    "SerialNumber": lambda old: "S" + old.lstrip("'"),
    "ActualProductionDate": lambda old: f"{old[:10]}T08:00:00".replace("2024", "2020"),
    "Status": lambda old: "TEMPORARY",
    "LoadBearing": lambda old: "NO",
    "FireRating": lambda old: "R240",
}
CASES = {
    "import, nothing edited": (),
    "import, serials and dates edited": ("SerialNumber", "ActualProductionDate"),
    "import, all ten edited": tuple(EDITS),
}

Run = Callable[[ifcopenshell.file, Path], object]


def our_export(file: ifcopenshell.file, path: Path) -> None:
    export_schedule(Project(file), path)


def our_import(file: ifcopenshell.file, path: Path, edits: int) -> None:
    project = Project(file)
    plan = project.apply(plan_import(project, path).require(), confirmed=True)
    if len(plan.changes) != edits:
        raise SystemExit(f"{len(plan.changes)} changes instead of {edits}")


def peer_export(file: ifcopenshell.file, path: Path) -> None:
    ifccsv.IfcCsv().export(file, file.by_type("IfcColumn"), [*QUERIES.values()], output=path, format=path.suffix[1:])


def peer_import(file: ifcopenshell.file, path: Path) -> None:
    ifccsv.IfcCsv().Import(file, str(path))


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


def timed(run: Run, model: Path, path: Path) -> float:
    return seconds(partial(run, ifcopenshell.open(model), path))


def report(case: str, ours: float, peer: float | None) -> None:
    ratio = f"  ifccsv {peer:7.2f} s  {peer / ours:5.1f} times as fast" if peer else ""
    print(f"{case:40} Castway {ours:6.2f} s{ratio}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Time schedules against ifccsv.")
    parser.add_argument("rows", type=int, nargs="?", default=10_000)
    parser.add_argument("--formats", nargs="+", choices=("csv", "xlsx"), default=("csv", "xlsx"))
    parser.add_argument("--without-peer", action="store_true", help="time only Castway")
    arguments = parser.parse_args()
    model = model_path(arguments.rows)
    print(f"{arguments.rows} rows, IfcOpenShell {ifcopenshell.version}")
    with tempfile.TemporaryDirectory() as folder:
        for suffix in arguments.formats:
            ours, theirs = (Path(folder, f"{name}.{suffix}") for name in ("ours", "theirs"))
            has_peer = not arguments.without_peer and (suffix == "csv" or importlib.util.find_spec("pandas"))
            peer = timed(peer_export, model, theirs) if has_peer else None
            report(f"{suffix} export", timed(our_export, model, ours), peer)
            peer = timed(peer_import, model, theirs) if has_peer else None
            for case, names in CASES.items():
                run = partial(our_import, edits=len(names) * arguments.rows)
                report(f"{suffix} {case}", timed(run, model, edited(ours, names)), peer)


if __name__ == "__main__":
    main()

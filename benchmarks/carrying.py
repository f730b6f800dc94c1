"""`carry` to a reissue in which the supplier has changed 1% of the pieces, against `ifcopenshell.open` of one file.

Every piece of the old issue has a serial number, a stage and a date, so each one is written to.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from pathlib import Path

import ifcopenshell
import ifcopenshell.guid
from exports import export_path, pieces_in
from timing import alone, compare, main_on_exports, peak_memory, seconds

import castway
from castway.ifc.files.model_file import open_file
from castway.project.project import Project
from castway.use_cases.reissue import carry


def issues(exporter: str, copies: int, has_new_ids: bool) -> tuple[Path, Path]:
    """They are written on first use, beside the export."""
    export = export_path(exporter, copies)
    old, new = (export.with_stem(f"{export.stem}-{name}") for name in ("old", "renamed" if has_new_ids else "new"))
    if not old.exists():
        model = castway.open(export)
        model.number(None, "SerialNumber", "S-{n:05}", overwrite=True)
        model.set_stage(model.pieces(), "Produced", "2024-03-05")
        model.save(old)
    if not new.exists():
        model = castway.open(export)
        for piece in _changed(model):
            _reshape(model.file, piece)
        for each in model.file.by_type("IfcRoot") if has_new_ids else ():
            each.GlobalId = ifcopenshell.guid.new()
        model.save(new)
    return old, new


def _changed(model: castway.Model) -> list[castway.Piece]:
    pieces = model.pieces()
    return random.Random(1).sample(pieces, max(len(pieces) // 100, 1))


def _reshape(file: ifcopenshell.file, piece: castway.Piece) -> None:
    """Its members grow by a twentieth."""
    origin = file.createIfcCartesianPoint((0.0, 0.0, 0.0))
    for member in (member for member in piece.members if member.Representation):
        shapes = []
        for shape in member.Representation.Representations:
            source = file.createIfcRepresentationMap(file.createIfcAxis2Placement3D(origin), shape)
            item = file.createIfcMappedItem(
                source, file.createIfcCartesianTransformationOperator3D(None, None, origin, 1.05)
            )
            shapes.append(file.createIfcShapeRepresentation(shape[0], shape[1], "MappedRepresentation", [item]))
        member.Representation = file.createIfcProductDefinitionShape(None, None, shapes)


def carrying(old: Path, new: Path, count: int) -> tuple[float, ...]:
    """The seconds for matching and comparing, with writing, and with reading both files too."""
    projects, found = [], []
    reading = seconds(lambda: projects.extend(Project(open_file(path).file) for path in (old, new)))
    planning = seconds(lambda: found.append(carry.function(projects[1], projects[0])))
    writing = seconds(lambda: projects[1].apply(found[0].plan))
    states = [entry.state for entry in found[0].entries if entry.old and entry.new]
    assert (len(states), len(states) - states.count("same")) == (count, max(count // 100, 1)), found[0].summary()
    return planning, planning + writing, reading + planning + writing, peak_memory()


def opening(_old: Path, new: Path, _count: int) -> tuple[float, ...]:
    kept = []
    return (seconds(lambda: kept.append(ifcopenshell.open(str(new)))),) * 3


def rows(exporters: list[str], copies: list[int], repeat: int) -> Iterator[str]:
    yield "exporter  GlobalIds  pieces     plan s  x open   + write s  x open    + read s  x open  peak MB"
    for exporter in exporters:
        for count in copies:
            for has_new_ids in False, True:
                pieces, paths = pieces_in(exporter, count), alone(issues, exporter, count, has_new_ids)
                (*times, memory), ratios = compare(repeat, carrying, opening, *paths, pieces)
                cells = "".join(f" {taken:11.2f} {1 / ratio:7.1f}" for taken, ratio in zip(times, ratios, strict=True))
                yield f"{exporter:9} {'new' if has_new_ids else 'kept':9} {pieces:6}{cells} {memory:8.0f}"


if __name__ == "__main__":
    main_on_exports(rows, __doc__)

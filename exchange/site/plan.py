"""The table for the site: load by load, and in the order of erection."""

from __future__ import annotations

import os
from collections.abc import Sequence

from ...checks import erection_rules
from ...checks.findings import Finding
from ...common.messages import CastwayError, say
from ...common.progress import track
from ...erection.boxes import Box, boxes_of
from ...erection.cranes import chart_text
from ...erection.loads import carriage_of, payload_of
from ...erection.overview import ErectionRow, Load, by_load
from ...erection.settings import Cranes
from ...erection.wording import distance_text, mass_text, size_text
from ...production.castings import serial_of
from ...production.stages import standing_of
from ...project.naming import parts_of
from ...project.project import Project
from ..reports.markup import text
from .page import CAUTION, imprint, project_name, require_page, weight_text, write_page

# Each heading with its classes: its width, and whether it holds figures.
_COLUMNS = {
    "Order": "w5 number", "Piece": "w9", "Storey": "w9", "Weight": "w9 number", "Size, travels": "w17", "Crane": "w5",
    "Radius": "w7 number", "Capacity, used": "w7 number", "Rests on": "", "Remarks": "",
}  # fmt: skip
_POSITIONS = {"upright": "as built", "flat": "flat", "edge": "on edge", "end": "on end"}
_MOST_SUPPORTS = 4


def write_plan(project: Project, path: str | os.PathLike[str], rows: Sequence[ErectionRow]) -> None:
    require_page(path)
    if not rows:
        raise CastwayError(say("The model has no precast pieces"))
    boxes = dict(zip((row.root.id() for row in rows), boxes_of(project, [r.seat.piece for r in rows]), strict=True))
    loads, title = by_load(rows), f"Erection plan {project_name(project)}".strip()
    lines = [f"{_tally(project, Load(None, list(rows)))}. Loads: {sum(load.number is not None for load in loads)}."]
    lines += [
        f"Crane {crane.name} at x {distance_text(project, crane.x)}, y {distance_text(project, crane.y)}. "
        f"Rigging {crane.rigging}. Chart {chart_text(crane)}."
        for crane in project.settings.get(Cranes).cranes
    ]
    header = f"<h1>{text(title)}</h1>{''.join(f'<p>{text(line)}</p>' for line in lines)}"
    aside = f'<p class="aside">{CAUTION} The capacity is the chart\'s, for piece and rigging. {imprint()}</p>'
    tables = [_table(project, load, boxes) for load in track(loads, say("Writing the report"))]
    write_page(path, title, "plan", "\n".join([f"<header>{header}{aside}</header>", *tables]))


def _tally(project: Project, load: Load) -> str:
    unknown = sum(row.weight is None for row in load.rows)
    return f"Pieces: {len(load.rows)}, {mass_text(project, load.weight)}" + f" and {unknown} unknown" * bool(unknown)


def _table(project: Project, load: Load, boxes: dict[int, Box | None]) -> str:
    title = f"{f'Load {load.number}' if load.number else 'On no load'}. {_tally(project, load)}"
    if load.number and load.weight > (payload := payload_of(project)) + 1e-6:
        title += f'. <span class="warning">Over the payload of {mass_text(project, payload)}</span>'
    widths = "".join(f'<col class="{classes}">' for classes in _COLUMNS.values())
    classes = [' class="number"' * ("number" in each) for each in _COLUMNS.values()]
    headings = "".join(f"<th{each}>{name}</th>" for name, each in zip(_COLUMNS, classes, strict=True))
    rows = []
    for row in load.rows:
        cells = zip(_cells(project, row, boxes[row.root.id()]), classes, strict=True)
        rows.append(f"<tr>{''.join(f'<td{each}>{cell}</td>' for cell, each in cells)}</tr>\n")
    head = f'<thead><tr><th colspan="{len(_COLUMNS)}"><h2>{title}</h2></th></tr><tr>{headings}</tr></thead>'
    return f"<table><colgroup>{widths}</colgroup>{head}<tbody>\n{''.join(rows)}</tbody></table>"


def _cells(project: Project, row: ErectionRow, box: Box | None) -> list[str]:
    piece, lift, name = row.seat.piece, row.lift, parts_of(project, row.root)
    carriage = carriage_of(project, piece, box) if box else None
    share = f"{100 * lift.share:.0f} %" if lift and lift.capacity and lift.share is not None else ""
    supports = [
        f"{parts_of(each.project, each.element).what}: {size_text(project, each.length)}"
        + {"middle": ", under the middle", "side": ", along the side"}.get(each.kind, "")
        for each in sorted(row.supports, key=lambda each: (each.kind != "end", each.length))
    ]
    if len(supports) > _MOST_SUPPORTS:
        supports[_MOST_SUPPORTS:] = [f"and {len(supports) - _MOST_SUPPORTS} more"]
    return [
        _lines(row.sequence),
        f"<b>{text(name.what)}</b><br>{text(serial_of(project, piece))}",
        _lines(name.place),
        _lines(*weight_text(project, row.weight, row.weight_source).replace(" (", "\n(").split("\n")),
        _lines(box and size_text(project, *box.sizes), carriage and f"{carriage[0].name}, {_POSITIONS[carriage[1]]}"),
        _lines(row.crane),
        _lines(lift and distance_text(project, lift.radius)),
        _lines(lift and mass_text(project, lift.capacity), share),
        _lines(*supports) or ("none found" if row.seat.frame else "unknown"),
        f'<span class="warning">{_lines(standing_of(project, piece.carrier).hold, *_warnings(project, row))}</span>',
    ]


def _warnings(project: Project, row: ErectionRow) -> list[str]:
    """Whatever is switched off or waived in the office, the site should know."""
    found: list[Finding] = [*erection_rules.seat_findings(project, row.seat)]
    if project.settings.get(Cranes).cranes:
        found += erection_rules.lift_findings(project, row.seat.piece, row.lift)
    found += erection_rules.size_findings(project, [row.seat.piece])
    return [f"{finding.cause}." for finding in found if finding.severity != "info"]


def _lines(*lines: object) -> str:
    return "<br>".join(text(line) for line in lines if line)

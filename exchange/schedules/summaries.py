"""The summaries by mark and of the pavements."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from ...common.units import Unit
from ...project.chain import HOLD, ON_HOLD, REJECTED, STAGE
from ...project.project import Project
from ...psets.fields import Kind, find_field
from ...psets.paving import KERB, PAVEMENT
from ...psets.values import format_value
from ...roads.display import Display
from ...roads.elements import label_of
from ...roads.takeoff import Quantities
from .entries import tidy, titled
from .listing import MARK, Line
from .tables import Entry, Heading, Sheet


def mark_summary(project: Project, lines: list[Line]) -> Sheet:
    """A piece that is on hold or rejected counts there, and not at its stage."""
    pieces = [line for line in lines if line.is_piece]
    groups: dict[str, list[Line]] = {}
    for line in pieces:
        groups.setdefault(str(line.values.get(MARK, "(no mark)")), []).append(line)
    mass = project.store.display_unit(find_field("ElementWeight"))
    states = [*(stage.name for stage in project.chain.stages), ON_HOLD, REJECTED, None]

    def row(title: str, group: list[Line], is_total: bool = False) -> list[Entry]:
        weights = [line.weight for line in group if line.weight is not None]
        total = mass.from_si(math.fsum(weights)) if weights else None
        each = None if total is None or is_total else round(total / len(weights), 1)
        counts = Counter(line.values.get(HOLD) or line.values.get(STAGE) for line in group)
        unknown = len(group) - len(weights)
        return [title, len(group), each, total and round(total, 1), unknown or None, *map(counts.get, states)]

    rows = [row(mark, group) for mark, group in groups.items()]
    headings = [Heading(MARK.name), Heading("Count", Kind.NUMBER)]
    headings += [Heading(titled(name, mass), Kind.NUMBER, is_rounded=True) for name in ("UnitWeight", "TotalWeight")]
    headings += [Heading(text or "No stage", Kind.NUMBER) for text in ("Without weight", *states)]
    return Sheet("By mark", headings, [*rows, row("Total", pieces, True)] if rows else [], has_total=True)


def pavement_summary(project: Project, lines: list[Line]) -> Sheet:
    """Pavements, courses and kerbs that agree in name, material, status and thickness share a row."""
    status, shown = find_field("Status"), Display(project.store)
    groups: dict[tuple[str | None, str | None, str | None, float | None, str | None], list[Quantities]] = {}
    for line in lines:
        if row := line.road:
            whole = row.element if row.role == PAVEMENT else row.pavement
            stated = line.values.get(find_field("NominalHeight" if row.role == KERB else "NominalThickness"))
            thickness = stated if isinstance(stated, float) else row.thickness
            key = (
                None if whole is None else label_of(project.store, whole),
                None if row.role == PAVEMENT else row.name,
                format_value(status, line.values.get(status)) or None,
                thickness and tidy(round(shown.small.from_si(thickness), 3)),
                row.material,
            )
            groups.setdefault(key, []).append(row)
    sums = {"length": ("TotalLength", shown.long), "area": ("Area", shown.area), "volume": ("Volume", shown.volume)}
    if any(line.road and line.road.source == "shape" for line in lines):
        sums["mass"] = "Mass", shown.mass
    has_materials = any(key[-1] for key in groups)
    rows: list[list[Entry]] = []
    for (pavement, course, state, depth, material), group in groups.items():
        amounts = [_sum([getattr(row, name) for row in group], unit) for name, (_, unit) in sums.items()]
        rows.append([pavement, course, state, len(group), depth, *amounts, *[material] * has_materials])
    numbers = ["Count", titled("Thickness", shown.small), *(titled(*each) for each in sums.values())]
    headings = [*map(Heading, ("Pavement", "Course", "Status")), *(Heading(text, Kind.NUMBER) for text in numbers)]
    return Sheet("Pavements", headings + [Heading("Material")] * has_materials, rows)


def _sum(values: Sequence[float | None], unit: Unit) -> float | None:
    """None where one is missing: a partial sum would pass for the whole."""
    return None if None in values else round(unit.from_si(math.fsum(value or 0 for value in values)), 2)

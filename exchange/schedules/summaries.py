"""The summaries by mark and of the pavements."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from ...common.units import UNITS, Quantity, Unit
from ...ifc.entities import Entity
from ...ifc.trees import ancestors_of
from ...project.chain import HOLD, ON_HOLD, REJECTED, STAGE
from ...project.project import Project
from ...psets.fields import Kind, find_field
from ...psets.values import format_value
from .entries import tidy, titled
from .listing import MARK, ROAD_CLASSES, Line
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
    """Pavements, and courses, that agree in name, status and thickness share a row."""
    thickness, length, width, status = map(find_field, ("NominalThickness", "NominalLength", "NominalWidth", "Status"))
    groups: dict[tuple[str, str, str, float | None], list[Line]] = {}
    for line in lines:
        if line.element.is_a() in ROAD_CLASSES:
            element, value = line.element, line.values.get(thickness)
            above = [e for e in (element, *ancestors_of(element)) if e.is_a() == "IfcPavement"]
            key = (
                _name(above[0]) if above else "",
                _name(element) if element.is_a() == "IfcCourse" else "",
                format_value(status, line.values.get(status)),
                value if isinstance(value, float) else None,
            )
            groups.setdefault(key, []).append(line)
    small, long = project.store.display_unit(thickness), project.store.display_unit(length)
    area = next(unit for unit in UNITS[Quantity.AREA] if unit.symbol == f"{long.symbol}²")
    volume = project.store.display_unit(find_field("ElementNetVolume"))
    rows: list[list[Entry]] = []
    for (pavement, course, state, depth), group in groups.items():
        sizes = [(line.values.get(length), line.values.get(width), _mean_thickness(line)) for line in group]
        sums = [_sum([size[:count] for size in sizes], unit) for count, unit in enumerate((long, area, volume), 1)]
        shown = None if depth is None else tidy(small.from_si(depth))
        rows.append([pavement or None, course or None, state or None, len(group), shown, *sums])
    numbers = ["Count", *map(titled, ("Thickness", "TotalLength", "Area", "Volume"), (small, long, area, volume))]
    headings = [*map(Heading, ("Pavement", "Course", "Status")), *(Heading(text, Kind.NUMBER) for text in numbers)]
    return Sheet("Pavements", headings, rows)


def _name(element: Entity) -> str:
    return element.Name or element.ObjectType or "(no name)"


def _mean_thickness(line: Line) -> object:
    start, end = (line.values.get(find_field(name)) for name in ("NominalThickness", "NominalThicknessEnd"))
    return (start + end) / 2 if isinstance(start, float) and isinstance(end, float) else start


def _sum(products: Sequence[tuple[object, ...]], unit: Unit) -> float | None:
    """None where a factor is missing: a partial sum would pass for the whole."""
    known = [[factor for factor in factors if isinstance(factor, float)] for factors in products]
    if sum(map(len, known)) < sum(map(len, products)):
        return None
    return round(unit.from_si(sum(map(math.prod, known))), 2)

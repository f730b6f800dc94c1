"""A model's roads in short lines for a panel. They hold no entities, which may be deleted before they are drawn."""

from __future__ import annotations

from typing import NamedTuple

from ..project.project import Project
from .display import Display
from .laying import progress_in
from .stations import has_stations, span_text
from .takeoff import Total, take_off


class Line(NamedTuple):
    name: str
    detail: str
    amounts: str
    id: int = 0


class Overview(NamedTuple):
    elements: list[Line]
    totals: list[Line]
    """By material and status, which is the detail."""
    notes: list[str]
    laying: dict[str, list[tuple[str | None, str]]]
    """For each course, the stages that it is at, with their amounts."""
    has_stations: bool


def overview_of(project: Project) -> Overview:
    takeoff, shown = take_off(project), Display(project.store)

    def amounts(area: float | None, volume: float | None, mass: float | None) -> str:
        pairs = (shown.area, area), (shown.volume, volume), (shown.mass, mass)
        return ", ".join(f"{shown.amount(unit, value)} {unit.symbol}" for unit, value in pairs if value)

    def laid(total: Total) -> str:
        return f"{total.area:.0f} m², {total.mass / 1000:.1f} t"

    elements = [
        Line(
            row.name,
            "" if row.start_station is None else span_text(project.store, row.start_station, row.end_station or 0),
            amounts(row.area, row.volume, row.mass) or row.remark,
            row.element.id(),
        )
        for row in takeoff.rows
    ]
    totals = takeoff.totals(lambda row: (row.material or row.name, row.status or ""))
    courses = progress_in(project, takeoff).courses
    return Overview(
        elements,
        [Line(*key, amounts(*total[1:4])) for key, total in totals.items()],
        takeoff.notes(),
        {
            name: [(stage, laid(total)) for stage, total in own.items() if total.elements]
            for name, own in courses.items()
        },
        bool(elements) and has_stations(project),
    )

"""The columns that are for information. An import ignores them."""

from __future__ import annotations

from ...ifc.entities import native
from ...project.project import Project
from ...psets.fields import Kind, find_field
from ...roads.display import Display
from .entries import tidy, titled
from .listing import Line
from .tables import Entry, Heading

_ROAD_FACTS = (
    "Pavement", "RoadMaterial", "StartStation", "EndStation", "PlanArea", "TakeoffVolume", "TakeoffMass", "DensityFrom",
)  # fmt: skip
FACTS = ("Name", "Class", "Storey", "PieceWeight", *_ROAD_FACTS)
"""Their headers without the unit. None may be a word that an import reads."""


def facts_of(project: Project, lines: list[Line]) -> dict[Heading, list[Entry]]:
    """Each column with an entry for every line. An export leaves out those that are empty."""
    mass = project.store.display_unit(find_field("ElementWeight"))
    return {
        _fact("Name"): [attribute_of(line, 2) or (line.road and line.road.name) for line in lines],
        _fact("Class"): [line.element.is_a() for line in lines],
        _fact("Storey"): [line.storey or None for line in lines],
        _fact(titled("PieceWeight", mass), Kind.NUMBER, is_rounded=True): [
            None if line.weight is None else tidy(round(mass.from_si(line.weight), 1)) for line in lines
        ],
    } | _road_facts(project, lines)


def _road_facts(project: Project, lines: list[Line]) -> dict[Heading, list[Entry]]:
    rows = [line.road for line in lines]
    if not any(rows):
        return {}
    shown = Display(project.store)
    columns: dict[Heading, list[Entry]] = {
        _fact("Pavement"): [row.pavement_name if row else None for row in rows],
        _fact("RoadMaterial"): [row.material if row else None for row in rows],
    }
    numbers = {"start_station": shown.long, "end_station": shown.long, "area": shown.area, "volume": shown.volume}
    for title, (name, unit) in zip(_ROAD_FACTS[2:], (numbers | {"mass": shown.mass}).items(), strict=False):
        values = (getattr(row, name, None) for row in rows)
        heading = _fact(titled(title, unit), Kind.NUMBER)
        columns[heading] = [None if value is None else tidy(round(unit.from_si(value), 2)) for value in values]
    return columns | {_fact("DensityFrom"): [row.density.source if row and row.density else None for row in rows]}


def attribute_of(line: Line, position: int) -> str | None:
    return str(native(line.element).get_argument(position) or "").strip() or None


def _fact(text: str, kind: Kind = Kind.TEXT, is_rounded: bool = False) -> Heading:
    return Heading(text, kind, True, hint="For information. An import ignores this column.", is_rounded=is_rounded)

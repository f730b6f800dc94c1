"""What a schedule lists: one line for each piece, pavement and course, with its values."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ...common.messages import say
from ...common.progress import track
from ...ifc.entities import Entity, unique
from ...ifc.trees import ancestors_of, tree_of
from ...production.overview import PieceRow, piece_rows
from ...project.chain import HOLD, HOLD_DATE, HOLD_REASON, STAGE
from ...project.project import Project
from ...psets.coverage import PRODUCTION
from ...psets.fields import Field, all_fields, find_field
from ...psets.values import Value

MARK = find_field("PieceMark")
ROAD_CLASSES = ("IfcPavement", "IfcCourse")


@dataclass(slots=True)
class Line:
    element: Entity
    """A piece's root, or the element itself."""
    values: dict[Field, Value]
    is_piece: bool = False
    storey: str | None = None
    weight: float | None = None


def lines_of(project: Project, elements: Iterable[Entity] | None) -> list[Line]:
    """Pieces by mark, then each pavement with its courses, then the columns of a selection.

    Where there is none of these, it lists the columns and whatever else has a covered property.
    """
    from natsort import natsort_keygen

    selected = None if elements is None else [e for e in unique(elements) if e.is_a("IfcElement")]
    own = (HOLD_REASON, HOLD_DATE, *(f for stage in project.chain.stages for f in (stage.date, stage.planned)))
    own_fields = {field.name.casefold(): field for field in own if field.sets == (PRODUCTION,)}
    rows = piece_rows(project, selected, measure=False)
    lines = [_piece_line(project, row, own_fields) for row in track(rows, say("Reading the properties"))]
    marks = sorted({str(line.values.get(MARK, "")) for line in lines}, key=natsort_keygen())
    ranks = {mark: rank if mark else len(marks) for rank, mark in enumerate(marks)}
    lines.sort(key=lambda line: ranks[str(line.values.get(MARK, ""))])

    others = _roads(project, selected) + [element for element in selected or () if element.is_a("IfcColumn")]
    if not lines and not others:
        candidates = project.file.by_type("IfcElement") if selected is None else selected
        others = [e for e in candidates if e.is_a("IfcColumn") or _own_values(project, e)]
    others = [element for element in others if not project.pieces.of(element)]
    return lines + [
        Line(e, _own_values(project, e, with_further=True)) for e in track(others, say("Reading the properties"))
    ]


def holder_of(project: Project, element: Entity, field: Field) -> Entity | None:
    """What a row's cell stands for. A course has a row of its own, so its status is never its pavement's."""
    if field.name == "Status" and not project.pieces.of(element) and project.store.place(element, field):
        return element
    return project.target(element, field)


def _piece_line(project: Project, row: PieceRow, own_fields: dict[str, Field]) -> Line:
    store, fields = project.store, all_fields()
    readings = store.readings(row.carrier)
    if row.carrier.id() == row.root.id():
        values = {fields[name]: reading.value for name, reading in readings.items()}
    else:
        present = (fields[name] for name in readings | store.readings(row.root))
        values = {field: value for field in present if (value := project.get(row.root, field)) is not None}
    values |= {field: reading.value for field, reading in store.further_readings(row.carrier).items()}
    for field in project.requirements.fields:
        if (value := project.get(row.root, field)) is not None:
            values[field] = value
    for name in store.names_in(row.carrier, (PRODUCTION,)) & own_fields.keys():
        if (value := store.get(row.carrier, own_fields[name])) is not None:
            values[own_fields[name]] = value
    # These may say more than is stored: a vendor's mark, or the stage that a date shows.
    for field, shown in ((MARK, row.mark), (STAGE, row.stage), (HOLD, row.hold)):
        if shown:
            values.setdefault(field, str(shown))
    return Line(row.root, values, True, row.storey, row.weight)


def _own_values(project: Project, element: Entity, with_further: bool = False) -> dict[Field, Value]:
    fields = all_fields()
    values = {fields[name]: reading.value for name, reading in project.store.readings(element).items()}
    further = project.further_readings(element) if with_further else project.requirements.readings(element)
    values |= {field: reading.value for field, reading in further.items()}
    return {field: value for field, value in values.items() if holder_of(project, element, field) == element}


def _roads(project: Project, selected: list[Entity] | None) -> list[Entity]:
    if project.store.schema != "IFC4X3":
        return []
    if selected is None:
        found = [element for name in ROAD_CLASSES for element in project.file.by_type(name)]
    else:
        found = [e for element in selected for e in (project.subject(element), element) if e.is_a() in ROAD_CLASSES]
    ids = {element.id() for element in found}
    roots = [e for e in unique(found) if not any(ancestor.id() in ids for ancestor in ancestors_of(e))]
    return unique([member for root in roots for member in tree_of(root) if member.is_a() in ROAD_CLASSES] + found)

"""What a schedule lists: one line for each piece, pavement, course and kerb, with its values."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ...common.messages import say
from ...common.progress import track
from ...ifc.entities import Entity, unique
from ...production.overview import PieceRow, piece_rows
from ...production.stages import standing_of
from ...project.chain import HOLD, HOLD_DATE, HOLD_REASON, STAGE
from ...project.project import Project
from ...project.road_roles import is_laid
from ...psets.coverage import PRODUCTION
from ...psets.fields import Field, all_fields, find_field
from ...psets.paving import PAVING
from ...psets.values import Value
from ...roads.takeoff import Quantities, take_off

MARK = find_field("PieceMark")


@dataclass(slots=True)
class Line:
    element: Entity
    """A piece's root, or the element itself."""
    values: dict[Field, Value]
    is_piece: bool = False
    storey: str | None = None
    weight: float | None = None
    road: Quantities | None = None


def lines_of(project: Project, elements: Iterable[Entity] | None) -> list[Line]:
    """Pieces by mark, then each pavement with its parts by station, then the columns of a selection.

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

    meant = None if selected is None else [*map(project.subject, selected), *selected]
    roads = take_off(project, meant)
    for line in lines if roads.rows else ():
        line.road = roads.by_id.get(line.element.id())
    rest = [row for row in roads.rows if not project.pieces.of(row.element)]
    lines += [
        Line(row.element, _road_values(project, row.element), road=row)
        for row in track(rest, say("Reading the properties"))
    ]
    others = [element for element in selected or () if element.is_a("IfcColumn")]
    if not lines and not others:
        candidates = project.file.by_type("IfcElement") if selected is None else selected
        others = [e for e in candidates if e.is_a("IfcColumn") or _own_values(project, e)]
    others = [element for element in others if not project.pieces.of(element) and element.id() not in roads.by_id]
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


def _road_values(project: Project, element: Entity) -> dict[Field, Value]:
    values = _own_values(project, element, with_further=True)
    if is_laid(project.store, element) and (present := project.store.names_in(element, (PAVING,))):
        chain, standing = project.laying, standing_of(project, element)
        for field in (HOLD_REASON, HOLD_DATE, *chain.date_fields.values()):
            if field.name.casefold() in present and (value := project.store.get(element, field)) is not None:
                values[field] = value
        stage = chain.stages[standing.rank].name if standing.rank >= 0 else None
        values |= {field: str(shown) for field, shown in ((STAGE, stage), (HOLD, standing.hold)) if shown}
    return values

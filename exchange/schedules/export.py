"""Writing a schedule."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cache, partial
from pathlib import Path
from typing import Literal

from ...colors.by_stage import stage_colors
from ...colors.palette import PINK, RED, to_hex
from ...common.messages import CastwayError, not_one_of, quote, say
from ...common.progress import track
from ...ifc.entities import Entity, native
from ...ifc.files.model_file import replacing, require_output
from ...project.chain import HOLD, HOLD_DATE, HOLD_REASON, ON_HOLD, REJECTED, STAGE
from ...project.project import Project
from ...psets.coverage import FABRICATION, GENERAL
from ...psets.fields import Field, Kind, all_fields, find_field
from ...psets.places import place_of
from .csv_file import write_csv
from .entries import CLEAR, GLOBAL_ID, entry_of, tidy, titled
from .listing import MARK, Line, lines_of
from .summaries import mark_summary, pavement_summary
from .tables import Entry, Heading, Sheet, check_row_count
from .xlsx_writer import write_xlsx

Summary = Literal["marks", "pavements"]

_SUMMARIES = {"marks": mark_summary, "pavements": pavement_summary}
_LEADING = ("PieceMark", "SerialNumber", "ProductionLotId", "DesignLocationNumber", "AsBuiltLocationNumber", "Status")
_READ_ONLY = "For information. An import ignores this column."


def export_schedule(
    project: Project,
    path: str | os.PathLike[str],
    elements: Iterable[Entity] | None = None,
    *,
    summary: Summary | None = None,
) -> int:
    """Write an .xlsx or .csv file, and return its number of rows.

    A workbook has the summaries on further sheets. With `summary`, the file holds that one alone.
    """
    name = os.fspath(path)
    suffix = Path(name).suffix.lower()
    if suffix not in (".xlsx", ".csv"):
        raise CastwayError(say("The name of a schedule ends in .xlsx or .csv, unlike {name}.", name=quote(name)))
    if summary is not None and summary not in _SUMMARIES:
        raise not_one_of(summary, _SUMMARIES)
    require_output(name, (suffix,))
    lines = lines_of(project.sync(), elements)
    check_row_count(len(lines) + 1, name)
    if summary:
        sheets = [_SUMMARIES[summary](project, lines)]
    else:
        summaries = [build(project, lines) for build in _SUMMARIES.values() if suffix == ".xlsx"]
        sheets = [_schedule(project, lines), *(sheet for sheet in summaries if sheet.rows)]
    if not sheets[0].rows:
        raise CastwayError(say("There is nothing to list: a schedule holds precast pieces, pavements and courses."))
    with replacing(path) as temporary:
        if suffix == ".csv":
            write_csv(temporary, sheets[0])
        else:
            write_xlsx(temporary, sheets)
    return len(sheets[0].rows) - sheets[0].has_total


def _schedule(project: Project, lines: list[Line]) -> Sheet:
    fields = _fields(project, lines)
    mass = project.store.display_unit(find_field("ElementWeight"))
    facts: dict[Heading, list[Entry]] = {
        Heading("Name", read_only=True, hint=_READ_ONLY): [_attribute(line, 2) for line in lines],
        Heading("Class", read_only=True, hint=_READ_ONLY): [line.element.is_a() for line in lines],
        Heading("Storey", read_only=True, hint=_READ_ONLY): [line.storey or None for line in lines],
        Heading(titled("PieceWeight", mass), Kind.NUMBER, read_only=True, hint=_READ_ONLY, is_rounded=True): [
            None if line.weight is None else tidy(round(mass.from_si(line.weight), 1)) for line in lines
        ],
    }
    key = Heading(GLOBAL_ID, read_only=True, hint="An import finds the element by this. Leave it as it is.")
    columns: list[tuple[Heading, list[Entry]]] = [(key, [_attribute(line, 0) for line in lines])]
    for field in track(fields, say("Writing the schedule")):
        entry = cache(partial(entry_of, field, unit=project.store.display_unit(field)))
        values = (line.values.get(field) for line in lines)
        columns.append((_heading(project, field), [None if value is None else entry(value) for value in values]))
    # The mark, or else the name, stays in view beside the GlobalId.
    position = 2 if fields[:1] == [MARK] else 1
    columns[position:position] = [(heading, entries) for heading, entries in facts.items() if any(entries)]
    rows = list(map(list, zip(*(entries for _, entries in columns), strict=True)))
    return Sheet("Schedule", [heading for heading, _ in columns], rows, frozen_columns=2)


def _attribute(line: Line, position: int) -> str | None:
    return str(native(line.element).get_argument(position) or "").strip() or None


def _fields(project: Project, lines: list[Line]) -> list[Field]:
    """Those that have a value, and those that someone is likely to fill in."""
    shown = {field for line in lines for field in line.values}
    schema, fields = project.store.schema, all_fields()
    for ifc_class, is_piece in {(line.element.is_a(), line.is_piece) for line in lines}:
        for field in fields.values():
            place = place_of(field, schema, ifc_class)
            if is_piece:
                is_usual = bool({GENERAL, FABRICATION} & set(field.sets)) and not field.name.startswith("Element")
            else:
                is_usual = place is not None and ("Common" in place.set_name or not field.is_precast)
            if (is_usual and not field.entry.deprecated) or field.name == "Status":
                shown.add(field)
    order = [fields[name] for name in _LEADING]
    if any(line.is_piece for line in lines):
        stages = project.chain.stages
        production = [STAGE, *(s.date for s in stages), HOLD, HOLD_REASON, HOLD_DATE, *(s.planned for s in stages)]
        shown.update(production)
        order += production
    return [field for field in dict.fromkeys((*order, *fields.values())) if field in shown]


def _heading(project: Project, field: Field) -> Heading:
    choices: tuple[str, ...] = ("yes", "no") if field.kind is Kind.BOOLEAN else tuple(field.definition.choices)
    colors: tuple[str, ...] = ()
    if field is STAGE:
        choices = tuple(stage.name for stage in project.chain.stages)
        colors = tuple(map(to_hex, stage_colors(project.chain)))
    elif field is HOLD:
        choices, colors = (ON_HOLD, REJECTED, CLEAR), (to_hex(PINK), to_hex(RED))
    hint = f"{field.entry.tooltip or field.label}. An empty cell changes nothing, and {CLEAR} removes the value."
    return Heading(titled(field.name, project.store.display_unit(field)), field.kind, False, choices, colors, hint)

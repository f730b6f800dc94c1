"""Writing a schedule."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import nullcontext
from functools import cache, partial
from pathlib import Path
from typing import Literal

from ...colors.by_stage import stage_colors
from ...colors.palette import PINK, RED, to_hex
from ...common.messages import CastwayError, not_one_of, quote, say
from ...common.progress import track
from ...ifc.entities import Entity
from ...ifc.files.model_file import named_path, replacing, require_output
from ...project.chain import HOLD, ON_HOLD, REJECTED, STAGE, Chain
from ...project.project import Project
from ...psets.fields import Field, Kind
from .columns import chains_of, exported_fields
from .csv_file import write_csv
from .entries import CLEAR, GLOBAL_ID, entry_of, titled
from .facts import attribute_of, facts_of
from .keeping import holds_entries, kept_copy
from .listing import MARK, Line, lines_of
from .memory import MEMORY, remember
from .summaries import mark_summary, pavement_summary
from .tables import Entry, Heading, Sheet, check_row_count

Summary = Literal["marks", "pavements"]

_SUMMARIES = {"marks": mark_summary, "pavements": pavement_summary}
_MEMORY_HINT = "What this export said. By it, an import applies only the cells that were edited. Leave it as it is."


class Exported(int):
    """The number of rows that were written."""

    kept: Path | None = None
    """Where the earlier file now is, if it held entries that the model lacks."""

    def remarks(self) -> list[str]:
        if self.kept is None:
            return []
        return [say("The earlier file holds entries that the model lacks, and is kept as {path}", path=str(self.kept))]


def export_schedule(
    project: Project,
    path: str | os.PathLike[str],
    elements: Iterable[Entity] | None = None,
    *,
    summary: Summary | None = None,
) -> Exported:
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
    result, file = Exported(len(sheets[0].rows) - sheets[0].has_total), named_path(path)
    keeps = holds_entries(project, file, sheets[0] if summary else None)
    with kept_copy(file) if keeps else nullcontext() as result.kept, replacing(path) as temporary:
        if suffix == ".csv":
            write_csv(temporary, sheets[0])
        else:
            # Loading openpyxl would slow the start of every command.
            from .xlsx_writer import write_xlsx

            write_xlsx(temporary, sheets)
    return result


def _schedule(project: Project, lines: list[Line]) -> Sheet:
    fields, chains = exported_fields(project, lines), chains_of(project, lines)
    key = Heading(GLOBAL_ID, read_only=True, hint="An import finds the element by this. Leave it as it is.")
    columns: list[tuple[Heading, list[Entry]]] = [(key, [attribute_of(line, 0) for line in lines])]
    for field in track(fields, say("Writing the schedule")):
        entry = cache(partial(entry_of, field, unit=project.store.display_unit(field)))
        values = (line.values.get(field) for line in lines)
        columns.append(
            (_heading(project, field, chains), [None if value is None else entry(value) for value in values])
        )
    # The mark, or else the name, stays in view beside the GlobalId.
    position = 2 if fields[:1] == [MARK] else 1
    columns[position:position] = [
        (heading, entries) for heading, entries in facts_of(project, lines).items() if any(entries)
    ]
    memory = Heading(MEMORY, read_only=True, hint=_MEMORY_HINT, is_hidden=True)
    said = (remember(attribute_of(line, 0) or "", line.values) for line in track(lines, say("Writing the schedule")))
    columns.append((memory, list(said)))
    rows = list(map(list, zip(*(entries for _, entries in columns), strict=True)))
    return Sheet("Schedule", [heading for heading, _ in columns], rows, frozen_columns=2)


def _heading(project: Project, field: Field, chains: list[Chain]) -> Heading:
    choices: tuple[str, ...] = ("yes", "no") if field.kind is Kind.BOOLEAN else tuple(field.definition.choices)
    colors: tuple[str, ...] = ()
    if field is STAGE:
        stages: dict[str, str] = {}
        for chain in chains:
            for stage, color in zip(chain.stages, stage_colors(chain), strict=True):
                stages.setdefault(stage.name, to_hex(color))
        choices, colors = tuple(stages), tuple(stages.values())
    elif field is HOLD:
        choices, colors = (ON_HOLD, REJECTED, CLEAR), (to_hex(PINK), to_hex(RED))
    hint = f"{field.entry.tooltip or field.label}. An empty cell changes nothing, and {CLEAR} removes the value."
    return Heading(titled(field.key, project.store.display_unit(field)), field.kind, False, choices, colors, hint)

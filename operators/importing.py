"""Importing a schedule. Its preview settles conflicts and says what unknown columns hold."""

from __future__ import annotations

from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ..common.messages import say
from ..hosts import core, state
from ..hosts.language import tr
from ..hosts.properties import choices, named
from ..hosts.sheet_choices import PREFER, REPLAY, SIDES
from .base import HIDDEN, FileCommand, Given, confirm_property, edit, path_of
from .previews import preview_of
from .running import Preview, Steps
from .text import paragraph

if TYPE_CHECKING:
    from ..exchange.schedules.problems import Import

_AUTO = {"AUTO": say("Automatic")}
_ORDERS = _AUTO | {"DMY": say("Day first"), "MDY": say("Month first")}
_SIGNS = _AUTO | {"POINT": say("Point"), "COMMA": say("Comma")}
_PROBLEMS = (say("Sheet"), say("Row"), say("Sheet column"), say("Text"), say("Cause"))
_CONFLICTS = (say("Row"), say("Element"), say("Property"), say("As exported"), say("In the sheet"), say("In the model"))
_CONTINUE = say("Continue")


@dataclass(frozen=True)
class _Choices:
    prefer: str
    replay: bool
    columns: dict[str, str]


class CASTWAY_OT_import_schedule(FileCommand, bpy.types.Operator):
    bl_idname = "castway.import_schedule"
    use_case = "schedules.import_schedule"
    bl_label = say("Import Schedule")
    bl_description = say("Read values from an .xlsx, .ods or .csv file. Shows a preview first")
    asks = ("match", "sheet", "date_order", "decimal", "encoding", "units", "columns")
    filter_glob: StringProperty(default="*.xlsx;*.xlsm;*.ods;*.csv;*.tsv;*.txt", options=HIDDEN)
    match: StringProperty(**named(say("Match by"), say("The column that names the pieces. Empty finds it")))
    sheet: StringProperty(**named(say("Sheet"), say("The workbook's sheet to read. Empty finds it")))
    date_order: EnumProperty(items=choices(_ORDERS), **named(say("Date order")))
    decimal: EnumProperty(items=choices(_SIGNS), **named(say("Decimal sign")))
    encoding: StringProperty(**named(say("Encoding"), say("Such as cp1252, shift_jis or gbk. Empty finds it")))
    units: StringProperty(**named(say("Units"), say("For columns without one: LiftingStrength=MPa; CornerChamfer=mm")))
    confirm: confirm_property()
    prefer: EnumProperty(items=SIDES, options={"SKIP_SAVE"}, **PREFER)
    replay: BoolProperty(options={"SKIP_SAVE"}, **REPLAY)
    columns: StringProperty(**named(say("Columns"), say("For unknown headers: Element no.=SerialNumber; Note=ignore")))

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session, path, schedules = state.session(), path_of(given), core.exchange.schedules
        options = {
            "path": path,
            "date_order": option_of(given.date_order),
            "decimal": option_of(given.decimal),
            "units": core.common.assignments.assignments(given.units),
        }
        chosen = _Choices(given.prefer, given.replay, schedules.headers.header_names(given.columns.split(";")))
        while True:
            try:
                prefer = option_of(chosen.prefer)
                found = yield cls.work(
                    session, given, prefer=prefer, replay=chosen.replay, columns=chosen.columns, **options
                )
            except schedules.problems.UnknownHeader as error:
                warning = say("No header is known to name the pieces. Say which column does")
                preview = Preview([], warning=warning, confirm=_CONTINUE)
                new = (yield from _ask(preview, chosen, None, error.columns)) if error.columns else None
                if new is None or new == chosen:
                    raise
            else:
                new = yield from _ask(_preview(found), chosen, found, found.columns)
                if new is None or new == chosen:
                    return (yield from edit(session, found.require, confirm=given.confirm or new is not None))
            chosen = new


class CASTWAY_UL_columns(bpy.types.UIList):
    def draw_item(self, _context: Any, layout: Any, _data: Any, item: Any, _icon: int, _owner: Any, _name: str) -> None:
        row = layout.split(factor=0.4)
        row.label(text=item.name, translate=False)
        row.prop(item, "holds", text="", icon="VIEWZOOM", placeholder=tr(say("Not read")), translate=False)


def option_of(choice: str) -> str | None:
    return None if choice == "AUTO" else choice.lower()


def _preview(found: Import) -> Preview:
    plan, problems = found.plan, found.problems
    if not problems:
        preview = preview_of(plan, [plan.summary(), *plan.remarks()])
        return preview if plan or not _has_choices(found) else replace(preview, can_apply=True, confirm=_CONTINUE)
    unsettled = {(each.row, each.letter) for each in found.conflicts if not found.prefer}
    if others := [problem for problem in problems if (problem.row, problem.letter) not in unsettled]:
        rows = [(p.sheet, str(p.row), f"{p.letter} {p.column}", p.text, p.cause) for p in problems]
        warning = say("Nothing is imported while there are problems: {count}", count=len(problems))
        lines = [*list(dict.fromkeys(problem.cause for problem in others))[:4], *plan.notes]
        preview = Preview(lines, _PROBLEMS, _first(rows), (2, 1, 4, 3, 10), warning, can_apply=False)
        return replace(preview, can_apply=True, confirm=_CONTINUE) if _has_choices(found) else preview
    conflicts = [(str(each.row), *each[3:]) for each in sorted(found.conflicts, key=lambda each: each.row)]
    warning = say(
        "Values that both the sheet and the model have changed: {count}. Choose which to keep", count=len(conflicts)
    )
    return Preview([], _CONFLICTS, _first(conflicts), (1, 6, 4, 3, 3, 3), warning, confirm=_CONTINUE)


def _first(rows: list[Any]) -> Callable[[int], list[Any]]:
    return lambda limit: rows[:limit]


def _has_choices(found: Import) -> bool:
    return bool(found.conflicts or found.left or found.columns)


def _ask(
    preview: Preview, chosen: _Choices, found: Import | None, columns: dict[str, str]
) -> Generator[Preview, Any, _Choices | None]:
    """Show the preview, and return what is chosen after it. For a script there is none to show, and that is None."""
    shown = bpy.context.window_manager.castway.sheet
    shown.prefer, shown.replay, shown.column = chosen.prefer, chosen.replay, -1
    shown.columns.clear()
    for header, name in columns.items():
        column = shown.columns.add()
        column.name, column.holds = header, name
    draw = partial(_draw, bool(found and found.conflicts), bool(found and found.left) or chosen.replay)
    if not (yield replace(preview, draw=draw)):
        return None
    shown, known = bpy.context.window_manager.castway.sheet, columns if found else {}
    answers = zip(columns, (column.holds.strip() for column in shown.columns), strict=True)
    ignore = core.exchange.schedules.headers.IGNORE
    changed = {header: name or ignore for header, name in answers if name != known.get(header, "")}
    return _Choices(shown.prefer, shown.replay, chosen.columns | changed)


def _draw(has_conflicts: bool, can_replay: bool, layout: bpy.types.UILayout, width: float) -> None:
    shown = bpy.context.window_manager.castway.sheet
    if not (has_conflicts or can_replay or shown.columns):
        return
    box = layout.box()
    if has_conflicts:
        row = box.row(align=True)
        row.label(text=tr(say("Where both have changed a value, prefer")), translate=False)
        for side in ("SHEET", "MODEL"):
            row.prop_enum(shown, "prefer", side)
    if can_replay:
        box.prop(shown, "replay")
    if shown.columns:
        paragraph(box, say("What do these columns hold?"), width=width)
        rows = min(len(shown.columns), 5)
        box.template_list("CASTWAY_UL_columns", "", shown, "columns", shown, "column", rows=rows, maxrows=rows)
    paragraph(box, say("After a change here, the preview is shown again before anything is written"), width=width)

"""Schedules, reports and IDS, through Blender's file browser."""

from __future__ import annotations

import os

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ..common.messages import say
from ..hosts import state
from ..hosts.properties import choices, named
from .base import HIDDEN, FileCommand, Given, confirm_property, edit, in_scope, path_of, scope_property
from .running import Preview, Steps

_AUTO = {"AUTO": say("Automatic")}
_CONTENTS = {"AUTO": say("Schedule"), "MARKS": say("Summary by mark"), "PAVEMENTS": say("Pavement summary")}
_ORDERS = _AUTO | {"DMY": say("Day first"), "MDY": say("Month first")}
_SIGNS = _AUTO | {"POINT": say("Point"), "COMMA": say("Comma")}
_PROBLEMS = (say("Sheet"), say("Row"), say("Sheet column"), say("Text"), say("Cause"))


class _Writing(FileCommand):
    bl_options: set[str] = set()
    check_existing: BoolProperty(default=True, options=HIDDEN)


class CASTWAY_OT_export_schedule(_Writing, bpy.types.Operator):
    bl_idname = "castway.export_schedule"
    bl_label = say("Export Schedule")
    bl_description = say("Write the pieces, pavements and courses to an .xlsx or .csv file")
    suffix = ".xlsx"
    asks = ("scope", "content")
    filter_glob: StringProperty(default="*.xlsx;*.csv", options=HIDDEN)
    scope: scope_property("ALL")
    content: EnumProperty(items=choices(_CONTENTS), **named(say("Content")))

    @staticmethod
    def steps(given: Given) -> Steps:
        session, path = state.session(), path_of(given)
        from ..exchange.schedules.export import export_schedule

        elements = in_scope(session, given.scope)
        count = yield lambda: export_schedule(session.project, path, elements, summary=_option(given.content))
        return [say("Wrote {path}. Rows: {count}", path=path, count=count)]


class CASTWAY_OT_import_schedule(FileCommand, bpy.types.Operator):
    bl_idname = "castway.import_schedule"
    bl_label = say("Import Schedule")
    bl_description = say("Read values from an .xlsx or .csv file. Shows a preview first")
    asks = ("match", "sheet", "date_order", "decimal", "encoding", "units")
    filter_glob: StringProperty(default="*.xlsx;*.xlsm;*.csv;*.tsv;*.txt", options=HIDDEN)
    match: StringProperty(**named(say("Match by"), say("The column that names the pieces. Empty finds it")))
    sheet: StringProperty(**named(say("Sheet"), say("The workbook's sheet to read. Empty finds it")))
    date_order: EnumProperty(items=choices(_ORDERS), **named(say("Date order")))
    decimal: EnumProperty(items=choices(_SIGNS), **named(say("Decimal sign")))
    encoding: StringProperty(**named(say("Encoding"), say("Such as cp1252, shift_jis or gbk. Empty finds it")))
    units: StringProperty(**named(say("Units"), say("For columns without one: LiftingStrength=MPa; CornerChamfer=mm")))
    confirm: confirm_property()

    @staticmethod
    def steps(given: Given) -> Steps:
        session, path = state.session(), path_of(given)
        from ..common.assignments import assignments
        from ..exchange.schedules.importing import plan_import

        options: Given = {name: getattr(given, name) for name in ("match", "sheet", "encoding")} | {
            "date_order": _option(given.date_order),
            "decimal": _option(given.decimal),
            "units": assignments(given.units),
        }
        result = yield lambda: plan_import(session.project, path, **options)
        if problems := result.problems:
            rows = [(p.sheet, str(p.row), f"{p.letter} {p.column}", p.text, p.cause) for p in problems]
            warning = say("Nothing is imported while there are problems: {count}", count=len(problems))
            lines = [*result.plan.notes, *list(dict.fromkeys(problem.cause for problem in problems))[:4]]
            yield Preview(lines, _PROBLEMS, lambda limit: rows[:limit], (2, 1, 4, 3, 10), warning, can_apply=False)
        return (yield from edit(session, result.require, preview=True, confirm=given.confirm))


class CASTWAY_OT_write_report(_Writing, bpy.types.Operator):
    bl_idname = "castway.write_report"
    bl_label = say("Write Report")
    bl_description = say("Write the findings as an .html page, or as .bcf topics")
    suffix = ".html"
    asks = ("pictures",)
    filter_glob: StringProperty(default="*.html;*.bcf", options=HIDDEN)
    pictures: BoolProperty(default=True, **named(say("With pictures")))

    @staticmethod
    def steps(given: Given) -> Steps:
        session, path = state.session(), path_of(given)
        from ..colors import REPORT_PICTURES
        from ..colors.scenery import build_scenery
        from ..exchange import reports
        from ..hosts.viewport.rendering import render

        reports.require_report_path(path)
        last, pictures = session.validation, {}
        if last is None or session.is_stale(last):
            last = yield lambda: session.validate_again(last)
        session.validation = last
        if (
            given.pictures
            and reports.is_page(path)
            and (scenery := (yield lambda: build_scenery(session.project))).meshes
        ):
            colorings = yield lambda: [session.colorist.color(each, last.report) for each in REPORT_PICTURES.values()]
            pictures = dict(zip(REPORT_PICTURES, render(scenery, colorings), strict=True))
        source = state.source()
        name, notices = os.path.split(session.host.path())[1], source.notices if source else ()
        yield lambda: reports.write_report(
            path, [reports.Checked(name, session.project, last.report, notices, pictures)]
        )
        return [say("Wrote {path}", path=path)]


class CASTWAY_OT_write_ids(_Writing, bpy.types.Operator):
    bl_idname = "castway.write_ids"
    bl_label = say("Write IDS")
    bl_description = say("Write the rules that IDS can express, to hand to a supplier")
    suffix = ".ids"
    filter_glob: StringProperty(default="*.ids", options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        session, path = state.session(), path_of(given)
        from ..exchange.reports.ids import write_ids

        yield lambda: write_ids(session.project, path)
        return [say("Wrote {path}", path=path)]


def _option(choice: str) -> Given:
    return None if choice == "AUTO" else choice.lower()


CLASSES = (CASTWAY_OT_export_schedule, CASTWAY_OT_import_schedule, CASTWAY_OT_write_report, CASTWAY_OT_write_ids)

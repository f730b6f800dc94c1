"""Schedules, reports and IDS, through Blender's file browser."""

from __future__ import annotations

import os
from dataclasses import replace

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ..common.messages import say
from ..hosts import core, state
from ..hosts.properties import choices, named
from .base import HIDDEN, FileCommand, Given, confirm_property, edit, path_of, scope_property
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
    use_case = "schedules.export_schedule"
    bl_label = say("Export Schedule")
    bl_description = say("Write the pieces, pavements and courses to an .xlsx or .csv file")
    suffix = ".xlsx"
    asks = ("scope", "content")
    filter_glob: StringProperty(default="*.xlsx;*.csv", options=HIDDEN)
    scope: scope_property("ALL")
    content: EnumProperty(items=choices(_CONTENTS), **named(say("Content")))

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session, path = state.session(), path_of(given)
        count = yield cls.work(session, given, path=path, summary=_option(given.content))
        return [say("Wrote {path}. Rows: {count}", path=path, count=count)]


class CASTWAY_OT_import_schedule(FileCommand, bpy.types.Operator):
    bl_idname = "castway.import_schedule"
    use_case = "schedules.import_schedule"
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

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session, path = state.session(), path_of(given)
        options = {
            "date_order": _option(given.date_order),
            "decimal": _option(given.decimal),
            "units": core.common.assignments.assignments(given.units),
        }
        result = yield cls.work(session, given, path=path, prefer=None, replay=False, columns=None, **options)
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
        core.exchange.reports.require_report_path(path)
        last, pictures = session.validation, {}
        if last is None or session.is_stale(last):
            last = yield lambda: session.validate_again(last)
        session.validation = last
        if (
            given.pictures
            and core.exchange.reports.is_page(path)
            and (scenery := (yield lambda: core.colors.scenery.build_scenery(session.project))).meshes
        ):
            colorings = yield lambda: [
                session.colorist.color(each, last.report) for each in core.colors.REPORT_PICTURES.values()
            ]
            pictures = dict(
                zip(core.colors.REPORT_PICTURES, core.hosts.viewport.rendering.render(scenery, colorings), strict=True)
            )
        source = state.source()
        name, notices = os.path.split(session.host.path())[1], source.notices if source else ()
        checked = core.exchange.reports.Checked(name, session.project, last.report, notices, pictures)
        if given.pictures and not core.exchange.reports.is_page(path):
            shots = yield lambda: core.exchange.reports.viewpoints.shots_of(checked)
            scenery = yield lambda: core.colors.scenery.build_scenery(session.project)
            checked = replace(checked, snapshots=core.hosts.viewport.snapshots.snapshots(scenery, shots))
        yield lambda: core.exchange.reports.write_report(path, [checked])
        return [say("Wrote {path}", path=path)]


class CASTWAY_OT_write_ids(_Writing, bpy.types.Operator):
    bl_idname = "castway.write_ids"
    use_case = "reports.write_ids"
    bl_label = say("Write IDS")
    bl_description = say("Write the rules that IDS can express, to hand to a supplier")
    suffix = ".ids"
    filter_glob: StringProperty(default="*.ids", options=HIDDEN)

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session, path = state.session(), path_of(given)
        yield cls.work(session, given, path=path)
        return [say("Wrote {path}", path=path)]


def _option(choice: str) -> Given:
    return None if choice == "AUTO" else choice.lower()


CLASSES = (CASTWAY_OT_export_schedule, CASTWAY_OT_import_schedule, CASTWAY_OT_write_report, CASTWAY_OT_write_ids)

"""Schedules, reports and IDS, through Blender's file browser."""

from __future__ import annotations

import os
from dataclasses import replace

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ..common.messages import say
from ..hosts import core, state
from ..hosts.properties import choices, named
from .base import HIDDEN, FileCommand, Given, path_of, scope_property
from .importing import CASTWAY_OT_import_schedule, CASTWAY_UL_columns, option_of
from .running import Preview, Steps

_CONTENTS = {"AUTO": say("Schedule"), "MARKS": say("Summary by mark"), "PAVEMENTS": say("Pavement summary")}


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
        count = yield cls.work(session, given, path=path, summary=option_of(given.content))
        lines = [say("Wrote {path}. Rows: {count}", path=path, count=count), *count.remarks()]
        if count.kept:
            # A line in the status bar is soon gone.
            yield Preview(lines[:1], warning=lines[1], can_apply=False)
        return lines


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


CLASSES = (
    CASTWAY_UL_columns,
    CASTWAY_OT_export_schedule,
    CASTWAY_OT_import_schedule,
    CASTWAY_OT_write_report,
    CASTWAY_OT_write_ids,
)

"""The erection plan: bearings, order, cranes, loads, and what goes to the site."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import bpy

from ..common.messages import say
from ..hosts import core
from ..hosts.language import tr
from ..operators.text import paragraph, room
from .widgets import Layout, button, fold, label, link, page_of, swatch_icon

if TYPE_CHECKING:
    from ..erection.display import Tally
    from ..hosts.session import Session

_PLAIN = {"emboss": False}
_MOST_LINES, _MOST_CODES = 12, 6


def draw(layout: Layout, session: Session) -> None:
    if (codes := session.site.scanned) is not None:
        _draw_scanning(layout, codes)
        return
    tally = session.site.tally.shown() or session.site.tally.value
    if tally and not tally.pieces:
        paragraph(layout, say("The model has no precast pieces"), "INFO")
        return
    _draw_selection(layout, session)
    if body := fold(layout, "erection_order", say("Erection order"), closed=False)[1]:
        _draw_order(body, tally)
    if body := fold(layout, "erection_cranes", say("Cranes"), closed=False)[1]:
        _draw_cranes(body, session)
    if body := fold(layout, "erection_loads", say("Loads"), closed=False)[1]:
        _draw_loads(body, tally)
    if body := fold(layout, "erection_site", say("For the site"), closed=False)[1]:
        _draw_site(body)
    if body := fold(layout, "erection_settings", say("Limits and vehicles"))[1]:
        _draw_settings(body, session)


def _draw_selection(layout: Layout, session: Session) -> None:
    scene, site, column = bpy.context.scene.castway, session.site, layout.column(align=True)
    column.prop(scene, "show_bearings")
    column.prop(scene, "show_centres")
    if scene.show_bearings:
        if site.problem:
            paragraph(layout, site.problem, "ERROR", alert=True)
        for path in session.host.linked_paths():
            label(column, Path(path).name, "LINKED")
        for path in site.own_paths():
            row = column.row(align=True)
            label(row, Path(path).name, "FILE")
            button(row, "remove_other_model", "", "X", look=_PLAIN, filepath=path)
        button(column, "add_other_model", icon="FILE_FOLDER")
    is_asked = scene.show_bearings or scene.show_centres
    if (details := site.shown_details()) is None:
        if is_asked:
            job = session.views.job
            layout.progress(
                factor=job.share if job else 0, text=tr(job.label if job else say("Working")), translate=False
            )
        return
    if not details.pieces:
        if is_asked:
            paragraph(layout, say("Select precast pieces."), "INFO")
        return
    box = layout.box().column() if details.lines else layout
    for text, is_warning in details.lines[:_MOST_LINES]:
        paragraph(box, text, width=room() - 12, alert=is_warning)
    if more := len(details.lines[_MOST_LINES:]):
        label(box, say("and {count} more", count=more))
    most = core.erection.display.MOST_DRAWN
    if details.pieces > most and is_asked:
        paragraph(layout, say("Only the first {count} pieces are drawn", count=most), "INFO")
    if details.has_rejected:
        button(layout, "remake", icon="FILE_REFRESH")


def _color_button(layout: Layout, scheme: str) -> None:
    if bpy.context.scene.castway.scheme == scheme:
        button(layout, "clear_colors", "", "COLOR", look={"depress": True})
    else:
        button(layout, "color_by", "", "COLOR", scheme=scheme)


def _draw_order(layout: Layout, tally: Tally | None) -> None:
    if tally:
        label(layout, say("Numbered: {count} of {total}", count=tally.numbered, total=tally.pieces))
    column = layout.column(align=True)
    row = column.row(align=True)
    button(row, "sequence", icon="SORTSIZE", scope="ALL")
    _color_button(row, "SEQUENCE")
    button(column, "sequence", say("Renumber Selection"), scope="SELECTED")


def _draw_cranes(layout: Layout, session: Session) -> None:
    placed = session.site.cranes.shown() or session.site.cranes.value
    column = layout.column(align=True)
    for crane in placed.cranes if placed else ():
        row = column.row(align=True)
        link(row, "set_crane", crane.name, "GREASEPENCIL", name=crane.name)
        button(row, "place_crane", "", "PIVOT_CURSOR", look=_PLAIN, name=crane.name)
        button(row, "remove_crane", "", "X", look=_PLAIN, name=crane.name)
    row = layout.row(align=True)
    button(row, "set_crane", say("Add Crane"), "ADD")
    if placed and placed.cranes:
        _color_button(row, "CRANE")
        layout.prop(bpy.context.scene.castway, "show_cranes")


def _draw_loads(layout: Layout, tally: Tally | None) -> None:
    row = layout.row(align=True)
    button(row, "loads", icon="AUTO")
    if not (tally and tally.loads):
        return
    _color_button(row, "LOAD")
    column = layout.column(align=True)
    for _, load in page_of(column, tally.loads, "load_page", 8):
        row, icon = column.row(align=True), swatch_icon(core.colors.by_erection.load_swatch(load.number).color)
        row.alert = load.is_doubtful
        link(row, "select_load", f"{load.number}: {load.weight}", icon_value=icon, number=load.number)
        end = row.row()
        end.alignment = "RIGHT"
        button(end, "stage_load", load.stage or say("Stage"), number=load.number)


def _draw_site(layout: Layout) -> None:
    column = layout.column(align=True)
    button(column, "write_erection_report", icon="FILE_TEXT")
    row = column.row(align=True)
    button(row, "write_tickets", labels=False)
    button(row, "write_tickets", say("Labels"), labels=True)
    row = layout.row(align=True)
    button(row, "listen_to_scanner")
    button(row, "scan_file")
    paragraph(layout, say("This is planning help. Stresses, anchors and temporary stability are not judged."))


def _draw_scanning(layout: Layout, codes: list[str]) -> None:
    paragraph(layout, say("Scan the labels, or type each serial number and Enter. Then click. Esc cancels."), "INFO")
    column = layout.box().column(align=True)
    label(column, say("Scanned: {count}", count=len(set(codes[:-1]))))
    for code in codes[-_MOST_CODES:-1]:
        label(column, code, "CHECKMARK")
    label(column, f"{codes[-1]}_", "BLANK1")


def _draw_settings(layout: Layout, session: Session) -> None:
    if (found := session.settings.shown()) is None:
        return
    column = layout.column(align=True)
    button(column, "set_bearings")
    button(column, "set_transport")
    column = layout.column(align=True)
    for vehicle in found[0]["Vehicles"]["vehicles"]:
        row = column.row(align=True)
        link(row, "set_vehicle", vehicle["name"], "GREASEPENCIL", name=vehicle["name"])
        button(row, "remove_vehicle", "", "X", look=_PLAIN, name=vehicle["name"])
    button(layout, "set_vehicle", say("Add Vehicle"), "ADD")

"""A model's roads: their tools, quantities and laying."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..colors.palette import NO_DATA
from ..common.messages import say
from ..hosts import core
from ..operators.pieces import DECISIONS
from ..operators.text import paragraph
from ..psets.labels import choice_label
from .widgets import Layout, aside, button, fold, label, link, page_of, shown, swatch_icon

if TYPE_CHECKING:
    from ..hosts.session import Session
    from ..roads.overview import Line, Overview


def draw(layout: Layout, session: Session) -> None:
    if (roads := shown(layout, session.roads)) is None:
        return
    if not roads.elements:
        paragraph(layout, say("The model has no courses. Select the slabs or proxies of a road, and say Yes."), "INFO")
    column = layout.column(align=True)
    label(column, say("The selection counts as courses:"))
    row = column.row(align=True)
    for decision, text in DECISIONS.items():
        button(row, "set_course", text, decision=decision)
    if not roads.elements:
        return
    column = layout.column(align=True)
    button(column, "pavement", icon="OUTLINER_COLLECTION")
    button(column, "edit_courses", icon="GREASEPENCIL")
    button(column, "section", icon="IMAGE_DATA")
    if roads.has_stations:
        button(column, "select_stations", icon="RESTRICT_SELECT_OFF")
    if body := fold(layout, "takeoff", say("Take-off"), closed=False)[1]:
        _draw_takeoff(body, roads)
    if roads.laying and (body := fold(layout, "laying", say("Laying"))[1]):
        _draw_laying(body, session, roads)
    if body := fold(layout, "road_elements", say("Elements: {count}", count=len(roads.elements)))[1]:
        column = body.column(align=True)
        for _, line in page_of(column, roads.elements, "road_page", 8):
            _draw_line(column, line)


def _draw_takeoff(layout: Layout, roads: Overview) -> None:
    column = layout.column(align=True)
    for _, line in page_of(column, roads.totals, "takeoff_page", 8):
        _draw_line(column, line._replace(detail=choice_label(line.detail)))
    notes = layout.column(align=True)
    notes.active = False
    for note in roads.notes:
        paragraph(notes, note)
    column = layout.column(align=True)
    button(column, "set_densities", icon="PREFERENCES")
    button(column, "write_quantities", icon="FILE_TICK")


def _draw_line(layout: Layout, line: Line) -> None:
    box = layout.box().column(align=True)
    box.scale_y = 0.8
    row = box.row()
    if line.id:
        link(row, "select_piece", line.name, root=line.id)
        if line.detail:
            label(box, line.detail)
    else:
        label(row, line.name)
        aside(row, line.detail)
    label(box, line.amounts)


def _draw_laying(layout: Layout, session: Session, roads: Overview) -> None:
    by_stage = core.colors.by_stage
    known = (*by_stage.stage_swatches(session.project.laying), *by_stage.HOLD_SWATCHES.values())
    swatches = {swatch.label: swatch for swatch in known}
    for _, (name, stages) in page_of(layout, list(roads.laying.items()), "laying_page", 6):
        box = layout.box().column(align=True)
        box.scale_y = 0.8
        label(box, name)
        for stage, amounts in stages:
            swatch, row = swatches.get(stage or "", NO_DATA), box.row()
            label(row, swatch.label, icon_value=swatch_icon(swatch.color))
            aside(row, amounts, dim=False)

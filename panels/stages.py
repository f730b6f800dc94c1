"""The stages of the selection."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.messages import say
from ..hosts import core
from ..hosts.language import tr
from ..operators.pieces import DECISIONS
from ..operators.text import paragraph
from .widgets import Layout, aside, button, label, shown, swatch_icon

if TYPE_CHECKING:
    from ..hosts.session import Session
    from ..production.selection_summary import SelectionSummary


def draw(layout: Layout, session: Session) -> None:
    if (summary := shown(layout, session.summary)) is None:
        return
    if not summary.why:
        paragraph(layout, say("Select precast pieces or courses to set their stage."), "INFO")
        return
    if summary.pieces:
        row = layout.row()
        label(row, say("Pieces: {count}", count=summary.pieces))
        aside(row, summary.mark, dim=False)
    elif summary.courses:
        label(layout, say("Courses: {count}", count=summary.courses))
    for hold, count in summary.holds.items():
        text = say("{hold}: {count}. {reason}", hold=hold, count=count, reason=summary.hold_reason)
        paragraph(layout, text, "ERROR", alert=True)
    if summary.can_have_stage:
        _draw_chain(layout, summary)
        button(layout, "advance_stage", icon="FORWARD")
        row = layout.row(align=True)
        if summary.holds:
            button(row, "release", icon="PLAY")
        else:
            button(row, "hold", say("Hold"), "PAUSE")
        button(row, "reject", icon="CANCEL")
        if core.project.chain.REJECTED in summary.holds and not summary.courses:
            button(layout, "remake", icon="FILE_REFRESH")
    if summary.courses:
        return
    layout.separator()
    paragraph(layout, summary.why, "QUESTION")
    row = layout.row(align=True)
    for decision, text in DECISIONS.items():
        button(row, "set_precast", text, decision=decision)


def _draw_chain(layout: Layout, summary: SelectionSummary) -> None:
    column = layout.column(align=True)
    for line, color in zip(summary.lines, core.colors.by_stage.stage_colors(summary.chain), strict=False):
        split, stage = column.split(factor=0.56, align=True), line.stage
        is_counted = line.count and summary.count > 1
        text = say("{name} ({count})", name=stage.label, count=line.count) if is_counted else stage.label
        look = {"icon_value": swatch_icon(color), "depress": bool(line.count)}
        button(split, "set_stage", text, look=look, stage=stage.name)
        row = split.row(align=True)
        label(row, f" {tr(line.actual)}")
        button(row, "set_planned_date", "", "TIME", look={"emboss": False}, stage=stage.name)
        if line.planned:
            row = column.row()
            row.scale_y = 0.8
            aside(row, say("plan {day}", day=line.planned))

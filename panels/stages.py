"""The stages of the selection."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..operators.pieces import DECISIONS
from ..operators.text import paragraph
from ..psets.messages import say
from .widgets import Layout, aside, button, label, shown, swatch_icon

if TYPE_CHECKING:
    from ..hosts.session import Session
    from ..production.briefs import Brief


def draw(layout: Layout, session: Session) -> None:
    if (brief := shown(layout, session.brief)) is None:
        return
    if not brief.why:
        paragraph(layout, say("Select precast pieces to set their stage."), "INFO")
        return
    if brief.pieces:
        row = layout.row()
        label(row, say("Pieces: {count}", count=brief.pieces))
        aside(row, brief.mark, dim=False)
    for hold, count in brief.holds.items():
        text = say("{hold}: {count}. {reason}", hold=hold, count=count, reason=brief.hold_reason)
        paragraph(layout, text, "ERROR", alert=True)
    if brief.can_have_stage:
        _draw_chain(layout, session, brief)
        button(layout, "advance_stage", icon="FORWARD")
        row = layout.row(align=True)
        if brief.holds:
            button(row, "release", icon="PLAY")
        else:
            button(row, "hold", say("Hold"), "PAUSE")
        button(row, "reject", icon="CANCEL")
    layout.separator()
    paragraph(layout, brief.why, "QUESTION")
    row = layout.row(align=True)
    for decision, text in DECISIONS.items():
        button(row, "set_precast", text, decision=decision)


def _draw_chain(layout: Layout, session: Session, brief: Brief) -> None:
    from ..exchange.schemes.by_stage import stage_colors

    column = layout.column(align=True)
    for line, color in zip(brief.lines, stage_colors(session.project.chain), strict=False):
        row, stage = column.row(align=True), line.stage
        text = (
            stage.label
            if not line.count or brief.pieces == 1
            else say("{name} ({count})", name=stage.label, count=line.count)
        )
        look = {"icon_value": swatch_icon(color), "depress": bool(line.count)}
        button(row, "set_stage", text, look=look, stage=stage.name)
        button(row, "set_planned_date", "", "TIME", stage=stage.name)
        if line.actual or line.planned:
            dates = column.row(align=True)
            dates.scale_y = 0.9
            label(dates, line.actual)
            if line.planned:
                aside(dates, say("plan {day}", day=line.planned))

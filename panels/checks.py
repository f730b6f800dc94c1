"""Validation and its findings."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.messages import say
from ..operators.text import paragraph, room
from .widgets import Layout, aside, button, fold, label, link, options, page_of, switch

if TYPE_CHECKING:
    from ..checks.findings import Group
    from ..hosts.session import Session, Validation

_ICONS = {"error": "CANCEL", "warning": "ERROR", "info": "INFO"}


def draw(layout: Layout, session: Session) -> None:
    geometry, row = options().geometry, layout.row(align=True)
    row.scale_y = 1.2
    button(row, "validate", say("Selection"), scope="SELECTED", geometry=geometry)
    button(row, "validate", say("Whole model"), scope="ALL", geometry=geometry)
    layout.prop(options(), "geometry")
    if session.validation is None:
        paragraph(layout, say("Nothing is checked yet. Validate the selection or the whole model."), "INFO")
    else:
        _draw_results(layout, session.validation, session.validation.report.revision != session.revision)
    column = layout.column(align=True)
    button(column, "write_report", icon="FILE_TEXT")
    button(column, "write_ids", icon="EXPORT")


def _draw_results(layout: Layout, validation: Validation, is_stale: bool) -> None:
    report = validation.report
    if is_stale:
        paragraph(layout, say("These results are stale: the model has changed. Validate again."), "TIME", alert=True)
    is_clean = bool(report.covered) and not report.findings and not is_stale
    paragraph(layout, validation.summary, "CHECKMARK" if is_clean else "NONE")
    if fixable := sum(validation.fixable):
        button(layout, "fix", say("Fix All ({count})", count=fixable), "TOOL_SETTINGS")
    for number, group in page_of(layout, validation.groups, "group_page", 8):
        box = layout.box().column(align=True)
        box.active = not is_stale
        _draw_group(box, group, number, 0 if is_stale else validation.fixable[number], is_stale)
    if report.waived:
        _, body = fold(layout, "waived", say("Waived: {count}", count=len(report.waived)))
        if body:
            for _, (finding, reason) in page_of(body, report.waived, "waived_page", 4):
                paragraph(body, finding.message, _ICONS[finding.severity])
                paragraph(body, reason, "GREASEPENCIL")
            button(body, "unwaive")


def _draw_group(layout: Layout, group: Group, number: int, fixable: int, is_stale: bool) -> None:
    is_open, width = options().open_group == number, room() - 12
    paragraph(layout, group.title, _ICONS[group.severity], width)
    row = layout.row(align=True)
    switch(row, "open_group", -1 if is_open else number, "DOWNARROW_HLT" if is_open else "RIGHTARROW")
    link(row, "select_findings", group.property or say("Select"), group=number)
    aside(row, str(len(group.findings)), dim=False)
    if fixable:
        button(row, "fix", "", "TOOL_SETTINGS", group=number)
    if not is_open:
        return
    for index, finding in page_of(layout, group.findings, "finding_page", 3):
        layout.separator()
        paragraph(layout, finding.message, width=width)
        row = layout.row(align=True)
        button(row, "select_findings", "", "RESTRICT_SELECT_OFF", group=number, index=index)
        edits = row.row(align=True)
        edits.enabled = not is_stale
        if finding.fix:
            name, text = ("fix", say("Fix")) if finding.fix.safe else ("guess", say("Use Guess"))
            button(edits, name, text, group=number, index=index)
        button(edits, "waive", group=number, index=index)
    if len(group.findings) > 1 and not is_stale:
        layout.separator()
        button(layout, "waive", say("Waive All"), group=number)
    row = layout.row()
    row.active = False
    label(row, group.rule)

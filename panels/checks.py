"""Validation and its findings."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import bpy

from ..common.messages import say
from ..hosts import core, state
from ..operators.browsing import FORM_TAB
from ..operators.text import paragraph, room
from . import requirements
from .hints import ICONS
from .widgets import Layout, aside, button, fold, label, options, page_of, shown

if TYPE_CHECKING:
    from ..checks.listing import Line
    from ..hosts.session import Session
    from ..hosts.validation import FindingList

_ROWS = 11


def draw(layout: Layout, session: Session) -> None:
    geometry, row = options().geometry, layout.row(align=True)
    row.scale_y = 1.2
    button(row, "validate", say("Selection"), scope="SELECTED", geometry=geometry)
    button(row, "validate", say("Whole model"), scope="ALL", geometry=geometry)
    layout.prop(options(), "geometry")
    if session.validation is None:
        paragraph(layout, say("Nothing is checked yet. Validate the selection or the whole model."), "INFO")
    else:
        session.finding_list.is_wanted = True
        # The last list stays until the next is there, so that it keeps its place.
        if found := session.finding_list.value or shown(layout, session.finding_list):
            _draw_results(layout, session, found)
    row = layout.row(align=True)
    button(row, "write_report", icon="FILE_TEXT")
    button(row, "write_ids", icon="EXPORT")
    requirements.draw(layout, session)


def _draw_results(layout: Layout, session: Session, found: FindingList) -> None:
    validation, report = found.validation, found.validation.report
    is_current = validation is session.validation and report.revision == session.revision
    is_clean = bool(report.covered) and not (report.findings or validation.is_lenient or validation.is_partly_old)
    paragraph(layout, validation.summary, "CHECKMARK" if is_clean and is_current else "NONE")
    if validation.is_partly_old:
        paragraph(layout, say("What shapes and other files showed is from before the last edit"), "TIME")
        button(layout, "validate_again", icon="FILE_REFRESH")
    if report.findings:
        layout.prop(options(), "finding_search", text="", icon="VIEWZOOM")
        rows = min(max(len(found.lines), 2), _ROWS)
        layout.template_list(
            "CASTWAY_UL_findings", "", options(), "finding_lines", options(), "finding_line", rows=rows, maxrows=_ROWS
        )
    column = layout.column()
    column.enabled = is_current
    if session.line:
        _draw_line(column.box(), session, session.line)
    if found.fixable:
        button(column, "fix", say("Fix All ({count})", count=found.fixable), "TOOL_SETTINGS", covered=True)
    if validation.is_lenient:
        paragraph(layout, core.checks.usual.NOTHING_REQUIRED, "INFO")
        button(layout, "require_usual")
    if report.waived:
        _, body = fold(layout, "waived", say("Waived: {count}", count=len(report.waived)))
        if body:
            for _, (finding, reason) in page_of(body, report.waived, "waived_page", 4):
                paragraph(body, finding.message, ICONS[finding.severity])
                paragraph(body, reason, "GREASEPENCIL")
            button(body, "unwaive")


def _draw_line(layout: Layout, session: Session, line: Line) -> None:
    """The active finding in full, or the first of the active group, with what can be done about it."""
    first, count, width = line.findings[0], len(line.findings), room() - 16
    text = say("{message} (and {count} more)", message=first.message, count=count - 1) if count > 1 else first.message
    paragraph(layout, text, ICONS[first.severity], width)
    for remark in session.out_of_reach:
        paragraph(layout, remark, "HIDE_ON", width)
    which: dict[str, Any] = {"group": line.group, "index": line.place, "search": options().finding_search}
    if (remedy := session.remedy.shown()) and remedy[0]:
        is_safe = any(finding.fix and finding.fix.safe for finding in line.findings[:1])
        button(layout, "fix" if is_safe else "remedy", remedy[0], "TOOL_SETTINGS", **which)
    row = layout.row()
    if bpy.context.region.type == "UI":
        button(row, "show_tab", say("Edit"), "GREASEPENCIL", name=FORM_TAB)
    right = row.row()
    right.alignment = "RIGHT"
    button(right, "waive", say("Waive All") if count > 1 else None, look={"emboss": False}, **which)


class CASTWAY_UL_findings(bpy.types.UIList):
    """Its items are empty. Each stands for the session's line at its place."""

    def draw_item(
        self, _context: Any, layout: Any, _data: Any, _item: Any, _icon: int, _owner: Any, _name: str, index: int
    ) -> None:
        found = state.current.finding_list.value if state.current else None
        if found is None or index >= len(found.lines):
            return
        line, row = found.lines[index], layout.row(align=True)
        if line.kind in ("property", "finding", "more"):
            is_odd = line.kind == "finding" and line.findings[0].odd
            row.active = line.kind == "finding"
            label(row, line.text, "RADIOBUT_ON" if is_odd else "BLANK1" if line.kind == "property" else "DOT")
            return
        icon = "DOWNARROW_HLT" if line.is_open else "RIGHTARROW"
        button(row, "fold_findings", "", icon, look={"emboss": False}, key=line.key, open=not line.is_open)
        label(row, line.text, ICONS[line.findings[0].severity] if line.findings else "NONE")
        aside(row, str(line.size), dim=False)

    def draw_filter(self, _context: Any, _layout: Any) -> None:
        """The search stands above the list."""


CLASSES = (CASTWAY_UL_findings,)

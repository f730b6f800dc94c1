"""What the model holds and the next step, for as long as nothing is selected."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import bpy

from ..common.messages import say
from ..operators.browsing import FORM_TAB, REVIEW_TAB
from ..operators.text import paragraph
from .widgets import Layout, button, shown

if TYPE_CHECKING:
    from ..hosts.session import Session

_STEPS: dict[str, tuple[str, str | None, str, dict[str, Any]]] = {
    "adopt": ("adopt", None, "IMPORT", {"scope": "ALL"}),
    "mark": ("mark", None, "BOOKMARKS", {"scope": "ALL"}),
    "measure": ("measure", None, "DRIVER_DISTANCE", {"scope": "ALL"}),
    "check": ("validate", say("Validate the Model"), "CHECKMARK", {"scope": "ALL"}),
}


def draw(layout: Layout, session: Session, can_show_findings: bool = True) -> None:
    outlines = shown(layout, session.outlines) or []
    for outline in outlines:
        paragraph(layout, outline.text, "INFO")
        if outline.step and (outline.step != "check" or (can_show_findings and outline is outlines[-1])):
            name, text, icon, arguments = _STEPS[outline.step]
            row = layout.row()
            row.scale_y = 1.2
            button(row, name, text, icon, **arguments)
    if any(outline.step for outline in outlines):
        hint = layout.column()
        hint.active = False
        paragraph(hint, say("Select a piece or a pavement to edit it."))


def draw_in_overview(layout: Layout, session: Session) -> None:
    """Bonsai shows this tab when a file has been opened, and keeps the sidebar closed."""
    if session.selected:
        paragraph(layout, say("The selection's properties are in the sidebar, and under Object Information."))
    else:
        draw(layout, session, can_show_findings=False)
    regions = (r for area in bpy.context.screen.areas if area.type == "VIEW_3D" for r in area.regions if r.type == "UI")
    if not any(r.width > 1 and r.active_panel_category in (FORM_TAB, REVIEW_TAB) for r in regions):
        button(layout, "show_sidebar", icon="MENU_PANEL")

"""What Blender needs in order to show the findings as a list."""

from __future__ import annotations

from typing import Any

import bpy
from bpy.props import CollectionProperty, IntProperty, StringProperty

from ..common.messages import say
from . import state
from .language import CONTEXT


def _active(_: Any) -> int:
    return state.current.line_number if state.current else -1


def _click(_: Any, number: int) -> None:
    if state.current is None or state.running:
        return
    session = state.session()
    session.activate(number)
    if session.line and session.line_number == number:
        _, *session.out_of_reach = session.select({finding.element_id for finding in session.line.findings})
    state.redraw()


class FindingOptions:
    finding_search: StringProperty(
        name=say("Search"), translation_context=CONTEXT, options={"SKIP_SAVE", "TEXTEDIT_UPDATE"}
    )
    finding_lines: CollectionProperty(type=bpy.types.PropertyGroup, description="One empty item for each line")
    finding_line: IntProperty(
        name=say("Select and frame the elements"),
        translation_context=CONTEXT,
        options={"SKIP_SAVE"},
        get=_active,
        set=_click,
    )

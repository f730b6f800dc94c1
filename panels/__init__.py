"""Panels only draw what the session has worked out. Each stands in the sidebar and in a tab of Bonsai's."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import bpy

from ..common.messages import say
from ..hosts import bonsai, standalone, state, watching
from ..hosts.language import CONTEXT, tr
from ..operators.browsing import FORM_TAB, REVIEW_TAB
from ..operators.text import paragraph, room
from . import (
    checks,
    colors,
    erection,
    first_contact,
    form,
    legend,
    pieces,
    roads,
    settings,
    site_overlay,
    stages,
    widgets,
)
from .pending_shapes import draw_pending_shapes, pending_shapes
from .widgets import Layout, aside, button, label

if TYPE_CHECKING:
    from ..hosts.session import Session


class _Topic(NamedTuple):
    key: str
    title: str
    title_in_bonsai: str
    tab: str
    draw: Callable[[Layout, Session], None]
    is_closed: bool = True


# Daily work comes first, then tools and settings.
TOPICS = (
    _Topic("form", say("Properties"), say("Castway Properties"), bonsai.OBJECT_TAB, form.draw, False),
    _Topic("stages", say("Stages"), say("Castway Stages"), bonsai.SCHEDULING_TAB, stages.draw),
    _Topic("checks", say("Validation"), say("Castway Validation"), bonsai.QUALITY_TAB, checks.draw, False),
    _Topic("colors", say("Colors"), say("Castway Colors"), bonsai.SCHEDULING_TAB, colors.draw, False),
    _Topic("pieces", say("Pieces"), say("Castway Pieces"), bonsai.SCHEDULING_TAB, pieces.draw_list),
    _Topic("progress", say("Progress"), say("Castway Progress"), bonsai.SCHEDULING_TAB, pieces.draw_progress),
    _Topic("roads", say("Roads"), say("Castway Roads"), bonsai.SCHEDULING_TAB, roads.draw),
    _Topic("erection", say("Erection"), say("Castway Erection"), bonsai.SCHEDULING_TAB, erection.draw),
    _Topic("tools", say("Tools"), say("Castway Tools"), bonsai.SCHEDULING_TAB, pieces.draw_tools),
    _Topic("settings", say("Settings"), say("Castway Settings"), bonsai.SCHEDULING_TAB, settings.draw),
)
_OVERVIEW = _Topic("overview", "", "Castway", bonsai.PROJECT_TAB, first_contact.draw_in_overview)
_SIDEBAR = {"bl_space_type": "VIEW_3D", "bl_region_type": "UI", "bl_category": FORM_TAB}
_LISTS = ("checks", "colors", "pieces", "progress")


def _panel(name: str, draw: Callable[[Layout], None], poll: Callable[[], bool], **attributes: Any) -> type:
    methods = {"draw": lambda self, _context: draw(self.layout), "poll": classmethod(lambda _cls, _context: poll())}
    return type(name, (bpy.types.Panel,), {"bl_translation_context": CONTEXT, **attributes, **methods})


def _draw_topic(layout: Layout, topic: _Topic) -> None:
    if job := state.running:
        layout.progress(factor=job.share, text=tr(job.label), translate=False)
        label(layout, say("Esc cancels"))
    elif state.current:
        if topic.key == "form" and bpy.context.area.type == "PROPERTIES":
            _draw_notices(layout)
        topic.draw(layout, state.current)
    else:
        paragraph(layout, state.next_step(), "INFO")
        if topic is _OVERVIEW:
            button(layout, "upgrade", icon="FILE_REFRESH")


def _draw_model(layout: Layout) -> None:
    session = state.current
    if session is None:
        paragraph(layout, state.next_step(), "INFO")
    elif session.host is state.STANDALONE:
        # On one line, so that the first edit does not move the form under the mouse.
        label(row := layout.row(), Path(session.host.path()).name, "FILE")
        if state.STANDALONE.has_unsaved_edits():
            aside(row, say("Not saved"), dim=False, icon="ERROR")
    row = layout.row(align=True)
    if standalone.is_available() and not bonsai.is_enabled():
        button(row, "open_model", icon="FILE_FOLDER")
    if session and session.host is state.STANDALONE:
        button(row, "save_model", icon="FILE_TICK")
    if (session is None and standalone.is_available()) or state.STANDALONE.holds_draft():
        button(layout, "upgrade", icon="FILE_REFRESH")
    _draw_notices(layout)


def _draw_notices(layout: Layout) -> None:
    draw_pending_shapes(layout)
    if notices := state.notices():
        box = layout.box()
        for notice in notices:
            paragraph(box, notice, "INFO", room() - 12)
        button(box, "dismiss")


def _has_model_panel() -> bool:
    return state.current is None or state.current.host is state.STANDALONE or bool(state.notices() or pending_shapes())


def _sidebar_panel(topic: _Topic) -> type:
    return _panel(
        f"CASTWAY_PT_{topic.key}",
        lambda layout: _draw_topic(layout, topic),
        lambda: state.current is not None,
        bl_label=topic.title,
        bl_options={"DEFAULT_CLOSED"} if topic.is_closed else set(),
        **_SIDEBAR | {"bl_category": REVIEW_TAB if topic.key in _LISTS else FORM_TAB},
    )


def _bonsai_panel(topic: _Topic) -> type:
    is_first = getattr(getattr(bpy.types, bonsai.OBJECT_CLASS, None), "bl_parent_id", None) == topic.tab
    # It has no bl_context: with "scene", Bonsai's sorting of panels fails on every load.
    return _panel(
        f"CASTWAY_PT_bonsai_{topic.key}",
        lambda layout: _draw_topic(layout, topic),
        bonsai.is_enabled,
        bl_label=topic.title_in_bonsai,
        bl_space_type="PROPERTIES",
        bl_region_type="WINDOW",
        bl_parent_id=bonsai.OBJECT_CLASS if is_first else topic.tab,
        bl_options={"DEFAULT_CLOSED"} if topic.is_closed and topic.tab == bonsai.SCHEDULING_TAB else set(),
    )


CLASSES = (
    *form.CLASSES,
    *checks.CLASSES,
    *legend.CLASSES,
    *site_overlay.CLASSES,
    _panel("CASTWAY_PT_model", _draw_model, _has_model_panel, bl_label=say("Model"), **_SIDEBAR),
    *map(_sidebar_panel, TOPICS),
)
_in_bonsai: list[type] = []
_attached_to: list[object] = [None]


def attach_to_bonsai(detach: bool = False) -> None:
    """A child needs its parent to be there, and loses it when Bonsai is disabled. So this is called often."""
    registration = None if detach else bonsai.registration()
    if registration is _attached_to[0]:
        return
    _attached_to[0] = registration
    while _in_bonsai:
        bpy.utils.unregister_class(_in_bonsai.pop())
    for topic in (_OVERVIEW, *TOPICS) if registration else ():
        if hasattr(bpy.types, topic.tab):
            _in_bonsai.append(_bonsai_panel(topic))
            bpy.utils.register_class(_in_bonsai[-1])


def register() -> None:
    legend.register()
    site_overlay.register()
    watching.hooks.append(attach_to_bonsai)
    attach_to_bonsai()


def unregister() -> None:
    attach_to_bonsai(detach=True)
    watching.hooks.remove(attach_to_bonsai)
    site_overlay.unregister()
    legend.unregister()
    widgets.drop_icons()

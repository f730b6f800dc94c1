"""Objects whose mesh edit Bonsai has not written yet."""

from __future__ import annotations

import bpy

from ..common.messages import say
from ..hosts import bonsai, state
from ..hosts.language import tr
from ..operators.text import paragraph
from .widgets import Layout

_MOST = 5


def pending_shapes() -> list[bpy.types.Object]:
    return state.current.pending.reshaped() if state.current and state.current.pending else []


def draw_pending_shapes(layout: Layout) -> None:
    if objects := pending_shapes():
        box = layout.box()
        text = say("Not compared or measured until Bonsai has written their shapes: {count}", count=len(objects))
        paragraph(box, text, "ERROR")
        for obj in objects[:_MOST]:
            caption = tr(say("Update {name}", name=obj.name.partition("/")[2] or obj.name))
            bonsai.draw_update_button(box, obj, caption)

"""Going through the days of a project, or the steps of its erection, by slider or by playing."""

from __future__ import annotations

import time
from datetime import date
from typing import Any

import bpy
from bpy.props import FloatProperty, StringProperty

from ..colors import STEPPED
from ..common.messages import CastwayError, say
from . import core, state
from .language import CONTEXT, tr

_SECONDS, _SLOWEST, _FRAME = 15.0, 0.4, 0.05
"""How long a whole replay takes, and one day or step of it at most."""
_LAST_FRAME = 2.0
_playing: list[Any] = []


def is_stepped() -> bool:
    return bpy.context.scene.castway.scheme in STEPPED


def span() -> tuple[int, int]:
    """The scene's `as_of` before anything has happened, and at the end."""
    colors = state.current.colors.value if state.current else None
    if not (colors and colors.timeline):
        return 0, 0
    first, last = colors.timeline
    return (max(first, 1), last + 1) if is_stepped() else (first - 1, last)


def caption() -> str:
    """The day or the step that is shown, or nothing for the present."""
    if (position := bpy.context.scene.castway.as_of) <= 0:
        return ""
    return say("Step {number}", number=position - 1) if is_stepped() else date.fromordinal(position).isoformat()


def show(position: int) -> None:
    bpy.context.scene.castway.as_of = position
    bpy.context.window_manager.castway.day_error = ""
    if state.current and not state.running:
        state.session().follow()
    state.redraw()


def is_playing() -> bool:
    return bool(_playing) and bpy.app.timers.is_registered(_playing[0])


def stop() -> None:
    if is_playing():
        bpy.app.timers.unregister(_playing[0])
    _playing.clear()


def play() -> None:
    """From where it stands, or else from the start. A slow model skips days, and takes no longer."""
    stop()
    (first, last), scene, session = span(), bpy.context.scene.castway, state.current
    start = scene.as_of if first <= scene.as_of < last else first
    began, scheme, pace = time.monotonic(), scene.scheme, min(_SECONDS / max(last - first, 1), _SLOWEST)

    def frame() -> float | None:
        if state.current is not session or bpy.context.scene.castway.scheme != scheme:
            return None
        reached = start + (time.monotonic() - began) / pace
        # It ends in the present, in which later edits show.
        position = min(int(reached), last) if (reached - last) * pace < _LAST_FRAME else 0
        if position != bpy.context.scene.castway.as_of and not state.running:
            show(position)
        return _FRAME if position else None

    show(start)
    _playing.append(frame)
    bpy.app.timers.register(frame, first_interval=_FRAME)


def _read_slider(_: Any) -> float:
    (first, last), position = span(), bpy.context.scene.castway.as_of
    return min(max((position - first) / (last - first), 0), 1) if position and last > first else 1.0


def _write_slider(_: Any, share: float) -> None:
    first, last = span()
    stop()
    show(round(first + share * (last - first)))


def _read_day(_: Any) -> str:
    return "" if is_stepped() else caption()


def _write_day(options: Any, text: str) -> None:
    stop()
    try:
        show(core.production.stages.parse_day(text).toordinal() if text.strip() else 0)
    except CastwayError as error:
        options.day_error = tr(error.message)


class ReplayOptions:
    day: StringProperty(
        name=say("As of"),
        description=say("The day to show. Empty shows the present"),
        translation_context=CONTEXT,
        options={"SKIP_SAVE"},
        get=_read_day,
        set=_write_day,
    )
    day_error: StringProperty()
    slider: FloatProperty(
        name=say("Replay"),
        description=say("Drag to go through the days from the first date to the last"),
        translation_context=CONTEXT,
        options={"SKIP_SAVE"},
        get=_read_slider,
        set=_write_slider,
        min=0,
        max=1,
        precision=2,
        subtype="FACTOR",
    )

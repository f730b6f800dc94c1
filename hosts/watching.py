"""Following Blender: loading, saving, undo, the selection, and edits made by others."""

from __future__ import annotations

import traceback
from collections import Counter
from collections.abc import Callable
from typing import Any

import bpy
from bpy.app.handlers import persistent

from ..common.messages import CastwayError, say
from . import copies, state
from .viewport import painting

_IDLE, _WORKING = 0.1, 0.01
_LONGEST_WAIT = 5.0
_failures: Counter[str] = Counter()

hooks: list[Callable[[], None]] = []
"""Called whenever Bonsai may have come or gone."""


def call_hooks() -> None:
    copies.listen()
    for hook in hooks:
        hook()


def tick() -> float:
    """Keeps the panels' data current. Blender calls it from a timer, which needs a window."""
    if state.running:
        return _IDLE
    try:
        call_hooks()
        before, session = state.current, state.sync()
        has_news = session is not before
        if session:
            has_news |= session.look()
            if bpy.context.scene.castway.scheme:
                session.colors.is_wanted = session.other_schemes.is_wanted = True
            has_news |= session.views.advance()
            if not session.views.job and not session.painter.is_current and session.colors.shown():
                session.follow()
        if has_news:
            state.redraw()
        return _WORKING if session and session.views.job else _IDLE
    except Exception as error:  # noqa: BLE001 - Blender drops a timer that raises, and the panels would stand still
        return _failed(error)


def _failed(error: Exception) -> float:
    """Say so once, and wait longer each time that it comes again."""
    cause = error.message if isinstance(error, CastwayError) else f"{type(error).__name__}: {error}"
    if cause not in _failures:
        # Bonsai sends `logging` to a file of its own, where nobody looks.
        traceback.print_exception(error)
        state.notify(say("Castway could not refresh its panels: {cause}", cause=cause))
        state.redraw()
    _failures[cause] += 1
    return min(_failures[cause], _LONGEST_WAIT)


@persistent
def _before_undo(*_: Any) -> None:
    if state.current:
        state.current.views.interrupt()
    # Bonsai rewinds the file in a handler of its own, and the colors must follow after that.
    for handlers in (bpy.app.handlers.undo_post, bpy.app.handlers.redo_post):
        handlers.remove(_after_undo)
        handlers.append(_after_undo)


@persistent
def _after_undo(*_: Any) -> None:
    state.STANDALONE.follow_undo()
    if session := state.sync():
        session.after_undo()
        if bpy.app.background:
            session.follow()
    # Screens are outside Blender's undo.
    if not bpy.context.scene.castway.scheme:
        painting.restore_shading()
    elif not painting.has_saved_shading():
        painting.show_object_colors()


@persistent
def _before_load(*_: Any) -> None:
    state.close()
    state.dismiss()
    _failures.clear()
    state.STANDALONE.forget()


@persistent
def _after_load(*_: Any) -> None:
    call_hooks()


@persistent
def _before_save(*_: Any) -> None:
    state.STANDALONE.pack()


@persistent
def _after_save(*_: Any) -> None:
    state.STANDALONE.unpack()


@persistent
def _after_change(_scene: Any, depsgraph: bpy.types.Depsgraph) -> None:
    copies.listen()
    if (session := state.current) and not state.running:
        if session.pending:
            session.pending.notice(depsgraph)
        session.notice_scene_change()
        is_edited = session.file.transaction is None and session.revision != session.project.journal.revision
        # Without a window no timer fires.
        if bpy.app.background and is_edited and state.sync() is session:
            session.follow()


_HANDLERS = {
    "undo_pre": _before_undo, "redo_pre": _before_undo, "undo_post": _after_undo, "redo_post": _after_undo,
    "load_pre": _before_load, "load_post": _after_load, "save_pre": _before_save, "save_post": _after_save,
    "save_post_fail": _after_save, "depsgraph_update_post": _after_change,
}  # fmt: skip


def register() -> None:
    for name, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, name).append(handler)
    copies.listen()
    bpy.app.timers.register(tick, first_interval=_IDLE, persistent=True)


def unregister() -> None:
    copies.stop_listening()
    if bpy.app.timers.is_registered(tick):
        bpy.app.timers.unregister(tick)
    for name, handler in _HANDLERS.items():
        if handler in getattr(bpy.app.handlers, name):
            getattr(bpy.app.handlers, name).remove(handler)
    state.close()

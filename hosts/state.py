"""Which host holds the model, and the session that belongs to that model."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import bpy

from ..common.messages import CastwayError, say
from . import bonsai, core, standalone

if TYPE_CHECKING:
    from ..forms.form import Form
    from ..ifc.files.model_file import Source
    from .host import Host
    from .jobs import Job
    from .session import Session

BONSAI = bonsai.BonsaiHost()
STANDALONE = standalone.StandaloneHost()

current: Session | None = None
"""As of the last `sync`. Panels read it, and never cause a model to load."""
running: Job | None = None
"""An operator's long work. It is in the middle of reading the model, so nothing else of ours may."""
_notices: list[str] = []
form_listeners: list[Callable[[Form], None]] = []
"""Called with each new form, before it is drawn."""


def host() -> Host | None:
    if bonsai.is_enabled():
        # A model that was open before Bonsai came stays within reach until Bonsai has one.
        is_ours = bpy.context.scene.castway.model_key and BONSAI.file() is None
        return STANDALONE if is_ours else BONSAI
    return STANDALONE if standalone.is_available() else None


def sync() -> Session | None:
    """The session of the model that is open now."""
    global current
    holder = host()
    file = holder.file() if holder else None
    if current and (current.file is not file or current.host is not holder):
        close()
    if current is None and holder and file is not None:
        current = core.hosts.session.Session(holder, file, _announce_form)
    return current


def _announce_form(form: Form) -> None:
    for listener in form_listeners:
        listener(form)


def session() -> Session:
    """The same, for work that needs a model and must have it to itself."""
    if running:
        raise CastwayError(say("Castway is busy: wait, or press Esc"))
    if (found := sync()) is None:
        raise CastwayError(next_step())
    found.views.interrupt()
    return found


def source() -> Source | None:
    """How the model was read, where Castway opened it itself."""
    return STANDALONE.source() if current and current.host is STANDALONE else None


def close() -> None:
    global current
    if current:
        current.close()
    current = None


def notices() -> list[str]:
    """Shown at the top of the sidebar and the form until they are dismissed."""
    return [*(current.notices if current else ()), *_notices]


def notify(notice: str, instead_of: str = "") -> None:
    """For what happens outside Castway's operators, and so has nowhere to report."""
    _notices[:] = [*(each for each in _notices if each not in (notice, instead_of)), notice]


def dismiss() -> None:
    _notices.clear()
    if current:
        current.notices.clear()


def next_step() -> str:
    """What to do where there is no model."""
    if bonsai.is_enabled():
        return BONSAI.failure() or say("No model is open. Choose File > Open IFC Project.")
    if not standalone.is_available():
        return say("Castway needs Bonsai. Install it under Edit > Preferences > Get Extensions.")
    return STANDALONE.failure() or say("No model is open. Open an IFC file first.")


def redraw() -> None:
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            if area.type in ("VIEW_3D", "PROPERTIES"):
                area.tag_redraw()

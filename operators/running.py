"""Running an operator's steps: at once for scripts, and with progress, Esc and a preview for the mouse.

An operator's `steps` is a generator on Blender's thread. It yields work, which may take long and must not use
`bpy`, and gets the result back; or it yields a `Preview`, and goes on only if the user agrees. It returns the
lines to report.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import bpy

from ..common.messages import Cancelled, CastwayError, NeedsConfirmation, say
from ..hosts import state
from ..hosts.jobs import Job
from ..hosts.language import CONTEXT, tr
from ..ifc.malformed_values import explaining_malformed_values
from .text import paragraph

_PATIENCE = 0.4
_SLICE = 0.1
_MOST_ROWS = 2000
_DIALOG_WIDTH = 900


@dataclass(frozen=True)
class Preview:
    lines: Sequence[str]
    header: Sequence[str] = ()
    rows: Callable[[int], Sequence[Sequence[str]]] = lambda _limit: ()
    widths: Sequence[float] = ()
    warning: str | None = None
    can_apply: bool = True
    confirm: str = ""
    """The button's text, where it is neither Apply nor Close."""
    draw: Callable[[bpy.types.UILayout, float], None] | None = None
    """Draws choices below the rows, given the width."""


Steps: TypeAlias = Generator[Callable[[], Any] | Preview, Any, Sequence[str]]


@dataclass
class Run:
    """It can outlive its operator, and so keeps nothing of it."""

    steps: Steps
    title: str
    is_undoable: bool
    by_mouse: bool
    job: Job | None = None
    preview: Preview | None = None
    ask_again: Callable[[str], None] | None = None
    """Opens the dialog that the arguments came from once more, with the cause of their refusal."""

    def advance(self, operator: bpy.types.Operator, answer: Callable[[], Any] = lambda: None) -> bool:
        """Go on, and say whether the steps have ended well. Otherwise they have failed, or wait for something."""
        try:
            while True:
                request = self._send(answer)
                if not isinstance(request, Preview):
                    if (finished := self._work(request)) is None:
                        return False
                    answer = finished
                elif self.by_mouse:
                    self.preview = request
                    _hand_over(self, bpy.ops.castway.preview)
                    return False
                else:
                    answer = bool
        except StopIteration as end:
            for number, line in enumerate(end.value):
                operator.report({"WARNING" if number else "INFO"}, tr(line))
            return True
        except CastwayError as error:
            if self.ask_again and not isinstance(error, Cancelled):
                self.ask_again(tr(error.message))
                return False
            hint = ". Pass confirm=True to go ahead" if isinstance(error, NeedsConfirmation) else ""
            operator.report({"WARNING" if isinstance(error, Cancelled) else "ERROR"}, tr(error.message) + hint)
            return False
        finally:
            # A script may look at the colors next. For the mouse the timer paints them, and can show progress.
            if state.current and not state.running and not self.by_mouse:
                state.current.follow()
            state.redraw()

    def resume(self, operator: bpy.types.Operator, answer: Callable[[], Any]) -> set[str]:
        """The first operator has ended without an undo step, which is therefore made here, under its name."""
        if self.advance(operator, answer) and self.is_undoable:
            bpy.ops.ed.undo_push(message=self.title)
        return {"FINISHED"}

    def _send(self, answer: Callable[[], Any]) -> Callable[[], Any] | Preview:
        with explaining_malformed_values(lambda: [state.current.file] if state.current else []):
            try:
                value = answer()
            except BaseException as error:  # noqa: BLE001 - the steps clean up, and raise it again
                return self.steps.throw(error)
            return self.steps.send(value)

    def _work(self, work: Callable[[], Any]) -> Callable[[], Any] | None:
        """What gives the result, or None where the work goes on behind a progress bar."""
        if not self.by_mouse:
            return work
        self.job = Job(work)
        if self.job.advance(_PATIENCE):
            return self.job.result
        state.running = self.job
        _hand_over(self, bpy.ops.castway.wait)
        return None


_handed: list[Run] = []


def _revision() -> int | None:
    return state.current.project.journal.revision if state.current else None


def _hand_over(run: Run, operator: Callable[[str], Any]) -> None:
    _handed[:] = [run]
    operator("INVOKE_DEFAULT")


class CASTWAY_OT_wait(bpy.types.Operator):
    bl_idname = "castway.wait"
    bl_label = say("Working")
    bl_options = {"INTERNAL"}

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        if not _handed:
            return {"CANCELLED"}
        self._run, self._revision = _handed.pop(), _revision()
        self._timer = context.window_manager.event_timer_add(0.01, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        """It takes every event, so that nothing else can edit the model meanwhile."""
        job = self._run.job
        assert job is not None
        # Another add-on's timer may have edited the model in a pause. What the work holds may then be gone.
        if event.type == "ESC" or _revision() != self._revision:
            job.cancel()
        elif event.type == "TIMER":
            job.advance(_SLICE)
        if not job.is_done:
            text = say("{task}: {percent} %. Esc cancels", task=job.label, percent=round(100 * job.share))
            context.workspace.status_text_set(tr(text))
            state.redraw()
            return {"RUNNING_MODAL"}
        self.cancel(context)
        return self._run.resume(self, job.result)

    def cancel(self, context: bpy.types.Context) -> None:
        if self._run.job:
            self._run.job.cancel()
        state.running = None
        context.window_manager.event_timer_remove(self._timer)
        if context.workspace:
            context.workspace.status_text_set(None)


class CASTWAY_UL_rows(bpy.types.UIList):
    def draw_item(self, _context: Any, layout: Any, _data: Any, item: Any, _icon: int, _owner: Any, _name: str) -> None:
        _draw_cells(layout, *json.loads(item.cells))


def _draw_cells(layout: bpy.types.UILayout, cells: Sequence[str], widths: Sequence[float]) -> None:
    for number, cell in enumerate(cells):
        layout = layout.split(factor=widths[number] / sum(widths[number:]))
        layout.label(text=cell, translate=False)


class CASTWAY_OT_preview(bpy.types.Operator):
    bl_idname = "castway.preview"
    bl_label = say("Preview")
    bl_translation_context = CONTEXT
    bl_options = {"INTERNAL"}

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        if not _handed or (preview := _handed[0].preview) is None:
            return {"CANCELLED"}
        self._run, self._preview = _handed.pop(), preview
        self._has_model = state.current is not None
        options = context.window_manager.castway
        options.rows.clear()
        options.row = -1
        for cells in preview.rows(_MOST_ROWS):
            texts, row = [" ".join(tr(cell).split()) for cell in cells], options.rows.add()
            row.name, row.cells = " ".join(texts), json.dumps([texts, preview.widths])
        self._width = _DIALOG_WIDTH if options.rows or preview.draw else _DIALOG_WIDTH // 2
        confirm = tr(preview.confirm or (say("Apply") if preview.can_apply else say("Close")))
        return context.window_manager.invoke_props_dialog(
            self, width=self._width, title=tr(self._run.title), confirm_text=confirm, translate=False
        )

    def draw(self, context: bpy.types.Context) -> None:
        layout, preview, options = self.layout, self._preview, context.window_manager.castway
        if preview.warning:
            paragraph(layout, preview.warning, "ERROR", self._width, alert=True)
        for line in preview.lines[:12]:
            paragraph(layout, line, width=self._width)
        if options.rows:
            _draw_cells(layout.box().row(), [tr(title) for title in preview.header], preview.widths)
            shown = min(len(options.rows), 14)
            layout.template_list("CASTWAY_UL_rows", "", options, "rows", options, "row", rows=shown)
        if len(options.rows) == _MOST_ROWS:
            paragraph(layout, say("Only the first {count} are listed", count=_MOST_ROWS), width=self._width)
        if preview.draw:
            preview.draw(layout, self._width)

    def execute(self, context: bpy.types.Context) -> set[str]:
        context.window_manager.castway.rows.clear()
        if not hasattr(self, "_run") or not self._preview.can_apply:
            return {"CANCELLED"}
        return self._run.resume(self, lambda: not self._has_model or state.session() is not None)


CLASSES = (CASTWAY_OT_wait, CASTWAY_UL_rows, CASTWAY_OT_preview)

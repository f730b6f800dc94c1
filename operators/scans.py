"""Setting a stage from scanned labels: from a scanner that types, or from a scanner's file."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import StringProperty

from ..common.messages import CastwayError, say
from ..hosts import core, state
from ..hosts.language import CONTEXT, tr
from ..hosts.properties import named
from .base import HIDDEN, Command, FileCommand, Given, confirm_property, path_of
from .stages import stage_property

if TYPE_CHECKING:
    from ..hosts.session import Session

_END_OF_CODE = ("RET", "NUMPAD_ENTER", "TAB")


class _Scanned(Command):
    use_case = "erection.scan"
    previews = True
    asks: tuple[str, ...] = ("stage", "date")
    stage: stage_property()
    date: StringProperty(**named(say("Date"), say("As YYYY-MM-DD")))
    reason: StringProperty(**named(say("Reason")))
    confirm: confirm_property()


class CASTWAY_OT_scan(_Scanned, bpy.types.Operator):
    bl_idname = "castway.scan"
    bl_label = say("Set Stage from Scans")
    bl_description = say("Put the pieces with these serial numbers at a stage")
    codes: StringProperty(description="Serial numbers, one to a line", options=HIDDEN)

    def prefill(self, session: Session) -> None:
        self.stage, self.date = core.erection.scans.likely_stage(session.project, self.codes), date.today().isoformat()


class CASTWAY_OT_scan_file(_Scanned, FileCommand, bpy.types.Operator):
    bl_idname = "castway.scan_file"
    bl_label = say("Read Scans")
    bl_description = say("Set a stage from a file of scanned serial numbers, one to a line")
    filter_glob: StringProperty(default="*.txt;*.csv", options=HIDDEN)
    asks = ()

    def execute(self, context: bpy.types.Context) -> set[str]:
        """The mouse chooses the stage after the file, when Castway can suggest one."""
        if not self.by_mouse or self.stage:
            return super().execute(context)
        try:
            codes = self.arguments(self)["codes"]
        except CastwayError as error:
            self.report({"ERROR"}, tr(error.message))
        else:
            bpy.ops.castway.scan("INVOKE_DEFAULT", True, codes=codes)
        return {"CANCELLED"}

    @staticmethod
    def arguments(given: Given) -> dict[str, Any]:
        return {"codes": core.find("exchange.site.codes.read_codes")(path_of(given))}


class CASTWAY_OT_listen_to_scanner(bpy.types.Operator):
    bl_idname = "castway.listen_to_scanner"
    bl_label = say("Scan")
    bl_description = say("Take serial numbers from a scanner that types them, or from the keyboard, and set a stage")
    bl_translation_context = CONTEXT
    bl_options = {"INTERNAL"}

    @classmethod
    def title(cls) -> str:
        return vars(cls)["bl_label"]

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        if state.current is None or state.current.site.scanned is not None:
            return {"CANCELLED"}
        self._site, self._revision = state.current.site, state.current.project.journal.revision
        # Scans that were not written, as after a slip in the dialog, need not be made again.
        revision, codes = self._site.unwritten
        self._site.scanned, self._site.unwritten = [*codes * (revision == self._revision), ""], (-1, [])
        context.window_manager.modal_handler_add(self)
        state.redraw()
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        """It takes every key, which Blender would otherwise obey as a shortcut."""
        codes = self._site.scanned
        if event.value != "PRESS" or codes is None:
            return {"RUNNING_MODAL"}
        if event.type in ("ESC", "RIGHTMOUSE"):
            self.cancel(context)
            return {"CANCELLED"}
        if event.type == "LEFTMOUSE":
            self.cancel(context)
            if any(codes):
                self._site.unwritten = self._revision, [*filter(None, codes)]
                bpy.ops.castway.scan("INVOKE_DEFAULT", True, codes="\n".join(codes))
            return {"FINISHED"}
        if event.type in _END_OF_CODE:
            codes += [""] * bool(codes[-1])
        else:
            codes[-1] = codes[-1][:-1] if event.type == "BACK_SPACE" else codes[-1] + event.unicode
        state.redraw()
        return {"RUNNING_MODAL"}

    def cancel(self, _context: bpy.types.Context) -> None:
        self._site.scanned = None
        state.redraw()


CLASSES = (CASTWAY_OT_scan, CASTWAY_OT_scan_file, CASTWAY_OT_listen_to_scanner)

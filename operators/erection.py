"""The order of erection, loads, and what is printed for the site."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, IntProperty, StringProperty

from ..common.messages import say
from ..hosts import core, state
from ..hosts.language import tr
from ..hosts.properties import named
from .base import HIDDEN, Command, FileCommand, Given, confirm_property, path_of, scope_property
from .running import Steps
from .stages import stage_property
from .text import paragraph

if TYPE_CHECKING:
    from ..hosts.session import Session
    from ..ifc.entities import Entity


def _others(given: Given) -> dict[str, Any]:
    return {"others": state.session().site.paths()}


class CASTWAY_OT_sequence(Command, bpy.types.Operator):
    bl_idname = "castway.sequence"
    use_case = "erection.sequence"
    previews = True
    bl_label = say("Propose Order")
    scope: scope_property("ALL")
    keep: BoolProperty(description="Number only those of the selection that have no number", options=HIDDEN)
    arguments = staticmethod(_others)

    @classmethod
    def description(cls, _context: bpy.types.Context, given: Any) -> str:
        if given.scope == "ALL":
            return tr(say("Number the pieces that have no place in the order yet, each after its supports"))
        return tr(say("Give the selected pieces new places in the order. All other numbers stay"))


class CASTWAY_OT_loads(Command, bpy.types.Operator):
    bl_idname = "castway.loads"
    use_case = "erection.loads"
    previews = True
    bl_label = say("Fill Trucks")
    bl_description = say("Put the pieces on trucks in the order of erection. Loads that have left the factory stay")
    asks = ("payload", "scope")
    payload: StringProperty(**named(say("Payload")))
    scope: scope_property("ALL")

    def prefill(self, session: Session) -> None:
        self.payload = session.project.sync().settings.get(core.erection.settings.Vehicles).payload


def _on_load(number: int) -> list[Entity]:
    return [piece.root for piece in core.erection.loads.pieces_on(state.session().project, [number])]


class CASTWAY_OT_select_load(Command, bpy.types.Operator):
    bl_idname = "castway.select_load"
    bl_label = say("Select")
    bl_description = say("Select the pieces of this load")
    number: IntProperty(options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> list[str]:
        return state.session().select([root.id() for root in _on_load(given.number)], frame=False)


class CASTWAY_OT_stage_load(Command, bpy.types.Operator):
    bl_idname = "castway.stage_load"
    use_case = "stages.set_stage"
    bl_label = say("Set the Load's Stage")
    bl_description = say("Put all pieces of this load at one stage")
    asks = ("stage", "date")
    number: IntProperty(options=HIDDEN)
    stage: stage_property()
    date: StringProperty(**named(say("Date"), say("As YYYY-MM-DD")))
    reason: StringProperty(**named(say("Reason")))
    confirm: confirm_property()

    def prefill(self, session: Session) -> None:
        project, pieces = session.project, core.erection.loads.pieces_on(session.project, [self.number])
        rank = min(core.production.stages.standing_of(project, piece.carrier).rank for piece in pieces)
        self.stage = project.chain.stages[min(rank + 1, len(project.chain.stages) - 1)].name
        self.date = date.today().isoformat()

    @staticmethod
    def arguments(given: Given) -> dict[str, Any]:
        return {"elements": _on_load(given.number)}


class CASTWAY_OT_remake(Command, bpy.types.Operator):
    bl_idname = "castway.remake"
    use_case = "erection.remake"
    previews = True
    bl_label = say("Remake")
    bl_description = say("Start the selected rejected pieces again at Approved, with new serial numbers")
    asks = ("serial",)
    serial: StringProperty(**named(say("Serial number"), say("Left empty, it is the old one with -R1")))

    def draw(self, context: bpy.types.Context) -> None:
        super().draw(context)
        paragraph(self.layout, say("Left empty, it is the old one with -R1"), "INFO", 380)


class _Printing(FileCommand):
    bl_options: set[str] = set()
    check_existing: BoolProperty(default=True, options=HIDDEN)
    filter_glob: StringProperty(default="*.html", options=HIDDEN)
    scope: scope_property("ALL")


class CASTWAY_OT_write_erection_report(_Printing, bpy.types.Operator):
    bl_idname = "castway.write_erection_report"
    use_case = "erection.write_erection_report"
    bl_label = say("Site Report")
    bl_description = say("Write the table for the site, by load and in order, as a page to print on A4")
    suffix = "-erection.html"
    asks = ("scope",)
    arguments = staticmethod(_others)

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session, path = state.session(), path_of(given)
        count = yield cls.work(session, given, path=path)
        return [say("Wrote {path}. Pieces: {count}", path=path, count=count)]


class CASTWAY_OT_write_tickets(_Printing, bpy.types.Operator):
    bl_idname = "castway.write_tickets"
    use_case = "erection.write_tickets"
    bl_label = say("Tickets")
    bl_description = say("Write pages to print, with each piece's outline, weight, strengths and QR code")
    asks = ("scope", "labels")
    labels: BoolProperty(**named(say("Labels"), say("Eight labels to a sheet, and not a page for each piece")))

    @property
    def suffix(self) -> str:  # type: ignore[override]
        return "-labels.html" if self.labels else "-tickets.html"

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session, path = state.session(), path_of(given)
        printed = yield cls.work(session, given, path=path)
        return [say("Wrote {path}. Pieces: {count}", path=path, count=printed.pieces), *printed.notes]


class CASTWAY_OT_add_other_model(FileCommand, bpy.types.Operator):
    bl_idname = "castway.add_other_model"
    bl_label = say("Add Supports from a File")
    bl_description = say("Look for supports in another supplier's model too. It is only read")
    filter_glob: StringProperty(default="*.ifc;*.ifczip", options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        site, path = state.session().site, path_of(given)
        yield lambda: core.use_cases.other_models.as_others(path)
        bpy.context.scene.castway.other_models = "\n".join(dict.fromkeys([*site.own_paths(), path]))
        return []


class CASTWAY_OT_remove_other_model(Command, bpy.types.Operator):
    bl_idname = "castway.remove_other_model"
    bl_label = say("Remove")
    bl_description = say("Look for supports in this model no longer")
    filepath: StringProperty(options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> list[str]:
        kept = (path for path in state.session().site.own_paths() if path != given.filepath)
        bpy.context.scene.castway.other_models = "\n".join(kept)
        return []


CLASSES = (
    CASTWAY_OT_sequence,
    CASTWAY_OT_loads,
    CASTWAY_OT_select_load,
    CASTWAY_OT_stage_load,
    CASTWAY_OT_remake,
    CASTWAY_OT_write_erection_report,
    CASTWAY_OT_write_tickets,
    CASTWAY_OT_add_other_model,
    CASTWAY_OT_remove_other_model,
)

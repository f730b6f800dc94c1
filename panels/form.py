"""The form over the selection."""

from __future__ import annotations

import zlib
from typing import TYPE_CHECKING

import bpy

from ..common.messages import CastwayError, say
from ..hosts import core, state
from ..hosts.boxes import NOT_SET
from ..hosts.language import CONTEXT, tr
from ..operators.presets import presets_path
from ..operators.text import paragraph
from ..psets import coverage
from ..psets.labels import MIXED
from . import build_up, first_contact, hints
from .fields import draw_document_head, draw_field, labelled_row
from .widgets import Layout, aside, button, fold, options, shown, swatch_icon

if TYPE_CHECKING:
    from ..forms.form import Form, Input
    from ..hosts.session import Session
    from ..production.selection_summary import SelectionSummary

_DAILY = (coverage.PAVEMENT, coverage.COURSE, coverage.KERB, coverage.STRENGTHS)
"""The groups that start open. The others stand after them, and those without values under one heading."""
_MEASURED = (coverage.COLUMN, coverage.PAVEMENT, coverage.COURSE, coverage.KERB)


def draw(layout: Layout, session: Session) -> None:
    if not session.selected:
        # The next selection's form is then made before it is first drawn.
        session.form.shown()
        first_contact.draw(layout, session)
        return
    if (form := shown(layout, session.form)) is None:
        return
    _draw_head(layout, form)
    if not form.inputs:
        without_type = say("The selection has no types. Switch back to Elements.")
        no_fields = say("Castway has no properties for this. Select a precast piece, a column or a pavement.")
        paragraph(layout, without_type if form.on_type and not form.has_only_types else no_fields, "INFO")
        return
    _draw_identity(layout.column(align=True), session, form)
    if form.road:
        build_up.draw(layout, form, form.road)
    names = [name for name in form.groups if name != coverage.IDENTITY]
    empty = [name for name in names if name in form.began_empty and name not in _DAILY]
    for name in sorted((name for name in names if name not in empty), key=lambda name: name not in _DAILY):
        _draw_group(layout, session, form, name)
    if empty:
        header, body = fold(layout, "more", say("More Properties"))
        _draw_state(header, session, form, [each for name in empty for each in form.groups[name]], not body)
        for name in empty if body else ():
            _draw_group(layout, session, form, name)


def _draw_head(layout: Layout, form: Form) -> None:
    paragraph(layout, form.title, "FILE_3D" if form.on_type else "OBJECT_DATA")
    row = layout.row(align=True)
    targets = row.row(align=True)
    targets.enabled = not form.has_only_types and (form.has_types or form.on_type)
    targets.prop(options(), "target", expand=True)
    row.separator()
    row.menu("CASTWAY_MT_presets", text="", icon="PRESET")
    if missing := len({each.spread for each in form.inputs.values() if each.spread.missing}):
        paragraph(layout, say("* Required and missing: {count}", count=missing), alert=True)


def _draw_identity(layout: Layout, session: Session, form: Form) -> None:
    """The stage stands right under the mark."""
    inputs = form.groups.get(coverage.IDENTITY, [])
    _draw_fields(layout, session, form, inputs[:1])
    if form.summary:
        _draw_stage(layout, session, form, form.summary)
    _draw_fields(layout, session, form, inputs[1:])


def _draw_stage(layout: Layout, session: Session, form: Form, summary: SelectionSummary) -> None:
    if summary.can_have_stage:
        reached = [line for line in summary.lines if line.count]
        is_mixed = len(reached) > 1 or any(line.count < summary.count for line in reached)
        text = MIXED if is_mixed else reached[0].stage.label if reached else NOT_SET
        row = labelled_row(layout, say("Stage"))
        row.menu("CASTWAY_MT_stages", text=tr(text), translate=False)
        button(row, "advance_stage", "", "FORWARD", look={"emboss": False})
    for hold, count in summary.holds.items():
        text = say("{hold}: {count}. {reason}", hold=hold, count=count, reason=summary.hold_reason)
        paragraph(layout, text, "ERROR", alert=True)
    if not summary.pieces and "LiftingStrength" in form.inputs:
        row = labelled_row(layout, say("Not precast"))
        button(row, "set_precast", say("Make Precast"), decision="YES")


def _draw_group(layout: Layout, session: Session, form: Form, name: str) -> None:
    inputs = form.groups[name]
    # Blender remembers by its key whether a section is open, so one that must open has another.
    is_due = name in form.began_missing
    key = f"{'due' if is_due else 'group'}_{zlib.crc32(name.encode())}"
    header, body = fold(layout, key, name, closed=name not in _DAILY and not is_due)
    _draw_state(header, session, form, inputs, not body)
    if body:
        _draw_fields(body.column(align=True), session, form, inputs)
        if name in _MEASURED and not form.on_type:
            button(body, "measure", icon="DRIVER_DISTANCE")


def _draw_state(header: Layout, session: Session, form: Form, inputs: list[Input], is_folded: bool) -> None:
    if any(each.key in form.errors for each in inputs):
        aside(header, "", dim=False, icon="ERROR")
    elif is_folded and (icon := hints.worst(session, map(_name_in_findings, inputs))):
        aside(header, "", dim=False, icon=icon)
    elif is_folded and (filled := sum(each.is_filled for each in inputs)):
        aside(header, f"{filled}/{len(inputs)}")
    elif is_folded and any(each.supplied for each in inputs):
        aside(header, "", icon="IMPORT")


def _draw_fields(layout: Layout, session: Session, form: Form, inputs: list[Input]) -> None:
    for each in inputs:
        if each.part == "location":
            layout.separator()
            draw_document_head(layout, each, any(other.is_filled for other in inputs if other.spread is each.spread))
        draw_field(layout, form, each)
        if each.part in ("", "name") and each.key not in form.errors:
            hints.draw(layout, session, _name_in_findings(each))
        if each.part == "name":
            layout.separator()


def _name_in_findings(each: Input) -> str:
    field = each.spread.field
    is_further = bool(field.sets) and field.sets[0] in core.psets.further.FURTHER_SETS
    return f"{field.sets[0]}.{field.definition.name}" if field.is_clients or is_further else field.name


class CASTWAY_MT_stages(bpy.types.Menu):
    bl_label = say("Stage")
    bl_description = say("Put the selection at a stage, with today's date. The Stages panel takes any date")
    bl_translation_context = CONTEXT

    def draw(self, _context: bpy.types.Context) -> None:
        layout, session = self.layout, state.current
        if session is None or (form := session.form.shown()) is None or form.summary is None:
            return
        layout.operator_context = "INVOKE_DEFAULT"
        colors = core.colors.by_stage.stage_colors(form.summary.chain)
        for line, color in zip(form.summary.lines, colors, strict=False):
            look = {"icon_value": swatch_icon(color)}
            button(layout, "set_stage", line.stage.label, look=look, stage=line.stage.name, date="")
        layout.separator()
        if form.summary.holds:
            button(layout, "release", icon="PLAY")
        else:
            button(layout, "hold", icon="PAUSE")
        button(layout, "reject", icon="CANCEL")


class CASTWAY_MT_presets(bpy.types.Menu):
    bl_label = say("Presets")
    bl_description = say("Copy values from the active element, or use a preset")
    bl_translation_context = CONTEXT

    def draw(self, _context: bpy.types.Context) -> None:
        layout = self.layout
        layout.operator_context = "INVOKE_DEFAULT"
        button(layout, "copy_values", icon="COPYDOWN")
        layout.separator()
        try:
            names = sorted(core.forms.presets.read_presets(presets_path()), key=str.casefold)
        except CastwayError as error:
            paragraph(layout, error.message, "ERROR", 400)
            return
        for name in names:
            button(layout, "apply_preset", name, "PRESET", name=name)
        button(layout, "save_preset", icon="ADD")
        if names:
            layout.separator()
        for name in names:
            button(layout, "delete_preset", say("Delete {name}", name=name), "TRASH", name=name)


CLASSES = (CASTWAY_MT_stages, CASTWAY_MT_presets)

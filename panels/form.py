"""The form over the selection."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ..common.messages import CastwayError, say
from ..hosts import core
from ..hosts.boxes import box_name
from ..hosts.language import CONTEXT, tr
from ..operators.presets import presets_path
from ..operators.text import paragraph, room
from ..psets import coverage
from ..psets.labels import MIXED
from .widgets import Layout, aside, button, fold, label, options, shown

if TYPE_CHECKING:
    from ..forms.form import Form, Input
    from ..hosts.session import Session

_ONE_LINE = 400
"""The width from which a label fits beside its box."""
_OPEN = (coverage.IDENTITY, coverage.COLUMN, coverage.PAVEMENT, coverage.COURSE, coverage.KERB, coverage.STRENGTHS)
_MEASURED = (coverage.COLUMN, coverage.PAVEMENT, coverage.COURSE)


def draw(layout: Layout, session: Session) -> None:
    if (form := shown(layout, session.form)) is None:
        return
    if not form.ids:
        paragraph(layout, say("Select a precast piece, a column or a pavement to see its properties."), "INFO")
        return
    _draw_head(layout, session, form)
    if not form.inputs:
        without_type = say("The selection has no types. Switch back to Elements.")
        no_fields = say("Castway has no properties for this. Select a precast piece, a column or a pavement.")
        paragraph(layout, without_type if form.on_type else no_fields, "INFO")
    for group, inputs in form.groups.items():
        filled = sum(bool(each.text or each.is_mixed) for each in inputs)
        header, body = fold(layout, f"group_{group}", group, closed=group not in _OPEN and not filled)
        keys = [each.key for each in inputs]
        if any(key in form.errors for key in keys):
            aside(header, "", dim=False, icon="ERROR")
        elif filled:
            aside(header, f"{filled}/{len(inputs)}")
        if body:
            _draw_group(body, form, inputs)
            if group in _MEASURED and not form.on_type:
                button(body, "measure", icon="DRIVER_DISTANCE")


def _draw_head(layout: Layout, session: Session, form: Form) -> None:
    if session.form_is_detached:
        box = layout.box()
        text = say("The entries below are for {names}, and are not applied yet.", names=form.title)
        paragraph(box, text, "ERROR", room() - 12)
        button(box, "select_form", icon="RESTRICT_SELECT_OFF")
    else:
        paragraph(layout, form.title, "OBJECT_DATA")
    row = layout.row(align=True)
    row.enabled = not form.drafts
    row.prop(options(), "target", expand=True)
    if form.drafts:
        _draw_buttons(layout, form)
    else:
        row = layout.row(align=True)
        button(row, "copy_values", say("Copy"), "COPYDOWN")
        row.menu("CASTWAY_MT_presets", text=tr(say("Presets")), translate=False)


def _draw_buttons(layout: Layout, form: Form) -> None:
    row = layout.row(align=True)
    apply = row.row(align=True)
    apply.enabled = not form.errors
    button(apply, "apply_form", icon="CHECKMARK", look={"depress": not form.errors})
    button(row, "discard_form", icon="X")


def _draw_group(layout: Layout, form: Form, inputs: list[Input]) -> None:
    for each in inputs:
        if each.part == "location":
            label(layout, each.spread.field.label, "FILE_TEXT")
        _draw_input(layout, form, each)
    if any(each.key in form.drafts for each in inputs):
        _draw_buttons(layout, form)


def _draw_input(layout: Layout, form: Form, each: Input) -> None:
    spread, column = each.spread, layout.column(align=True)
    line = column.split(factor=0.48) if room() >= _ONE_LINE else column
    caption = line.row()
    label(caption, each.label)
    if each.key not in form.drafts and spread.inherited and (each.text or each.is_mixed):
        aside(caption, say("from type"))
    elif each.supplied:
        aside(caption, say("supplier: {value}", value=each.supplied))
    elif spread.field.entry.deprecated:
        aside(caption, say("deprecated"))
    row = line.row(align=True)
    row.alert = each.key in form.errors
    hint = {} if each.choices else {"placeholder": tr(_hint(form, each))}
    row.prop(options().boxes, box_name(each.key), text="", translate=False, **hint)
    if symbol := spread.unit.symbol:
        unit = row.row()
        unit.ui_units_x = 1.8 if len(symbol) <= 3 else 0.45 * len(symbol)
        label(unit, f" {symbol}")
    _draw_action(row, form, each)
    if each.key in form.errors:
        paragraph(column, form.errors[each.key], "ERROR", alert=True)


def _hint(form: Form, each: Input) -> str:
    if each.key in form.drafts:
        return say("Back to the type's value") if each.spread.overriding else say("Will be cleared")
    return MIXED if each.is_mixed else "YYYY-MM-DD" if each.spread.field.kind.name == "DATE" else ""


def _draw_action(row: Layout, form: Form, each: Input) -> None:
    spread = each.spread
    if each.key in form.drafts:
        action, icon = "REVERT", "LOOP_BACK"
    elif not (each.text or each.is_mixed):
        row.label(text="", icon="BLANK1")
        return
    elif spread.overriding:
        action, icon = "RESET", "DECORATE_OVERRIDE"
    else:
        action, icon = ("OVERRIDE", "LINKED") if spread.inherited == len(spread.targets) else ("CLEAR", "X")
    button(row, "edit_field", "", icon, look={"emboss": False}, key=each.key, action=action)


class CASTWAY_MT_presets(bpy.types.Menu):
    bl_label = say("Presets")
    bl_translation_context = CONTEXT

    def draw(self, _context: bpy.types.Context) -> None:
        layout = self.layout
        layout.operator_context = "INVOKE_DEFAULT"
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

"""One field of the form: its label, its box, the button beside it, and what stands under it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.messages import say
from ..hosts import state
from ..hosts.boxes import box_name, boxes
from ..hosts.language import tr
from ..operators.text import paragraph
from ..psets.labels import MIXED
from .widgets import Layout, button, label

if TYPE_CHECKING:
    from ..forms.form import Form, Input

_PLAIN = {"emboss": False}
_LONGEST_HINT = 120
"""The tooltip has all of it."""
_LABEL_SHARE = 0.5


def labelled_row(layout: Layout, text: str, is_missing: bool = False, is_dim: bool = False) -> Layout:
    """Draws the label, and gives the place for the box."""
    split = layout.split(factor=_LABEL_SHARE, align=True)
    caption = split.row()
    caption.alert, caption.active = is_missing, not is_dim
    label(caption, f"* {tr(text)}" if is_missing else text)
    return split.row(align=True)


def draw_field(layout: Layout, form: Form, each: Input) -> None:
    spread = each.spread
    row = labelled_row(layout, each.label, bool(spread.missing), spread.field.entry.deprecated)
    draw_box(row, form, each)
    _draw_action(row, form, each)
    draw_remarks(layout, form, each)


def draw_box(layout: Layout, form: Form, each: Input) -> None:
    row = layout.row(align=True)
    row.alert = each.key in form.errors
    hint = {} if each.choices else {"placeholder": tr(_placeholder(each))}
    row.prop(boxes(), box_name(each.key), text="", translate=False, **hint)


def draw_remarks(layout: Layout, form: Form, each: Input) -> None:
    if each.key in form.errors:
        paragraph(layout, form.errors[each.key], "ERROR", alert=True)
    elif each.spread.is_required and each.spread.hint:
        note = layout.column()
        note.active, note.scale_y = False, 0.9
        hint = tr(each.spread.hint)
        paragraph(note, hint if len(hint) <= _LONGEST_HINT else f"{hint[:_LONGEST_HINT]}…")
        layout.separator(factor=0.5)
    elif each.has_meaning and state.current:
        _draw_aside(layout, state.current.form.meaning(form, each.key))
    elif each.supplied and each.choices:
        _draw_aside(layout, say("supplier: {value}", value=each.supplied))


def _draw_aside(layout: Layout, text: str) -> None:
    row = layout.row()
    row.alignment, row.active, row.scale_y = "RIGHT", False, 0.8
    label(row, text)


def draw_document_head(layout: Layout, each: Input, is_filled: bool) -> None:
    row = layout.row(align=True)
    label(row, each.spread.field.label, "FILE_TEXT")
    if is_filled and each.spread.inherited < len(each.spread.targets):
        button(row, "edit_field", "", "X", look=_PLAIN, key=each.key, action="CLEAR")
    note = layout.column()
    note.active = False
    paragraph(note, say("Bonsai's own editor cannot open a property set that has a document. Edit that set here."))


def _placeholder(each: Input) -> str:
    field = each.spread.field
    if each.is_mixed or each.supplied:
        return each.supplied or MIXED
    examples = {"CamberAtMidspan": "20 mm, L/400", "Shortening": "5 mm, 0.05 %"}
    return "YYYY-MM-DD" if field.kind.name == "DATE" else examples.get(field.name, each.spread.unit.symbol)


def _draw_action(row: Layout, form: Form, each: Input) -> None:
    spread = each.spread
    if each.key in form.errors:
        action, icon = "REVERT", "LOOP_BACK"
    elif each.supplied:
        action, icon = "ADOPT", "IMPORT"
    elif each.is_filled and spread.overriding:
        action, icon = "RESET", "DECORATE_OVERRIDE"
    elif each.is_filled and spread.inherited == len(spread.targets):
        action, icon = "OVERRIDE", "LINKED"
    elif each.is_mixed and not each.part:
        action, icon = "CLEAR", "X"
    elif spread.field.entry.suggestions and not each.choices:
        button(row, "suggest", "", "DOWNARROW_HLT", look=_PLAIN, key=each.key)
        return
    else:
        row.label(text="", icon="BLANK1")
        return
    button(row, "edit_field", "", icon, look=_PLAIN, key=each.key, action=action)

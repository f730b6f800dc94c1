"""The form's input boxes, as Blender properties that hold nothing themselves.

Each reads and writes text in the `Form`, so no number passes through a 32-bit property. They are made on first
need, since knowing the fields means loading IfcOpenShell's templates.
"""

from __future__ import annotations

import zlib
from functools import cache
from typing import TYPE_CHECKING, Any

import bpy

from ..common.messages import say
from ..psets.labels import MIXED, choice_label
from . import state
from .language import CONTEXT, tr

if TYPE_CHECKING:
    from ..forms.form import Form, Input

NOT_SET = say("Not set")
_NONE, _OTHER = "NONE", "OTHER_VALUE"
_kept_items: dict[tuple[Any, ...], list[Any]] = {}
"""Blender reads an enum's texts long after asking for them, and does not keep them alive."""


class CASTWAY_PG_boxes(bpy.types.PropertyGroup):
    pass


@cache
def box_name(key: str) -> str:
    """A key can be longer than Blender allows the name of a property to be."""
    return f"{key.rpartition('.')[2][:40]}_{zlib.crc32(key.encode()):08x}"


def provide(form: Form) -> None:
    for key, each in form.inputs.items():
        if box_name(key) not in CASTWAY_PG_boxes.bl_rna.properties:
            setattr(CASTWAY_PG_boxes, box_name(key), _choice_box(each) if each.choices else _text_box(each))


def _form() -> Form | None:
    return state.current.form.value if state.current and not state.running else None


def _common(each: Input) -> dict[str, Any]:
    entry = each.spread.field.entry
    return {"name": each.label, "description": entry.tooltip, "translation_context": CONTEXT, "options": set()}


def _text_box(each: Input) -> Any:
    key, suggestions = each.key, each.spread.field.entry.suggestions

    def read(_: Any) -> str:
        return form.text(key) if (form := _form()) else ""

    def write(_: Any, text: str) -> None:
        if form := _form():
            form.enter(key, text)
            state.redraw()

    search = {"search": lambda _self, _context, _text: suggestions, "search_options": {"SUGGESTION"}}
    return bpy.props.StringProperty(get=read, set=write, **_common(each), **(search if suggestions else {}))


def _choice_box(each: Input) -> Any:
    key, texts = each.key, ("", *each.choices)

    def read(_: Any) -> int:
        form = _form()
        if form is None or key not in form.inputs:
            return 0
        is_mixed = form.inputs[key].is_mixed and key not in form.drafts
        return texts.index(form.text(key)) if form.text(key) in texts and not is_mixed else len(texts)

    def write(_: Any, number: int) -> None:
        if (form := _form()) and key in form.inputs:
            if number == len(texts):
                form.revert(key)
            elif number == 0 and form.inputs[key].is_mixed:
                form.clear(key)
            else:
                form.enter(key, texts[number])
            state.redraw()

    def items(_self: Any, _context: Any) -> list[Any]:
        labels = [tr(NOT_SET), *(tr(choice_label(text)) for text in texts[1:])]
        present = form.inputs.get(key) if (form := _form()) else None
        # What the file has may be none of the choices: several at once, or a word of the supplier's.
        if present and (present.is_mixed or present.text not in texts):
            labels.append(tr(MIXED) if present.is_mixed else present.text)
        names = (_NONE, *texts[1:], _OTHER)
        return _kept_items.setdefault((key, *labels), [(names[n], label, "", n) for n, label in enumerate(labels)])

    return bpy.props.EnumProperty(items=items, get=read, set=write, **_common(each))


def register() -> None:
    state.form_listeners.append(provide)


def unregister() -> None:
    state.form_listeners.remove(provide)

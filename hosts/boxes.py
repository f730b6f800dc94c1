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
_variants: dict[str, list[tuple[Any, ...]]] = {}
"""Per key, the ways in which its box has looked. Two clients may define one property differently."""
_names: dict[str, str] = {}
_entered: set[str] = set()
"""Between a box's setter, which runs in the midst of Blender's handling of the button, and its update."""


class CASTWAY_PG_boxes(bpy.types.PropertyGroup):
    pass


def box_name(key: str) -> str:
    return _names.get(key) or _name(key, 0)


def boxes() -> Any:
    """Forms take turns at two groups. Blender would otherwise hand a half-typed entry on to the next selection."""
    options = bpy.context.window_manager.castway
    return options.other_boxes if state.current and state.current.form.count % 2 else options.boxes


def provide(form: Form) -> None:
    for key, each in form.inputs.items():
        look, variants = (each.label, each.tooltip, each.choices), _variants.setdefault(key, [])
        if look not in variants:
            variants.append(look)
        name = _names[key] = _name(key, variants.index(look))
        if name not in CASTWAY_PG_boxes.bl_rna.properties:
            setattr(CASTWAY_PG_boxes, name, _choice_box(each) if each.choices else _text_box(each))


@cache
def _name(key: str, variant: int) -> str:
    """A key can be longer than Blender allows the name of a property to be, and hold any letter."""
    start = "".join(letter for letter in key.rpartition(".")[2][:40] if letter.isascii() and letter.isalnum())
    return f"{start or 'box'}_{zlib.crc32(key.encode(), variant):08x}"


def _form() -> Form | None:
    """The one that is drawn, even where the selection has changed a moment ago: the entry was typed for it."""
    return state.current.form.value if state.current and not state.running else None


def _common(each: Input) -> dict[str, Any]:
    key = each.key

    def write(_self: Any, _context: Any) -> None:
        # Blender makes no undo step for a property of the window manager, so the operator is asked for one.
        if key in _entered:
            _entered.remove(key)
            bpy.ops.castway.edit_field("INVOKE_DEFAULT", True, key=key, action="WRITE")
        state.redraw()

    texts = {"name": each.label, "description": each.tooltip, "translation_context": CONTEXT}
    return {**texts, "options": set(), "update": write}


def _note(form: Form, key: str) -> None:
    if key in form.drafts:
        _entered.add(key)


def _text_box(each: Input) -> Any:
    key = each.key

    def read(_: Any) -> str:
        return form.shown(key) if (form := _form()) else ""

    def write(_: Any, text: str) -> None:
        # Tab passes through a box as if its text had been typed.
        if (form := _form()) and text != form.shown(key):
            form.enter(key, text)
            _note(form, key)

    return bpy.props.StringProperty(get=read, set=write, **_common(each))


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
            _note(form, key)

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
    # Blender keeps the callbacks of a class that is merely unregistered, and its module then crashes on exit.
    for key, variants in _variants.items():
        for variant in range(len(variants)):
            delattr(CASTWAY_PG_boxes, _name(key, variant))
    _variants.clear()
    _names.clear()

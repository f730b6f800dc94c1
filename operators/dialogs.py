"""Blender closes a dialog before its operator runs. After a bad entry it is opened again, as it was."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import bpy

from .text import paragraph

_WIDTH = 370


def asking_again(operator: bpy.types.Operator) -> Callable[[str], None]:
    """What opens the operator's dialog with its present entries and a cause. It keeps nothing of the operator."""
    call, entries = getattr(bpy.ops.castway, type(operator).bl_idname.partition(".")[2]), _entries(operator.properties)

    def ask(cause: str) -> None:
        call("INVOKE_DEFAULT", True, **entries | {"refusal": cause})

    return ask


def draw_refusal(operator: Any) -> None:
    if operator.refusal:
        is_in_browser = bpy.context.area is not None and bpy.context.area.type == "FILE_BROWSER"
        paragraph(operator.layout, operator.refusal, "ERROR", None if is_in_browser else _WIDTH, alert=True)


def _entries(properties: Any) -> dict[str, Any]:
    """Only those that were set, since an operator may tell them from its defaults."""
    found = {}
    for each in properties.bl_rna.properties:
        if each.identifier != "rna_type" and properties.is_property_set(each.identifier):
            value = getattr(properties, each.identifier)
            if each.type == "COLLECTION":
                value = list(map(_entries, value))
            found[each.identifier] = value[:] if getattr(each, "is_array", False) else value
    return found

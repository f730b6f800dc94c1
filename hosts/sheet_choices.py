"""What the user can choose in the preview of an import."""

from __future__ import annotations

from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, IntProperty, StringProperty

from ..common.messages import say
from . import core, state
from .language import CONTEXT, tr

SIDES = [
    ("AUTO", say("Ask"), say("Write nothing while the sheet and the model have both changed a value")),
    ("SHEET", say("The sheet"), say("Where both have changed a value, take the sheet's")),
    ("MODEL", say("The model"), say("Where both have changed a value, keep the model's")),
]
PREFER = {"name": say("Prefer"), "translation_context": CONTEXT}
REPLAY = {
    "name": say("Replay unedited cells"),
    "description": say("Also apply the cells that nobody has edited, over the model's newer values"),
    "translation_context": CONTEXT,
}


def _names(_owner: Any, _context: Any, _text: str) -> list[tuple[str, str]]:
    headers = core.exchange.schedules.headers
    names = headers.offered_names(state.current.project) if state.current else {}
    return [(name, tr(label)) for name, label in names.items()]


class CASTWAY_PG_column(bpy.types.PropertyGroup):
    """Its name is the header."""

    holds: StringProperty(
        name=say("Property"),
        description=say("What this column holds. The project remembers it"),
        translation_context=CONTEXT,
        search=_names,
        search_options=set(),
    )


class CASTWAY_PG_sheet(bpy.types.PropertyGroup):
    prefer: EnumProperty(items=SIDES, **PREFER)
    replay: BoolProperty(**REPLAY)
    columns: CollectionProperty(type=CASTWAY_PG_column)
    column: IntProperty(name=say("Sheet column"), translation_context=CONTEXT)

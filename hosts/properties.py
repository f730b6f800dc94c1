"""What Castway keeps in Blender: in the scene what is saved and undone, in the window manager what is neither."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, IntProperty, PointerProperty
from bpy.props import StringProperty as Text

from ..common.messages import say
from . import state
from .boxes import CASTWAY_PG_boxes
from .finding_list import FindingOptions
from .language import CONTEXT
from .replay import ReplayOptions
from .sheet_choices import CASTWAY_PG_column, CASTWAY_PG_sheet

ORDERS = {"MARK": say("Mark"), "STAGE": say("Stage"), "STOREY": say("Storey"), "WEIGHT": say("Weight")}


def named(name: str, description: str = "", **more: Any) -> dict[str, Any]:
    """The arguments of a property that people see. An operator's never keeps its value for the next call."""
    return {"name": name, "description": description, "translation_context": CONTEXT, "options": {"SKIP_SAVE"}} | more


def choices(labels: Mapping[str, str]) -> list[tuple[str, str, str]]:
    return [(key, label, "") for key, label in labels.items()]


class CASTWAY_PG_scene(bpy.types.PropertyGroup):
    scheme: Text()
    color_property: Text()
    as_of: IntProperty(description="The ordinal of the day shown, or 0 for the present")
    isolated: Text(description="The label of the class that alone is visible")
    reissue: Text(description="JSON: each piece's state against the earlier issue, by its root's STEP id")
    show_legend: BoolProperty(**named(say("Legend in the viewport"), default=True, options=set()))
    show_bearings: BoolProperty(**named(say("Bearings"), say("Draw what the selected pieces rest on"), options=set()))
    show_centres: BoolProperty(
        **named(say("Centre of gravity"), say("Draw it for the selected pieces, with their weight"), options=set())
    )
    show_cranes: BoolProperty(**named(say("Cranes in the viewport"), default=True, options=set()))
    other_models: Text(description="The paths of models in which supports may stand, one to a line")
    model_path: Text()
    model_key: Text()
    step: Text()
    refused_entries: IntProperty(description="Counts the form's bad entries, so that undo can take one back")


class CASTWAY_PG_row(bpy.types.PropertyGroup):
    """A line of a preview. Its name is what the list's filter searches."""

    cells: Text()


def _first_page(options: Any, _: Any) -> None:
    options.piece_page = 0


def _read_target(_: Any) -> int:
    return int(bool(state.current and state.current.form.on_type))


def _write_target(_: Any, number: int) -> None:
    if state.current and not state.running:
        state.current.look()
        state.current.form.on_type = bool(number)
        state.redraw()


class CASTWAY_PG_options(FindingOptions, ReplayOptions, bpy.types.PropertyGroup):
    boxes: PointerProperty(type=CASTWAY_PG_boxes)
    other_boxes: PointerProperty(type=CASTWAY_PG_boxes)
    target: EnumProperty(
        items=[
            ("ELEMENT", say("Elements"), say("Edit the selected elements alone")),
            ("TYPE", say("Their types"), say("Edit their types, and so all other elements of those types")),
        ],
        get=_read_target,
        set=_write_target,
        **named(say("Edit")),
    )
    geometry: BoolProperty(**named(say("Check shapes too"), say("Compare marks and sizes with the shapes. Slower")))
    search: Text(**named(say("Search"), options={"TEXTEDIT_UPDATE"}, update=_first_page))
    order: EnumProperty(items=choices(ORDERS), **named(say("Sort by"), update=_first_page))
    descending: BoolProperty(**named(say("Reverse the order"), update=_first_page))
    piece_page: IntProperty()
    waived_page: IntProperty()
    load_page: IntProperty()
    storey_page: IntProperty()
    road_page: IntProperty()
    takeoff_page: IntProperty()
    laying_page: IntProperty()
    legend_page: IntProperty()
    reissue_page: IntProperty()
    sheet: PointerProperty(type=CASTWAY_PG_sheet)
    rows: CollectionProperty(type=CASTWAY_PG_row)
    row: IntProperty(**named(say("Preview")))


CLASSES = (CASTWAY_PG_column, CASTWAY_PG_sheet, CASTWAY_PG_boxes, CASTWAY_PG_row, CASTWAY_PG_scene, CASTWAY_PG_options)


def register() -> None:
    bpy.types.Scene.castway = PointerProperty(type=CASTWAY_PG_scene)
    bpy.types.WindowManager.castway = PointerProperty(type=CASTWAY_PG_options)


def unregister() -> None:
    del bpy.types.Scene.castway, bpy.types.WindowManager.castway

"""Small pieces of layout. Everything is translated here, so that Blender never translates users' own text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

import bpy
import bpy.utils.previews

from ..common.messages import say
from ..hosts import state
from ..hosts.language import tr
from ..hosts.views import View

T = TypeVar("T")
Layout: TypeAlias = bpy.types.UILayout
_icons: list[Any] = []


def label(layout: Layout, text: str, icon: str = "NONE", **more: Any) -> None:
    layout.label(text=tr(text), icon=icon, translate=False, **more)


def aside(layout: Layout, text: str, dim: bool = True, icon: str = "NONE") -> None:
    """A label that takes only the room that it needs, at the right."""
    row = layout.row()
    row.alignment, row.active = "RIGHT", not dim
    label(row, text, icon)


def button(
    layout: Layout, name: str, text: str | None = None, /, icon: str = "NONE", *, look: Any = None, **arguments: Any
) -> None:
    """A button for `castway.<name>`. `look` holds further arguments of `UILayout.operator`."""
    caption = getattr(bpy.types, f"CASTWAY_OT_{name}").title() if text is None else text
    call = layout.operator(f"castway.{name}", text=tr(caption), icon=icon, translate=False, **(look or {}))
    for key, value in arguments.items():
        setattr(call, key, value)


def link(layout: Layout, name: str, text: str, /, icon: str = "NONE", icon_value: int = 0, **arguments: Any) -> None:
    """A line of a list that can be clicked."""
    row = layout.row()
    row.alignment = "LEFT"
    button(row, name, text or " ", icon, look={"emboss": False, "icon_value": icon_value}, **arguments)
    layout.row().label(text="")


def switch(layout: Layout, option: str, value: int, icon: str) -> None:
    """A small button that sets one of the panels' own options."""
    button(layout, "show", "", icon, look={"emboss": False}, option=option, value=value)


def page_of(layout: Layout, items: Sequence[T], option: str, size: int) -> list[tuple[int, T]]:
    """The items on the present page, with their places. So a list costs the same however long it is."""
    last = max(len(items) - 1, 0) // size
    page = min(max(getattr(options(), option), 0), last)
    start, end = page * size, min(page * size + size, len(items))
    if last:
        row = layout.row(align=True)
        switch(row, option, page - 1 if page else last, "TRIA_LEFT")
        middle = row.row()
        middle.alignment = "CENTER"
        label(middle, say("{first} to {last} of {count}", first=start + 1, last=end, count=len(items)))
        switch(row, option, page + 1 if page < last else 0, "TRIA_RIGHT")
    return list(enumerate(items[start:end], start))


def shown(layout: Layout, view: View[T]) -> T | None:
    """A view's value, or how far reading it has come."""
    value = view.shown()
    if value is None:
        job = state.current.views.job if state.current else None
        layout.progress(factor=job.share if job else 0, text=tr(job.label if job else say("Working")), translate=False)
    return value


def fold(layout: Layout, key: str, title: str, closed: bool = True) -> tuple[Layout, Layout | None]:
    """A section that opens and closes: its header, and its body where it is open."""
    header, body = layout.panel(f"castway_{key}", default_closed=closed)
    label(header, title)
    return header, body


def options() -> Any:
    return bpy.context.window_manager.castway


def swatch_icon(color: Sequence[float]) -> int:
    if not _icons:
        _icons.append(bpy.utils.previews.new())
    key = repr(tuple(color))
    if key not in _icons[0]:
        icon, opacity = _icons[0].new(key), max(color[3], 0.35)
        inside = [part * opacity for part in color[:3]] + [opacity]
        edge = range(3, 29)
        icon.icon_size = 32, 32
        icon.icon_pixels_float = [
            part for y in range(32) for x in range(32) for part in (inside if x in edge and y in edge else (0, 0, 0, 0))
        ]
    return _icons[0][key].icon_id


def drop_icons() -> None:
    while _icons:
        bpy.utils.previews.remove(_icons.pop())

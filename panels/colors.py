"""Color schemes and their legend."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ..colors import SCHEMES
from ..common.messages import say
from ..hosts import replay
from ..hosts.language import tr
from ..hosts.viewport import shading
from ..operators.text import paragraph
from .widgets import Layout, aside, button, label, link, options, page_of, shown, swatch_icon

if TYPE_CHECKING:
    from ..colors.coloring import Coloring
    from ..hosts.session import Session

_MAIN = ("STATUS", "STAGE", "FINDINGS")


def draw(layout: Layout, session: Session) -> None:
    scene, column = bpy.context.scene.castway, layout.column(align=True)
    row = column.row(align=True)
    for scheme in _MAIN:
        button(row, "color_by", SCHEMES[scheme][0], look={"depress": scene.scheme == scheme}, scheme=scheme)
    row = column.row(align=True)
    other = SCHEMES[scene.scheme][0] if scene.scheme in SCHEMES.keys() - _MAIN else say("More")
    row.operator_menu_enum("castway.color_by", "scheme", text=tr(other), translate=False)
    if not scene.scheme:
        paragraph(layout, say("Choose what to color by. The IFC file is not changed."), "INFO")
        return
    button(row, "clear_colors", "", "X")
    if not shading.shows_object_colors(bpy.context.screen):
        paragraph(layout, say("The viewport does not show these colors now."), "ERROR")
        arguments = {"scheme": scene.scheme, "property": scene.color_property, "as_of": options().day}
        button(layout, "color_by", say("Show Again"), "FILE_REFRESH", **arguments)
    session.colors.is_wanted = True
    if (colors := session.colors.value or shown(layout, session.colors)) is None or colors.coloring is None:
        return
    if colors.timeline:
        _draw_replay(layout)
    _draw_legend(layout, colors.coloring, scene.isolated)
    layout.prop(scene, "show_legend")


def _draw_replay(layout: Layout) -> None:
    column = layout.column(align=True)
    row = column.row(align=True)
    button(row, "play", "", "PAUSE" if replay.is_playing() else "PLAY", action="TOGGLE")
    row.prop(options(), "slider", slider=True, text=tr(replay.caption() or say("Replay")), translate=False)
    row = column.row(align=True)
    button(row, "play", "", "TRIA_LEFT", action="BACK")
    if replay.is_stepped():
        button(row, "play", say("Show All"), action="PRESENT")
    else:
        row.prop(options(), "day", text="", placeholder=tr(say("As of YYYY-MM-DD")), translate=False)
    button(row, "play", "", "TRIA_RIGHT", action="FORWARD")
    if replay.caption() and not replay.is_stepped():
        button(row, "play", "", "X", action="PRESENT")
    if options().day_error:
        paragraph(layout, options().day_error, "ERROR", alert=True)


def _draw_legend(layout: Layout, coloring: Coloring, isolated: str) -> None:
    column = layout.box().column(align=True)
    label(column, coloring.title)
    for index, swatch in page_of(column, coloring.swatches, "legend_page", 14):
        row = column.row(align=True)
        link(row, "select_class", swatch.label, icon_value=swatch_icon(swatch.color), label=swatch.label)
        aside(row, str(coloring.counts[index]), dim=not coloring.counts[index])
        icon = "HIDE_OFF" if isolated in ("", swatch.label) else "HIDE_ON"
        button(row, "select_class", "", icon, look={"emboss": False}, label=swatch.label, isolate=True)
    if isolated:
        button(layout, "select_class", say("Show All"), "HIDE_OFF", label=isolated, isolate=True)

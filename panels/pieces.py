"""The list of pieces, progress, and the tools for suppliers' files."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import bpy

from ..colors.palette import NO_DATA
from ..common.messages import say
from ..hosts import core
from ..operators.text import paragraph
from .widgets import Layout, aside, button, fold, label, link, options, page_of, shown, swatch_icon

if TYPE_CHECKING:
    from ..colors.palette import Swatch
    from ..hosts.session import Session
    from ..production.overview import Tally
    from ..production.suppliers.possibly_precast import PossiblyPrecast

_MOST_GROUPS = 5
_NO_PIECES = say("No precast pieces were found. Select some, and under Stages say Yes to precast.")


def draw_list(layout: Layout, session: Session) -> None:
    if (found := shown(layout, session.rows)) is None:
        return
    if possible := session.possible.shown():
        _draw_possible(layout, possible, has_pieces=bool(found[0]))
    if not found[0]:
        paragraph(layout, _NO_PIECES, "INFO")
        return
    column = layout.column(align=True)
    column.prop(options(), "search", text="", icon="VIEWZOOM")
    row = column.row(align=True)
    row.prop(options(), "order", text="")
    row.prop(options(), "descending", text="", icon="SORT_DESC" if options().descending else "SORT_ASC")
    if (rows := shown(layout, session.listed)) is None:
        return
    if not rows:
        paragraph(layout, say("No piece fits this search. Try a part of a mark, a stage or a storey."), "INFO")
    swatches, column = _swatches(session), layout.column(align=True)
    for _, (root_id, piece) in page_of(column, rows, "piece_page", 8):
        box, swatch = column.box().column(align=True), swatches.get(piece.hold or piece.stage, NO_DATA)
        box.scale_y = 0.8
        row = box.row()
        title = ", ".join(filter(None, (piece.mark or piece.name, piece.serial)))
        link(row, "select_piece", title, icon_value=swatch_icon(swatch.color), root=root_id)
        aside(row, _weight(piece.weight), dim=piece.weight is None)
        row = box.row()
        row.active = False
        label(row, swatch.label, "BLANK1")
        aside(row, piece.storey or "")
        if piece.weight_note:
            paragraph(box, piece.weight_note, "ERROR")
    if found[1].unknown:
        button(layout, "weigh", icon="MESH_CUBE")


def _draw_possible(layout: Layout, groups: list[PossiblyPrecast], has_pieces: bool) -> None:
    header, body = fold(layout, "possible", say("Possibly precast"), closed=has_pieces)
    aside(header, str(sum(len(group.ids) for group in groups)))
    if body is None:
        return
    for group in groups[:_MOST_GROUPS]:
        box = body.box().column(align=True)
        key: dict[str, Any] = {"reason": str(group.reason), "ifc_class": group.ifc_class}
        link(box.row(), "select_possible", f"{len(group.ids)} × {group.ifc_class}", "RESTRICT_SELECT_OFF", **key)
        paragraph(box, group.reason)
        if group.names:
            names = box.column()
            names.active = False
            paragraph(names, group.names)
        row = box.row(align=True)
        button(row, "decide_possible", say("Precast"), "CHECKMARK", decision="YES", **key)
        button(row, "decide_possible", say("Not precast"), "X", decision="NO", **key)
    if len(groups) > _MOST_GROUPS:
        paragraph(body, say("Further groups follow as you decide these: {count}", count=len(groups) - _MOST_GROUPS))


def draw_progress(layout: Layout, session: Session) -> None:
    if (found := shown(layout, session.rows)) is None:
        return
    progress, swatches = found[1], _swatches(session)
    if not progress.total.pieces:
        paragraph(layout, _NO_PIECES, "INFO")
        return
    column = layout.column(align=True)
    _draw_tallies(column, progress.stages, swatches)
    _draw_tally(column.row(), say("Total"), progress.total)
    paragraph(layout, progress.weights_note())
    if progress.doubted:
        paragraph(layout, say("Pieces with a note on their weight: {count}", count=progress.doubted), "ERROR")
    button(layout, "weigh", icon="MESH_CUBE")
    for _, storey in page_of(layout, list(progress.storeys), "storey_page", 12):
        header, body = fold(layout, f"storey_{storey}"[:50], storey or say("No storey"))
        aside(header, str(progress.storeys[storey].pieces))
        if body:
            column = body.column(align=True)
            _draw_tallies(column, progress.by_storey[storey], swatches)
            _draw_tally(column.row(), say("Total"), progress.storeys[storey])


def draw_tools(layout: Layout, session: Session) -> None:
    column = layout.column(align=True)
    button(column, "adopt", icon="IMPORT")
    button(column, "issue_numbers", icon="LINENUMBERS_ON")
    column = layout.column(align=True)
    button(column, "mark", icon="BOOKMARKS")
    button(column, "select_identical", icon="DUPLICATE")
    button(column, "why_different", icon="QUESTION")
    column = layout.column(align=True)
    button(column, "export_schedule", icon="EXPORT")
    button(column, "import_schedule", icon="IMPORT")
    button(layout, "carry", icon="FILE_REFRESH")
    if bpy.context.scene.castway.reissue:
        button(layout, "color_by", say("Color by Reissue"), "COLOR", scheme="REISSUE")
        summary, news = session.reissue or ([], [])
        for line in summary:
            paragraph(layout, line)
        for _, (name, detail, root_id) in page_of(layout, news, "reissue_page", 5):
            box = layout.box().column(align=True)
            if root_id:
                link(box.row(), "select_piece", name, "RESTRICT_SELECT_OFF", root=root_id)
            else:
                label(box, name)
            paragraph(box, detail)


def _swatches(session: Session) -> dict[str | None, Swatch]:
    return {
        swatch.label: swatch
        for swatch in (
            *core.colors.by_stage.stage_swatches(session.project.chain),
            *core.colors.by_stage.HOLD_SWATCHES.values(),
        )
    }


def _draw_tallies(layout: Layout, tallies: dict[str | None, Tally], swatches: dict[str | None, Swatch]) -> None:
    for name, tally in tallies.items():
        if tally.pieces:
            swatch = swatches.get(name, NO_DATA)
            _draw_tally(layout.row(), swatch.label, tally, swatch_icon(swatch.color))


def _draw_tally(layout: Layout, name: str, tally: Tally, icon_value: int = 0) -> None:
    split = layout.split(factor=0.52)
    label(split, name, icon_value=icon_value)
    numbers = split.split(factor=0.4)
    aside(numbers, str(tally.pieces), dim=False)
    aside(numbers, tally.shown("t", 1 if tally.tonnes < 1000 else 0), dim=tally.unknown == tally.pieces)


def _weight(kg: float | None) -> str:
    if kg is None:
        return say("unknown")
    return f"{kg:.3g} kg" if kg < 100 else f"{kg / 1000:.{2 if kg < 1e6 else 0}f} t"

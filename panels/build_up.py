"""A pavement's courses in the form."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..colors.palette import from_hex
from ..common.messages import say
from ..hosts.boxes import box_name, boxes
from ..hosts.language import tr
from ..operators.text import paragraph
from .fields import draw_box, draw_remarks
from .widgets import Layout, aside, button, fold, label, link, swatch_icon

if TYPE_CHECKING:
    from ..forms.build_up import RoadForm, Row
    from ..forms.form import Form, Input


def draw(layout: Layout, form: Form, road: RoadForm) -> None:
    column = layout.column(align=True)
    column.active = False
    for fact in road.facts:
        label(column, fact)
    if not road.rows:
        return
    header, body = fold(layout, "build_up", say("Build-up"), closed=False)
    aside(header, road.total, dim=road.agrees is not False, icon="ERROR" if road.agrees is False else "NONE")
    if body:
        _draw_rows(body, form, road.rows)
        _draw_sum(body, road)
        row = body.row(align=True)
        button(row, "section", say("Section"), "IMAGE_DATA")
        if road.is_loose:
            button(row, "pavement", say("Group"), "OUTLINER_COLLECTION")
    if road.beside and (body := fold(layout, "beside", say("Other courses: {count}", count=len(road.beside)))[1]):
        _draw_rows(body, form, road.beside)
        if road.left_out:
            paragraph(body, say("Further along the road: {count}", count=road.left_out))


def _draw_rows(layout: Layout, form: Form, rows: list[Row]) -> None:
    for course in rows:
        material, thickness, status = inputs = [form.inputs[key] for key in course.keys]
        column = layout.column(align=True)
        name, left = column.row(align=True), column.split(factor=0.36, align=True)
        look = {"icon_value": swatch_icon(from_hex(course.color)), "emboss": False}
        button(name, "set_course_color", "", look=look, course=course.id)
        link(name, "select_piece", f"{course.name} •" if course.is_selected else course.name, root=course.id)
        _draw_text(left, form, material, say("Material"))
        right = left.split(factor=0.45, align=True)
        _draw_text(right, form, thickness, course.measured)
        draw_box(right, form, status)
        for each in inputs:
            draw_remarks(column, form, each)


def _draw_text(layout: Layout, form: Form, each: Input, hint: str) -> None:
    box = layout.row(align=True)
    box.alert = each.key in form.errors
    box.prop(boxes(), box_name(each.key), text="", translate=False, placeholder=tr(hint))


def _draw_sum(layout: Layout, road: RoadForm) -> None:
    if not road.total:
        paragraph(layout, say("A course has no thickness, so there is no sum."))
    elif road.agrees is False:
        text = say(
            "The courses add up to {total}, and the pavement states {value}", total=road.total, value=road.stated
        )
        paragraph(layout, text, "ERROR", alert=True)
    elif road.agrees:
        label(layout, say("Sum: {total}, as the pavement states", total=road.total), "CHECKMARK")
    else:
        label(layout, say("Sum: {total}", total=road.total))

"""The project's settings."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.messages import say
from ..hosts import core
from ..operators.text import paragraph, room
from .widgets import Layout, button, fold, link, swatch_icon

if TYPE_CHECKING:
    from ..hosts.session import Session

_PLAIN = {"emboss": False}


def draw(layout: Layout, session: Session) -> None:
    if (found := session.settings.shown()) is None:
        return
    sections, problems = found
    paragraph(layout, say("These settings are stored in the IFC file, and travel with it."))
    for problem in problems:
        paragraph(layout, problem, "ERROR", alert=True)
    column = layout.column(align=True)
    button(column, "set_marking", icon="BOOKMARKS")
    button(column, "set_tolerances", icon="DRIVER_DISTANCE")
    button(column, "set_density", say("Density: {value} kg/m³", value=f"{sections['Weights']['density']:g}"))
    if body := fold(layout, "chain", say("Chain of stages"))[1]:
        _draw_chain(body, session, courses=False)
    if body := fold(layout, "course_chain", say("Stages of courses"))[1]:
        _draw_chain(body, session, courses=True)
    checks = sections["Checks"]
    if body := fold(layout, "required", say("Required properties"))[1]:
        for key, names in checks["required"].items():
            stage = session.project.chain.lookup(key) or session.project.laying.lookup(key)
            for name in names:
                text = say("{name}: {cause}", name=stage.label if stage else key, cause=name)
                button(_entry(body, text), "require", "", "X", look=_PLAIN, stage=key, name=name, required=False)
        button(body, "require", icon="ADD")
    if body := fold(layout, "limits", say("Limits"))[1]:
        for name, limit in checks["limits"].items():
            row = _entry(body, f"{name}: {limit['min'] or ''} … {limit['max'] or ''}")
            button(row, "set_limits", "", "X", look=_PLAIN, name=name, low="", high="")
        button(body, "set_limits", icon="ADD")
    if body := fold(layout, "rules", say("Rules"))[1]:
        _draw_rules(body, checks["off"])
    if body := fold(layout, "mappings", say("Vendor mappings"))[1]:
        for index, each in enumerate(sections["Mappings"]["mappings"]):
            row = _entry(body, f"{each['set']} {each['property']} → {each['target']}")
            button(row, "remove_mapping", "", "X", look=_PLAIN, index=index)
        button(body, "add_mapping", icon="ADD")


def _entry(layout: Layout, text: str) -> Layout:
    """A line of text with room for one small button."""
    row = layout.row(align=True)
    paragraph(row, text, width=room() - 24)
    return row


def _draw_chain(layout: Layout, session: Session, courses: bool) -> None:
    chain, column = session.project.laying if courses else session.project.chain, layout.column(align=True)
    for stage, color in zip(chain.stages, core.colors.by_stage.stage_colors(chain), strict=True):
        row = column.row(align=True)
        link(row, "edit_stage", stage.label, icon_value=swatch_icon(color), stage=stage.key, courses=courses)
        button(row, "move_stage", "", "TRIA_UP", look=_PLAIN, stage=stage.key, courses=courses, by=-1)
        button(row, "move_stage", "", "TRIA_DOWN", look=_PLAIN, stage=stage.key, courses=courses, by=1)
        button(row, "remove_stage", "", "X", look=_PLAIN, stage=stage.key, courses=courses)
    button(layout, "add_stage", icon="ADD", courses=courses)


def _draw_rules(layout: Layout, off: list[str]) -> None:
    for rule in core.checks.rules.RULES.values():
        icon = "CHECKBOX_DEHLT" if rule.id in off else "CHECKBOX_HLT"
        button(_entry(layout, rule.title), "switch_rule", "", icon, look=_PLAIN, rule=rule.id, on=rule.id in off)

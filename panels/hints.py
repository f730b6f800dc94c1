"""The selection's findings under the fields of the form."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ..operators.text import paragraph, room
from .widgets import Layout, button

if TYPE_CHECKING:
    from ..checks.hints import Hint
    from ..hosts.session import Session

ICONS = {"error": "CANCEL", "warning": "ERROR", "info": "INFO"}
_MOST = 2


def draw(layout: Layout, session: Session, name: str) -> None:
    """`name` is a field's, and may follow its set's."""
    for hint in _hints(session, name)[:_MOST]:
        column = layout.box().column(align=True)
        paragraph(column, hint.text, ICONS[hint.severity], room() - 16)
        if hint.remedy:
            first = hint.findings[0]
            column.separator(factor=0.5)
            button(column, "remedy", hint.remedy, rule=first.rule, property=first.property, scope="SELECTED")


def worst(session: Session, names: Iterable[str]) -> str | None:
    """The icon of the worst finding about any of the fields."""
    found = {hint.severity for name in names for hint in _hints(session, name)}
    return next((icon for severity, icon in ICONS.items() if severity in found), None)


def _hints(session: Session, name: str) -> list[Hint]:
    """Those from before an edit stay until the new ones are there, so that the form does not jump."""
    session.hints.is_wanted = True
    selected, hints = session.hints.value or ((), {})
    return hints.get(name.casefold(), []) if selected == session.selected else []

"""The client's requirements that the project stores."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.messages import say
from ..operators.text import paragraph, room
from .widgets import Layout, aside, button, fold, options

if TYPE_CHECKING:
    from ..hosts.session import Session

_PLAIN = {"emboss": False}


def draw(layout: Layout, session: Session) -> None:
    documents = session.project.requirements.documents
    header, body = fold(layout, "requirements", say("Client's requirements"))
    if documents:
        aside(header, str(len(documents)))
    if not body:
        return
    for document in documents:
        row = body.row(align=True)
        paragraph(row, document.name, "FILE_TEXT", room() - 48)
        button(row, "require_file", "", "FILE_REFRESH", look=_PLAIN, replace=document.name, filepath="")
        button(row, "remove_requirements", "", "X", look=_PLAIN, name=document.name)
    column = body.column(align=True)
    button(column, "require_file", icon="ADD", filepath="")
    button(column, "validate_ids", icon="CHECKMARK", filepath="", geometry=options().geometry)

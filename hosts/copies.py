"""Hearing when Bonsai copies an element: with Shift+D, for an array, or by splitting a wall."""

from __future__ import annotations

import sys
from typing import Any

from ..common.messages import say
from . import bonsai, core, state

_COPY = "root.copy_class"
_highest_ids: list[int] = []
"""From before each copy that is under way. Copying an element copies its openings."""
_last: list[Any] = [None, 0, ""]
"""The transaction that the notice tells of, its number of copies, and that notice."""


def listen() -> None:
    """Bonsai has imported IfcOpenShell's interface by the time it can copy anything."""
    if api := sys.modules.get("ifcopenshell.api"):
        api.add_pre_listener(_COPY, __name__, _before_copy)
        api.add_post_listener(_COPY, __name__, _after_copy)


def stop_listening() -> None:
    if api := sys.modules.get("ifcopenshell.api"):
        api.remove_pre_listener(_COPY, __name__, _before_copy)
        api.remove_post_listener(_COPY, __name__, _after_copy)
    _last[:] = None, 0, ""


def _before_copy(_name: str, file: Any, _settings: Any) -> None:
    if bonsai.holds(file):
        _highest_ids.append(core.ifc.entities.highest_id(file))


def _after_copy(_name: str, file: Any, _settings: Any) -> None:
    """The listener is not told the result, which is the first object that was made."""
    if not (bonsai.holds(file) and _highest_ids):
        return
    entities = core.ifc.entities
    new = entities.existing(file, range(_highest_ids.pop() + 1, entities.highest_id(file) + 1))
    copy = next((each for each in new if each.is_a("IfcObjectDefinition")), None)
    if copy is None or not copy.is_a("IfcElement"):
        return
    transaction = file.transaction
    # A copy made outside any operator is no undo step, and neither may this be.
    if transaction is None:
        file.begin_transaction()
    try:
        has_changed = core.production.copies.start_anew(file, copy)
    finally:
        file.transaction = transaction
    if has_changed:
        count = _last[1] + 1 if _last[0] is transaction and _last[2] in state.notices() else 1
        notice = say(
            "Copies that start anew: {count}. They keep the mark and the design values, and have no serial, "
            "location, lot, stage, hold or actual date",
            count=count,
        )
        state.notify(notice, instead_of=_last[2])
        _last[:] = transaction, count, notice

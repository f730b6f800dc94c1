"""The table that shows a plan before it is written."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.messages import say
from ..hosts.language import tr
from .running import Preview

if TYPE_CHECKING:
    from ..psets.plan import Plan

_COLUMNS = {
    "element": say("Element"), "property": say("Property"), "old": say("Old value"), "new": say("New value"),
    "note": say("Remark"),
}  # fmt: skip
_SAMPLE, _LONGEST, _GAP = 300, 60, 3


def preview_of(plan: Plan, lines: list[str]) -> Preview:
    """Each column is as wide as its texts, and one that no row fills is left out."""
    changes, sample = plan.changes, plan.rows(_SAMPLE)
    is_filled = {"element": True, "note": bool(plan.steps) or any(change.note for change in changes)}
    names = [name for name in _COLUMNS if is_filled.get(name, bool(changes))]
    lengths = (max(len(tr(text)) for text in (_COLUMNS[n], *(getattr(row, n) for row in sample))) for n in names)

    def rows(limit: int) -> list[list[str]]:
        return [[getattr(row, name) for name in names] for row in plan.rows(limit)]

    widths = [min(length, _LONGEST) + _GAP for length in lengths]
    return Preview(lines, [_COLUMNS[name] for name in names], rows, widths, plan.question, bool(plan))

"""Bonsai's arrays. With Sync Children, each edit of the array removes the children and copies the parent again."""

from __future__ import annotations

import json
from contextlib import suppress

from ..common.messages import say
from ..ifc.entities import FAULTS, Entity
from ..psets.index import Index
from ..psets.plan import Plan

_ARRAY = "BBIM_Array"


def array_warning(plan: Plan) -> str | None:
    """Where the plan writes per-piece data that such an edit would drop."""
    index, synced = plan.store.index, dict[str, set[str]]()
    children = set()
    for element, field, _, _, value, _ in plan.changes:
        if field.entry.per_piece and value is not None and _ARRAY in index.holder(element).set_ids:
            parent = str(stored.raw) if (stored := index.find(element, _ARRAY, "Parent")) else ""
            if parent not in synced:
                synced[parent] = _synced_children(index, parent)
            if element.GlobalId in synced[parent]:
                children.add(element.id())
    if not children:
        return None
    return say(
        "Children of an array with Sync Children: {count}. Bonsai's next edit of the array drops these values. "
        "Switch Sync Children off, or apply the array, to keep them",
        count=len(children),
    )


def _synced_children(index: Index, global_id: str) -> set[str]:
    with suppress(*FAULTS):
        parent: Entity = index.file.by_guid(global_id)
        if stored := index.find(parent, _ARRAY, "Data"):
            return {each for array in json.loads(stored.raw) if array["sync_children"] for each in array["children"]}
    return set()

"""A copy of a piece is another piece: it has the same design, and no history yet."""

from __future__ import annotations

import ifcopenshell

from ..ifc.entities import Entity
from ..ifc.journal import Journal
from ..ifc.log import log_paused
from ..psets.coverage import FABRICATION, GENERAL, PRODUCTION
from ..psets.index import Index
from ..psets.paving import PAVING
from ..psets.set_editor import Put, SetEditor

_MANUFACTURER = "Pset_ManufacturerOccurrence"
_SETS = (GENERAL, FABRICATION, PRODUCTION, PAVING, _MANUFACTURER)
_OF_ONE_PIECE = frozenset(
    name.casefold()
    for name in (
        "SerialNumber", "BarCode", "DesignLocationNumber", "AsBuiltLocationNumber", "Stage", "Hold", "HoldReason",
        "ProductionLotId", "BatchReference", "ErectionSequence", "LoadNumber", "RejectedCastings",
    )
)  # fmt: skip


def start_anew(file: ifcopenshell.file, copy: Entity) -> bool:
    """Take from a copy what belongs to its original alone, and say whether it had any. Planned dates stay."""
    index = Index(file)
    holder = index.holder(copy)
    lost = [
        (set_name, name)
        for set_name in _SETS
        for set_id in holder.set_ids.get(set_name, ())
        for name, _ in index.contents(set_id)
        if name in _OF_ONE_PIECE or (name.endswith("date") and not name.startswith("planned"))
    ]
    if lost:
        with Journal(file).edit(), log_paused():
            editor = SetEditor(index)
            for set_name, name in lost:
                editor.put(copy, set_name, Put((name,), None))
            editor.write()
    return bool(lost)

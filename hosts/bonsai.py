"""Bonsai as the host. It has no plug-in interface, so every call into it stands here."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import bpy

if TYPE_CHECKING:
    import ifcopenshell

    from ..ifc.entities import Entity
    from ..ifc.journal import Journal

OBJECT_TAB = "BIM_PT_tab_object_metadata"
OBJECT_CLASS = "BIM_PT_class"
"""The first panel of that tab. What stands in it comes before the attributes and the property sets."""
PROJECT_TAB = "BIM_PT_tab_project_info"
QUALITY_TAB = "BIM_PT_tab_quality_control"
SCHEDULING_TAB = "BIM_PT_tab_status"

_pending: list[Any] = []


def is_enabled() -> bool:
    """Being importable proves nothing: Bonsai's modules outlive its disabling."""
    return hasattr(bpy.types.Scene, "BIMProperties") and hasattr(bpy.types, OBJECT_TAB)


def registration() -> object:
    """An object that is another one each time Bonsai registers its panels, or None without Bonsai."""
    return vars(getattr(bpy.types, OBJECT_TAB)).get("bl_rna") if is_enabled() else None


class BonsaiHost:
    def file(self) -> ifcopenshell.file | None:
        from bonsai import tool

        return tool.Ifc.get()

    def path(self) -> str:
        from bonsai.bim.ifc import IfcStore

        return str(IfcStore.path or "") if self.file() else ""

    def elements_of(self, objects: Iterable[bpy.types.Object]) -> list[Entity]:
        from bonsai import tool

        # The handle of a linked model may resolve to a document.
        return [e for e in map(tool.Ifc.get_entity, objects) if e is not None and e.is_a("IfcObjectDefinition")]

    def objects(self) -> dict[int, bpy.types.Object]:
        from bonsai.bim.ifc import IfcStore

        return IfcStore.id_map

    def record(self, journal: Journal) -> None:
        """Move the edit into a transaction of Bonsai's.

        Written inside one from the start, a failed or cancelled edit would leave an empty undo step and a
        model that counts as unsaved, and Blender could not draw its progress.
        """
        with journal.regrouping():
            _pending[:] = journal.file.history.pop().operations
            bpy.ops.castway.bonsai_transaction()

    def refresh(self) -> None:
        from bonsai.bim.handler import refresh_ui_data

        refresh_ui_data()


class CASTWAY_OT_bonsai_transaction(bpy.types.Operator):
    bl_idname = "castway.bonsai_transaction"
    bl_label = "Castway"
    bl_options = {"INTERNAL"}

    def execute(self, context: bpy.types.Context) -> set[str]:
        from bonsai.bim.ifc import IfcStore

        return IfcStore.execute_ifc_operator(self, context) if _pending else {"CANCELLED"}

    def _execute(self, context: bpy.types.Context) -> set[str]:
        from bonsai import tool

        tool.Ifc.get().transaction.operations.extend(_pending)
        _pending.clear()
        return {"FINISHED"}


CLASSES = (CASTWAY_OT_bonsai_transaction,)

"""Bonsai as the host. It has no plug-in interface, so every call into it stands here."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import bpy

from ..common.messages import say

if TYPE_CHECKING:
    import ifcopenshell

    from ..geometry.solids import Floats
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


def holds(file: object) -> bool:
    if not is_enabled():
        return False
    from bonsai.bim.ifc import IfcStore

    return file is not None and file is IfcStore.file


def draw_update_button(layout: bpy.types.UILayout, obj: bpy.types.Object, text: str) -> None:
    layout.operator("bim.update_representation", text=text, icon="FILE_REFRESH", translate=False).obj = obj.name


class BonsaiHost:
    def __init__(self) -> None:
        self._unreadable: tuple[str, int] | None = None
        """The path that Bonsai could not open, and the time at which that file was written."""

    def file(self) -> ifcopenshell.file | None:
        from bonsai import tool
        from bonsai.bim.ifc import IfcStore

        # Bonsai would try to open an unreadable file again on every call.
        if IfcStore.file is None and (named := _named_file()) and named != self._unreadable:
            self._unreadable = named if tool.Ifc.get() is None else None
        return None if _is_streamed(IfcStore.file) else IfcStore.file

    def unreadable_path(self) -> str:
        """The file that Bonsai has failed to open, or nothing."""
        return self._unreadable[0] if self.file() is None and self._unreadable else ""

    def failure(self) -> str | None:
        """Why there is no model, although the scene names one."""
        from bonsai.bim.ifc import IfcStore

        if _is_streamed(IfcStore.file):
            return say("Castway cannot work on a streamed file. Open it again without streaming.")
        if IfcStore.file is None and self._unreadable and self._unreadable == _named_file():
            return say(
                "Bonsai cannot open {path}. It is missing, or no IFC file that it can read.", path=self._unreadable[0]
            )
        return None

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

    def id_of(self, obj: bpy.types.Object) -> int:
        return obj.BIMObjectProperties.ifc_definition_id

    def moved_to(self, obj: bpy.types.Object) -> Floats | None:
        """The placement that Bonsai will write for an object, in metres, or None where the file has it already."""
        from bonsai import tool

        return tool.Surveyor.get_absolute_matrix(obj) if tool.Ifc.is_moved(obj) else None

    def is_reshaped(self, obj: bpy.types.Object) -> bool:
        """Whether it is scaled, or has a mesh edit that the file lacks."""
        from bonsai import tool

        try:
            return bool(tool.Ifc.is_edited(obj))
        except ReferenceError:
            return False

    def edited_ids(self) -> set[int]:
        from bonsai.bim.ifc import IfcStore

        ids = set()
        for obj in IfcStore.edited_objs:
            with suppress(ReferenceError):
                ids.add(self.id_of(obj))
        return ids

    def offset(self) -> Floats:
        import numpy as np
        from ifcopenshell.util import geolocation, unit

        origin, file = bpy.context.scene.BIMGeoreferenceProperties, self.file()
        if file is None or not origin.has_blender_offset:
            return np.eye(4)
        metres = unit.calculate_unit_scale(file)
        shift = (metres * float(getattr(origin, f"blender_offset_{axis}")) for axis in "xyz")
        turn = float(origin.blender_x_axis_abscissa), float(origin.blender_x_axis_ordinate)
        return np.array(geolocation.global2local(np.eye(4), *shift, *turn))

    def linked_paths(self) -> list[str]:
        links = (link for link in bpy.context.scene.BIMProjectProperties.links if link.is_loaded)
        paths = (getattr(link, "filepath", "") or link.name for link in links)
        return [_absolute(path, self.path()) for path in paths]

    def record(self, journal: Journal) -> None:
        """Move the edit into a transaction of Bonsai's.

        Written inside one from the start, a failed or cancelled edit would leave an empty undo step and a
        model that counts as unsaved, and Blender could not draw its progress.
        """
        with journal.regrouping():
            _pending[:] = journal.file.history.pop().operations
            bpy.ops.castway.bonsai_transaction()

    def add_empty(self, element: Entity, placement: Floats) -> None:
        """The object for a new element without a shape. Call it right after the edit, whose undo step it joins."""
        from bonsai import tool
        from mathutils import Matrix

        obj = bpy.data.objects.new(tool.Loader.get_name(element), None)
        obj.matrix_world = Matrix((self.offset() @ placement).tolist())
        tool.Ifc.link(element, obj)
        tool.Collector.assign(obj)
        tool.Geometry.record_object_position(obj)

    def refresh(self) -> None:
        from bonsai.bim.handler import refresh_ui_data

        refresh_ui_data()


def _is_streamed(file: Any) -> bool:
    """Such a file, and one in a database, has no transactions."""
    return file is not None and not {"stream", "sqlite"}.isdisjoint(each.__name__ for each in type(file).__mro__)


def _named_file() -> tuple[str, int] | None:
    if not (name := bpy.context.scene.BIMProperties.ifc_file):
        return None
    path = _absolute(name)
    try:
        return path, Path(path).stat().st_mtime_ns
    except OSError:
        return path, 0


def _absolute(name: str, model: str = "") -> str:
    """A relative path starts at the .blend, and in a newer Bonsai a link's starts at the model."""
    found = Path(bpy.path.abspath("//"), bpy.path.abspath(name))
    beside = Path(model).parent / name
    return str((beside if model and not found.exists() and beside.exists() else found).absolute())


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

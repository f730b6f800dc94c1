"""The host for a Blender that has IfcOpenShell and no Bonsai. It edits properties, and no geometry.

The scene names its model and the last edit. Blender's undo restores both, and the file then follows.
"""

from __future__ import annotations

import tempfile
import uuid
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import bpy

from ..common.messages import CastwayError
from . import core
from .viewport import GLOBAL_ID, ORIGIN, STEP_ID

if TYPE_CHECKING:
    import ifcopenshell

    from ..geometry.solids import Floats
    from ..ifc.entities import Entity
    from ..ifc.files.model_file import Source
    from ..ifc.journal import Journal

_COLLECTION = "castway_model"
_UNSAVED = "castway_unsaved"
_SEEN = "castway_seen"
_UNDO_STEPS = 1000
_KEPT_MODELS = 2


@cache
def is_available() -> bool:
    return find_spec("ifcopenshell") is not None


@dataclass
class _Open:
    source: Source
    step: str
    saved_step: str | None


class StandaloneHost:
    def __init__(self) -> None:
        self._models: dict[str, _Open] = {}
        self._failures: dict[str, str] = {}

    def source(self) -> Source | None:
        model = self._model()
        return model.source if model else None

    def file(self) -> ifcopenshell.file | None:
        model = self._model()
        return model.source.file if model else None

    def path(self) -> str:
        return bpy.context.scene.castway.model_path

    def failure(self) -> str | None:
        """Why the model that the scene names could not be opened."""
        return self._failures.get(bpy.context.scene.castway.model_key)

    def has_unsaved_edits(self) -> bool:
        model = self._models.get(bpy.context.scene.castway.model_key)
        return model is not None and model.step != model.saved_step

    def holds_draft(self) -> bool:
        model = self._models.get(bpy.context.scene.castway.model_key)
        return model is not None and model.source.draft is not None and not model.source.is_upgraded

    def elements_of(self, objects: Iterable[bpy.types.Object]) -> list[Entity]:
        file = self.file()
        found = (_element(file, obj) for obj in objects if GLOBAL_ID in obj) if file else ()
        return [element for element in found if element is not None]

    def objects(self) -> dict[int, bpy.types.Object]:
        file = self.file()
        pairs = ((_element(file, obj), obj) for obj in bpy.context.scene.objects if GLOBAL_ID in obj) if file else ()
        return {element.id(): obj for element, obj in pairs if element is not None}

    def offset(self) -> Floats:
        import numpy as np

        matrix = np.eye(4)
        for collection in bpy.context.scene.collection.children:
            matrix[:3, 3] -= tuple(collection.get(ORIGIN, (0, 0, 0)))
        return matrix

    def linked_paths(self) -> list[str]:
        return []

    def record(self, journal: Journal) -> None:
        if model := self._model():
            model.step = bpy.context.scene.castway.step = journal.file.history[-1].castway_step = uuid.uuid4().hex

    def refresh(self) -> None:
        """It keeps nothing that it has read."""

    def show(self, source: Source, collection: bpy.types.Collection) -> None:
        """Make a model the scene's, in place of the one before."""
        scene = bpy.context.scene
        for earlier in [each for each in scene.collection.children if _COLLECTION in each]:
            ours = [obj for obj in earlier.objects if STEP_ID in obj]
            for obj in earlier.objects:
                if STEP_ID not in obj and len(obj.users_collection) == 1:
                    scene.collection.objects.link(obj)
            bpy.data.batch_remove([earlier, *ours, *{obj.data for obj in ours if obj.data}])
        collection[_COLLECTION] = True
        scene.collection.children.link(collection)
        scene.pop(_UNSAVED, None)
        state = scene.castway
        state.model_path, state.model_key, state.step = (
            str(source.path and source.path.absolute()),
            uuid.uuid4().hex,
            "",
        )
        self._keep(state.model_key, _Open(source, "", ""))

    def mark_saved(self) -> None:
        if model := self._model():
            model.saved_step = model.step
            bpy.context.scene.castway.model_path = str(model.source.path)

    def follow_undo(self) -> None:
        state = bpy.context.scene.castway
        model = self._models.get(state.model_key)
        if model is None:
            return
        # Saving is no undo step, so the model keeps the name under which it was last saved.
        if state.model_path != str(model.source.path):
            state.model_path = str(model.source.path)
        if model.step == state.step:
            return
        file = model.source.file
        is_ahead = any(getattr(transaction, "castway_step", None) == state.step for transaction in file.future)
        while (file.future if is_ahead else file.history) and (
            not file.history or getattr(file.history[-1], "castway_step", None) != state.step
        ):
            file.redo() if is_ahead else file.undo()
        model.step = state.step

    def forget(self) -> None:
        self._models.clear()
        self._failures.clear()

    def pack(self) -> None:
        """Before a .blend is saved: put in the edits that the IFC on disk lacks."""
        for scene in bpy.data.scenes:
            model = self._models.get(scene.castway.model_key)
            if model and model.step != model.saved_step:
                with tempfile.TemporaryDirectory() as folder:
                    path = Path(folder, "model.ifczip" if model.source.archive else "model.ifc")
                    core.ifc.files.model_file.save_file(model.source, path)
                    scene[_UNSAVED] = zlib.compress(path.read_bytes(), 1)
                # So that a later session still notices what others have saved meanwhile.
                own = model.source.path and model.source.seen.get(core.ifc.files.writing.real_path(model.source.path))
                scene[_SEEN] = "" if own is None else str(own)
            elif model:
                scene.pop(_UNSAVED, None)

    def unpack(self) -> None:
        """After saving: the copy would only weigh on the undo stack."""
        for scene in bpy.data.scenes:
            if scene.castway.model_key in self._models:
                scene.pop(_UNSAVED, None)

    def _model(self) -> _Open | None:
        scene = bpy.context.scene
        key = scene.castway.model_key
        if key and key not in self._models and key not in self._failures and is_available():
            try:
                saved_step = None if _UNSAVED in scene else scene.castway.step
                self._keep(key, _Open(_reopen(scene), scene.castway.step, saved_step))
            except CastwayError as error:
                self._failures[key] = error.message
        return self._models.get(key)

    def _keep(self, key: str, model: _Open) -> None:
        model.source.file.set_history_size(_UNDO_STEPS)
        model.source.path = Path(bpy.context.scene.castway.model_path)
        self._models[key] = model
        # Undo may bring an earlier model back. One without edits can be read again then.
        for old_key, old in list(self._models.items())[:-_KEPT_MODELS]:
            if old.step == old.saved_step and not old.source.file.history:
                del self._models[old_key]


def _reopen(scene: bpy.types.Scene) -> Source:
    if _UNSAVED not in scene:
        path = Path(scene.castway.model_path)
        beside = Path(bpy.data.filepath).with_name(path.name) if bpy.data.filepath else path
        if not path.exists() and beside.exists():
            scene.castway.model_path = str(beside)
        return core.ifc.files.model_file.open_file(scene.castway.model_path)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "model.ifc")).write_bytes(zlib.decompress(scene[_UNSAVED]))
        source = core.ifc.files.model_file.open_file(path)
    own = core.ifc.files.writing.real_path(Path(scene.castway.model_path))
    source.seen = {own: int(scene[_SEEN])} if scene.get(_SEEN) else {}
    return source


def _element(file: ifcopenshell.file, obj: bpy.types.Object) -> Entity | None:
    """The STEP id tells repeated GlobalIds apart. The GlobalId still holds after another tool has saved the file."""
    with suppress(RuntimeError):
        element = file.by_id(obj.get(STEP_ID, 0))
        if element.is_a("IfcProduct") and (element.GlobalId or "") == obj[GLOBAL_ID]:
            return element
    with suppress(RuntimeError):
        return file.by_guid(str(obj[GLOBAL_ID]))
    return None

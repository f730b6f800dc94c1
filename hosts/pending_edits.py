"""Moves and mesh edits that wait in Bonsai's viewport. Nothing is looked at until something reads geometry."""

from __future__ import annotations

from typing import Any

import bpy
import numpy as np

from ..geometry.placements import frame_at
from ..geometry.solids import Floats
from ..geometry.viewport import Pending
from ..ifc.changes import Changes
from ..ifc.journal import Journal
from .bonsai import BonsaiHost
from .jobs import on_blenders_thread


class PendingEdits:
    def __init__(self, host: BonsaiHost, journal: Journal) -> None:
        self._host, self._journal = host, journal
        self._matrices: dict[int, Any] = {}
        """Of all objects, as they were last seen."""
        self._settled: set[int] = set()
        """Those that stood there in the file too."""
        self._placements: dict[int, Floats] = {}
        self._scaled: set[int] = set()
        self._seen_at: int | None = None

    def look(self) -> Pending:
        return on_blenders_thread(self._look)

    def forget(self) -> None:
        """After an undo, an object may stand where it did while the file has another placement."""
        self._settled.clear()
        self._seen_at = None

    def notice(self, depsgraph: bpy.types.Depsgraph) -> None:
        """What was worked out from the geometry must hear of a move, as of any edit."""
        if not self._matrices or not depsgraph.id_type_updated("OBJECT"):
            return
        objects = (each.id.original for each in depsgraph.updates if each.is_updated_transform)
        pairs = ((self._host.id_of(obj), obj) for obj in objects if isinstance(obj, bpy.types.Object))
        if moved := {n: obj for n, obj in pairs if n in self._matrices and obj.matrix_world != self._matrices[n]}:
            self._matrices.update((n, obj.matrix_world.copy()) for n, obj in moved.items())
            self._settled -= moved.keys()
            scaled = {n for n, obj in moved.items() if n in self._scaled or self._host.is_reshaped(obj)}
            self._journal.note(Changes(others=frozenset(scaled), moved=frozenset(moved.keys() - scaled)))

    def reshaped(self) -> list[bpy.types.Object]:
        """For a panel: it looks at no further object."""
        objects = self._host.objects()
        ids = sorted(self._host.edited_ids() | self._scaled)
        return [objects[n] for n in ids if n in objects and self._host.is_reshaped(objects[n])]

    def _look(self) -> Pending:
        if self._seen_at != self._journal.revision:
            self._scan()
            self._seen_at = self._journal.revision
        return Pending(self._placements, frozenset(self._host.edited_ids() | self._scaled))

    def _scan(self) -> None:
        self._placements, self._scaled = {}, set()
        for number, obj in self._host.objects().items():
            try:
                matrix = obj.matrix_world
            except (AttributeError, ReferenceError):
                # Bonsai lists materials too, and objects that are gone.
                continue
            if number in self._settled and matrix == self._matrices[number]:
                continue
            self._matrices[number] = matrix.copy()
            self._settled.discard(number)
            if self._host.is_reshaped(obj) and obj.data is not None:
                self._scaled.add(number)
            if (shown := self._host.moved_to(obj)) is not None:
                # Blender's 32 bits leave the axes slightly askew.
                if frame := frame_at(*(tuple(shown[:3, column]) for column in (3, 2, 0))):
                    self._placements[number] = np.array(frame).reshape(4, 4)
            elif number not in self._scaled:
                self._settled.add(number)

"""Writing to a file, and noting each write in its open transaction.

IfcOpenShell's own bookkeeping takes several times as long as the write. The notes made here are the same as its
own, so its undo and redo replay them, and so do Bonsai's.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import ifcopenshell
from ifcopenshell import ifcopenshell_wrapper

from ..common.messages import say
from ..common.progress import track
from .entities import Entity, native

_INSTANCES = ifcopenshell.entity_instance, ifcopenshell_wrapper.entity_instance
_HAS_BARE_WRITES = hasattr(ifcopenshell.entity_instance, "set_attribute_value_py")
"""Since 0.9. Before that, a write goes unnoted only while the file has no transaction."""
_HAS_LOGGER = hasattr(getattr(ifcopenshell_wrapper, "logger", None), "root")
_NEXT_ID = -1


@contextmanager
def log_paused() -> Iterator[None]:
    """IfcOpenShell logs an error for the first GlobalId of each new entity. Before 0.9 that cannot be helped."""
    if not _HAS_LOGGER:
        yield
        return
    logger = ifcopenshell_wrapper.logger.root()
    level = logger.verbosity()
    logger.verbosity(logger.LOG_ERROR + 1)
    try:
        yield
    finally:
        logger.verbosity(level)


class Recorder:
    def __init__(self, file: ifcopenshell.file) -> None:
        self._file = file
        self._operations: list[Any] = file.transaction.operations if file.transaction else []
        self._blank_notes: dict[str, tuple[list[str], dict[str, Any]]] = {}
        self._waiting: list[tuple[Entity, int, Any]] = []
        self._blank: Callable[[str, int], Entity]
        self._write: Callable[[Entity, int, Any], None]
        if _HAS_BARE_WRITES:
            self._blank, self._write = file.create, ifcopenshell.entity_instance.set_attribute_value_py
        else:
            self._blank = lambda ifc_class, _: _unnoted(file, file.create_entity, ifc_class)
            self._write = partial(_unnoted, file, ifcopenshell.entity_instance.__setitem__)

    def typed(self, measure: str, raw: Any) -> Entity:
        """A value such as an `IfcLabel`. It has no id, and is noted with whatever holds it."""
        value = self._blank(measure, _NEXT_ID)
        self._write(value, 0, raw)
        return value

    def create(self, ifc_class: str, *attributes: Any) -> Entity:
        entity, write = self._blank(ifc_class, _NEXT_ID), self._write
        if ifc_class not in self._blank_notes:
            names = [entity.attribute_name(position) for position in range(len(entity))]
            self._blank_notes[ifc_class] = names, {"id": 0, "type": ifc_class} | dict.fromkeys(names)
        names, note = self._blank_notes[ifc_class]
        note = note.copy()
        note["id"] = entity.id()
        # Noted first, so that it is taken out again if an attribute is refused.
        self._operations.append({"action": "create", "value": note})
        for position, value in enumerate(attributes):
            if value is not None:
                write(entity, position, value)
                note[names[position]] = value if type(value) is str else _plain(value)
        return entity

    def set(self, entity: Entity, position: int, value: Any) -> None:
        self._note(entity, position, value)
        self._write(entity, position, value)

    def set_list(self, entity: Entity, position: int, old_ids: list[int], new_ids: list[int]) -> None:
        """The same for a list of entities whose present ids are known, which spares reading it."""
        own = native(entity)
        old = tuple([{"id": number} for number in old_ids]) or own.get_argument(position)
        new = tuple([{"id": number} for number in new_ids])
        self._operations.append({"action": "edit", "id": own.id(), "index": position, "old": old, "new": new})
        self._write(entity, position, list(map(self._file.by_id, new_ids)))

    def set_typed(self, entity: Entity, position: int, value: Any) -> None:
        """The same for typed values. `flush` must follow, and until then the attribute may be empty.

        For each one that it drops, 0.9 searches all that were written before. So all are dropped first.
        """
        self._note(entity, position, value)
        if _HAS_BARE_WRITES:
            self._waiting.append((entity, position, value))
        self._write(entity, position, None if _HAS_BARE_WRITES else value)

    def flush(self) -> None:
        waiting, self._waiting = self._waiting, []
        for entity, position, value in track(waiting, say("Writing properties")):
            self._write(entity, position, value)

    def _note(self, entity: Entity, position: int, value: Any) -> None:
        own = native(entity)
        old, new = _plain(own.get_argument(position)), _plain(value)
        self._operations.append({"action": "edit", "id": own.id(), "index": position, "old": old, "new": new})


def _unnoted(file: ifcopenshell.file, write: Any, *arguments: Any) -> Any:
    transaction, file.transaction = file.transaction, None
    try:
        return write(*arguments)
    finally:
        file.transaction = transaction


def _plain(value: Any) -> Any:
    """A value as a transaction keeps it."""
    if isinstance(value, (tuple, list)):
        return tuple(map(_plain, value))
    if isinstance(value, _INSTANCES):
        if number := value.id():
            return {"id": number}
        own = native(value) if isinstance(value, ifcopenshell.entity_instance) else value
        return {"type": own.is_a(), "value": own.get_argument(0)}
    return value

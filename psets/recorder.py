"""Writing to a file, and noting each write in its open transaction.

IfcOpenShell's own bookkeeping takes several times as long as the write. The notes made here are the same as its
own, so its undo and redo replay them, and so do Bonsai's.
"""

from __future__ import annotations

from typing import Any

import ifcopenshell
from ifcopenshell import ifcopenshell_wrapper

from .entities import Entity, native
from .messages import say
from .progress import track

_INSTANCES = ifcopenshell.entity_instance, ifcopenshell_wrapper.entity_instance
_HAS_BARE_WRITES = hasattr(ifcopenshell.entity_instance, "set_attribute_value_py")
"""Since 0.9. Before that, a write goes unnoted only while the file has no transaction."""


class Recorder:
    def __init__(self, file: ifcopenshell.file) -> None:
        self._file = file
        self._operations: list[Any] = file.transaction.operations if file.transaction else []
        self._names: dict[str, list[str]] = {}
        self._waiting: list[tuple[Entity, int, Any]] = []

    def typed(self, measure: str, raw: Any) -> Entity:
        """A value such as an `IfcLabel`. It has no id, and is noted with whatever holds it."""
        value = self._blank(measure)
        self._write(value, 0, raw)
        return value

    def create(self, ifc_class: str, *attributes: Any) -> Entity:
        entity = self._blank(ifc_class)
        if (names := self._names.get(ifc_class)) is None:
            names = self._names[ifc_class] = [entity.attribute_name(position) for position in range(len(entity))]
        # Noted first, so that it is taken out again if an attribute is refused.
        note = {"id": entity.id(), "type": ifc_class} | dict.fromkeys(names)
        self._operations.append({"action": "create", "value": note})
        for position, value in enumerate(attributes):
            if value is not None:
                self._write(entity, position, value)
                note[names[position]] = value if isinstance(value, str) else _plain(value)
        return entity

    def set(self, entity: Entity, position: int, value: Any) -> None:
        self._note(entity, position, value)
        self._write(entity, position, value)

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

    def _blank(self, ifc_class: str) -> Entity:
        if _HAS_BARE_WRITES:
            return self._file.create(ifc_class, -1)
        return self._unnoted(self._file.create_entity, ifc_class)

    def _write(self, entity: Entity, position: int, value: Any) -> None:
        if _HAS_BARE_WRITES:
            entity.set_attribute_value_py(position, value)
        else:
            self._unnoted(entity.__setitem__, position, value)

    def _unnoted(self, write: Any, *arguments: Any) -> Any:
        transaction, self._file.transaction = self._file.transaction, None
        try:
            return write(*arguments)
        finally:
            self._file.transaction = transaction


def _plain(value: Any) -> Any:
    """A value as a transaction keeps it."""
    if isinstance(value, _INSTANCES):
        own = native(value) if isinstance(value, ifcopenshell.entity_instance) else value
        return {"id": number} if (number := own.id()) else {"type": own.is_a(), "value": own.get_argument(0)}
    return tuple(map(_plain, value)) if isinstance(value, (tuple, list)) else value

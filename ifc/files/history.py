"""Letting a file's undo history go with the file.

IfcOpenShell 0.9 keeps each history in a registry, by the file's address. Transactions refer to their file, so an
edited file would never be freed, and a new file could inherit the history of an earlier one at its address.
"""

from __future__ import annotations

import weakref
from collections import UserList
from typing import Any

import ifcopenshell


def own_history(file: ifcopenshell.file) -> None:
    """Leave the registry only a weak reference, through which other handles to the file still share its history."""
    registry = getattr(type(file), "registry", None)
    if registry is None or not getattr(file, "thisown", False) or "_castway_history" in vars(file):
        return
    shared, address = UserList[Any](), int(file.this)
    shared.data = file.state

    def forget(dead: object) -> None:
        if registry.get(address) is dead:
            del registry[address]

    file._castway_history, registry[address] = shared, weakref.proxy(shared, forget)

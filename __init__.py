"""Castway: precast concrete and pavements in IFC.

This folder is both a Blender extension and a Python package. Importing it loads neither Blender nor IfcOpenShell.
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from .common.messages import CastwayError, NeedsConfirmation

if TYPE_CHECKING:
    from .model import Model

__version__ = "0.1.0"
__all__ = ["CastwayError", "Model", "NeedsConfirmation", "active_model", "open", "register", "unregister"]

# Blender reads this where the package is installed with pip, and the manifest where it is an extension.
bl_info = {"name": "Castway", "version": (0, 1, 0), "blender": (4, 2, 0), "category": "Import-Export"}


def open(path: str | os.PathLike[str]) -> Model:
    """Read an .ifc or .ifczip file."""
    from .model import open_model

    return open_model(path)


def active_model() -> Model:
    """The model that is open in Blender. Its edits show in the viewport, and Blender's undo takes them back."""
    from .addon import active_model

    return active_model()


def register() -> None:
    from .addon import register

    register()


def unregister() -> None:
    from .addon import unregister

    unregister()


def __getattr__(name: str) -> Any:
    if name == "Model":
        from .model import Model

        return Model
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

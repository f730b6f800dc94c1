"""Castway: precast concrete and pavements in IFC.

This folder is both a Blender extension and a Python package. Importing it loads neither Blender nor IfcOpenShell.
"""

from __future__ import annotations

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .common.messages import CastwayError, NeedsConfirmation
from .common.version import VERSION

if TYPE_CHECKING:
    from .checks.findings import Finding, Fix, Group, Report, Waived
    from .erection.overview import ErectionRow
    from .erection.supports import Support
    from .exchange.schedules.problems import Import, Problem, Unmatched
    from .exchange.site.tickets import Printed
    from .ifc.files.upgrading import Upgrade
    from .model import Model
    from .production.overview import PieceRow, Progress, Tally
    from .production.reissue.report import Entry, Kept, Reissue
    from .production.suppliers.possibly_precast import PossiblyPrecast
    from .project.pieces.recognition import Piece
    from .psets.plan import Plan, Row, Skip
    from .psets.values import Document
    from .roads.build_up import BuildUp
    from .roads.laying import LayingProgress
    from .roads.takeoff import Quantities, Takeoff

__version__ = VERSION
__all__ = [
    "BuildUp",
    "CastwayError",
    "Document",
    "Entry",
    "ErectionRow",
    "Finding",
    "Fix",
    "Group",
    "Import",
    "Kept",
    "LayingProgress",
    "Model",
    "NeedsConfirmation",
    "Piece",
    "PieceRow",
    "Plan",
    "PossiblyPrecast",
    "Printed",
    "Problem",
    "Progress",
    "Quantities",
    "Reissue",
    "Report",
    "Row",
    "Skip",
    "Support",
    "Takeoff",
    "Tally",
    "Unmatched",
    "Upgrade",
    "Waived",
    "active_model",
    "open",
    "register",
    "unregister",
]
_HOMES = {
    "checks.findings": ("Finding", "Fix", "Group", "Report", "Waived"),
    "erection.overview": ("ErectionRow",),
    "erection.supports": ("Support",),
    "exchange.site.tickets": ("Printed",),
    "exchange.schedules.problems": ("Import", "Problem", "Unmatched"),
    "ifc.files.upgrading": ("Upgrade",),
    "model": ("Model",),
    "production.overview": ("PieceRow", "Progress", "Tally"),
    "production.suppliers.possibly_precast": ("PossiblyPrecast",),
    "production.reissue.report": ("Entry", "Kept", "Reissue"),
    "project.pieces.recognition": ("Piece",),
    "psets.plan": ("Plan", "Row", "Skip"),
    "psets.values": ("Document",),
    "roads.build_up": ("BuildUp",),
    "roads.laying": ("LayingProgress",),
    "roads.takeoff": ("Quantities", "Takeoff"),
}
"""Where the classes are that need IfcOpenShell, and so are imported on first use."""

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
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{home}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

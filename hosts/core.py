"""The one lazy step. `core.colors.palette.linear` is that function, and its module is imported when it is first named.

Enabling the add-on must be quick, and must work without IfcOpenShell. So what Blender loads then reaches everything
heavy through here, after `state.session()` has said what is missing.
"""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .. import (
        checks,
        colors,
        common,
        erection,
        exchange,
        forms,
        geometry,
        hosts,
        ifc,
        measuring,
        production,
        project,
        psets,
        roads,
        use_cases,
    )

    # mypy knows a module as an attribute of its folder only once something has imported it.
    from ..colors import scenery  # noqa: F401
    from ..forms import presets  # noqa: F401
    from ..production import copies  # noqa: F401
    from .viewport import objects, rendering, snapshots  # noqa: F401

    __all__ = [
        "checks",
        "colors",
        "common",
        "erection",
        "exchange",
        "forms",
        "geometry",
        "hosts",
        "ifc",
        "measuring",
        "production",
        "project",
        "psets",
        "roads",
        "use_cases",
    ]


class _Folder:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, name: str) -> Any:
        path = f"{self._name}.{name}"
        if spec := find_spec(path):
            found = _Folder(path) if spec.submodule_search_locations else import_module(path)
        else:
            found = getattr(import_module(self._name), name)
        setattr(self, name, found)
        return found


_root = _Folder(__name__.rsplit(".", 2)[0])


def find(path: str) -> Any:
    """What a dotted name stands for, such as "use_cases.pieces.adopt"."""
    found = _root
    for name in path.split("."):
        found = getattr(found, name)
    return found


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(_root, name)

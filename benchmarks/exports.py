"""Large models with a real exporter's structure: copies of a small export, side by side."""

from __future__ import annotations

import os
import runpy
import tempfile
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
EXPORTS = {
    "tekla": ("tekla-bands.ifc", 94),
    "icprefab": ("geelen-floor.ifc", 25),
    "archicad": ("archicad-hollowcore.ifc", 44),
}
"""The file in `shared/models`, and how many pieces it has."""


def export_path(exporter: str, copies: int) -> Path:
    """It is written on first use, and kept in the temp folder."""
    source = SHARED / "models" / EXPORTS[exporter][0]
    if not source.exists():
        raise SystemExit(f"This benchmark needs {source}")
    path = Path(tempfile.gettempdir()) / "castway-benchmarks" / f"{exporter}-{copies}.ifc"
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}")
        runpy.run_path(str(SHARED / "repeat_model.py"))["repeat"](str(source), copies, str(partial))
        partial.replace(path)
    return path


def pieces_in(exporter: str, copies: int) -> int:
    return EXPORTS[exporter][1] * copies

"""Checking, editing and coloring, each against its peer. `marking.py` and `schedules.py` run on their own.

python benchmarks/run.py [--sizes 1000 10000 100000] [--variants plain shared] [--repeat 3]
"""

from __future__ import annotations

import os
import platform
from collections.abc import Iterator

import checking
import coloring
import editing
import ifcopenshell
from models import VARIANTS
from timing import main


def rows(sizes: list[int], variants: list[str], repeat: int) -> Iterator[str]:
    yield f"Python {platform.python_version()}, IfcOpenShell {ifcopenshell.version}, {os.cpu_count()} cores"
    yield from (f"{variant}: {VARIANTS[variant]}" for variant in variants)
    for benchmark in (checking, editing, coloring):
        yield f"\n{benchmark.__name__.capitalize()}"
        yield from benchmark.rows(sizes, variants, repeat)


if __name__ == "__main__":
    main(rows, "Time Castway against its peers.")

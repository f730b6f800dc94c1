"""All benchmarks, or the named ones, each against its peer. Every script beside this one also runs on its own."""

from __future__ import annotations

import argparse
import os
import platform
from importlib import import_module

import ifcopenshell
from exports import EXPORTS

ON_EXPORTS = {
    "listing": [10, 100],
    "coloring": [3, 30],
    "carrying": [3, 30],
    "editing": [10, 100],
    "schedules": [10, 100],
    "marking": [1, 10],
    "supports": [10, 100],
}
"""With the usual numbers of copies. The second is ten times the first, and shows how the time grows."""
ON_COLUMNS = ("checking", "requirements", "form")


def main() -> None:
    names = [*ON_EXPORTS, *ON_COLUMNS, "roads"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(names)}")
    parser.add_argument("--exporters", choices=EXPORTS, nargs="+", default=list(EXPORTS))
    parser.add_argument("--copies", type=int, nargs="+", help="of each export in a model")
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 10_000], help="numbers of generated columns")
    parser.add_argument("--repeat", type=int, default=1, help="take the median of so many runs")
    given = parser.parse_args()
    if unknown := set(given.names) - set(names):
        parser.error(f"There is no benchmark {', '.join(sorted(unknown))}")
    print(f"Python {platform.python_version()}, IfcOpenShell {ifcopenshell.version}, {os.cpu_count()} cores")
    for name in given.names or names:
        print(f"\n{name.capitalize()}", flush=True)
        models = (given.exporters, given.copies or ON_EXPORTS[name]) if name in ON_EXPORTS else (given.sizes, ["plain"])
        for row in import_module(name).rows(*(() if name == "roads" else models), given.repeat):
            print(row, flush=True)


if __name__ == "__main__":
    main()

"""What the benchmarks measure with."""

from __future__ import annotations

import argparse
import gc
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any, TypeVar

from exports import EXPORTS
from models import VARIANTS

from castway.common.native_output import silenced

T = TypeVar("T")
Measure = Callable[..., tuple[float, ...]]
Rows = Callable[[list[int], list[str], int], Iterator[str]]
"""Gives the lines of a table for some sizes, variants and a number of runs."""
ExportRows = Callable[[list[str], list[int], int], Iterator[str]]
"""The same for some exporters and numbers of copies."""
LARGEST_FOR_PEER = 10_000
"""The peers would take many minutes beyond that."""


def seconds(work: Callable[[], object]) -> float:
    """Processor time, which other work on the machine disturbs least."""
    gc.collect()
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_memory() -> float:
    """Of this process so far, in MB."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def alone(measure: Callable[..., T], *arguments: Any) -> T:
    """In a process of its own, so that no cache is warm and the peak memory is its own."""
    with silenced(), ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measure, *arguments).result()


def compare(repeat: int, ours: Measure, peer: Measure | None, *arguments: Any) -> tuple[list[float], list[float]]:
    """The medians of our figures, and of how many times as long the peer takes for each that it has too.

    The two take turns, since a shared machine changes its speed from minute to minute.
    """
    figures, ratios = [], []
    for _ in range(repeat):
        figures.append(alone(ours, *arguments))
        theirs = alone(peer, *arguments) if peer else ()
        ratios.append([taken / own for taken, own in zip(theirs, figures[-1], strict=False)])
    return [*map(statistics.median, zip(*figures, strict=True))], [*map(statistics.median, zip(*ratios, strict=True))]


def shown(ratios: list[float], place: int = 0) -> str:
    return f"{ratios[place]:6.1f}" if ratios else " " * 6


def options(description: str) -> tuple[list[int], list[str], int]:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 10_000, 100_000])
    parser.add_argument("--variants", choices=VARIANTS, nargs="+", default=list(VARIANTS))
    parser.add_argument("--repeat", type=int, default=1, help="take the median of so many runs")
    arguments = parser.parse_args()
    return arguments.sizes, arguments.variants, arguments.repeat


def main(rows: Rows, description: str) -> None:
    for row in rows(*options(description)):
        print(row, flush=True)


def export_options(description: str, copies: Sequence[int] = (10, 100)) -> tuple[list[str], list[int], int]:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--exporters", choices=EXPORTS, nargs="+", default=list(EXPORTS))
    parser.add_argument("--copies", type=int, nargs="+", default=list(copies), help="of each export in a model")
    parser.add_argument("--repeat", type=int, default=1, help="take the median of so many runs")
    arguments = parser.parse_args()
    return arguments.exporters, arguments.copies, arguments.repeat


def main_on_exports(rows: ExportRows, description: str, copies: Sequence[int] = (10, 100)) -> None:
    for row in rows(*export_options(description, copies)):
        print(row, flush=True)

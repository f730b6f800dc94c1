"""How fast checks are, as ratios measured in one run.

python benchmarks/checking.py [--sizes 1000 10000 100000] [--variants plain shared] [--repeat 3]
"""

from __future__ import annotations

import argparse
import gc
import resource
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

import ifcopenshell
from models import PROPERTIES, VARIANTS, model_path

from castway.checks.run import Checker
from castway.production.editing import plan_set
from castway.production.project import Project

_LARGEST_FOR_PEER = 10_000
"""IfcTester would take minutes beyond that."""


class Timing(NamedTuple):
    """Processor seconds, and the peak memory in MB of a process that holds the file and its check."""

    full: float
    again: float
    unshared: float
    findings: int
    memory: float


def time_castway(count: int, variant: str) -> Timing:
    """The first check of a freshly opened file, and the checks after two edits of one piece.

    The first makes it differ from the others of its mark. The second goes to a set that some variants share.
    """
    file = ifcopenshell.open(model_path(count, variant))
    project = Project(file)
    checker = Checker(project)
    full, findings = _seconds(checker.run), len(checker.run().findings)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    after = []
    for values in ({"LiftingStrength": "15 Pa"}, {"Status": "TEMPORARY"}):
        project.apply(plan_set(project, [file.by_type("IfcColumn")[count // 2]], values))
        after.append(_seconds(checker.run))
    if checker.run().findings != Checker(Project(file)).run().findings:
        raise SystemExit("The check after the edit differs from a full one")
    return Timing(full, after[0], after[1], findings, memory)


def time_ifctester(count: int, variant: str) -> float:
    """Only that the same ten properties are there, with their measure types."""
    from ifctester import facet, ids

    file = ifcopenshell.open(model_path(count, variant))
    specification = ids.Specification(name="Ten properties", ifcVersion=["IFC4"])
    specification.applicability.append(facet.Entity(name="IFCCOLUMN"))
    for set_name, properties in PROPERTIES.items():
        for name, measure in properties.items():
            requirement = facet.Property(propertySet=set_name, baseName=name, dataType=measure.upper())
            specification.requirements.append(requirement)
    document = ids.Ids()
    document.specifications.append(specification)
    seconds = _seconds(lambda: document.validate(file))
    if not specification.status or len(specification.applicable_entities) != count:
        raise SystemExit("IfcTester did not pass every piece")
    return seconds


def rows(sizes: list[int], variants: list[str], repeat: int) -> Iterator[str]:
    yield (
        "variant      pieces  full [s]  µs/piece  IfcTester [s]  ratio  again [ms]  ratio  unshared [ms]  ratio"
        "  findings  peak [MB]"
    )
    # A process per measurement, so that no cache is warm and the peak memory is its own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for variant in variants:
            for count in sizes:
                model_path(count, variant)
                timings = [pool.submit(time_castway, count, variant).result() for _ in range(repeat)]
                full, again, unshared, findings, memory = map(min, zip(*timings, strict=True))
                peer = f"{'':13}  {'':5}"
                if count <= _LARGEST_FOR_PEER:
                    seconds = min(pool.submit(time_ifctester, count, variant).result() for _ in range(repeat))
                    peer = f"{seconds:13.2f}  {seconds / full:5.1f}"
                yield (
                    f"{variant:11} {count:7} {full:9.2f} {full / count * 1e6:9.0f}  {peer}  "
                    f"{again * 1e3:10.1f} {full / again:6.0f} {unshared * 1e3:14.1f} {full / unshared:6.0f} "
                    f"{findings:9} {memory:10.0f}"
                )


def _seconds(work: Callable[[], object]) -> float:
    gc.collect()
    start = time.process_time()
    work()
    return time.process_time() - start


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Time checks against IfcTester, and after an edit.")
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 10_000, 100_000])
    parser.add_argument("--variants", choices=VARIANTS, nargs="+", default=list(VARIANTS))
    parser.add_argument("--repeat", type=int, default=1, help="take the best of so many runs")
    arguments = parser.parse_args()
    for row in rows(arguments.sizes, arguments.variants, arguments.repeat):
        print(row, flush=True)

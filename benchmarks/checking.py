"""How fast checks are, as ratios measured in one run.

python benchmarks/checking.py [--sizes 1000 10000 100000] [--variants plain shared] [--repeat 3]
"""

from __future__ import annotations

import statistics
from collections.abc import Iterator
from typing import NamedTuple

import ifcopenshell
from models import PROPERTIES, model_path
from timing import LARGEST_FOR_PEER, compare, main, peak_memory, seconds, shown

from castway.checks.run import Checker
from castway.project.editing import plan_set
from castway.project.project import Project


class Timing(NamedTuple):
    """Processor seconds, and the peak memory in MB of a process that holds the file and its check."""

    full: float
    again: float
    unshared: float
    findings: int
    memory: float


def time_castway(count: int, variant: str) -> Timing:
    """The first check of a freshly opened file, and the checks after two kinds of edit of one piece.

    The first makes it differ from the others of its mark. The second goes to a set that some variants share. Each
    figure is the median for five pieces.
    """
    file = ifcopenshell.open(model_path(count, variant))
    project = Project(file)
    checker = Checker(project)
    full, findings = seconds(checker.run), len(checker.run().findings)
    memory = peak_memory()
    after = []
    for values in ({"LiftingStrength": "15 Pa"}, {"Status": "TEMPORARY"}):
        times = []
        for column in file.by_type("IfcColumn")[count // 2 :][:5]:
            project.apply(plan_set(project, [column], values))
            times.append(seconds(checker.run))
        after.append(statistics.median(times))
    if checker.run().findings != Checker(Project(file)).run().findings:
        raise SystemExit("The check after the edit differs from a full one")
    return Timing(full, after[0], after[1], findings, memory)


def time_ifctester(count: int, variant: str) -> tuple[float]:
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
    taken = seconds(lambda: document.validate(file))
    if not specification.status or len(specification.applicable_entities) != count:
        raise SystemExit("IfcTester did not pass every piece")
    return (taken,)


def rows(sizes: list[int], variants: list[str], repeat: int) -> Iterator[str]:
    yield "variant      pieces  full [s]  ratio  again [ms]  ratio  unshared [ms]  ratio  findings  peak [MB]"
    for variant in variants:
        for count in sizes:
            model_path(count, variant)
            peer = time_ifctester if count <= LARGEST_FOR_PEER else None
            (full, again, unshared, findings, memory), ratios = compare(repeat, time_castway, peer, count, variant)
            yield (
                f"{variant:11} {count:7} {full:9.2f} {shown(ratios)} {again * 1e3:11.1f} {full / again:6.0f} "
                f"{unshared * 1e3:14.1f} {full / unshared:6.0f} {findings:9.0f} {memory:10.0f}"
            )


if __name__ == "__main__":
    main(rows, "Time checks against IfcTester, and after an edit.")

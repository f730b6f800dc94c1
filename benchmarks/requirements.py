"""How fast a check against an IDS is, beside IfcTester alone on the same file.

python benchmarks/requirements.py [--sizes 1000 10000] [--variants plain shared] [--repeat 3]
"""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import ifcopenshell
from ifctester import facet, ids
from models import PROPERTIES, model_path
from timing import compare, main, seconds, shown

from castway.checks.run import Checker
from castway.project.editing import plan_set
from castway.project.project import Project
from castway.project.requiring import plan_require


def time_castway(count: int, variant: str, path: str) -> tuple[float, float]:
    """A full check with the IDS stored, all other rules included, and the check after an edit of one piece."""
    project = Project(ifcopenshell.open(model_path(count, variant)))
    project.apply(plan_require(project, path))
    checker = Checker(project)
    full = seconds(checker.run)
    project.apply(plan_set(project, project.file.by_type("IfcColumn")[:1], {"Client.Finish": "Smooth"}))
    return full, seconds(checker.run)


def time_ifctester(count: int, variant: str, path: str) -> tuple[float]:
    file, specifications = ifcopenshell.open(model_path(count, variant)), ids.open(path)
    return (seconds(lambda: specifications.validate(file)),)


def write_ids(path: Path) -> None:
    """Ten properties that every column has, and one that none has."""
    document, specification = ids.Ids(), ids.Specification(name="Columns", ifcVersion=["IFC4"])
    specification.applicability.append(facet.Entity(name="IFCCOLUMN"))
    for set_name, measures in (PROPERTIES | {"Client": {"Finish": "IfcLabel"}}).items():
        specification.requirements += [facet.Property(set_name, name, dataType=each) for name, each in measures.items()]
    document.specifications.append(specification)
    document.to_xml(str(path))


def rows(sizes: list[int], variants: list[str], repeat: int) -> Iterator[str]:
    yield "variant     pieces  full s  x IfcTester  again ms"
    with tempfile.TemporaryDirectory() as folder:
        write_ids(path := Path(folder, "client.ids"))
        for count in sizes:
            for variant in variants:
                (full, again), ratios = compare(repeat, time_castway, time_ifctester, count, variant, str(path))
                yield f"{variant:<10} {count:>7} {full:7.2f}       {shown(ratios)} {again * 1000:9.1f}"


if __name__ == "__main__":
    main(rows, "Time a check against an IDS.")

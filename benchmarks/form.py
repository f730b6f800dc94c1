"""One entry in one piece's form, in models of several sizes. The peer is the same entry in the smallest of them.

python benchmarks/form.py [--sizes 1000 10000 100000] [--variants plain shared]

An entry is planned, written and read back into the form. The findings under the fields follow from a timer, and are
timed apart. Both are the median of 21 entries. "first" is what the first selection costs for each.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

import ifcopenshell
from models import model_path
from timing import alone, main

from castway.checks.hints import hints_for
from castway.checks.run import Checker
from castway.forms.form import Form
from castway.project.project import Project

KEY = "LiftingStrength"


def _milliseconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return 1000 * (time.process_time() - start)


def _enter(form: Form, text: str) -> None:
    form.enter(KEY, text)
    form.project.apply(form.plan())
    form.discard()
    if form.refresh().text(KEY) != text:
        raise SystemExit("The entry was not written")


def time_entries(count: int, variant: str) -> tuple[float, float, float, float]:
    project = Project(ifcopenshell.open(model_path(count, variant)))
    selection, forms = project.file.by_type("IfcColumn")[:1], list[Form]()
    hints = partial(hints_for, Checker(project), selection)
    first = _milliseconds(lambda: forms.append(Form(project, selection))), _milliseconds(hints)
    pairs = [(_milliseconds(partial(_enter, forms[0], f"26.{n}1")), _milliseconds(hints)) for n in range(21)]
    return median(entry for entry, _ in pairs), median(found for _, found in pairs), *first


def rows(sizes: list[int], variants: list[str], _repeat: int) -> Iterator[str]:
    yield "variant      pieces  entry [ms]  ratio  findings [ms]  ratio  first form [ms]  first findings [ms]"
    for variant in variants:
        for count in sizes:
            model_path(count, variant)
        found = {count: alone(time_entries, count, variant) for count in sorted(sizes)}
        least = found[min(sizes)]
        for count, (entry, hints, form, first) in found.items():
            yield (
                f"{variant:11} {count:7} {entry:11.1f} {entry / least[0]:6.1f} {hints:14.1f} {hints / least[1]:6.1f}"
                f" {form:16.0f} {first:20.0f}"
            )


if __name__ == "__main__":
    main(rows, "Time an entry in the form against the size of the model.")

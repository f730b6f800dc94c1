"""Setting two properties on every piece as one undoable edit, against a loop over IfcOpenShell's `edit_pset`.

python benchmarks/editing.py [--exporters tekla] [--copies 10 100] [--repeat 3]

Castway has listed the pieces, as its panels do, and the loop is handed the elements that hold their properties. The
first edit gives each a new set, and the second changes the values in it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import ifcopenshell
import ifcopenshell.api.pset
import ifcopenshell.util.element
from exports import export_path, pieces_in
from timing import compare, main_on_exports, peak_memory, seconds, shown

from castway.ifc.entities import Entity
from castway.production.overview import piece_rows
from castway.project.editing import plan_set
from castway.project.project import Project
from castway.psets.coverage import GENERAL

NAMES = ("LiftingStrength", "TransportationStrength")
Edit = Callable[[Project, list[Entity], float], object]


def by_castway(project: Project, carriers: list[Entity], pascals: float) -> None:
    project.apply(plan_set(project, carriers, dict.fromkeys(NAMES, pascals)))


def by_loop(project: Project, carriers: list[Entity], pascals: float) -> None:
    file = project.file
    file.begin_transaction()
    for carrier in carriers:
        # `add_pset` returns the set that the element has already.
        pset = ifcopenshell.api.pset.add_pset(file, product=carrier, name=GENERAL)
        ifcopenshell.api.pset.edit_pset(file, pset=pset, properties=dict.fromkeys(NAMES, pascals))
    file.end_transaction()


def time_edits(edit: Edit, path: str) -> tuple[float, ...]:
    project = Project(ifcopenshell.open(path))
    carriers = [row.carrier for row in piece_rows(project)]
    taken = [seconds(partial(edit, project, carriers, pascals)) for pascals in (25e6, 30e6)]
    memory, values = peak_memory(), []
    for _ in range(3):
        values.append({ifcopenshell.util.element.get_pset(each, GENERAL, NAMES[1]) for each in carriers[::17]})
        project.file.undo()
    if [len(each) for each in values] != [1, 1, 1] or len(set().union(*values)) != 3:
        raise SystemExit("An edit is incomplete, or is not one undo step")
    return *taken, memory


def rows(exporters: list[str], copies: list[int], repeat: int) -> Iterator[str]:
    yield "exporter   pieces  new sets [s]  ratio  new values [s]  ratio  peak [MB]"
    for exporter in exporters:
        for count in copies:
            ours, peer = partial(time_edits, by_castway), partial(time_edits, by_loop)
            (first, second, memory), ratios = compare(repeat, ours, peer, str(export_path(exporter, count)))
            figures = f"{first:13.2f} {shown(ratios)} {second:15.2f} {shown(ratios, 1)} {memory:10.0f}"
            yield f"{exporter:9} {pieces_in(exporter, count):7} {figures}"


if __name__ == "__main__":
    main_on_exports(rows, "Time a bulk edit against ifcopenshell.api.")

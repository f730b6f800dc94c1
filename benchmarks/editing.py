"""Setting two properties on every piece as one undoable edit, against a loop over IfcOpenShell's `edit_pset`.

python benchmarks/editing.py [--sizes 1000 10000 100000] [--variants plain shared] [--repeat 3]

On a fresh file both must find the sets first. In a session, Castway has listed the pieces, as its panels do, and the
loop is handed its sets. Where General stands on the type, both give each piece a set of its own. Where all pieces
share one set, there is nothing to loop over, and so no peer.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import ifcopenshell
import ifcopenshell.api.pset
import ifcopenshell.util.element
from models import GENERAL, model_path
from timing import LARGEST_FOR_PEER, compare, main, peak_memory, seconds, shown

from castway.ifc.entities import Entity
from castway.production.overview import piece_rows
from castway.project.editing import plan_set
from castway.project.project import Project

MEGAPASCALS = {"LiftingStrength": 26.0, "TransportationStrength": 36.0}


def time_castway(count: int, variant: str, is_fresh: bool) -> tuple[float, float]:
    file = ifcopenshell.open(model_path(count, variant))
    columns, values = file.by_type("IfcColumn"), {name: f"{value} MPa" for name, value in MEGAPASCALS.items()}
    project = Project(file)
    if not is_fresh:
        piece_rows(project)
    taken = seconds(lambda: project.apply(plan_set(project, columns, values)))
    memory = peak_memory()
    _verify(file)
    return taken, memory


def time_peer(count: int, variant: str, is_fresh: bool) -> tuple[float]:
    file = ifcopenshell.open(model_path(count, variant))
    columns = file.by_type("IfcColumn")
    known = [None if is_fresh else _own_set(file, column) for column in columns]

    def edit() -> None:
        file.begin_transaction()
        for column, pset in zip(columns, known, strict=True):
            # `add_pset` returns the set that the element has already.
            found = pset or ifcopenshell.api.pset.add_pset(file, product=column, name=GENERAL)
            ifcopenshell.api.pset.edit_pset(file, pset=found, properties=dict(MEGAPASCALS))
        file.end_transaction()

    taken = seconds(edit)
    _verify(file)
    return (taken,)


def _own_set(file: ifcopenshell.file, column: Entity) -> Entity | None:
    values = ifcopenshell.util.element.get_pset(column, GENERAL, should_inherit=False)
    return file.by_id(values["id"]) if values else None


def _verify(file: ifcopenshell.file) -> None:
    def is_edited() -> list[bool]:
        sets = (ifcopenshell.util.element.get_pset(column, GENERAL) for column in file.by_type("IfcColumn")[::97])
        return [MEGAPASCALS.items() <= values.items() for values in sets]

    edited = is_edited()
    file.undo()
    if not all(edited) or any(is_edited()):
        raise SystemExit("The edit is incomplete, or is not one undo step")


def rows(sizes: list[int], variants: list[str], repeat: int) -> Iterator[str]:
    yield "variant      pieces  fresh [s]  ratio  session [s]  ratio  peak [MB]"
    for variant in variants:
        for count in sizes:
            model_path(count, variant)
            peer = time_peer if count <= LARGEST_FOR_PEER and variant != "one-set" else None
            measure = partial(compare, repeat, time_castway, peer, count, variant)
            ((fresh, _), first), ((later, memory), ratios) = measure(True), measure(False)
            yield f"{variant:11} {count:7} {fresh:10.2f} {shown(first)} {later:12.2f} {shown(ratios)} {memory:10.0f}"


if __name__ == "__main__":
    main(rows, "Time a bulk edit against ifcopenshell.api.")

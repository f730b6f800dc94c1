"""Setting two properties on every piece as one undoable edit, against a loop over IfcOpenShell's `edit_pset`.

python benchmarks/editing.py [--sizes 1000 10000 100000] [--variants plain shared] [--repeat 3]

Both start from a freshly opened file, and must find the sets first. Where General stands on the type, both give each
piece a set of its own. Where all pieces share one set, there is nothing to loop over, and so no peer.
"""

from __future__ import annotations

from collections.abc import Iterator

import ifcopenshell
import ifcopenshell.api.pset
import ifcopenshell.util.element
from models import GENERAL, model_path
from timing import LARGEST_FOR_PEER, best, main, peak_memory, seconds

from castway.model import Model

MEGAPASCALS = {"LiftingStrength": 26.0, "TransportationStrength": 36.0}


def time_castway(count: int, variant: str) -> tuple[float, float]:
    file = ifcopenshell.open(model_path(count, variant))
    columns, values = file.by_type("IfcColumn"), {name: f"{value} MPa" for name, value in MEGAPASCALS.items()}
    taken = seconds(lambda: Model(file).set(columns, values))
    memory = peak_memory()
    _verify(file)
    return taken, memory


def time_peer(count: int, variant: str) -> tuple[float]:
    file = ifcopenshell.open(model_path(count, variant))
    columns = file.by_type("IfcColumn")

    def edit() -> None:
        file.begin_transaction()
        for column in columns:
            # It returns the set that the element has already.
            pset = ifcopenshell.api.pset.add_pset(file, product=column, name=GENERAL)
            ifcopenshell.api.pset.edit_pset(file, pset=pset, properties=dict(MEGAPASCALS))
        file.end_transaction()

    taken = seconds(edit)
    _verify(file)
    return (taken,)


def _verify(file: ifcopenshell.file) -> None:
    def is_edited() -> list[bool]:
        sets = (ifcopenshell.util.element.get_pset(column, GENERAL) for column in file.by_type("IfcColumn")[::97])
        return [MEGAPASCALS.items() <= values.items() for values in sets]

    edited = is_edited()
    file.undo()
    if not all(edited) or any(is_edited()):
        raise SystemExit("The edit is incomplete, or is not one undo step")


def rows(sizes: list[int], variants: list[str], repeat: int) -> Iterator[str]:
    yield "variant      pieces  set [s]  µs/piece  edit_pset [s]  ratio  peak [MB]"
    for variant in variants:
        for count in sizes:
            model_path(count, variant)
            ours, memory = best(repeat, time_castway, count, variant)
            peer = " " * 20
            if count <= LARGEST_FOR_PEER and variant != "one-set":
                (theirs,) = best(repeat, time_peer, count, variant)
                peer = f"{theirs:13.2f}  {theirs / ours:5.1f}"
            yield f"{variant:11} {count:7} {ours:8.2f} {ours / count * 1e6:9.0f}  {peer} {memory:10.0f}"


if __name__ == "__main__":
    main(rows, "Time a bulk edit against ifcopenshell.api.")

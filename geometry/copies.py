"""Finds elements whose geometry is written alike, so that only one of them need be built.

IfcOpenShell reuses a shape only where elements share one representation and have no openings. Most exporters
write every piece in full.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import ifcopenshell
import numpy as np
from ifcopenshell.util.element import get_decomposition

from ..common.messages import say
from ..common.progress import track
from ..ifc.entities import FAULTS, REPRESENTATION, Entity, native
from .kernel_hazards import openings_of
from .placements import Placements, seen_from
from .solids import Floats

_REFERENCE = re.compile(r"#([0-9]+)")
_TEXT = re.compile(r"'[^']*'")
# Reading a large shell on one core takes longer than building it on many.
_MOST_REFERENCES = 64
_DEEPEST = 100


class Copies(NamedTuple):
    """Elements that differ in placement alone."""

    elements: list[Entity]
    placements: Floats | None
    """In metres. None for a single element whose placement or shape is faulty."""
    needs_stand_in: bool = False
    """Whether the kernel cannot tell where the first one stands, or one of its openings."""


def find_copies(file: ifcopenshell.file, elements: Sequence[Entity]) -> list[Copies]:
    openings, inheriting = _openings(file)
    contents, placements = _Contents(file), Placements(file)
    written: list[tuple[Entity, Hashable, list[Any]]] = []
    single = []
    for element in track(elements, say("Reading geometry")):
        voids = map(native, openings_of(element)) if (key := element.id()) in inheriting else openings.get(key, ())
        products = [native(element), *voids]
        with suppress(*FAULTS):
            if None not in (rows := [*map(placements.row_of, products)]):
                written.append((element, tuple(map(contents.of_product, products)), rows))
                continue
        single.append(Copies([element], None))

    matrices = placements.matrices()
    alike: dict[tuple[Hashable, bytes], list[tuple[Entity, list[Any]]]] = defaultdict(list)
    for element, content, rows in written:
        cuts = (np.round(seen_from(matrices[rows[0]], matrices[rows[1:]]), 9) + 0.0).tobytes() if rows[1:] else b""
        alike[content, cuts].append((element, rows))
    return single + [
        Copies(
            [element for element, _ in same],
            matrices[[rows[0] for _, rows in same]],
            not placements.unknown_to_kernel.isdisjoint(same[0][1]),
        )
        for same in alike.values()
    ]


def _openings(file: ifcopenshell.file) -> tuple[dict[int, list[Any]], set[int]]:
    """Each element's openings, and the ids of the parts that an opening of their whole cuts too."""
    openings = defaultdict(list)
    for relation in map(native, file.by_type("IfcRelVoidsElement")):
        host, opening = relation.get_argument(4), relation.get_argument(5)
        if host is not None and opening is not None and opening.is_a("IfcProduct"):
            openings[host.id()].append(opening)
    wholes = (relation.RelatingObject for relation in file.by_type("IfcRelAggregates")) if openings else ()
    voided = (whole for whole in wholes if whole is not None and whole.id() in openings)
    return openings, {part.id() for whole in voided for part in get_decomposition(whole)}


class _Contents:
    """Numbers entities so that two have one number if they, and all that they refer to, read the same."""

    def __init__(self, file: ifcopenshell.file) -> None:
        self._file = file
        self._by_id: dict[str, int] = {}
        self._by_ids: dict[tuple[int, ...], tuple[int, ...]] = {}
        self._by_content: dict[Hashable, int] = {}

    def of_product(self, product: Any) -> Hashable:
        shape = product.get_argument(REPRESENTATION)
        representations = () if shape is None else shape.get_argument(2)
        return tuple(map(self._of_representation, representations))

    def _of_representation(self, shape: Any) -> Hashable:
        """Each occurrence of a type has a mapped item of its own, which is quicker to ask than to read as text."""
        try:
            (item,) = shape.get_argument(3)
            if item.is_a() == "IfcMappedItem":
                ids = shape.get_argument(0).id(), item.get_argument(0).id(), item.get_argument(1).id()
                if (parts := self._by_ids.get(ids)) is None:
                    parts = self._by_ids[ids] = tuple([self._of(str(step_id), 1) for step_id in ids])
                return str(shape.get_argument(1)), parts
        except FAULTS:
            pass
        return self._of(str(shape.id()), 0)

    def _of(self, step_id: str, depth: int) -> int:
        if step_id not in self._by_id:
            # What is too large, too deep or circular equals only itself.
            self._by_id[step_id] = -int(step_id)
            text = native(self._file.by_id(int(step_id))).to_string(False).partition("=")[2]
            words = _TEXT.findall(text) if "'" in text else ()
            content = _REFERENCE.split(_TEXT.sub("", text) if words else text)
            if len(content) <= 2 * _MOST_REFERENCES and depth < _DEEPEST:
                content[1::2] = [self._of(reference, depth + 1) for reference in content[1::2]]
                self._by_id[step_id] = self._by_content.setdefault((*content, *words), len(self._by_content))
        return self._by_id[step_id]

"""Finds elements whose geometry is written alike, so that only one of them need be built.

IfcOpenShell reuses a shape only where elements share one representation and have no openings. Most exporters
write every piece in full.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

import ifcopenshell
import numpy as np
from ifcopenshell.util.element import get_decomposition
from numpy.typing import NDArray

from ...psets.entities import Entity, native
from ...psets.messages import say
from ...psets.progress import track

_PLACEMENT, _REPRESENTATION = 5, 6
_REFERENCE = re.compile(r"#([0-9]+)")
_TEXT = re.compile(r"'[^']*'")
# Reading a large shell on one core takes longer than building it on many.
_MOST_REFERENCES = 64
_DEEPEST = 100


def find_copies(file: ifcopenshell.file, elements: Sequence[Entity]) -> list[tuple[list[Entity], NDArray[np.float64]]]:
    """Sets of elements that differ in placement alone, with their placements in the file's unit of length."""
    openings, inheriting = _openings(file)
    contents, placements = _Contents(file), _Placements()
    written = []
    for element in track(elements, say("Reading geometry")):
        products = [native(element), *openings.get(element.id(), ())]
        found = [placements.row(product.get_argument(_PLACEMENT)) for product in products]
        is_plain = None not in found and element.id() not in inheriting
        content = tuple(map(contents.of_product, products)) if is_plain else None
        written.append((element, content, [row or 0 for row in found]))

    matrices = placements.matrices()
    alike: dict[Hashable, list[tuple[Entity, int]]] = defaultdict(list)
    for element, content, rows in written:
        key: Hashable = content
        if content is None or not np.isfinite(matrices[rows[0], 0, 0]):
            key, rows = element.id(), [0]
        elif len(rows) > 1:
            key = content, (np.round(seen_from(matrices[rows[0]], matrices[rows[1:]]), 8) + 0.0).tobytes()
        alike[key].append((element, rows[0]))
    return [([each[0] for each in same], matrices[[each[1] for each in same]]) for same in alike.values()]


def seen_from(base: NDArray[np.float64], placements: NDArray[np.float64]) -> NDArray[np.float64]:
    """One placement or a stack of them, relative to a rigid one. `np.linalg.solve` would wake threads for this."""
    result = placements.copy()
    result[..., :3, 3] -= base[:3, 3]
    result[..., :3, :] = base[:3, :3].T @ result[..., :3, :]
    return result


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
        self._by_content: dict[Hashable, int] = {}

    def of_product(self, product: Any) -> Hashable:
        shape = product.get_argument(_REPRESENTATION)
        representations = () if shape is None else shape.get_argument(2) or ()
        return tuple([self._of(str(each.id()), 0) for each in representations])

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


class _Placements:
    """Collects local placements, to work out all their matrices at once. Row 0 is the origin."""

    def __init__(self) -> None:
        self._rows: dict[int, int | None] = {}
        self._axes: list[tuple[float, ...]] = [(0, 0, 0, 0, 0, 1, 1, 0, 0)]
        self._parents = [0]
        self._depths = [0]

    def row(self, placement: Any, depth: int = 0) -> int | None:
        """None for a placement on a grid or an alignment, or an odd one: those are left to IfcOpenShell."""
        if placement is None:
            return 0
        key = placement.id()
        if key not in self._rows:
            self._rows[key] = None
            if placement.is_a() == "IfcLocalPlacement" and depth < _DEEPEST:
                self._rows[key] = self._add(self.row(placement.get_argument(0), depth + 1), placement.get_argument(1))
        return self._rows[key]

    def matrices(self) -> NDArray[np.float64]:
        """Not finite where the axes are parallel."""
        origin, z, x = np.array(self._axes, dtype=float).reshape(-1, 3, 3).transpose(1, 0, 2)
        y = np.cross(z, x)
        with np.errstate(invalid="ignore"):
            y, z = (axis / np.linalg.norm(axis, axis=1, keepdims=True) for axis in (y, z))
        matrices = np.zeros((len(origin), 4, 4))
        matrices[:, :3], matrices[:, 3, 3] = np.stack([np.cross(y, z), y, z, origin], axis=2), 1
        depths, parents = np.array(self._depths), np.array(self._parents)
        for depth in range(2, depths.max() + 1):
            level = depths == depth
            matrices[level] = matrices[parents[level]] @ matrices[level]
        return matrices

    def _add(self, parent: int | None, axes: Any) -> int | None:
        if parent is None or axes is None or axes.is_a() != "IfcAxis2Placement3D":
            return None
        origin, z, x = axes.get_argument(0), axes.get_argument(1), axes.get_argument(2)
        if origin is None or origin.is_a() != "IfcCartesianPoint":
            return None
        vectors = (
            origin.get_argument(0) or (),
            (0, 0, 1) if z is None else z.get_argument(0) or (),
            (1, 0, 0) if x is None else x.get_argument(0) or (),
        )
        # IfcOpenShell has its own idea of the missing direction beside a tilted axis.
        if any(len(vector) != 3 for vector in vectors) or (x is None and vectors[1] != (0, 0, 1)):
            return None
        self._axes.append((*vectors[0], *vectors[1], *vectors[2]))
        self._parents.append(parent)
        self._depths.append(self._depths[parent] + 1)
        return len(self._axes) - 1

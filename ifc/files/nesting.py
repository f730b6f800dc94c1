"""Limits to how deep a model may nest. Beyond them IfcOpenShell overflows its stack, or work takes minutes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import ifcopenshell

from ...common.messages import CastwayError, say
from ..entities import native

DEEPEST_PARTS = 100
"""Parts of parts, from the project down. Real models have about ten levels."""
DEEPEST_GEOMETRY = 1000
"""Placements relative to placements, and shapes made of shapes."""


def require_shallow(file: ifcopenshell.file, name: str) -> None:
    placements = {
        each.id(): (above.id(),)
        for each in map(native, file.by_type("IfcObjectPlacement"))
        if hasattr(above := each.get_argument(0), "id")
    }
    if _is_deeper(placements, DEEPEST_GEOMETRY):
        cause = say("{path} nests placements deeper than the limit of {limit}.", path=name, limit=DEEPEST_GEOMETRY)
        raise CastwayError(cause)
    if any(_turned(_turned(edge)) is not None for edge in map(native, file.by_type("IfcOrientedEdge"))):
        raise CastwayError(say("{path} has oriented edges that are made of each other.", path=name))
    parts: dict[int, list[int]] = {}
    for kind in "IfcRelAggregates", "IfcRelNests":
        for relation in map(native, file.by_type(kind)):
            for whole in _ids(relation.get_argument(4)):
                parts.setdefault(whole, []).extend(_ids(relation.get_argument(5)))
    if _is_deeper(parts, DEEPEST_PARTS):
        raise CastwayError(say("{path} nests parts deeper than the limit of {limit}.", path=name, limit=DEEPEST_PARTS))


def _turned(edge: Any) -> Any:
    """The oriented edge that this one turns, which the schema forbids."""
    inner = None if edge is None else edge.get_argument(2)
    return inner if getattr(inner, "is_a", str)() == "IfcOrientedEdge" else None


def _ids(value: Any) -> list[int]:
    return [each.id() for each in (value if isinstance(value, tuple) else (value,)) if hasattr(each, "id")]


def _is_deeper(links: Mapping[int, Sequence[int]], limit: int) -> bool:
    """Whether a chain has more links than that. A circle counts once around."""
    depths: dict[int, int] = {}
    for start in links:
        path: list[tuple[int, Iterator[int]]] = [] if start in depths else [(start, iter(links[start]))]
        depths.setdefault(start, 1)
        while path:
            key, others = path[-1]
            for other in others:
                if other in links and other not in depths:
                    depths[other] = 1
                    path.append((other, iter(links[other])))
                    break
                depths[key] = max(depths[key], depths.get(other, 0) + 1)
            else:
                path.pop()
                if path:
                    depths[path[-1][0]] = max(depths[path[-1][0]], depths[key] + 1)
                if depths[key] > limit:
                    return True
    return False

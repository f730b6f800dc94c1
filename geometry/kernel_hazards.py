"""Finds the elements on which IfcOpenShell's kernel may end the process, Blender included, rather than fail.

Those are the ones whose placement or any representation, even an axis, refers to itself or has one of the faults in
`_NEEDS`. Any other fault is left to the kernel, which builds much that the schema forbids.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, KeysView, Sequence
from contextlib import suppress
from functools import cache
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ..common.messages import say
from ..common.progress import track
from ..ifc.declarations import entity_class
from ..ifc.entities import FAULTS, PLACEMENT, REPRESENTATION, Entity, lineage, native
from ..ifc.files.nesting import DEEPEST_GEOMETRY
from ..ifc.trees import ancestors_of

Test = Callable[[Any], bool]

_GEOMETRY = frozenset(
    {"IfcObjectPlacement", "IfcProductRepresentation", "IfcProfileDef", "IfcRepresentation", "IfcRepresentationItem",
     "IfcRepresentationMap"}
)  # fmt: skip
# These are most of a file, and the kernel survives their faults.
_HARMLESS = frozenset(
    {"IfcAxis2Placement2D", "IfcAxis2Placement3D", "IfcCartesianPoint", "IfcCartesianPointList", "IfcDirection",
     "IfcTopologicalRepresentationItem"}
)  # fmt: skip
# These are tested, but their many points and faces are not followed.
_ENDS = frozenset({"IfcPolyline", "IfcTessellatedFaceSet"})


def _a(ifc_class: str) -> Test:
    return lambda value: value.is_a(ifc_class)


def _some(ifc_class: str) -> Test:
    return lambda values: isinstance(values, tuple) and any(value.is_a(ifc_class) for value in values)


def _is_measure(value: Any) -> bool:
    return isinstance(value.get_argument(0), float | int)


_NEEDS: dict[str, dict[int, Test]] = {
    "IfcAxis2PlacementLinear": {0: _a("IfcPoint")},
    "IfcBooleanResult": {1: _a("IfcRepresentationItem")},
    "IfcCurveSegment": {1: _a("IfcPlacement"), 2: _is_measure, 3: _is_measure, 4: _a("IfcCurve")},
    "IfcGradientCurve": {0: _some("IfcSegment")},
    "IfcLine": {1: _a("IfcVector")},
    "IfcLocalPlacement": {1: _a("IfcPlacement")},
    "IfcMappedItem": {0: _a("IfcRepresentationMap")},
    "IfcPointByDistanceExpression": {0: _is_measure},
    "IfcPolyline": {0: _some("IfcCartesianPoint")},
    "IfcSweptDiskSolid": {1: lambda radius: float(radius) > 0},
    "IfcTessellatedFaceSet": {0: _a("IfcCartesianPointList3D")},
    "IfcTrimmedCurve": {0: _a("IfcCurve")},
}
"""What the attribute at each position must hold, from trying wrong values on IfcOpenShell 0.8.1 and 0.9."""


def without_hazards(schema: str, elements: Sequence[Entity]) -> list[Entity]:
    """Those that the kernel may be given, with the openings that cut them."""
    graph = Hazards(schema)
    needed = [graph.add(_geometry_of(element)) for element in track(elements, say("Reading geometry"))]
    safe = graph.safe()
    return [
        element
        for element, keys in zip(elements, needed, strict=True)
        if safe >= set(keys) and _is_cut_by_openings(element)
    ]


def _is_cut_by_openings(element: Entity) -> bool:
    """And by nothing else, such as itself."""
    cutters = (relation[5] for relation in getattr(element, "HasOpenings", ()))
    return all(cutter is None or cutter.is_a("IfcFeatureElementSubtraction") for cutter in cutters)


def openings_of(element: Entity) -> list[Entity]:
    """Its own, and those of what it is a part of."""
    hosts = (element, *ancestors_of(element))
    openings = (relation[5] for host in hosts for relation in getattr(host, "HasOpenings", ()))
    return [opening for opening in openings if opening is not None and opening.is_a("IfcProduct")]


def _geometry_of(element: Entity) -> Iterator[Any]:
    for product in (element, *openings_of(element)):
        yield from map(native(product).get_argument, (PLACEMENT, REPRESENTATION))


class Hazards:
    """Native entities by id, each with those that it refers to."""

    def __init__(self, schema: str) -> None:
        self._schema = schema
        self._needs: dict[int, list[int]] = {}
        self._faulty: set[int] = set()
        self._safe: dict[int, int] = {}
        """Each with the length of the longest chain below it."""

    def is_safe(self, entity: Any) -> bool:
        """Whether the kernel may be given this placement, curve or solid."""
        roots = self.add(iter([entity]))
        return self.safe() >= set(roots)

    def add(self, values: Iterator[Any]) -> list[int]:
        roots = self._geometry_among(values)
        waiting = list(roots)
        while waiting:
            if (key := (entity := waiting.pop()).id()) in self._needs or key in self._safe:
                continue
            tests, links = _reading(self._schema, entity.is_a()) or ((), ())
            parts = self._geometry_among(map(entity.get_argument, links))
            self._needs[key] = [part.id() for part in parts]
            waiting += parts
            if not _passes(entity, tests):
                self._faulty.add(key)
        return [root.id() for root in roots]

    def safe(self) -> KeysView[int]:
        """All that leads neither to a fault nor into a circle, nor deeper than the kernel's stack allows."""
        sorter = TopologicalSorter(self._needs)
        with suppress(CycleError):
            sorter.prepare()
        while ready := set(sorter.get_ready()) - self._faulty:
            for key in ready:
                below = (self._safe[each] for each in self._needs.get(key, ()))
                if (depth := self._safe.get(key) or 1 + max(below, default=0)) <= DEEPEST_GEOMETRY + 1:
                    self._safe[key] = depth
                    sorter.done(key)
        self._needs = {key: needs for key, needs in self._needs.items() if key not in self._safe}
        return self._safe.keys()

    def _geometry_among(self, values: Iterator[Any]) -> list[Any]:
        flat = (each for value in values for each in (value if isinstance(value, tuple) else (value,)))
        return [each for each in flat if hasattr(each, "is_a") and each.id() and _reading(self._schema, each.is_a())]


def _passes(entity: Any, tests: Sequence[tuple[int, Test]]) -> bool:
    try:
        return all(test(entity.get_argument(position)) for position, test in tests)
    except FAULTS:
        return False


@cache
def _reading(schema: str, ifc_class: str) -> tuple[list[tuple[int, Test]], list[int]] | None:
    """A class's tests, and the positions at which it may refer to more. None for a class that is not looked at."""
    names, declared = lineage(schema, ifc_class), entity_class(schema, ifc_class)
    if declared is None or _GEOMETRY.isdisjoint(names) or not _HARMLESS.isdisjoint(names):
        return None
    tests = [test for name in names for test in _NEEDS.get(name, {}).items()]
    attributes = declared.attributes if _ENDS.isdisjoint(names) else ()
    return tests, [position for position, each in enumerate(attributes) if each.openings[-1] in "#(i"]

"""How much an element's body holds and how far it reaches, read from its entities without building a mesh."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import hypot, inf, pi
from operator import mul
from typing import Any, NamedTuple

from ..ifc.entities import FAULTS, Entity, native
from ..ifc.file_units import FileUnits
from .bodies import body_items
from .outlines import Outlines, Run
from .shells import SHELLS, Ring, enclosed_by, listed, rings_of

_PROFILE_SIDES = (
    ("XDim", "YDim"), ("OverallWidth", "OverallDepth"), ("FlangeWidth", "Depth"), ("Width", "Depth"),
    ("BottomXDim", "YDim"), ("BottomFlangeWidth", "OverallDepth"),
)  # fmt: skip
_GLANCE = 24
"""So many faces of a shell are read at first."""
_DEEPEST = 200


class Bulk(NamedTuple):
    """In metres. Openings are not looked at."""

    volume: float
    """The most that it can be."""
    box: float
    """The volume of the boxes around its solids, which no gross volume exceeds."""
    sides: Sequence[float]
    """Those of the largest solid's box, from the shortest to the longest. Turned solids have too large a box."""
    is_exact: bool = False
    """Whether `volume` is the true one."""
    is_glance: bool = False
    """Whether some faces were passed over, so that all of this may be too small."""


class Bulks:
    """Reads the bodies of one file, and keeps what it read."""

    def __init__(self, units: FileUnits) -> None:
        self._metres, self._outlines = units.metres, Outlines(units)
        self._by_element: dict[int, Bulk | None] = {}
        self.measured: dict[int, Bulk | None] = {}
        """What the meshes of elements have shown, where those have been built."""
        self._by_map: dict[int, Bulk] = {}
        self._readers: dict[str, Callable[[Any, bool, int], Bulk]] = {
            "IfcExtrudedAreaSolid": self._extrusion,
            "IfcBooleanResult": self._boolean,
            "IfcBooleanClippingResult": self._boolean,
            "IfcCsgSolid": lambda item, glance, depth: self._item(item.get_argument(0), glance, depth),
            "IfcBlock": self._block,
            "IfcMappedItem": self._mapped,
            **dict.fromkeys(SHELLS, self._shell),
        }

    def of(self, element: Entity, *, glance: bool = False) -> Bulk | None:
        """None without a body, or for one that only the kernel understands. A glance is quick on large shells."""
        found = self._by_element.get(key := element.id())
        if key not in self._by_element or (found and found.is_glance and not glance):
            try:
                found = self._items(body_items(native(element)), glance, 0)
            except FAULTS:
                found = None
            found = self._by_element[key] = found if found and 0 < found.volume < inf else None
        return found

    def of_item(self, item: Any) -> Bulk:
        """Of one native solid. Raises one of `FAULTS` where that cannot be read."""
        return self._item(item, False, 0)

    def forget(self, ids: set[int]) -> None:
        self._by_map.clear()
        for key in ids:
            self._by_element.pop(key, None)
            self.measured.pop(key, None)

    def _items(self, items: Sequence[Any], glance: bool, depth: int) -> Bulk:
        if len(listed(items)) == 1:
            return self._item(items[0], glance, depth)
        return together([self._item(item, glance, depth) for item in items])

    def _item(self, item: Any, glance: bool, depth: int) -> Bulk:
        if depth > _DEEPEST:
            raise ValueError("The shape is within itself")
        return self._readers[item.is_a()](item, glance, depth + 1)

    def _boolean(self, item: Any, glance: bool, depth: int) -> Bulk:
        """What is left of a first operand holds no more than that did."""
        pending, seen, solids = [item], {item.id()}, []
        for each in pending:
            if not each.is_a("IfcBooleanResult"):
                solids.append(self._item(each, glance, depth))
                continue
            for operand in map(each.get_argument, (1, 2) if str(each.get_argument(0)) == "UNION" else (1,)):
                if operand.id() not in seen:
                    seen.add(operand.id())
                    pending.append(operand)
        found = solids[0] if len(solids) == 1 else together(solids)
        return Bulk(found.volume, found.box, found.sides, False, found.is_glance)

    def _mapped(self, item: Any, glance: bool, depth: int) -> Bulk:
        source, target = item.get_argument(0), item.get_argument(1)
        found = self._by_map.get(key := source.id())
        if found is None or (found.is_glance and not glance):
            found = self._by_map[key] = self._items(source.get_argument(1).get_argument(3), glance, depth)
        scales = [_number(target.get_argument(3), 1.0)] * 3
        if target.is_a().endswith("3DnonUniform"):
            scales[1:] = (_number(target.get_argument(position), scales[0]) for position in (5, 6))
        if scales == [1, 1, 1]:
            return found
        factor, sides = abs(scales[0] * scales[1] * scales[2]), [side * max(map(abs, scales)) for side in found.sides]
        return found._replace(volume=found.volume * factor, box=found.box * factor, sides=sides)

    def _block(self, item: Any, glance: bool, depth: int) -> Bulk:
        x, y, z = map(item.get_argument, (1, 2, 3))
        return self._solid(x * y * z, x, y, z, True)

    def _extrusion(self, item: Any, glance: bool, depth: int) -> Bulk:
        area, width, breadth, is_exact = self._profile(item.get_argument(0))
        direction = item.get_argument(2).get_argument(0)
        height = abs(item.get_argument(3) * direction[2]) / hypot(*direction)
        return self._solid(area * height, width, breadth, height, is_exact)

    def _shell(self, item: Any, glance: bool, depth: int) -> Bulk:
        rings, is_all = rings_of(item, _GLANCE if glance else None)
        x, y, z = _reach(rings)
        volume = enclosed_by(rings) if is_all else None
        found = self._solid(volume or x * y * z, x, y, z, bool(volume))
        return found if is_all else found._replace(is_glance=True)

    def _solid(self, volume: float, x: float, y: float, z: float, is_exact: bool) -> Bulk:
        metres = self._metres
        x, y, z = x * metres, y * metres, z * metres
        return Bulk(volume * metres**3, x * y * z, sorted((x, y, z)), is_exact)

    def _profile(self, profile: Any) -> tuple[float, float, float, bool]:
        """The most that its area can be, the sides of its box, and whether that is the true area."""
        kind, argument = profile.is_a(), profile.get_argument
        if kind in ("IfcArbitraryClosedProfileDef", "IfcArbitraryProfileDefWithVoids"):
            outer = self._outlines.along(argument(2))
            holes = sum(_area(self._outlines.along(hole)) for hole in argument(3)) if kind.endswith("Voids") else 0
            xs, ys = [point.real for point in outer], [point.imag for point in outer]
            return _area(outer) - holes, max(xs) - min(xs), max(ys) - min(ys), True
        if kind.startswith("IfcCircle"):
            radius, wall = argument(3), argument(4) if kind == "IfcCircleHollowProfileDef" else argument(3)
            return pi * (radius**2 - (radius - wall) ** 2), 2 * radius, 2 * radius, True
        if kind == "IfcRectangleProfileDef":
            return argument(3) * argument(4), argument(3), argument(4), True
        names = profile.get_attribute_names()
        (pair, *_) = (pair for pair in _PROFILE_SIDES if {*pair} <= {*names})
        x, y = (argument(names.index(name)) for name in pair)
        x = max(x, *(_number(argument(names.index(n)), 0.0) for n in ("TopXDim", "TopFlangeWidth") if n in names), 0)
        return x * y, x, y, False


def together(bulks: Sequence[Bulk]) -> Bulk:
    """Of several solids, or of several elements."""
    volumes, boxes, _, exact, glances = zip(*bulks, strict=True)
    return Bulk(sum(volumes), sum(boxes), max(bulks).sides, all(exact), any(glances))


def _number(value: Any, default: float) -> float:
    return default if value is None else float(value)


def _area(run: Run) -> float:
    start = run[0]
    spokes = [point - start for point in run]
    return abs(sum(map(mul, map(complex.conjugate, spokes), spokes[1:])).imag) / 2


def _reach(rings: list[Ring]) -> list[float]:
    return [max(axis) - min(axis) for axis in zip(*{point for ring in rings for point in ring}, strict=True)]

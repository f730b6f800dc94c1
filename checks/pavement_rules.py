"""Rules about a pavement's thicknesses."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator

from ..common.messages import say
from ..ifc.entities import Entity
from ..ifc.trees import children_of
from ..psets.fields import find_field
from ..psets.store import Store
from . import rules
from .findings import Fault
from .piece_rules import Readings, as_read, lacking, number_in

_START, _END = "NominalThickness", "NominalThicknessEnd"
_TOLERANCE = 0.001 + 1e-9
_BESIDE = re.compile(
    r"shoulder|verge|berm|median|gutter|ditch|kerb|curb|marking|sidewalk|footway|bankett|randstreifen|accotement|路肩",
    re.I,
)


def pavement_faults(store: Store, element: Entity, readings: Readings) -> Iterator[Fault]:
    if _END in readings and (missing := [name for name in (_START, "NominalLength") if name not in readings]):
        yield lacking(store, rules.THICKNESS_TRANSITION, readings, _END, ", ".join(missing))
    start = number_in(readings, _START)
    if start is None or not (sums := _sums(store, element)):
        return
    low, high = sorted((start, number_in(readings, _END) or start))
    if not any(low - _TOLERANCE <= total <= high + _TOLERANCE for total in sums):
        text = say(
            "NominalThickness is {value}, but the courses add up to {total}",
            value=as_read(store, _START, readings[_START]),
            total=store.show(find_field(_START), sums[0], readings[_START]),
        )
        yield Fault(rules.COURSE_SUM, _START, text, (start, sums[0]))


def _sums(store: Store, pavement: Entity) -> list[float]:
    """What the courses may add up to, the likeliest first. Nothing where a layer's thickness is unknown.

    Courses also lie side by side. Without their shapes, only a name or a repeated stack tells.
    """
    parts = [part for part in children_of(pavement) if not part.is_a("IfcKerb")]
    thicknesses = {part.id(): number_in(store.readings(part), _START) for part in parts if part.is_a("IfcCourse")}
    stacked = [part for part in parts if not _BESIDE.search(f"{part.Name} {part.ObjectType}")] or parts
    if any(thicknesses.get(part.id()) is None for part in stacked):
        return []
    sums = []
    for layers in ([thicknesses[part.id()] for part in stacked], thicknesses.values()):
        counts = Counter(round(thickness, 6) for thickness in layers if thickness)
        total, stacks = sum(thickness * count for thickness, count in counts.items()), math.gcd(*counts.values())
        sums += [total / n for n in range(1, stacks + 1) if stacks % n == 0]
    return sums

"""Which crane lifts a piece best, and changing the cranes."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from ..common.messages import CastwayError, not_one_of, quote, say
from ..project.pieces.recognition import Piece
from ..project.project import Project
from ..psets.plan import Plan
from .boxes import Point
from .fields import readable
from .settings import Crane, Cranes, length_of
from .weighing import hoisted

Chart = str | Iterable[Sequence[str | float]]
"""Rows of a radius and a capacity, or text such as `20 m: 8 t; 30 m: 5 t`."""
_ROW = re.compile(r"\s*([^:=\t]+?)\s*[:=\t]\s*([^:=\t]+?)\s*|\s*([0-9.,]+ ?[a-zA-Z']+),? *([0-9][^:=]*?)\s*")


class Lift(NamedTuple):
    """One piece on one crane's hook."""

    crane: Crane
    radius: float
    capacity: float
    """What the chart gives at that radius, in kg. Beyond the chart it is 0."""
    weight: float | None

    @property
    def net_capacity(self) -> float:
        """What is left for the piece beside the rigging."""
        return max(self.capacity - self.crane.rigging_kg, 0.0)

    @property
    def share(self) -> float | None:
        """Piece and rigging against the capacity. Infinite out of reach, and None for an unknown weight."""
        if not self.capacity:
            return math.inf
        return None if self.weight is None else (self.weight + self.crane.rigging_kg) / self.capacity

    @property
    def passes(self) -> bool:
        return self.share is not None and self.share <= 1 + 1e-9


def best_lift(cranes: Sequence[Crane], centre: Point | None, weight: float | None) -> Lift | None:
    """That with the smallest share. Where there is no telling, the stronger crane, then the nearer."""
    if centre is None:
        return None
    radii = (math.hypot(centre[0] - crane.x, centre[1] - crane.y) for crane in cranes)
    lifts = (
        Lift(crane, radius, crane.capacity_at(radius), weight) for crane, radius in zip(cranes, radii, strict=True)
    )
    return min(lifts, key=lambda lift: (lift.share or 0, -lift.net_capacity, lift.radius), default=None)


def lifts_of(project: Project, pieces: Sequence[Piece]) -> list[Lift | None]:
    """The best for each piece. None without cranes, or where the centre of gravity is unknown."""
    cranes = project.settings.get(Cranes).cranes
    return [best_lift(cranes, centre, weight.kg) for centre, weight in hoisted(project, pieces)]


def chart_text(crane: Crane) -> str:
    return "; ".join(f"{radius}: {capacity}" for radius, capacity in crane.chart)


def free_name(project: Project) -> str:
    cranes = project.sync().settings.get(Cranes)
    return next(name for number in count(1) if not cranes.find(name := f"T{number}"))


def plan_crane(
    project: Project,
    name: str,
    x: str | float | None,
    y: str | float | None,
    chart: Chart | None,
    rigging: str | float | None,
    new_name: str | None = None,
) -> Plan:
    """Add a crane, or change what is given of one. Numbers are metres and kg."""
    plan, cranes = project.plan(), readable(project, Cranes)
    given: dict[str, Any] = {key: _coordinate(value) for key, value in (("x", x), ("y", y)) if value is not None}
    if chart is not None:
        given["chart"] = _rows(chart)
    if rigging is not None:
        given["rigging"] = _with_unit(rigging, "kg") or "0 kg"
    if present := cranes.find(name):
        changed = replace(present, **given, name=(new_name or present.name).strip())
        listed = tuple(changed if crane is present else crane for crane in cranes.cranes)
    elif given.keys() >= {"x", "y", "chart"}:
        listed = (*cranes.cranes, Crane((new_name or name).strip(), **given))
    else:
        raise CastwayError(say("There is no crane {name}. A new one needs x, y and a chart", name=quote(name)))
    project.settings.plan(plan, Cranes(listed))
    return plan


def problem_with(x: str, y: str, chart: str, rigging: str) -> str | None:
    """Why a crane would be refused, if it would."""
    try:
        Crane("T", _coordinate(x), _coordinate(y), rigging.strip() or "0 kg", _rows(chart))
    except CastwayError as error:
        return error.message
    return None


def plan_crane_removal(project: Project, name: str) -> Plan:
    plan, cranes, unwanted = project.plan(), readable(project, Cranes), crane_named(project, name)
    project.settings.plan(plan, Cranes(tuple(crane for crane in cranes.cranes if crane is not unwanted)))
    return plan


def crane_named(project: Project, name: str) -> Crane:
    cranes = readable(project, Cranes)
    if crane := cranes.find(name):
        return crane
    if not cranes.cranes:
        raise CastwayError(say("The project has no crane"))
    raise not_one_of(name, (crane.name for crane in cranes.cranes))


def _coordinate(given: object) -> float:
    if isinstance(given, str):
        text = given.strip().replace("−", "-")
        size = text.lstrip("+-") if len(text) - len(text.lstrip("+-")) < 2 else text
        size = f"{size} m" if re.fullmatch("[0-9.,]+", size) else size
        return length_of(size, may_be_zero=True) * (-1 if text.startswith("-") else 1) + 0.0
    if isinstance(given, bool) or not isinstance(given, int | float) or not abs(given) < 1e300:
        raise CastwayError(say("{text} is not a number", text=quote(given)))
    return float(given)


def _with_unit(given: object, symbol: str) -> str:
    if isinstance(given, str):
        return given.strip()
    if isinstance(given, bool) or not isinstance(given, int | float):
        raise CastwayError(say("{text} is not a number", text=quote(given)))
    return f"{given} {symbol}"


def _rows(chart: object) -> tuple[tuple[str, str], ...]:
    if isinstance(chart, str):
        # A comma parts rows only after a unit, since it may also be a decimal sign.
        lines = re.split(r"[;\r\n]|(?<=[tgbsp]), *", chart)
        chart = [(found := _ROW.fullmatch(line)) and [*filter(None, found.groups())] for line in lines if line.strip()]
    rows = list(chart) if isinstance(chart, Iterable) else []
    if not rows or not all(isinstance(row, list | tuple) and len(row) == 2 for row in rows):
        raise CastwayError(say("A load chart needs rows of a radius and a capacity, such as 20 m: 8 t"))
    return tuple((_with_unit(radius, "m"), _with_unit(capacity, "kg")) for radius, capacity in rows)

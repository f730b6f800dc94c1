"""A column's `Slope` and `Roll`."""

from __future__ import annotations

import math

import numpy as np

from ..common.messages import say
from ..geometry.solids import Floats, Mesh
from ..geometry.surface import cross, norm
from ..ifc.entities import Entity
from .declared_axes import Extrusion, extrusions_of, placement_of
from .measures import ROLL, SLOPE, Measure
from .shafts import Shaft

_SAME = math.radians(0.1)
_X, _, _Z = np.eye(3)
_SLENDER = 1.2
# A wide blade is longest across, and must not be taken for a column that lies down.
_SLENDER_LYING = 3.0


def measure_column(body: Entity, mesh: Mesh, shafts: list[Shaft]) -> dict[str, Measure]:
    """`body` is the element that has the mesh, and `shafts` are those of its solid."""
    turn, placement = mesh.placement[:3, :3], placement_of(body)
    extrusions = [] if placement is None else extrusions_of(body, placement)
    declared = [_Z, *(each.along for each in extrusions), *(() if placement is None else placement[:3, :3].T)]
    # Where only one face leans, the middles lean too, though nobody would say that the column does.
    straight = [s for s in shafts if s.is_prism or any(_is_along(turn @ s.axis, each) for each in declared)]
    shaft = _main_shaft(straight, turn, extrusions)
    if shaft is None:
        return dict.fromkeys((SLOPE, ROLL), Measure(reason=say("It is bent, or too short to show its axis")))
    axis = turn @ shaft.axis
    axis = axis if axis[2] >= 0 else -axis
    slope = math.atan2(axis[2], math.hypot(*axis[:2]))
    return {
        SLOPE: Measure(slope, ((slope, slope), (-slope, -slope)), math.pi),
        ROLL: _roll(shaft, axis, turn, [each for each in extrusions if _is_along(each.along, axis)], placement),
    }


def _main_shaft(shafts: list[Shaft], turn: Floats, extrusions: list[Extrusion]) -> Shaft | None:
    """The shape decides, since some exporters extrude a column's elevation sideways."""
    if not shafts:
        return None
    longest = max(shafts, key=lambda shaft: shaft.slenderness)
    axis = turn @ longest.axis
    if longest.slenderness >= _SLENDER and _is_steep(axis):
        return longest
    if extrusions and _is_steep(extrusions[0].along):
        return next((shaft for shaft in shafts if _is_along(turn @ shaft.axis, extrusions[0].along)), None)
    is_extruded = bool(extrusions) and _is_along(axis, extrusions[0].along)
    return longest if longest.slenderness >= (_SLENDER if is_extruded else _SLENDER_LYING) else None


def _roll(shaft: Shaft, axis: Floats, turn: Floats, extrusions: list[Extrusion], placement: Floats | None) -> Measure:
    if not shaft.symmetry:
        return Measure(spans=((0, math.tau),), period=math.tau, reason=say("Its profile is round"))
    is_upright = _is_along(axis, _Z)
    # As on a beam, a leaning profile is not rolled where its x axis is level, and its y axis points up.
    zero = _X if is_upright else cross(_Z, axis)

    def roll_of(direction: Floats) -> float:
        across = direction - (direction @ axis) * axis
        return math.atan2(cross(zero, across) @ axis, zero @ across)

    face = None if shaft.face is None else roll_of(turn @ shaft.face)

    def is_square(direction: Floats) -> bool:
        return face is not None and abs(math.remainder(roll_of(direction) - face, math.pi / 2)) < 2 * _SAME

    # Without a profile, nothing says which of the sides is the width: a quarter turn cannot be told.
    period = math.tau / math.lcm(shaft.symmetry, 4)
    value: float | None
    if extrusions and (extrusions[0].is_parametric or is_square(extrusions[0].profile_x)):
        value = roll = roll_of(extrusions[0].profile_x)
        period = math.tau / shaft.symmetry if is_upright else period
    elif face is None:
        return Measure(reason=say("Its profile has no direction that can be told"))
    elif placement is not None and _is_along(placement[:3, 2], axis) and is_square(placement[:3, 0]):
        value = roll = roll_of(placement[:3, 0])
    else:
        roll = math.remainder(face, period)
        value = roll if shaft.symmetry % 4 == 0 else None
    # For a leaning column the standard names neither the sense of the turn nor the profile's axis.
    spans = ((roll, roll),) if is_upright else ((roll, roll), (-roll, -roll))
    reason = say("Its profile has no direction that can be told") if value is None else ""
    return Measure(value if value is None or value > _SAME - math.pi else value + math.tau, spans, period, reason)


def _is_along(first: Floats, second: Floats) -> bool:
    return bool(norm(cross(first, second)) < _SAME)


def _is_steep(direction: Floats) -> bool:
    return bool(abs(direction[2]) > 0.7)

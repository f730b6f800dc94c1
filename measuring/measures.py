"""What a shape says about one property, and how closely a stated value must agree."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..common.messages import CastwayError, say
from ..project.settings import Section

SLOPE, ROLL = "Slope", "Roll"
THICKNESS, THICKNESS_END = "NominalThickness", "NominalThicknessEnd"
WIDTH, LENGTH = "NominalWidth", "NominalLength"
HEIGHT, UPSTAND = "NominalHeight", "Upstand"


@dataclass(frozen=True)
class Tolerances(Section):
    KEY = "Measuring"
    angle_degrees: float = 0.5
    thickness_mm: float = 1.0
    size_mm: float = 10.0
    """For width and length."""
    percent: float = 0.5
    """Of a thickness, width or length, where that allows more than the millimetres do."""

    def __post_init__(self) -> None:
        if min(self.angle_degrees, self.thickness_mm, self.size_mm, self.percent) < 0:
            raise CastwayError(say("The value must not be negative"))

    def allowed(self, name: str, stated: float) -> float:
        if name in (SLOPE, ROLL):
            return math.radians(self.angle_degrees)
        least = self.size_mm if name in (WIDTH, LENGTH) else self.thickness_mm
        return max(least / 1000, abs(stated) * self.percent / 100)


@dataclass(frozen=True)
class Measure:
    """In SI. A shape often allows several true readings, such as the length of a bend along either edge."""

    value: float | None = None
    """The one number to write, where there is one."""
    spans: tuple[tuple[float, float], ...] = ()
    """All that a stated value may rightly be. There are none where nothing could be measured."""
    period: float = 0.0
    """For an angle, the turn after which the spans repeat."""
    reason: str = ""
    """Why there is no value."""
    varies: bool = False
    """True where the shape takes all the values of its span, so that none of them is confirmed."""

    def allows(self, stated: float, tolerance: float) -> bool:
        for low, high in self.spans:
            off = stated - (low + high) / 2
            off = math.remainder(off, self.period) if self.period else off
            if abs(off) <= (high - low) / 2 + tolerance + 1e-9:
                return True
        return False


def varying(low: float, high: float) -> Measure:
    return Measure(spans=((low, high),), reason=say("It varies over the shape"), varies=True)

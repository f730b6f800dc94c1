"""Colors for numbers, spread over the values that the model has."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..common.messages import say
from ..common.units import Unit
from .palette import Swatch, spread
from .sorting import Judge

MOST_CLASSES = 10
_DIGITS = 4
"""They absorb the noise of 32-bit editors."""


def spreading(unit: Unit, other: Callable[[Any], Swatch]) -> Judge:
    """Numbers get their classes from each other. `other` judges any other fact."""

    def judge(facts: list[Any]) -> list[Swatch]:
        classes = number_swatches([fact for fact in facts if isinstance(fact, float)], unit)
        return [classes[fact] if isinstance(fact, float) else other(fact) for fact in facts]

    return judge


def number_swatches(values: list[float], unit: Unit) -> dict[float, Swatch]:
    """A class for each value in SI or, where there are many, for each run of equally many.

    Colors go by rank, so that one stray value cannot squeeze all others into one color.
    """
    shown = {value: unit.to_si(float(f"{unit.from_si(value):.{_DIGITS}g}")) for value in values}
    ranked = sorted(set(shown.values()))
    count = min(len(ranked), MOST_CLASSES)
    swatches: dict[float, Swatch] = {}
    for place, color in enumerate(spread(count)):
        run = ranked[place * len(ranked) // count : (place + 1) * len(ranked) // count]
        low, high = unit.format(run[0]), unit.format(run[-1])
        label = low if len(run) == 1 else say("{low} to {high}", low=low, high=high)
        swatches.update(dict.fromkeys(run, Swatch((0, run[0]), label, color)))
    return {value: swatches[rounded] for value, rounded in shown.items()}

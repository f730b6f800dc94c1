"""What a camber or a shortening comes to on the selected pieces."""

from __future__ import annotations

from collections.abc import Iterable

from ..common.messages import say
from ..common.units import Quantity, Unit, find_unit, format_number, imperial, si_unit
from ..project.lengths import lengths_of
from ..project.project import Project
from .selection_values import Spread

_MOST_MEASURED = 200


def meaning_of(project: Project, spread: Spread) -> str:
    """Such as "L/400: 20 mm over 8 m". Only the ratio where a length is unknown, or there are too many pieces."""
    pairs = [(t, value) for t, value in zip(spread.targets, spread.values, strict=True) if isinstance(value, float)]
    value = spread.value
    ratio = f"{'-' * (value < 0)}L/{format_number(1 / abs(value), 3)}" if isinstance(value, float) and value else ""
    if not pairs or len(pairs) > _MOST_MEASURED:
        return ratio
    lengths = list(filter(None, lengths_of(project, [target for target, _ in pairs])))
    if len(lengths) < len(pairs):
        return ratio
    distances = (value * length for (_, value), length in zip(pairs, lengths, strict=True))
    small, large = (find_unit(symbol, Quantity.LENGTH) or si_unit(Quantity.LENGTH) for symbol in ("mm", "m"))
    if project.store.units.is_imperial:
        small, large = imperial(small), imperial(large)
    text = say("{distance} over {length}", distance=_range(distances, small), length=_range(lengths, large))
    return say("{name}: {cause}", name=ratio, cause=text) if ratio else text


def _range(values: Iterable[float], unit: Unit) -> str:
    ordered = sorted(values)
    low, high = (format_number(unit.from_si(value), 3) for value in (ordered[0], ordered[-1]))
    return f"{low} {unit.symbol}" if low == high else f"{low}…{high} {unit.symbol}"

"""Colors by status, and by the value of any other property."""

from __future__ import annotations

import math
from collections.abc import Callable

from ..common.dates import as_datetime
from ..psets.fields import Field, Kind
from ..psets.labels import choice_label
from ..psets.store import Store
from ..psets.values import Value
from .palette import BLUE, BROWN, GREEN, NO_DATA, ORANGE, PINK, RED, SKY, VIOLET, YELLOW, Swatch, of_text, ramp

_STATUS_COLORS = {
    "NEW": GREEN, "EXISTING": BLUE, "DEMOLISH": RED, "TEMPORARY": YELLOW, "OTHER": VIOLET, "NOTKNOWN": SKY,
    "UNSET": BROWN,
}  # fmt: skip
_STATUSES = {name: Swatch((0, n), choice_label(name), c) for n, (name, c) in enumerate(_STATUS_COLORS.items())}
_BOOLEANS = {True: Swatch((0, 0), choice_label("yes"), BLUE), False: Swatch((0, 1), choice_label("no"), ORANGE)}
_MOST_URGENT = ("DEMOLISH", "TEMPORARY", "NEW", "EXISTING", "OTHER", "NOTKNOWN", "UNSET")


def status_swatch(value: Value | None) -> Swatch:
    """Of several statuses at once, the one that calls for most work counts, whatever their order."""
    if value is None:
        return NO_DATA
    given = value if isinstance(value, tuple) else (value,)
    name = next((name for name in _MOST_URGENT if name in given), None)
    return _STATUSES[name] if name else Swatch((1, 0), str(value), PINK)


def value_judge(store: Store, field: Field) -> Callable[[Value | None], Swatch]:
    if field.name == "Status":
        return status_swatch
    unit = store.display_unit(field)

    def judge(value: Value | None) -> Swatch:
        if value is None:
            return NO_DATA
        if isinstance(value, bool):
            return _BOOLEANS[value]
        if isinstance(value, float):
            # Three digits keep the legend short, and absorb the noise of 32-bit editors.
            shown = float(f"{unit.from_si(value):.3g}")
            return Swatch((0, shown), unit.format(unit.to_si(shown)), ramp(_share(field, unit.to_si(shown))))
        moment = as_datetime(value) if field.kind is Kind.DATE else None
        text = moment.date().isoformat() if moment else store.show(field, value)
        return Swatch((1, 0), text, of_text(text))

    return judge


def _share(field: Field, value: float) -> float:
    """The ramp spans the plausible range, never the model's own, so that two models can be compared."""
    low, high = field.entry.plausible or (field.unit.to_si(0.1), field.unit.to_si(1000))
    if low <= 0:
        return (value - low) / (high - low)
    return math.log(max(value, low) / low) / math.log(high / low)

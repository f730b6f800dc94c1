"""Whether a number is plausible, and which slip of unit would explain it if not."""

from __future__ import annotations

import math

from ..common.messages import say
from ..common.units import Quantity, Unit, find_unit, format_number
from ..ifc.entities import Entity
from ..psets.coverage import PRODUCTION
from ..psets.fields import Field, Kind, find_field, in_set
from ..psets.index import Stored
from ..psets.store import Reading, Store
from ..psets.values import NOISE
from . import rules
from .findings import Fault
from .repairs import Guess, keeps_meaning
from .settings import Checking, Range

CAMBER = "CamberAtMidspan"

# The units that people type into a file that expects another, the likeliest first.
_SLIPS = {
    Quantity.PRESSURE: ("MPa", "psi", "ksi", "Pa", "kPa"),
    Quantity.LENGTH: ("mm", "m"),
    Quantity.ANGLE: ("°",),
    Quantity.MASS: ("kg", "t", "g"),
}
_IMPERIAL_SLIPS = {Quantity.PRESSURE: ("psi", "ksi"), Quantity.LENGTH: ("in", "ft"), Quantity.MASS: ("lb",)}
_PER_LENGTH = (CAMBER, "Shortening")
_LEAST_DIVISOR = 200
"""No piece is cambered by 200 mm, while L/200 is common."""


def exceeds(value: float, limit: float) -> bool:
    return value > limit and not math.isclose(value, limit, rel_tol=NOISE)


def limit_fault(store: Store, checking: Checking, set_name: str, field: Field, stored: Stored) -> Fault | None:
    if field.kind is not Kind.NUMBER:
        return None
    if not (isinstance(stored.raw, str) or keeps_meaning(stored.measure, field.definition.measure)):
        return None
    limits = checking.range_of(field.sets[0] if set_name == PRODUCTION else set_name, field.name)
    value = store.decode(stored, field)
    if limits is None or not isinstance(value, float) or _is_within(value, limits):
        return None
    unit = store.display_unit(field, reading := Reading(value, stored, set_name, 0, False))
    field = in_set(field, set_name) if set_name in field.sets else field
    found = {"name": field.name, "value": store.show(field, value, reading)}
    if field.name == "StructuralSlope" and value < limits[0]:
        text = say(
            "{name} is {value}, which looks like a crossfall: a structure's side slope is {limit} or more",
            limit=unit.format(limits[0]), **found,
        )  # fmt: skip
        return Fault(rules.CROSSFALL, field.name, text, value)
    if value < limits[0]:
        text = say("{name} is {value}, below the plausible {limit}", limit=unit.format(limits[0]), **found)
    else:
        text = say("{name} is {value}, above the plausible {limit}", limit=unit.format(limits[1]), **found)
    if field.name in _PER_LENGTH and 1 <= abs(value) < _LEAST_DIVISOR:
        text = say(
            "{cause}. It looks like millimetres: {likely} must be divided by the piece's length",
            cause=text, likely=f"{format_number(value)} mm",
        )  # fmt: skip
    elif slip := _slip(store, field, stored, value, limits):
        return _with_guess(Fault(rules.IMPLAUSIBLE, field.name, text, value), field, *slip)
    return Fault(rules.IMPLAUSIBLE, field.name, text, value)


def with_length(store: Store, element: Entity, fault: Fault) -> Fault:
    """A camber or shortening in millimetres has a likely value once the element's quantities give its length."""
    value = fault.value
    if fault.name not in _PER_LENGTH or not isinstance(value, float) or not 1 <= abs(value) < _LEAST_DIVISOR:
        return fault
    field = find_field(fault.name)
    names = [name for name in store.index.holder(element).set_ids if name.startswith("Qto_") or "Quantities" in name]
    for stored in filter(None, (store.index.find(element, name, "Length") for name in sorted(names))):
        if (length := store.number(stored, Quantity.LENGTH) or 0) > abs(value) / 10:
            ratio = float(f"{value / 1000 / length:.4g}")
            return _with_guess(
                fault, field, f"{format_number(value)} mm / {format_number(length)} m = {ratio:g}", ratio
            )
    return fault


def _is_within(value: float, limits: Range) -> bool:
    return not (exceeds(limits[0], value) or exceeds(value, limits[1]))


def _with_guess(fault: Fault, field: Field, likely: str, value: float) -> Fault:
    text = say("{cause}. A slip of unit would explain it: likely {likely}", cause=fault.cause, likely=likely)
    label = say("Set {name} to {value}", name=field.name, value=likely)
    return fault._replace(cause=text, fix=Guess(label, False, field, value))


def _slip(store: Store, field: Field, stored: Stored, value: float, limits: Range) -> tuple[str, float] | None:
    """The number in the file, or else the one in the form, in the first other unit that makes it plausible."""
    if not value or isinstance(stored.raw, str):
        return None
    if field.name in _PER_LENGTH and abs(value) >= _LEAST_DIVISOR:
        return (f"L/{format_number(value)}", 1 / value) if value <= 20 * _LEAST_DIVISOR and value > 0 else None
    in_file = store.units.effective(field.quantity, stored.unit_id)
    shown = store.display_unit(field, Reading(value, stored, "", 0, False))
    for typed_in in dict.fromkeys((in_file, shown)):
        number = typed_in.from_si(value)
        for unit in _candidates(store, field, typed_in, number):
            if unit is not typed_in and _is_within(likely := unit.to_si(number), limits):
                return unit.format(likely), likely
    return None


def _candidates(store: Store, field: Field, in_file: Unit, number: float) -> list[Unit]:
    symbols = _SLIPS.get(field.quantity, ())
    if store.units.is_imperial or in_file.symbol in ("psi", "ksi"):
        symbols = _IMPERIAL_SLIPS.get(field.quantity, ()) + symbols
    elif in_file.symbol == "MPa":
        # In a metric file, 3 MPa is a weak concrete sooner than 3 ksi.
        symbols = tuple(symbol for symbol in symbols if symbol != "ksi")
    if field.quantity is Quantity.RATIO and (abs(number) >= 1 or field.name in _PER_LENGTH):
        symbols = ("%",)
    return [unit for symbol in symbols if (unit := find_unit(symbol, field.quantity))]

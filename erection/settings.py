"""The settings of the erection plan. Lengths and masses are text with a unit, as people write them."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from ..common.messages import CastwayError, not_one_of, quote, say
from ..common.quantities import parse_amount
from ..common.units import Quantity
from ..ifc.entities import lineage
from ..project.settings import Section

POSITIONS = ("upright", "flat", "edge", "end")
"""How a piece travels: as it stands in the model, or with its smallest, middle or largest size upward."""
_USUAL_POSITIONS = {
    "IfcBeam": ("upright",), "IfcSlab": ("upright",), "IfcColumn": ("flat", "edge"), "IfcPile": ("flat", "edge"),
    "IfcWall": ("upright", "edge", "flat"), "IfcElement": ("upright", "flat", "edge"),
}  # fmt: skip
_FARTHEST = 1e9
_SAME_RADIUS = 1e-6


def length_of(text: str, may_be_zero: bool = False) -> float:
    return _amount(text, Quantity.LENGTH, "12 m", may_be_zero)


def mass_of(text: str, may_be_zero: bool = False) -> float:
    return _amount(text, Quantity.MASS, "5 t", may_be_zero)


def _amount(text: str, quantity: Quantity, example: str, may_be_zero: bool) -> float:
    number, unit = parse_amount(text, quantity)
    if unit is None and number:
        raise CastwayError(say("{text} needs a unit, such as {example}", text=quote(text), example=quote(example)))
    value = unit.to_si(number) if unit else 0.0
    if not 0 <= value < _FARTHEST or not (value or may_be_zero):
        raise CastwayError(say("{text} is out of range", text=quote(text)))
    return value


def _require_names(names: list[str]) -> None:
    seen = set()
    for name in names:
        if not (0 < len(name) <= 60 and name == name.strip() and name.isprintable()):
            raise CastwayError(say("A crane or a vehicle needs a name of 1 to 60 characters"))
        if name.casefold() in seen:
            raise CastwayError(say("The name {name} is taken", name=quote(name)))
        seen.add(name.casefold())


@dataclass(frozen=True)
class Bearings(Section):
    KEY = "Bearings"
    minimum: str | None = None
    """The bearing length that a piece needs where it states none of its own."""
    gap: str = "50 mm"
    """The thickest bed of mortar, or pad."""
    tolerance: str = "5 mm"
    """How far a piece may reach into its support before it counts as sunk."""

    def __post_init__(self) -> None:
        for text in (self.minimum or "0", self.gap, self.tolerance):
            if length_of(text, may_be_zero=True) > 1:
                raise CastwayError(say("{text} is out of range", text=quote(text)))

    @cached_property
    def least(self) -> float:
        return length_of(self.minimum or "0", may_be_zero=True)

    @cached_property
    def widest_gap(self) -> float:
        return length_of(self.gap, may_be_zero=True)

    @cached_property
    def deepest(self) -> float:
        return length_of(self.tolerance, may_be_zero=True)


@dataclass(frozen=True)
class Crane:
    name: str
    x: float
    y: float
    """The slewing axis, in metres in the model's coordinates."""
    rigging: str = "0 kg"
    """The weight of hook, slings and spreader."""
    chart: tuple[tuple[str, ...], ...] = ()
    """Rows of a radius, and what the crane lifts there."""

    def __post_init__(self) -> None:
        _require_names([self.name])
        if not (abs(self.x) < _FARTHEST and abs(self.y) < _FARTHEST):
            raise CastwayError(say("{text} is out of range", text=quote(f"{self.x}, {self.y}")))
        if not self.chart or any(len(row) != 2 for row in self.chart):
            raise CastwayError(say("A load chart needs rows of a radius and a capacity, such as 20 m: 8 t"))
        if any(first[0] == second[0] for first, second in pairwise(self.rows)):
            raise CastwayError(say("The load chart has two rows for one radius"))
        mass_of(self.rigging, may_be_zero=True)

    @cached_property
    def sorted_chart(self) -> list[tuple[str, ...]]:
        return sorted(self.chart, key=lambda row: length_of(row[0]))

    @cached_property
    def rows(self) -> list[tuple[float, float]]:
        """The chart in metres and kg, from the inside out."""
        return [(length_of(radius), mass_of(mass, may_be_zero=True)) for radius, mass in self.sorted_chart]

    @cached_property
    def rigging_kg(self) -> float:
        return mass_of(self.rigging, may_be_zero=True)

    def capacity_at(self, radius: float) -> float:
        """In kg, before the rigging is taken off. Between two rows the outer one counts, and beyond the last, none."""
        row = bisect_left(self.rows, (radius - _SAME_RADIUS, 0.0))
        return self.rows[row][1] if row < len(self.rows) else 0.0


@dataclass(frozen=True)
class Cranes(Section):
    KEY = "Cranes"
    cranes: tuple[Crane, ...] = ()

    def __post_init__(self) -> None:
        _require_names([crane.name for crane in self.cranes])

    def find(self, name: str) -> Crane | None:
        return next((crane for crane in self.cranes if crane.name.casefold() == name.strip().casefold()), None)


@dataclass(frozen=True)
class Vehicle:
    """The room for the load, without the vehicle itself."""

    name: str
    length: str
    width: str
    height: str

    def __post_init__(self) -> None:
        _require_names([self.name])
        _ = self.room

    @cached_property
    def room(self) -> tuple[float, float, float]:
        return length_of(self.length), length_of(self.width), length_of(self.height)


@dataclass(frozen=True)
class Vehicles(Section):
    KEY = "Vehicles"
    payload: str = "24 t"
    vehicles: tuple[Vehicle, ...] = (
        Vehicle("Flatbed", "13.6 m", "2.55 m", "2.6 m"),
        Vehicle("Inloader", "9.5 m", "1.5 m", "3.7 m"),
    )
    positions: dict[str, tuple[str, ...]] = field(default_factory=_USUAL_POSITIONS.copy)
    """The allowed ones by IFC class, which stands for its subclasses too."""

    def __post_init__(self) -> None:
        mass_of(self.payload)
        _require_names([vehicle.name for vehicle in self.vehicles])
        for name, positions in self.positions.items():
            if not _is_element_class(name):
                raise CastwayError(say("{text} does not fit {name}", text=quote(name), name="positions"))
            for position in positions or ("",):
                if position not in POSITIONS:
                    raise not_one_of(position, POSITIONS)

    def positions_for(self, schema_identifier: str, ifc_class: str) -> tuple[str, ...]:
        """The project's for the class or a class above it, or else the usual ones."""
        classes = lineage(schema_identifier, ifc_class)
        return next(given[n] for given in (self.positions, _USUAL_POSITIONS) for n in classes if n in given)


def _is_element_class(name: str) -> bool:
    for schema in ("IFC4X3_ADD2", "IFC4", "IFC2X3"):
        try:
            classes = lineage(schema, name)
        except (RuntimeError, AttributeError):
            continue
        return classes[0] == name and "IfcElement" in classes
    return False

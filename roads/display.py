"""A road's quantities in the units that the project's people read."""

from __future__ import annotations

from ..common.units import UNITS, Quantity, Unit
from ..psets.fields import find_field
from ..psets.store import Store
from .stations import parse_station, station_text

Range = tuple[float, float] | None


class Display:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.small, self.long = (store.display_unit(find_field(n)) for n in ("NominalThickness", "NominalLength"))
        self.area = next(unit for unit in UNITS[Quantity.AREA] if unit.symbol == f"{self.long.symbol}²")
        self.volume = store.display_unit(find_field("ElementNetVolume"))
        self.mass = next(unit for unit in UNITS[Quantity.MASS] if unit.symbol == "t")

    def thickness(self, value: float | None, span: Range = None) -> str:
        return self._size(self.small, value, span, 1 if self.small.symbol == "mm" or span else 3)

    def size(self, value: float | None, span: Range = None) -> str:
        return self._size(self.long, value, span, 2)

    def station(self, value: float | None) -> str:
        return "" if value is None else station_text(self._store, value)

    def round_station(self, number: float) -> str:
        """Of a round number in the project's feet or metres, which must stay round in survey feet too."""
        return self.station(parse_station(self._store, f"{number:.3f}"))

    @staticmethod
    def amount(unit: Unit, value: float | None) -> str:
        """Without the unit, for a column of numbers."""
        return "" if value is None else f"{unit.from_si(value):.1f}"

    @staticmethod
    def _size(unit: Unit, value: float | None, span: Range, decimals: int) -> str:
        numbers = [f"{round(unit.from_si(each), decimals):.10g}" for each in (span or () if value is None else [value])]
        return f"{'–'.join(numbers)} {unit.symbol}" if numbers else ""

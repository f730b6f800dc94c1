"""The units that an IFC file declares."""

from __future__ import annotations

import math
from contextlib import suppress
from fractions import Fraction

import ifcopenshell

from ..common.messages import CastwayError, say
from ..common.units import Quantity, Unit, find_unit, si_unit, unit_with_factor
from .entities import FAULTS, Entity

_PREFIXES = {
    "EXA": 18, "PETA": 15, "TERA": 12, "GIGA": 9, "MEGA": 6, "KILO": 3, "HECTO": 2, "DECA": 1,
    "DECI": -1, "CENTI": -2, "MILLI": -3, "MICRO": -6, "NANO": -9, "PICO": -12, "FEMTO": -15, "ATTO": -18,
}  # fmt: skip
_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
_NAMED = {
    "LENGTHUNIT": (None, "METRE"),
    "AREAUNIT": (None, "SQUARE_METRE"),
    "VOLUMEUNIT": (None, "CUBIC_METRE"),
    "MASSUNIT": ("KILO", "GRAM"),
    "TIMEUNIT": (None, "SECOND"),
    "PRESSUREUNIT": (None, "PASCAL"),
    "FORCEUNIT": (None, "NEWTON"),
    "PLANEANGLEUNIT": (None, "RADIAN"),
    "THERMODYNAMICTEMPERATUREUNIT": (None, "KELVIN"),
}
_DERIVED = {
    "MASSDENSITYUNIT": {"MASSUNIT": 1, "LENGTHUNIT": -3},
    "AREADENSITYUNIT": {"MASSUNIT": 1, "LENGTHUNIT": -2},
    "THERMALTRANSMITTANCEUNIT": {"MASSUNIT": 1, "TIMEUNIT": -3, "THERMODYNAMICTEMPERATUREUNIT": -1},
}
_MAX_DEPTH = 8
# Not length: every program draws the shapes by its factor, right or wrong, and values must agree with them.
_KNOWN_BY_NAME = {each.value: each for each in Quantity if each.has_dimension and each is not Quantity.LENGTH}


class FileUnits:
    def __init__(self, file: ifcopenshell.file) -> None:
        self._file = file
        self._declared: dict[Quantity, Unit | None] = {}
        self._agreed: set[Quantity] = set()
        self._own: dict[tuple[int, Quantity], Unit | None] = {}

    def declared(self, quantity: Quantity) -> Unit | None:
        """The project's unit of a quantity, where it has one."""
        if quantity not in self._declared:
            self._declared[quantity] = next(iter(self._of_projects(quantity)), None)
        return self._declared[quantity]

    def mixed(self) -> str | None:
        """A notice for a file that was merged from projects whose units differ."""
        with suppress(*FAULTS):
            if len(self._file.by_type("IfcProject")) > 1 and any(map(self._is_mixed, Quantity)):
                return say("The file holds several projects with different units. All is read in those of the first.")
        return None

    def require_one(self, quantity: Quantity) -> None:
        """Before a number is written without a unit of its own."""
        if quantity not in self._agreed:
            if self._is_mixed(quantity):
                raise CastwayError(
                    say("The file holds several projects with different units: split it before you write numbers")
                )
            self._agreed.add(quantity)

    def own(self, unit_id: int, quantity: Quantity) -> Unit | None:
        """What a unit entity means, or None where it is of another quantity or cannot be converted."""
        if (unit_id, quantity) not in self._own:
            entity = self._file.by_id(unit_id)
            unit_type = getattr(entity, "UnitType", "")
            fits = unit_type == (quantity.value if quantity.has_dimension else "USERDEFINED")
            factor = _factor(entity, 0) if fits and quantity is not Quantity.NUMBER else None
            self._own[unit_id, quantity] = unit_with_factor(factor, quantity) if factor else None
        return self._own[unit_id, quantity]

    def effective(self, quantity: Quantity, unit_id: int = 0) -> Unit:
        """The unit of a stored number: the property's own, else the project's, else SI."""
        return (self.own(unit_id, quantity) if unit_id else None) or self.declared(quantity) or si_unit(quantity)

    @property
    def metres(self) -> float:
        """The file's unit of length, in which its coordinates are."""
        return float(self.effective(Quantity.LENGTH).factor)

    @property
    def is_imperial(self) -> bool:
        return any(math.isclose(self.metres, f, rel_tol=1e-4) for f in (0.3048, 0.0254))

    def needs_own_unit(self, quantity: Quantity) -> bool:
        """Whether a number must name SI as its unit, since the project has none. IFC2X3 has none for area density."""
        self.require_one(quantity)
        is_nameless = quantity is Quantity.AREA_DENSITY and self._file.schema == "IFC2X3"
        return quantity.has_dimension and not self.declared(quantity) and not is_nameless

    def si_entity(self, unit_type: str) -> Entity:
        """An SI unit entity to put on a property, reused where the file has one."""
        for unit in self._file.by_type("IfcSIUnit" if unit_type in _NAMED else "IfcDerivedUnit"):
            if unit.UnitType == unit_type and _factor(unit, 0) == 1 and getattr(unit, "Name", "") != "DEGREE_CELSIUS":
                return unit
        if unit_type in _NAMED:
            prefix, name = _NAMED[unit_type]
            return self._file.create_entity("IfcSIUnit", UnitType=unit_type, Prefix=prefix, Name=name)
        elements = [
            self._file.create_entity("IfcDerivedUnitElement", self.si_entity(base), exponent)
            for base, exponent in _DERIVED[unit_type].items()
        ]
        return self._file.create_entity("IfcDerivedUnit", elements, unit_type)

    def _is_mixed(self, quantity: Quantity) -> bool:
        return len({(unit or si_unit(quantity)).factor for unit in self._of_projects(quantity)}) > 1

    def _of_projects(self, quantity: Quantity) -> list[Unit | None]:
        """A further project without any units has no say."""
        found = []
        for number, project in enumerate(self._file.by_type("IfcProject") if quantity.has_dimension else ()):
            if (assignment := project.UnitsInContext) or not number:
                units = (self.own(unit.id(), quantity) for unit in (assignment.Units or () if assignment else ()))
                found.append(next((unit for unit in units if unit), None))
        return found


def _factor(unit: Entity | None, depth: int) -> Fraction | None:
    if unit is None or depth > _MAX_DEPTH:
        return None
    if unit.is_a("IfcSIUnit"):
        exponent = _PREFIXES.get(unit.Prefix, 0) * _POWERS.get(unit.Name, 1) - (3 if unit.Name == "GRAM" else 0)
        return Fraction(10) ** exponent
    if unit.is_a("IfcConversionBasedUnit") and (conversion := unit.ConversionFactor) and conversion.ValueComponent:
        # Some files write the number bare, without its measure type.
        value = conversion.ValueComponent
        base, number = _factor(conversion.UnitComponent, depth + 1), getattr(value, "wrappedValue", value)
        usable = isinstance(number, int | float) and 0 < number < math.inf
        return _meant(unit, base * Fraction(repr(float(number)))) if base and usable else None
    if unit.is_a("IfcDerivedUnit"):
        product = Fraction(1)
        for element in unit.Elements or ():
            base = _factor(element.Unit, depth + 1)
            if base is None or abs(element.Exponent or 0) > _MAX_DEPTH:
                return None
            product *= base ** (element.Exponent or 0)
        return product
    return None


def _meant(unit: Entity, factor: Fraction) -> Fraction:
    """A well-known name wins over a factor that is upside down, or off by a power of ten.

    Exporters get the factor of a pound wrong more often than its name, since the base is the gram.
    """
    quantity = _KNOWN_BY_NAME.get(unit.UnitType)
    if quantity is None or (named := find_unit(unit.Name or "", quantity)) is None:
        return factor
    ratios = (factor / named.factor, factor * named.factor)
    decades = (math.log10(ratio.numerator) - math.log10(ratio.denominator) for ratio in ratios)
    return named.factor if any(abs(math.remainder(each, 1)) < 2e-4 for each in decades) else factor

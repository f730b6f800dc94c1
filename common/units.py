"""The units that people type and read, with exact factors to SI."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

from .messages import say


class Quantity(Enum):
    """A kind of number. The value is the unit type under which an IFC project declares its unit."""

    LENGTH = "LENGTHUNIT"
    AREA = "AREAUNIT"
    VOLUME = "VOLUMEUNIT"
    MASS = "MASSUNIT"
    TIME = "TIMEUNIT"
    PRESSURE = "PRESSUREUNIT"
    FORCE = "FORCEUNIT"
    ANGLE = "PLANEANGLEUNIT"
    DENSITY = "MASSDENSITYUNIT"
    AREA_DENSITY = "AREADENSITYUNIT"
    TRANSMITTANCE = "THERMALTRANSMITTANCEUNIT"
    RATIO = "RATIO"
    NUMBER = "NUMBER"

    @property
    def has_dimension(self) -> bool:
        return self not in (Quantity.RATIO, Quantity.NUMBER)


MEASURES = {
    "IfcLengthMeasure": Quantity.LENGTH,
    "IfcPositiveLengthMeasure": Quantity.LENGTH,
    "IfcNonNegativeLengthMeasure": Quantity.LENGTH,
    "IfcAreaMeasure": Quantity.AREA,
    "IfcVolumeMeasure": Quantity.VOLUME,
    "IfcMassMeasure": Quantity.MASS,
    "IfcTimeMeasure": Quantity.TIME,
    "IfcPressureMeasure": Quantity.PRESSURE,
    "IfcForceMeasure": Quantity.FORCE,
    "IfcPlaneAngleMeasure": Quantity.ANGLE,
    "IfcPositivePlaneAngleMeasure": Quantity.ANGLE,
    "IfcMassDensityMeasure": Quantity.DENSITY,
    "IfcAreaDensityMeasure": Quantity.AREA_DENSITY,
    "IfcThermalTransmittanceMeasure": Quantity.TRANSMITTANCE,
    "IfcRatioMeasure": Quantity.RATIO,
    "IfcPositiveRatioMeasure": Quantity.RATIO,
    "IfcNormalisedRatioMeasure": Quantity.RATIO,
    "IfcNumericMeasure": Quantity.NUMBER,
    "IfcReal": Quantity.NUMBER,
}


@dataclass(frozen=True, eq=False)
class Unit:
    symbol: str
    quantity: Quantity
    factor: Fraction
    aliases: str = ""

    def to_si(self, number: float | Fraction) -> float:
        """A float counts as the decimal that it prints as, so 12.7 mm is 0.0127 m to the last bit."""
        if isinstance(number, float) and (self.factor == 1 or not math.isfinite(number)):
            return float(number)
        return _float((Fraction(repr(float(number))) if isinstance(number, float) else number) * self.factor)

    def from_si(self, value: float) -> float:
        """Rounding to 15 digits removes the noise of the conversion, and nothing that was typed."""
        return float(f"{_float(Fraction(value) / self.factor):.15g}") if math.isfinite(value) else value

    def format(self, value: float, digits: int = 6) -> str:
        """An SI value in this unit, with the symbol."""
        gap = "" if self.symbol in ("", "°") else " "
        return f"{format_number(self.from_si(value), digits)}{gap}{self.symbol}"


def _float(number: Fraction) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def format_number(number: float, digits: int = 6) -> str:
    """At most so many significant digits, but every whole digit, and an exponent only for extremes."""
    if number and not 1e-4 <= abs(number) < 1e15:
        return f"{number:.{digits}g}"
    return f"{number + 0.0:.{max(digits, len(str(round(abs(number)))))}g}"


_INCH = Fraction("0.0254")
_FOOT = 12 * _INCH
_POUND = Fraction("0.45359237")
_PSI = _POUND * Fraction("9.80665") / _INCH**2
_BTU_U = Fraction("1055.05585262") / 3600 / _FOOT**2 * Fraction(9, 5)

# Per quantity, the SI unit comes first. Aliases are separated by spaces.
_TABLE: dict[Quantity, list[tuple[str, Fraction | int, str]]] = {
    Quantity.LENGTH: [
        ("m", 1, "metre metres meter meters"),
        ("mm", Fraction(1, 1000), "millimetre millimetres millimeter millimeters"),
        ("cm", Fraction(1, 100), "centimetre centimetres centimeter centimeters"),
        ("dm", Fraction(1, 10), ""),
        ("km", 1000, ""),
        ("in", _INCH, "inch inches \" ''"),
        ("ft", _FOOT, "foot feet '"),
        ("yd", 3 * _FOOT, "yard yards"),
    ],
    Quantity.AREA: [
        ("m²", 1, "sqm"),
        ("mm²", Fraction(1, 10**6), ""),
        ("cm²", Fraction(1, 10**4), ""),
        ("in²", _INCH**2, "sqin"),
        ("ft²", _FOOT**2, "sqft"),
    ],
    Quantity.VOLUME: [
        ("m³", 1, "cbm"),
        ("mm³", Fraction(1, 10**9), ""),
        ("cm³", Fraction(1, 10**6), ""),
        ("dm³", Fraction(1, 1000), "l"),
        ("in³", _INCH**3, "cuin"),
        ("ft³", _FOOT**3, "cuft cf"),
        ("yd³", 27 * _FOOT**3, "cuyd cy"),
    ],
    Quantity.MASS: [
        ("kg", 1, "kilogram kilograms"),
        ("g", Fraction(1, 1000), "gram grams"),
        ("t", 1000, "tonne tonnes"),
        ("lb", _POUND, "lbs pound pounds"),
        ("kip", 1000 * _POUND, "kips"),
    ],
    Quantity.TIME: [
        ("s", 1, "second seconds"),
        ("h", 3600, "hour hours"),
        ("days", 86400, "d day"),
        ("years", 31_536_000, "a y yr year"),  # 365 days, as in IFC's list of conversion-based units
    ],
    Quantity.PRESSURE: [
        ("Pa", 1, "N/m² pascal"),
        ("kPa", 1000, "kN/m²"),
        ("MPa", 10**6, "N/mm² MN/m² megapascal"),
        ("GPa", 10**9, "kN/mm²"),
        ("kN/cm²", 10**7, ""),
        ("kgf/cm²", Fraction("98066.5"), "kg/cm²"),
        ("bar", 10**5, ""),
        ("psi", _PSI, "lbf/in² lb/in²"),
        ("ksi", 1000 * _PSI, "kip/in²"),
        ("psf", _PSI / 144, "lbf/ft²"),
    ],
    Quantity.FORCE: [
        ("N", 1, "newton newtons"),
        ("kN", 1000, "kilonewton kilonewtons"),
        ("lbf", _PSI * _INCH**2, "pound-force"),
        ("kip", 1000 * _PSI * _INCH**2, "kips kipf"),
    ],
    Quantity.ANGLE: [
        ("rad", 1, "radian radians"),
        ("°", Fraction(math.pi) / 180, "deg degree degrees"),
        ("gon", Fraction(math.pi) / 200, ""),
        ("mrad", Fraction(1, 1000), ""),
    ],
    Quantity.DENSITY: [("kg/m³", 1, ""), ("t/m³", 1000, "g/cm³"), ("lb/ft³", _POUND / _FOOT**3, "pcf")],
    Quantity.AREA_DENSITY: [("kg/m²", 1, ""), ("lb/ft²", _POUND / _FOOT**2, "psf")],
    Quantity.TRANSMITTANCE: [("W/(m²·K)", 1, "W/m²/K"), ("Btu/(h·ft²·°F)", _BTU_U, "")],
    Quantity.RATIO: [
        ("", 1, "- ratio"),
        ("%", Fraction(1, 100), "percent %/1000h"),
        ("‰", Fraction(1, 1000), "permille mm/m"),
    ],
    Quantity.NUMBER: [("", 1, "-")],
}
UNITS = {q: tuple(Unit(s, q, Fraction(f), a) for s, f, a in rows) for q, rows in _TABLE.items()}
_IMPERIAL = {
    Quantity.LENGTH: {"mm": "in", "m": "ft"},
    Quantity.VOLUME: {"m³": "ft³"},
    Quantity.MASS: {"kg": "lb"},
    Quantity.PRESSURE: {"MPa": "psi"},
    Quantity.FORCE: {"kN": "kip"},
    Quantity.DENSITY: {"kg/m³": "lb/ft³"},
    Quantity.AREA_DENSITY: {"kg/m²": "lb/ft²"},
}


def _key(symbol: str) -> str:
    return re.sub(r"[\s^().·*]", "", unicodedata.normalize("NFKC", symbol)).casefold()


_BY_KEY = {q: {_key(n): u for u in units for n in (u.symbol, *u.aliases.split())} for q, units in UNITS.items()}


def si_unit(quantity: Quantity) -> Unit:
    return UNITS[quantity][0]


def find_unit(symbol: str, quantity: Quantity) -> Unit | None:
    """The unit of that quantity which a symbol names, in any letter case: `N/mm2` is MPa."""
    return _BY_KEY[quantity].get(_key(symbol))


def unit_with_factor(factor: Fraction, quantity: Quantity) -> Unit:
    """The unit that a file means by a factor. Files round the factors of degree, psi and pound."""
    # The survey foot differs from the foot by two parts in a million, and must stay apart.
    tolerance = Fraction(1, 10**6) if quantity is Quantity.LENGTH else Fraction(5, 10**4)
    for unit in UNITS[quantity]:
        if abs(factor / unit.factor - 1) <= tolerance:
            return unit
    return Unit(f"× {float(factor):g} {si_unit(quantity).symbol}", quantity, factor)


def imperial(unit: Unit) -> Unit:
    """What a project in feet or inches shows in place of a metric unit."""
    return _BY_KEY[unit.quantity][_key(_IMPERIAL.get(unit.quantity, {}).get(unit.symbol, unit.symbol))]


def wrong_unit(symbol: str, quantity: Quantity) -> str:
    symbols = ", ".join(unit.symbol for unit in UNITS[quantity] if unit.symbol)
    if not symbols:
        return say("The unit {unit} does not fit here: give a plain number", unit=symbol)
    return say("The unit {unit} does not fit here: use one of {units}", unit=symbol, units=symbols)

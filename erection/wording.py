"""Lengths and masses as this project's people read them on site."""

from __future__ import annotations

from collections.abc import Iterable

from ..common.units import Quantity, Unit, find_unit, si_unit
from ..project.project import Project


def _unit(project: Project, quantity: Quantity, metric: str, imperial: str) -> Unit:
    return find_unit(imperial if project.store.units.is_imperial else metric, quantity) or si_unit(quantity)


def mass_text(project: Project, kg: float) -> str:
    unit = _unit(project, Quantity.MASS, "kg", "lb")
    return f"{unit.from_si(kg):.0f} {unit.symbol}"


def size_text(project: Project, *metres: float) -> str:
    """To the millimetre, such as "110 mm" or "8250 × 2400 × 60 mm"."""
    unit = _unit(project, Quantity.LENGTH, "mm", "in")
    return _joined((round(unit.from_si(each), 2 * (unit.symbol == "in")) for each in metres), unit)


def distance_text(project: Project, metres: float) -> str:
    unit = _unit(project, Quantity.LENGTH, "m", "ft")
    return _joined([round(unit.from_si(metres), 2)], unit)


def _joined(numbers: Iterable[float], unit: Unit) -> str:
    return f"{' × '.join(f'{number + 0.0:.12g}' for number in numbers)} {unit.symbol}"

"""Rules about how the values of one piece, or of one type, fit together."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import lru_cache

from ..common.messages import quote, say
from ..common.units import Quantity, find_unit
from ..ifc.entities import Entity
from ..ifc.trees import ancestors_of
from ..project.pieces.roles import roles_in
from ..psets.coverage import FABRICATION, GENERAL
from ..psets.fields import all_fields
from ..psets.store import Reading, Store
from . import rules
from .findings import Fault
from .limits import exceeds
from .property_rules import shown
from .strengths import RELEASE, out_of_order, strengths_in

Readings = dict[str, Reading]

_NEEDS = {"InitialTension": RELEASE, "TendonRelaxation": "InitialTension"}
_IN_BOTH_SETS = ("PieceMark", "TypeDesignation")

_TWO_NUMBERS = re.compile(r"(?<![a-z0-9])(?:L?C ?|^)\d{1,3} ?/ ?(\d{2,3})(?![\d/])", re.I)
_ONE_NUMBER = re.compile(r"(?<![a-z0-9])(?:C|K|M|B|Fc|HA|HP)[ -]?(\d\d|1[0-2]\d)(?![\d/.,])", re.I)
_WITH_UNIT = re.compile(r"(?<![\d.,])(\d{1,2},\d{3}|\d{1,5}(?:\.\d+)?) ?(MPa|N/mm[2²]|psi|ksi)", re.I)
_CUBE_PER_CYLINDER = 1.25


class PieceRules:
    def __init__(self, store: Store) -> None:
        self._store = store
        grades = (strength_of_class(material.Name or "") for material in store.file.by_type("IfcMaterial"))
        self._weakest = min(filter(None, grades), default=math.inf)
        """No material of the file is weaker, so a piece that asks for less needs no look at its own."""

    def faults(self, element: Entity, readings: Readings, is_type: bool) -> Iterator[Fault]:
        store = self._store
        if strengths := strengths_in(readings):
            yield from _order(store, readings, strengths)
            if "StrengthClass" in readings or max(strengths.values()) > self._weakest:
                yield from _against_class(store, element, readings, strengths)
        for name, needed in _NEEDS.items():
            # A type's occurrences may supply the rest.
            if name in readings and needed not in readings and not is_type:
                yield lacking(store, rules.PRESTRESSING, readings, name, needed)
        if "HollowCorePlugging" in readings and not _is_slab(store, element):
            value = readings["HollowCorePlugging"].value
            text = say("HollowCorePlugging is {value}, and is for hollow core slabs only", value=quote(value))
            yield Fault(rules.PLUGGING, "HollowCorePlugging", text, value)
        if is_type and "SerialNumber" in readings:
            value = readings["SerialNumber"].value
            text = say("SerialNumber {value} stands on a type, and belongs on one piece", value=quote(value))
            yield Fault(rules.SHARED_SERIAL, "SerialNumber", text, value)
        for name in _IN_BOTH_SETS:
            if name in readings and (fault := _disagreement(store, element, name)):
                yield fault


def number_in(readings: Readings, name: str) -> float | None:
    reading = readings.get(name)
    return reading.value if reading and isinstance(reading.value, float) else None


def as_read(store: Store, name: str, reading: Reading) -> str:
    """A value as this project's people read it."""
    text = store.show(all_fields()[name], reading.value, reading)
    return text if isinstance(reading.value, float) else quote(text)


def lacking(store: Store, rule: rules.Rule, readings: Readings, name: str, needed: str) -> Fault:
    value = as_read(store, name, readings[name])
    text = say("{name} is {value}, but {other} is not set", name=name, value=value, other=needed)
    return Fault(rule, name, text, (readings[name].value, needed))


@lru_cache(maxsize=1024)
def strength_of_class(text: str) -> float | None:
    """The highest strength in Pa that a concrete class may stand for, since a value may be a cube's or a cylinder's."""
    text = text[:200]
    if match := _TWO_NUMBERS.search(text):
        return int(match[1]) * 1e6
    if (match := _WITH_UNIT.search(text)) and (unit := find_unit(match[2], Quantity.PRESSURE)):
        return unit.to_si(float(match[1].replace(",", "")))
    match = _ONE_NUMBER.search(text)
    return int(match[1]) * 1e6 * _CUBE_PER_CYLINDER if match else None


def _order(store: Store, readings: Readings, strengths: dict[str, float]) -> Iterator[Fault]:
    for first, second in out_of_order(strengths):
        text = say(
            "{name} is {value}, and should not be above {other}, which is {limit}",
            name=first, value=as_read(store, first, readings[first]),
            other=second, limit=as_read(store, second, readings[second]),
        )  # fmt: skip
        yield Fault(rules.STRENGTH_ORDER, first, text, (strengths[first], strengths[second]))


def _against_class(store: Store, element: Entity, readings: Readings, strengths: dict[str, float]) -> Iterator[Fault]:
    if "StrengthClass" in readings:
        names = [str(readings["StrengthClass"].value)]
    else:
        materials = roles_in(store).materials(element)
        names = [m.name for m in materials if m.role == "concrete" and "in_situ" not in m.topics]
    limits = [strength_of_class(name) or 0.0 for name in names]
    if not limits or not all(limits):
        return
    limit, grade = max(zip(limits, names, strict=True))
    for name, value in strengths.items():
        if exceeds(value, limit):
            text = say(
                "{name} is {value}, above the {limit} that the concrete {grade} allows for",
                name=name, value=as_read(store, name, readings[name]), grade=quote(grade),
                limit=store.show(all_fields()[name], limit, readings[name]),
            )  # fmt: skip
            yield Fault(rules.STRENGTH_CLASS, name, text, (value, limit))


def _is_slab(store: Store, element: Entity) -> bool:
    return any("IfcSlab" in store.standard.lineage(each.is_a()) for each in (element, *ancestors_of(element)))


def _disagreement(store: Store, element: Entity, name: str) -> Fault | None:
    field = all_fields()[name]
    copy = store.read_in(element, field, FABRICATION)
    general = store.read_in(element, field, GENERAL) if copy else None
    if not (copy and general) or str(copy.value).strip() == str(general.value).strip():
        return None
    text = say(
        "{name} is {value} in the General set and {other} in the Fabrication set, and should be the same",
        name=name, value=shown(general.value), other=shown(copy.value),
    )  # fmt: skip
    return Fault(rules.SETS_DISAGREE, name, text, (general.value, copy.value))

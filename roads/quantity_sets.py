"""Writing a take-off into the standard's quantity sets."""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

import ifcopenshell.guid

from ..common.messages import say
from ..common.progress import track
from ..common.units import Quantity
from ..ifc.entities import Entity
from ..project.project import Project
from ..psets.fields import own_field
from ..psets.index import owners_of
from ..psets.paving import COURSE, KERB, PAVEMENT, PAVING
from ..psets.plan import Plan, Step
from ..psets.set_editor import SetEditor
from ..psets.store import Store
from .relations import history_for, relate
from .takeoff import Quantities

_SETS = {
    COURSE: {"Length": "length", "Width": "width", "Thickness": "thickness", "Volume": "volume", "Weight": "mass"},
    PAVEMENT: {"Length": "length", "Width": "width", "Depth": "thickness", "NetArea": "area", "NetVolume": "volume"},
    KERB: {"Length": "length", "Width": "width", "Height": "thickness", "Volume": "volume", "Weight": "mass"},
}
"""Each quantity with the attribute of a row that it holds."""
_KINDS = {"area": Quantity.AREA, "volume": Quantity.VOLUME, "mass": Quantity.MASS}
_WORDS = {Quantity.LENGTH: "Length", Quantity.AREA: "Area", Quantity.VOLUME: "Volume", Quantity.MASS: "Weight"}
STAND_INS = {
    "area": own_field("Area", "IfcAreaMeasure", say("Area"), PAVING),
    "volume": own_field("Volume", "IfcVolumeMeasure", say("Volume"), PAVING),
    "mass": own_field("Weight", "IfcMassMeasure", say("Weight"), PAVING),
}
"""For the classes that the standard's sets do not apply to."""


class _Amount(NamedTuple):
    name: str
    kind: Quantity
    value: float


def plan_quantities(project: Project, rows: list[Quantities]) -> Plan:
    """Only what was measured is written. Other quantities in the sets stay."""
    plan, store = project.plan(), project.store
    for row in track(rows, say("Preparing the changes")):
        if row.source != "shape":
            plan.skip(row.element, row.remark or say("It has no shape"))
        elif not row.element.is_a(row.role):
            for name, field in STAND_INS.items():
                if (value := getattr(row, name)) is not None:
                    plan.set(row.element, field, _rounded(value))
        else:
            set_name = f"Qto_{row.role.removeprefix('Ifc')}BaseQuantities"
            known = {name: (key, value) for name, key in _SETS[row.role].items() if (value := getattr(row, key))}
            amounts = [_Amount(n, _KINDS.get(key, Quantity.LENGTH), _rounded(v)) for n, (key, v) in known.items()]
            if new := [each for each in amounts if not _is_stated(store, row.element, set_name, each)]:
                text = say("{name}: {cause}", name=set_name, cause=", ".join(each.name for each in new))
                plan.steps.append(Step(row.element, text, partial(_write, store, row.element, set_name, new)))
    return plan


def _rounded(value: float) -> float:
    return float(f"{value:.9g}")


def _is_stated(store: Store, element: Entity, set_name: str, amount: _Amount) -> bool:
    stored = store.index.find(element, set_name, amount.name)
    return stored is not None and math.isclose(store.number(stored, amount.kind) or 0, amount.value, rel_tol=1e-7)


def _write(store: Store, element: Entity, set_name: str, amounts: list[_Amount]) -> list[int]:
    file, names = store.file, {each.name.casefold() for each in amounts}
    sets = map(file.by_id, store.index.holder(element).set_ids.get(set_name, ()))
    old = next((each for each in sets if each.is_a("IfcElementQuantity")), None)
    present = list(old.Quantities or ()) if old is not None else []
    replaced = [each for each in present if (each.Name or "").casefold() in names]
    quantities = [each for each in present if each not in replaced] + [_created(store, each) for each in amounts]
    if old is not None and len(owners_of(file, old)) == 1:
        old.Quantities = quantities
        for quantity in (each for each in replaced if not file.get_total_inverses(each)):
            file.remove(quantity)
        return [element.id()]
    if old is not None:
        SetEditor(store.index).detach(old, {element.id()})
    guid, history = ifcopenshell.guid.new(), history_for(file, element)
    new = file.createIfcElementQuantity(guid, history, set_name, None, "BaseQuantities", quantities)
    relate(file, (), "IfcRelDefinesByProperties", "RelatedObjects", [element], RelatingPropertyDefinition=new)
    return [element.id()]


def _created(store: Store, amount: _Amount) -> Entity:
    units = store.units
    unit = units.si_entity(amount.kind.value) if units.needs_own_unit(amount.kind) else None
    value = units.effective(amount.kind).from_si(amount.value)
    return store.file.create_entity(f"IfcQuantity{_WORDS[amount.kind]}", amount.name, None, unit, value)

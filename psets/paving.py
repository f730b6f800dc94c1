"""What an element counts as in a road, which decides where its values are stored.

A *kind* is an IFC class, followed by a role where the element's sets give it another than its class does:
`IfcSlab/IfcCourse` is a slab that the user calls a course.
"""

from __future__ import annotations

from .coverage import PRODUCTION
from .index import Holder, Index

PAVING = "Castway_Paving"
PRECAST_KERB = "Pset_PrecastKerbStone"
KERB_SIZE_SETS = (PRECAST_KERB, "Pset_OnSiteCastKerb", "Pset_KerbStone")
COURSE, PAVEMENT, KERB = "IfcCourse", "IfcPavement", "IfcKerb"
IS_COURSE, IS_PAVEMENT = "IsCourse", "IsPavement"
NO_ROLE = "-"
_KERBS = (KERB, "IfcKerbType")


def kind_of(index: Index, holder: Holder) -> str:
    ifc_class, set_ids = holder.ifc_class, holder.set_ids
    if PAVING in set_ids:
        if (is_course := _raw(index, holder, PAVING, IS_COURSE)) is True:
            return ifc_class if ifc_class == COURSE else f"{ifc_class}/{COURSE}"
        if is_course is False and ifc_class == COURSE:
            return f"{COURSE}/{NO_ROLE}"
        if ifc_class != PAVEMENT and _raw(index, holder, PAVING, IS_PAVEMENT) is True:
            return f"{ifc_class}/{PAVEMENT}"
    if ifc_class == COURSE and PRODUCTION in set_ids:
        # Precast paving follows the pieces' chain.
        if _raw(index, holder, PRODUCTION, "IsPrecast") is True or _raw(index, holder, PRODUCTION, "Stage"):
            return f"{COURSE}/{PRODUCTION}"
    elif ifc_class in _KERBS:
        names = {*set_ids, *(holder.type.set_ids if holder.type else ())}
        usual = PRECAST_KERB if PRODUCTION in names else None
        if sizes := next((name for name in KERB_SIZE_SETS if name in names), usual):
            return f"{ifc_class}/{sizes}"
    return ifc_class


def split_kind(kind: str) -> tuple[str, str]:
    """The class and the role, which as a rule is the class again. A kerb's role is the set that holds its sizes."""
    ifc_class, _, role = kind.partition("/")
    return ifc_class, role or ifc_class


def is_laying_name(name: str) -> bool:
    """Whether a property of Castway's own records the way along a chain."""
    return name in ("Stage", "Hold", "HoldReason") or name.endswith("Date")


def _raw(index: Index, holder: Holder, set_name: str, name: str) -> object:
    found = (index.pick(set_id, name.casefold()) for set_id in holder.set_ids.get(set_name, ()))
    return next((stored.raw for stored in found if stored), None)

"""Which elements are courses, pavements and kerbs: by their class, or because the user says so."""

from __future__ import annotations

from ..ifc.entities import Entity, unique
from ..ifc.trees import ancestors_of, text_of
from ..psets.coverage import PRODUCTION
from ..psets.index import owners_of
from ..psets.paving import COURSE, KERB, PAVEMENT, PAVING, kind_of, split_kind
from ..psets.store import Store


def road_role(store: Store, element: Entity) -> str | None:
    """`COURSE`, `PAVEMENT` or `KERB`, which are the names of those classes in IFC4X3."""
    ifc_class, role = split_kind(kind_of(store.index, store.index.holder(element)))
    if role in (COURSE, PAVEMENT):
        return role
    return ifc_class if ifc_class == KERB or role == PRODUCTION else None


def all_with_role(store: Store, *roles: str) -> list[Entity]:
    """In the order of the file. Only elements of those classes, and owners of `Castway_Paving`, are looked at."""
    file = store.file
    found = [element for role in roles for element in file.by_type(role)] if store.schema == "IFC4X3" else []
    for marker in (each for each in file.by_type("IfcPropertySet") if text_of(each, 2) == PAVING):
        found += [owner for owner in owners_of(file, marker).values() if owner.is_a("IfcElement")]
    return sorted((each for each in unique(found) if road_role(store, each) in roles), key=lambda each: each.id())


def is_course(store: Store, element: Entity) -> bool:
    return road_role(store, element) == COURSE


def is_pavement(store: Store, element: Entity) -> bool:
    return road_role(store, element) == PAVEMENT


def is_laid(store: Store, element: Entity) -> bool:
    """Whether it follows the courses' chain, as all courses do but precast ones."""
    return split_kind(kind_of(store.index, store.index.holder(element)))[1] == COURSE


def pavement_above(store: Store, element: Entity) -> Entity | None:
    """The nearest pavement that the element is a part of."""
    return next((each for each in ancestors_of(element) if is_pavement(store, each)), None)

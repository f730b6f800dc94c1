"""The pavements, courses and kerbs of a model, and what people call them."""

from __future__ import annotations

from collections.abc import Iterable

from ..ifc.entities import Entity, plain_class, unique
from ..ifc.trees import ancestors_of, parent_of, text_of, tree_of
from ..production.suppliers.vendor import vendor_value
from ..project import naming
from ..project.pieces.roles import roles_in
from ..project.project import Project
from ..project.road_roles import all_with_role, road_role
from ..psets.fields import find_field
from ..psets.paving import COURSE, KERB, PAVEMENT
from ..psets.store import Store

_NAME, _OBJECT_TYPE = 2, 4
# OpenRoads leaves its elements without names, and has these in sets of its own.
_FEATURE_NAME, _FEATURE_KIND = ("Feature", "Feature Name"), ("Feature", "Feature Definition")


def road_elements(project: Project, elements: Iterable[Entity] | None = None) -> list[Entity]:
    """Those of the selection with all that they consist of, or else all. Each pavement is followed by its parts."""
    store = project.sync().store
    if elements is None:
        found = all_with_role(store, PAVEMENT, COURSE, KERB)
    else:
        found = [part for each in unique(elements) if each.is_a("IfcElement") for part in tree_of(each)]
        found = [each for each in unique(found) if road_role(store, each)]
    ids = {each.id() for each in found}
    pavements = [each for each in found if road_role(store, each) == PAVEMENT]
    tops = [each for each in pavements if not any(above.id() in ids for above in ancestors_of(each))]
    return unique([*(part for top in tops for part in tree_of(top) if part.id() in ids), *found])


def label_of(store: Store, element: Entity) -> str:
    """Its name, or else the next best word that the file has for it."""
    return _word_for(store, element) or plain_class(element).removeprefix("Ifc")


def material_of(store: Store, element: Entity) -> str | None:
    return " / ".join(each.name for each in roles_in(store).materials(element) if each.name) or None


def hints_of(store: Store, element: Entity) -> str:
    """What may tell its kind of material, where it has none."""
    return f"{_vendor_text(store, element, _FEATURE_KIND).rpartition(chr(92))[2]} {_word_for(store, element)}"


def status_of(project: Project, element: Entity, known: dict[int, str | None] | None = None) -> str | None:
    """Its own, or else that of the pavement above. `known` keeps what was found, for the next call."""
    field, known, path = find_field("Status"), {} if known is None else known, []
    status: str | None = None
    while element is not None and element.id() not in path:
        if element.id() in known:
            status = known[element.id()]
            break
        path.append(element.id())
        holder = project.store.index.holder(element)
        if (holder.set_ids or holder.type) and (
            own := project.store.get(element, field) or vendor_value(project, element, field)
        ):
            status = ", ".join(map(str, own)) if isinstance(own, tuple) else str(own)
            break
        element = parent_of(element)
    known.update(dict.fromkeys(path, status))
    return status


def _word_for(store: Store, element: Entity) -> str:
    if own := text_of(element, _NAME).strip() or text_of(element, _OBJECT_TYPE).strip():
        return " ".join(own.split())
    element_type = store.index.holder(element).type
    named = text_of(store.file.by_id(element_type.id), _NAME) if element_type else ""
    return " ".join((_vendor_text(store, element, _FEATURE_NAME) or named or material_of(store, element) or "").split())


def _vendor_text(store: Store, element: Entity, place: tuple[str, str]) -> str:
    stored = store.index.find(element, *place)
    return stored.raw if stored and isinstance(stored.raw, str) else ""


naming.other_names.append(lambda project, e: _word_for(project.store, e) if road_role(project.store, e) else None)

"""Pavements, which are known by their courses. One into which the user has grouped them is made again."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ...common.messages import quote, say
from ...ifc.entities import Entity, existing, unique
from ...ifc.trees import children_of
from ...project.project import Project
from ...project.road_roles import pavement_above
from ...psets.plan import Step
from ...psets.store import Store
from .copying import Copy, fits, write_copies

Grouping = Callable[[Project, Entity | None, str, list[Entity]], Entity]
"""Makes elements the parts of a pavement, or of a new one with that name, and returns it."""


def parts_in_new(pavement: Entity, counterparts: Mapping[int, Entity]) -> list[Entity]:
    return unique(counterparts[part.id()] for part in children_of(pavement) if part.id() in counterparts)


def pavements_over(store: Store, parts: list[Entity]) -> list[Entity]:
    """The pavements that these are parts of."""
    return unique(filter(None, (pavement_above(store, part) for part in parts)))


def regrouping(old: Project, new: Project, pavement: Entity, parts: list[Entity], group: Grouping) -> list[Step]:
    def write() -> list[int]:
        made = group(new, None, pavement.Name or "", parts)
        if not any(each[0] == pavement[0] for each in new.file.by_type(made.is_a())):
            made.GlobalId = pavement.GlobalId
        for name, copies in _copies(old.store, pavement, made, new.file.schema_identifier).items():
            write_copies(old.file, Store(new.file), name, copies)
        new.journal.invalidate()
        return []

    text = say("Into the pavement {name}", name=quote(pavement.Name or ""))
    return [Step(part, text, tuple if number else write) for number, part in enumerate(parts)]


def _copies(store: Store, source: Entity, target: Entity, schema: str) -> dict[str, list[Copy]]:
    copies: dict[str, list[Copy]] = {}
    for name, set_ids in store.index.holder(source).set_ids.items():
        for pset in existing(store.file, set_ids[:1]):
            own = getattr(pset, "HasProperties", None) or ()
            if usable := [Copy(each, target) for each in own if each.Name and fits(each, schema)]:
                copies[name] = usable
    return copies

"""The fix for a text attribute, such as Description, of which a client allows one value."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..common.messages import quote, say
from ..ifc.entities import Entity, existing
from ..project.project import Project
from ..project.requirements.specifications import Facet, kind_of, listed
from ..psets.plan import Plan
from ..psets.values import MAX_LABEL_LENGTH
from .findings import Fix
from .scope import add_batch

_TEXTS = ("Description", "ObjectType", "Tag", "LongName")
"""Not Name, which a host also keeps as its object's."""


@dataclass(frozen=True, slots=True)
class Label(Fix):
    attribute: str = ""
    writes: tuple[tuple[int, str, str | None, str], ...] = ()
    """Each with the element's id and GlobalId, the old text and the new."""


def label_for(facet: Facet, rivals: Iterable[Facet], elements: Iterable[Entity]) -> Label | None:
    """Only where the attribute is empty, or differs in letter case alone. `rivals` may ask for the same attribute."""
    if kind_of(facet) != "Attribute" or facet.cardinality != "required" or type(facet.name) is not str:
        return None
    if facet.name not in _TEXTS or not listed(facet.value):
        return None
    others = [each for each in rivals if kind_of(each) == "Attribute" and each.name == facet.name and each.value]
    writes = []
    for element in (each for each in elements if hasattr(each, facet.name)):
        old = getattr(element, facet.name)
        word = str(old or "").strip().casefold()
        right = [text for text in listed(facet.value) if word in ("", text.casefold())]
        is_agreed = len(right) == 1 and all((e.value == right[0]) != (e.cardinality == "prohibited") for e in others)
        if is_agreed and len(right[0]) <= MAX_LABEL_LENGTH:
            writes.append((element.id(), element[0], old, right[0]))
    return Label(_label(facet.name, writes[0][3]), True, facet.name, tuple(writes)) if writes else None


def plan_labels(project: Project, plan: Plan, fixes: Iterable[Label]) -> None:
    """An attribute that has changed since the check stays."""
    edits = [
        (element, fix.attribute, new)
        for fix in fixes
        for element_id, global_id, old, new in fix.writes
        for element in existing(project.file, [element_id])
        if element.is_a("IfcRoot") and (element[0], getattr(element, fix.attribute, "")) == (global_id, old)
    ]

    def write() -> list[int]:
        for element, attribute, text in edits:
            setattr(element, attribute, text)
        # Pieces are recognized by such texts too.
        project.journal.invalidate()
        return [element.id() for element, _, _ in edits]

    add_batch(plan, ((element, _label(attribute, text)) for element, attribute, text in edits), write)


def _label(attribute: str, text: str) -> str:
    return say("Set {name} to {value}", name=attribute, value=quote(text))

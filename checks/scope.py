"""Which elements a check, a fix or a waiver reaches."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..common.messages import say
from ..common.progress import track
from ..ifc.entities import Entity
from ..ifc.trees import tree_of
from ..project.project import Project
from ..psets.plan import Plan, Step
from .findings import Finding


def scope_of(project: Project, elements: Iterable[Entity] | None) -> list[Entity]:
    """A selection means its whole pieces and pavements, and their types. None means all that can have sets."""
    if elements is None:
        return project.file.by_type("IfcObjectDefinition")
    found: dict[int, Entity] = {}
    wholes: set[int] = set()
    for element in track(elements, say("Finding pieces")):
        if not element.is_a("IfcObjectDefinition"):
            continue
        found[element.id()] = element
        piece = project.pieces.of(element)
        whole = piece.root if piece else project.subject(element) if element.is_a("IfcElement") else element
        if whole.id() not in wholes and (piece or whole.is_a() == "IfcPavement"):
            wholes.add(whole.id())
            found.update((member.id(), member) for member in (piece.members if piece else tree_of(whole)))
    holders = [project.store.index.holder(element) for element in found.values()]
    type_ids = {holder.type.id: None for holder in holders if holder.type and holder.type.id not in found}
    return [*found.values(), *map(project.file.by_id, type_ids)]


def element_of(project: Project, finding: Finding) -> Entity | None:
    """The element of a finding, unless it has left the file since the check."""
    try:
        element = project.file.by_id(finding.element_id)
    except RuntimeError:
        return None
    return element if element.is_a("IfcRoot") and (element.GlobalId or "") == finding.global_id else None


def add_batch(plan: Plan, rows: Iterable[tuple[Entity, str]], write: Callable[[], Iterable[int]]) -> None:
    """One step per line of the preview. The first writes all, so that owners with equal edits go on sharing a set."""
    plan.steps += [Step(element, text, tuple if number else write) for number, (element, text) in enumerate(rows)]

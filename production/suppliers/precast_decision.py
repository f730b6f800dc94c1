"""The user's yes or no to precast, and why an element counts or does not."""

from __future__ import annotations

from collections.abc import Sequence

from ...common.messages import CastwayError, say
from ...common.progress import track
from ...ifc.entities import Entity
from ...ifc.trees import ancestors_of, tree_of
from ...project.editing import require_selection
from ...project.naming import name_of, names_of
from ...project.pieces.evidence import IS_PRECAST
from ...project.pieces.recognition import is_physical
from ...project.project import Project
from ...psets.plan import Plan


def plan_precast(project: Project, elements: Sequence[Entity], is_precast: bool | None) -> Plan:
    """Store the decision on what each element belongs to. None goes back to the evidence."""
    require_selection(elements)
    plan, roots = project.plan(), {}
    for element in track(elements, say("Finding pieces")):
        if is_physical(element):
            root = project.pieces.candidate(element).root
            roots[root.id()] = root
        else:
            plan.skip(element, project.pieces.candidate(element).verdict.reason)
    if not roots:
        raise CastwayError(
            say("{name} does not apply to {element}", name=IS_PRECAST.key, element=names_of(project, elements))
        )
    covered: set[int] = set()
    for root in track(_topmost_first(roots), say("Preparing the changes")):
        if root.id() in covered:
            continue
        # What was decided further down would contradict the new decision, or outlive it.
        for member in tree_of(root):
            covered.add(member.id())
            plan.set(member, IS_PRECAST, None)
        if is_precast is None:
            _withdraw(project, plan, root)
        else:
            plan.set(root, IS_PRECAST, is_precast, pin=True)
    return plan


def explain(project: Project, element: Entity) -> str:
    """One sentence on why an element counts as precast, or does not."""
    root, verdict, piece = project.sync().pieces.candidate(element)
    if verdict.doubt:
        return say("Possibly precast: {reason}", reason=verdict.doubt)
    if root.id() == element.id():
        if piece:
            return say("Precast: {reason}", reason=verdict.reason)
        return say("Not precast: {reason}", reason=verdict.reason)
    if piece:
        return say("Precast, as a part of {element}: {reason}", element=name_of(project, root), reason=verdict.reason)
    return say("Not precast, as a part of {element}: {reason}", element=name_of(project, root), reason=verdict.reason)


def _topmost_first(roots: dict[int, Entity]) -> list[Entity]:
    return sorted(roots.values(), key=lambda root: len(ancestors_of(root)))


def _withdraw(project: Project, plan: Plan, root: Entity) -> None:
    """A no on a group above goes too, since it is what keeps the evidence from counting."""
    for element in (root, *ancestors_of(root)):
        reading = project.store.read(element, IS_PRECAST)
        if reading and reading.inherited:
            plan.skip(element, say("{name} comes from the type: clear it there", name=IS_PRECAST.key))
        elif reading:
            plan.set(element, IS_PRECAST, None)

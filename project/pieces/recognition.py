"""Pieces: what leaves the factory as one.

A tree of elements is first cut into candidates by its structure, and each is then judged by the evidence.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sized
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from ...common.garbage_collector import collector_paused
from ...common.messages import say
from ...common.progress import track
from ...ifc.entities import Entity
from ...ifc.trees import ASSEMBLY, Node
from ...psets.places import takes_precast_sets
from ...psets.store import Store
from .assemblies import is_unit
from .evidence import Evidence
from .objections import against_size
from .roles import roles_in
from .sizes import bulks_in, sizes_of
from .verdicts import CHOSEN, DECLINED, Verdict

GROUP = Verdict(False, say("It only groups other elements"))
_NO_ELEMENT = Verdict(False, say("Only physical elements can be pieces"))
_PHYSICAL: dict[str, bool] = {}
_MANY = 200
_likenesses = count()


@dataclass(frozen=True, eq=False)
class Piece:
    root: Entity
    members: tuple[Entity, ...]
    """The root first, then all below it."""
    carrier: Entity
    """The member that holds the piece's properties."""
    reason: str
    """Why it counts as precast."""
    likeness: int | None = field(default=None, repr=False)
    """Pieces that share this number have one member each, with the same class, type, sets, materials and names."""


class Candidate(NamedTuple):
    """What would leave the factory as one, if it were precast."""

    root: Entity
    verdict: Verdict
    piece: Piece | None = None


class Pieces:
    """The pieces of one file, found on demand and kept."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._evidence = Evidence(store)
        self._roles = roles_in(store)
        self._forest = self._roles.forest
        self._candidates: dict[int, Candidate] = {}
        self._sole_holders: dict[int, int] = {}
        self._judged: dict[Hashable, tuple[Verdict, bool, int | None]] = {}
        self._expects_all = False

    def expect(self, elements: Sized) -> None:
        """Say which elements will be asked about. Where that is most of the model, it is read in one go."""
        if self._expects_all or len(elements) < _MANY:
            return
        if 4 * len(elements) >= len(self._store.file.by_type("IfcElement")):
            self._store.index.read_all()
            self._forest.read_all()
            self._expects_all = True

    def surely_stands_for_itself(self, element: Entity) -> bool:
        """The two usual cases in which no other member can be the carrier, which spares the judging.

        It has neither parts nor a whole, or it is the only one with precast values in a flat assembly.
        """
        if self._forest.is_alone(element_id := element.id()):
            return True
        if known := self._candidates.get(element_id):
            return known.piece is not None and known.piece.carrier.id() == element_id
        top, *parts = self._forest.tree(element)
        if top.id not in self._sole_holders:
            is_flat = len(parts) == len(top.children) and top.element.is_a(ASSEMBLY) and not self._takes_sets(top)
            holding = [part.element for part in parts if self._evidence.holds_piece(part.element)] if is_flat else []
            is_sole = len(holding) == 1 and is_physical(holding[0]) and not holding[0].is_a(ASSEMBLY)
            self._sole_holders[top.id] = holding[0].id() if is_sole else 0
        return self._sole_holders[top.id] == element_id

    def of(self, element: Entity) -> Piece | None:
        """The piece that an element is a member of."""
        return (self._candidates.get(element.id()) or self.candidate(element)).piece

    @collector_paused()
    def among(self, elements: Iterable[Entity] | None) -> list[Piece]:
        """The pieces that have any of the elements as a member, each once. None means the whole model."""
        elements = self._store.file.by_type("IfcElement") if elements is None else list(elements)
        self.expect(elements)
        known, tracked = self._candidates.get, track(elements, say("Finding pieces"))
        found = ((known(each.id()) or self.candidate(each)).piece for each in tracked)
        return list(dict.fromkeys(filter(None, found)))

    def candidate(self, element: Entity) -> Candidate:
        """What an element belongs to, and why that is a piece or not."""
        if (element_id := element.id()) not in self._candidates:
            if not is_physical(element):
                return Candidate(element, _NO_ELEMENT)
            if self._expects_all:
                self._roles.read_all()
                if self._forest.is_alone(element_id):
                    return self._candidates.setdefault(element_id, self._lone(element))
            self._recognize(self._forest.tree(element)[0])
        return self._candidates[element_id]

    def is_declined(self, element: Entity) -> bool:
        """Whether the user has said that the element, or what it belongs to, is not precast."""
        return self.candidate(element).verdict is DECLINED

    def forget(self, ids: Iterable[int]) -> set[int]:
        """The sets of these elements changed. Returns them, and all others whose piece may be different now."""
        ids, members = set(ids), set[int]()
        for element_id in ids:
            if element_id not in members and not self._forest.is_alone(element_id):
                members.update(node.id for node in self._forest.tree(self._store.file.by_id(element_id)))
        return self._drop(ids | members)

    def forget_elements(self, ids: Iterable[int]) -> set[int]:
        """The same for elements and types that differ in anything else, or are new or gone."""
        ids = self._forest.forget(ids)
        self._roles.forget(ids)
        bulks_in(self._store).forget(ids)
        return self._drop(ids)

    def tree_ids(self, element_id: int) -> list[int]:
        """Of an element, and of all in its tree."""
        return [node.id for node in self._forest.tree(self._store.file.by_id(element_id))]

    def _drop(self, ids: set[int]) -> set[int]:
        self._judged.clear()
        self._evidence.forget(ids)
        for element_id in ids:
            self._candidates.pop(element_id, None)
            self._sole_holders.pop(element_id, None)
        return ids

    def _lone(self, element: Entity) -> Candidate:
        """The occurrences of a type often differ in placement alone, and then one verdict does for all."""
        basis = self._evidence.basis(element)
        if (judged := self._judged.get(basis)) is None:
            found = self._unsized([Node(element)], self._evidence.decision(element), None)
            judged = (*found, None) if basis is None else self._judged.setdefault(basis, (*found, next(_likenesses)))
        verdict, is_claim, likeness = judged
        verdict = (against_size(self._store, [element]) if is_claim else None) or verdict
        piece = Piece(element, (element,), element, verdict.reason, likeness) if verdict.is_precast else None
        return Candidate(element, verdict, piece)

    def _recognize(self, top: Node) -> None:
        evidence = self._evidence
        groups: list[Node] = []
        pending: list[tuple[Node, Verdict | None]] = [(top, None)]
        for node, above in pending:
            decision = evidence.decision(node.element)
            if decision or is_unit(self._store, node, evidence):
                nodes = node.below()
                self._record(nodes, self._judge(nodes, decision, above))
                if decision is False and any(evidence.decision(below.element) for below in nodes[1:]):
                    pending += [(child, DECLINED) for child in node.children]
            else:
                is_declined = decision is False or above is DECLINED
                self._candidates[node.id] = Candidate(node.element, DECLINED if is_declined else GROUP)
                handed = DECLINED if is_declined else self._handed_down(node)
                pending += [(child, handed) for child in node.children]
                if not is_declined and evidence.by_sets(node.element):
                    groups.append(node)
        for node in groups:
            self._claim(node)

    def _judge(self, nodes: list[Node], decision: bool | None, above: Verdict | None) -> Verdict:
        verdict, is_claim = self._unsized(nodes, decision, above)
        if not is_claim:
            return verdict
        concrete = [node.element for node in nodes if self._roles.of_node(node) == "concrete"]
        return against_size(self._store, concrete) or verdict

    def _unsized(self, nodes: list[Node], decision: bool | None, above: Verdict | None) -> tuple[Verdict, bool]:
        """The verdict, and whether it is a claim to be precast that the size has yet to bear out."""
        if not is_physical(nodes[0].element):
            return _NO_ELEMENT, False
        if decision is None and len(nodes) > 1:
            decisions = {node.id: self._evidence.decision(node.element) for node in nodes[1:]}
            if any(decisions.values()):
                decision = True
            elif False in decisions.values():
                decision = decisions.get(self._main_part(nodes).id)
        if decision is not None or above is DECLINED:
            return CHOSEN if decision else DECLINED, False
        if verdict := self._evidence.by_values(nodes):
            return verdict, False
        verdict = self._evidence.judge(nodes, above)
        return verdict, verdict.is_precast

    def _handed_down(self, group: Node) -> Verdict | None:
        """The planks of a "hollow core floor" are precast, but not all that a "precast bridge" consists of."""
        verdict = self._evidence.by_words([group.element])
        if verdict is None or not verdict.is_precast:
            return None
        classes = {child.element.is_a() for child in group.children if self._roles.of_node(child) == "concrete"}
        return verdict if len(classes) == 1 or not group.element.is_a(ASSEMBLY) else None

    def _claim(self, group: Node) -> None:
        """A group with precast values is the piece, unless that would swallow pieces, or what the user has declined."""
        nodes, verdict = group.below(), self._evidence.by_sets(group.element)
        below = (self._candidates[node.id] for node in nodes)
        if verdict and self._takes_sets(group) and not any(c.piece or c.verdict is DECLINED for c in below):
            self._record(nodes, verdict)

    def _record(self, nodes: list[Node], verdict: Verdict) -> None:
        root, piece = nodes[0], None
        if verdict.is_precast:
            carrier = root if len(nodes) == 1 or self._takes_sets(root) else self._main_part(nodes)
            piece = Piece(root.element, tuple(node.element for node in nodes), carrier.element, verdict.reason)
        candidate = Candidate(root.element, verdict, piece)
        for node in nodes:
            self._candidates[node.id] = candidate

    def _takes_sets(self, node: Node) -> bool:
        return takes_precast_sets(self._store.schema, node.element.is_a())

    def _main_part(self, nodes: list[Node]) -> Node:
        """The part that holds the piece's data already, or else the largest concrete part."""
        parts = [node for node in nodes[1:] if not node.is_assembly and is_physical(node.element)]
        concrete = [node for node in parts if self._roles.of_node(node) == "concrete"]
        if len(parts) == len(concrete) == 1 and nodes[0].is_assembly:
            return parts[0]
        if not nodes[0].is_assembly and (not concrete or self._evidence.holds_piece(nodes[0].element)):
            return nodes[0]
        holding = [node for node in parts if self._evidence.holds_piece(node.element)]
        parts = [node for node in holding if self._roles.of_node(node) == "concrete"] or holding or concrete
        if len(parts) < 2:
            return parts[0] if parts else nodes[0]
        parts = [node for node in parts if node.depth == parts[0].depth]
        parts = [node for node in parts if not self._roles.is_topping(node.element)] or parts
        sizes = sizes_of(self._store, parts)
        # Rounded, so that the first of equal parts wins whatever the noise in their sizes.
        return parts[max(range(len(parts)), key=lambda n: round(sizes[n], 6))]


def is_physical(element: Entity) -> bool:
    if (name := element.is_a()) not in _PHYSICAL:
        is_void = element.is_a("IfcFeatureElement") or element.is_a("IfcVirtualElement")
        _PHYSICAL[name] = element.is_a("IfcElement") and not is_void
    return _PHYSICAL[name]

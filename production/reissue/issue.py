"""One issue of a model, as the items that can be looked for in another."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.messages import say
from ...common.progress import track
from ...geometry.solids import Floats
from ...ifc.entities import Entity, plain_class
from ...ifc.trees import tree_of
from ...project.pieces.evidence import IS_PRECAST
from ...project.pieces.recognition import GROUP, Candidate, Piece, is_physical
from ...project.pieces.roles import role_of
from ...project.pieces.verdicts import DECLINED, NO_CONCRETE, NO_EVIDENCE
from ...project.project import Project
from ...psets.fields import find_field
from ...psets.places import takes_precast_sets
from ..suppliers.vendor import vendor_value
from .bodies import Body, build_bodies
from .written import Written, written_forms

_WELL_FORMED = re.compile(r"[0-3][0-9A-Za-z_$]{21}")


@dataclass(frozen=True, eq=False)
class Item:
    """A piece, or anything else that stands on its own. The user may have made that a piece in the other issue."""

    project: Project
    bodies: dict[Piece, Body]
    forms: dict[Piece, Written]
    candidate: Candidate

    @property
    def root(self) -> Entity:
        return self.candidate.root

    @property
    def is_piece(self) -> bool:
        return self.candidate.piece is not None

    @property
    def is_declined(self) -> bool:
        return self.candidate.verdict is DECLINED

    @property
    def is_group(self) -> bool:
        return self.candidate.verdict is GROUP

    @cached_property
    def piece(self) -> Piece:
        """The piece that it is, or would be."""
        if self.candidate.piece:
            return self.candidate.piece
        store, members, carrier = self.project.store, tree_of(self.root), self.root
        if not takes_precast_sets(store.schema, carrier.is_a()):
            carrier = next((m for m in members[1:] if m.Representation and role_of(store, m) == "concrete"), carrier)
        return Piece(self.root, tuple(members), carrier, self.candidate.verdict.reason)

    @property
    def body(self) -> Body:
        """`Issue.build` must have had the item."""
        return self.bodies[self.piece]

    @property
    def written(self) -> Written | None:
        """`Issue.read` must have had the item."""
        return self.forms.get(self.piece)

    def shift_to(self, later: Item) -> Floats | None:
        """How far it has moved, if its geometry is written alike in the other issue."""
        before, after = self.written, later.written
        return np.subtract(after.origin, before.origin) if before and after and before.form == after.form else None

    @cached_property
    def mark(self) -> str | None:
        """As `mark_of` gives it."""
        entered = self.project.store.get(self.piece.carrier, find_field("PieceMark"))
        return str(entered) if entered else self._vendors_mark

    @cached_property
    def supplied_mark(self) -> str | None:
        """The vendor's first, since a mark that was entered here is not in the next issue."""
        return self._vendors_mark or self.mark

    @cached_property
    def _vendors_mark(self) -> str | None:
        mark = vendor_value(self.project, self.root, find_field("PieceMark"))
        return str(mark) if mark else None

    @cached_property
    def kind(self) -> tuple[str, bool]:
        """The carrier's class, and whether an assembly stands above it."""
        return plain_class(self.piece.carrier), self.piece.carrier != self.root

    def may_become(self, later: Item) -> bool:
        """Where the new file says that something is not precast, only the user's own yes overrules that."""
        verdict = later.candidate.verdict
        if not self.is_piece or later.is_piece or verdict.doubt or verdict in (NO_EVIDENCE, NO_CONCRETE, GROUP):
            return True
        return any(self.project.store.get(member, IS_PRECAST) is True for member in self.piece.members)


class Issue:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.bodies: dict[Piece, Body] = {}
        self.elements = [element for element in project.file.by_type("IfcElement") if is_physical(element)]
        self.forms: dict[Piece, Written] = {}
        project.pieces.expect(self.elements)
        found = map(project.pieces.candidate, track(self.elements, say("Finding pieces")))
        candidates = {candidate.root.id(): candidate for candidate in found}
        self._items = {key: Item(project, self.bodies, self.forms, candidates[key]) for key in sorted(candidates)}
        self.items = list(self._items.values())
        objects = [*self.elements, *project.file.by_type("IfcTypeObject")]
        ids = [each[0] if isinstance(each[0], str) else "" for each in objects]
        counts = Counter(ids)
        self._by_id = {key: each for key, each in zip(ids, objects, strict=True) if counts[key] == 1 and key.strip()}

    def of_single(self, elements: Iterable[Entity]) -> Issue:
        """A view in which each of these elements stands for itself, and there is nothing else."""
        view = copy(self)
        view.bodies, view.forms = {}, {}
        view._items = {
            each.id(): Item(
                self.project, view.bodies, view.forms, Candidate(each, NO_EVIDENCE, Piece(each, (each,), each, ""))
            )
            for each in elements
        }
        view.items = list(view._items.values())
        return view

    def read(self, items: Iterable[Item]) -> None:
        self.forms.update(written_forms(self.project, [item.piece for item in items]))

    def build(self, items: Iterable[Item]) -> None:
        if pieces := [item.piece for item in items if item.piece not in self.bodies]:
            self.bodies.update(build_bodies(self.project, pieces))

    def item_of(self, element: Entity) -> Item | None:
        return self._items.get(element.id()) or self._items.get(self.project.pieces.candidate(element).root.id())

    def namesake(self, entity: Entity, other: Issue) -> Entity | None:
        """The other issue's element or type with this one's GlobalId, unless that repeats in either."""
        return other._by_id.get(entity[0]) if entity[0] in self._by_id else None


def is_well_formed(global_id: str) -> bool:
    return bool(_WELL_FORMED.fullmatch(global_id))

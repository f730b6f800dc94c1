"""Pieces: what leaves the factory as one."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..psets.coverage import FABRICATION, GENERAL, PRODUCTION
from ..psets.entities import Entity
from ..psets.fields import own_field
from ..psets.messages import say
from ..psets.progress import track
from ..psets.store import Store
from .trees import tree_of

IS_PRECAST = own_field("IsPrecast", "IfcBoolean", say("Precast"))


@dataclass(frozen=True, eq=False)
class Piece:
    root: Entity
    members: tuple[Entity, ...]
    """The root first, then all below it."""
    carrier: Entity
    """The member that holds the piece's properties."""
    reason: str
    """Why it counts as precast."""


class Pieces:
    """The pieces of one file, found on demand and kept."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._of: dict[int, Piece | None] = {}

    def of(self, element: Entity) -> Piece | None:
        """The piece that an element is a member of."""
        if element.id() not in self._of:
            holder = self._store.index.holder(element)
            names = {*holder.set_ids, *(holder.type.set_ids if holder.type else ())}
            is_piece = element.is_a("IfcElement") and names & {GENERAL, FABRICATION, PRODUCTION}
            reason = say("It has a precast property set")
            self._of[element.id()] = Piece(element, tuple(tree_of(element)), element, reason) if is_piece else None
        return self._of[element.id()]

    def among(self, elements: Iterable[Entity] | None) -> list[Piece]:
        """The pieces that have any of the elements as a member, each once. None means the whole model."""
        elements = self._store.file.by_type("IfcElement") if elements is None else elements
        found = map(self.of, track(elements, say("Finding pieces")))
        return list({piece.root.id(): piece for piece in found if piece}.values())

    def is_declined(self, element: Entity) -> bool:
        """Whether the user has said that the element is not precast."""
        return self._store.get(element, IS_PRECAST) is False

    def forget(self, ids: Iterable[int]) -> set[int]:
        """The sets of these elements changed. Returns them, and all others whose piece may be different now."""
        ids = set(ids)
        for element_id in ids:
            self._of.pop(element_id, None)
        return ids

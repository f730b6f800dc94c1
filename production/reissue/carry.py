"""Carrying what was entered in one issue of a model over to the next, and telling what the supplier has changed."""

from __future__ import annotations

from collections.abc import Iterator

from ...common.garbage_collector import collector_paused
from ...common.messages import listing, say
from ...common.progress import track
from ...ifc.entities import Entity
from ...ifc.trees import children_of
from ...project.chain import Chain, Laying
from ...project.naming import name_of
from ...project.pieces.recognition import Piece
from ...project.project import Project
from ...project.road_roles import all_with_role
from ...psets.coverage import PRODUCTION, WAIVERS_SET
from ...psets.fields import Field
from ...psets.paving import PAVEMENT, PAVING
from ...psets.places import LAYER
from ...psets.plan import Plan
from ..stages import is_produced
from ..suppliers.mappings import Mappings
from .changes import compare
from .counterparts import member_counterparts, type_counterparts
from .further_sets import carry_further
from .issue import Issue, Item
from .loose_parts import loose_counterparts
from .matching import Matching
from .pavements import Grouping, parts_in_new, pavements_over, regrouping
from .report import Entry, Reissue, State, detail_of, urgency
from .transfer import Transfer

__all__ = ["Entry", "Reissue", "plan_carry"]


@collector_paused()
def plan_carry(old: Project, new: Project, *, overwrite: bool = False, group: Grouping | None = None) -> Reissue:
    """Nothing is written until `new.apply(reissue.plan)`. With `overwrite`, the old values win over the new file's.

    `group` makes the pavements again that only the old file has.
    """
    plan = new.plan()
    earlier, later = Issue(old.sync()), Issue(_with_mappings_of(old, new))
    transfer = Transfer(old, later.project, plan, overwrite)
    holding = {element.id() for element in earlier.elements if transfer.has_data(element)}
    wanted = {i for i in earlier.items if i.is_piece or any(member.id() in holding for member in i.piece.members)}
    matching = Matching(earlier, later, wanted)

    transfer.settings()
    _Carrier(earlier, later, transfer, plan, holding).run(matching, group)
    carry_further(earlier, later, matching, transfer)
    transfer.finish()
    if any(each.property.endswith((f".{Chain.KEY}", f".{Laying.KEY}")) for each in transfer.kept):
        plan.notes.append(say("The new file keeps its own chain of stages, which may lack stages that were carried"))
    entries = [*_matched(earlier, later, matching), *_unmatched(earlier, later, matching)]
    return Reissue(plan, sorted(entries, key=urgency), transfer.kept)


def _with_mappings_of(old: Project, new: Project) -> Project:
    """The new issue, read with the user's own vendor mappings, which it is about to get."""
    if old.settings.get(Mappings) == Mappings() or new.settings.get(Mappings) != Mappings():
        return new
    view = Project(new.file, new.journal)
    view.settings = old.settings
    return view


class _Carrier:
    """Finds the element or type that is to hold each value."""

    def __init__(self, old: Issue, new: Issue, transfer: Transfer, plan: Plan, holding: set[int]) -> None:
        self._old, self._new, self._transfer, self._plan = old, new, transfer, plan
        self._holding = holding
        self._types: dict[int, int] = {}
        self._counterparts: dict[int, Entity] = {}

    def run(self, matching: Matching, group: Grouping | None) -> None:
        for source, target in type_counterparts(self._old, self._new):
            self._types[source.id()] = target.id()
            self._element(source, target)
        for earlier, later in track(matching.pairs.items(), say("Preparing the changes")):
            self._counterparts[earlier.root.id()] = later.root
            self._item(earlier, later)
        pavements = [p for p in all_with_role(self._old.project.store, PAVEMENT) if p.id() not in self._counterparts]
        self._loose_parts(matching, {part.id() for pavement in pavements for part in children_of(pavement)})
        for pavement in pavements:
            self._pavement(pavement, group)
        for element in self._unsettled(matching, self._holding):
            self._plan.skip(element, say("It has no counterpart in the new file"))

    def _item(self, earlier: Item, later: Item) -> None:
        carrier = earlier.piece.carrier
        members = earlier.piece.members if earlier.is_piece or not earlier.is_group else (earlier.root,)
        sources = [m for m in sorted(members, key=lambda m: m != carrier) if m.id() in self._holding]
        counterparts = member_counterparts(self._old, self._new, earlier, later, sources)
        for source in sources:
            counterpart = counterparts.get(source.id())
            if source == carrier and earlier.is_piece:
                # What is no piece yet takes as its carrier the part that gets the data.
                holder = (
                    later.piece.carrier
                    if later.is_piece or counterpart is None or counterpart == later.root
                    else counterpart
                )
                self._element(source, holder if counterpart is None else counterpart, holder)
            elif counterpart is not None:
                self._element(source, counterpart)

    def _unsettled(self, matching: Matching, ids: set[int]) -> list[Entity]:
        """Without the members of pieces that are gone, of which the report tells."""
        items = ((element, self._old.item_of(element)) for element in self._old.elements if element.id() in ids)
        return [element for element, item in items if item and not (item.is_piece and item not in matching.pairs)]

    def _loose_parts(self, matching: Matching, courses: set[int]) -> None:
        """A course or another part is looked for on its own where its whole has not led to it."""
        ids = (self._holding | courses) - self._counterparts.keys()
        lost = [each for each in self._unsettled(matching, ids) if self._old.project.pieces.of(each) is None]
        taken = {each.id() for each in self._counterparts.values()}
        found = loose_counterparts(self._old, self._new, lost, taken)
        for element in (each for each in lost if each.id() in found):
            self._element(element, found[element.id()])

    def _pavement(self, pavement: Entity, group: Grouping | None) -> None:
        old, new = self._old.project, self._new.project
        if pavement.id() in self._counterparts or not (parts := parts_in_new(pavement, self._counterparts)):
            return
        if len(present := pavements_over(new.store, parts)) == 1:
            self._element(pavement, present[0])
        elif group and not present and pavement.Representation is None:
            self._holding.discard(pavement.id())
            self._plan.steps += regrouping(old, new, pavement, parts, group)

    def _element(self, source: Entity, target: Entity, carrier: Entity | None = None) -> None:
        """`carrier` takes what is the whole piece's, since the new file may have another member for that."""
        self._holding.discard(source.id())
        self._counterparts[source.id()] = target
        old_type = self._old.project.store.index.holder(source).type
        new_type = self._new.project.store.index.holder(target).type
        has_same_type = bool(old_type and new_type and self._types.get(old_type.id) == new_type.id)
        for field, reading in self._transfer.values_of(source):
            if not (reading.inherited and has_same_type):
                holder = carrier if carrier is not None and _is_of_piece(field, source) else target
                self._transfer.value(source, holder, field, reading)
        self._transfer.others(source, target if carrier is None else carrier, PRODUCTION, with_type=not has_same_type)
        for set_name in PAVING, WAIVERS_SET:
            self._transfer.others(source, target, set_name)


def _is_of_piece(field: Field, source: Entity) -> bool:
    """Every layer of a sandwich has design values of its own."""
    return field.entry.per_piece or field.name == "PieceMark" or (field.is_precast and not source.is_a(LAYER))


def _matched(old: Issue, new: Issue, matching: Matching) -> Iterator[Entry]:
    for a, b in track([pair for pair in matching.pairs.items() if pair[0].is_piece], say("Comparing shapes")):
        change = compare(a, b)
        is_moved = bool(change.distance or change.is_turned)
        state: State = "changed" if change.concrete else "moved" if is_moved else "changed" if change.parts else "same"
        is_renamed = b.supplied_mark not in (None, a.supplied_mark, a.mark)
        yield Entry(
            state,
            a.piece,
            b.piece,
            b.mark if is_renamed else a.mark,
            change.distance,
            is_produced(old.project, a.piece.carrier),
            detail_of(new.project.store, change, a.mark if is_renamed else None),
            is_moved=is_moved,
            is_changed=bool(change.concrete or change.parts),
            label=name_of(new.project, b.root) if is_renamed else _label(old, a.root, a.mark, state),
        )


def _label(issue: Issue, root: Entity, mark: str | None, state: State) -> str:
    """Most pieces are the same, and for those the mark will do."""
    return mark if mark and state == "same" else name_of(issue.project, root)


def _unmatched(old: Issue, new: Issue, matching: Matching) -> Iterator[Entry]:
    accounted = {
        member.id() for a, b in matching.pairs.items() if a.is_piece or a.is_declined for member in b.piece.members
    }
    listed: dict[int, tuple[tuple[Piece, ...], str]] = {}
    for issue in old, new:
        is_old = issue is old
        for item in issue.items:
            if not item.is_piece or (item in matching.pairs if is_old else item.root.id() in accounted):
                continue
            state: State = "gone" if is_old else "new"
            candidates: tuple[Piece, ...] = ()
            detail: str = say("only in the old file") if is_old else say("only in the new file")
            if rivals := matching.rivals.get(item):
                if id(rivals) not in listed:
                    names = listing(
                        f"{name_of((new if is_old else old).project, each.root)} {each.root.GlobalId}"
                        for each in rivals
                    )
                    listed[id(rivals)] = tuple(r.piece for r in rivals), say("it could be {names}", names=names)
                state, (candidates, detail) = "ambiguous", listed[id(rivals)]
            before, after = (item.piece, None) if is_old else (None, item.piece)
            was_produced = is_old and is_produced(old.project, item.piece.carrier)
            label = name_of(issue.project, item.root)
            yield Entry(state, before, after, item.mark, None, was_produced, detail, candidates, label=label)

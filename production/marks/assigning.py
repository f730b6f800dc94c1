"""Giving identical pieces one mark, and different pieces different ones."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count

from ...common.garbage_collector import collector_paused
from ...common.messages import CastwayError, listing, quote, say
from ...common.progress import track
from ...ifc.entities import Entity
from ...project.pieces.evidence import PRECAST_SETS
from ...project.pieces.recognition import Piece
from ...project.project import Project
from ...psets.fields import find_field
from ...psets.plan import Plan
from ..patterns import Pattern
from ..stages import is_produced
from ..suppliers.vendor import mark_of
from .identity import Grouping, group_pieces, require_pieces
from .settings import Marking

KEPT_AS_PRODUCED = say("It is produced, and gets another mark only if you confirm that")
"""The reason among a plan's skipped elements that `remark_produced` would lift."""

_ELSEWHERE = -1
"""Stands for the groups of the unselected pieces that are no twin of any selected one."""
_MOST_PAIRS_NAMED = 20


@collector_paused()
def plan_marks(
    project: Project, elements: Sequence[Entity] | None = None, *, renumber: bool = False, remark_produced: bool = False
) -> Plan:
    """Existing marks stay unless differing pieces share one, or `renumber` starts afresh."""
    plan = project.plan()
    if problem := project.settings.problem(Marking):
        raise CastwayError(say("The project's settings for marks cannot be read. {cause}", cause=problem))
    project.store.index.read_sets(PRECAST_SETS)
    chosen = set(require_pieces(project, elements))
    for element in elements or ():
        if project.pieces.of(element) is None and element.is_a("IfcElement"):
            plan.skip(element, say("It is no precast piece"))
    grouping = group_pieces(project, elements, with_identical=True)
    for piece, reason in grouping.unbuildable.items():
        if piece in chosen:
            plan.skip(piece.root, reason)

    claims = _Claims(project, grouping, chosen, renumber, remark_produced)
    numbers = _Numbers(project, claims.standing.values(), fill_gaps=renumber)
    field, marks = find_field("PieceMark"), {}
    for rank, group in enumerate(track(grouping.groups, say("Preparing the changes"))):
        if chosen.isdisjoint(group):
            continue
        mark = claims.best_of(rank)
        for piece in group:
            if piece not in chosen:
                continue
            if claims.keeps(piece, rank):
                marks[piece] = claims.old[piece]
            else:
                marks[piece] = mark = mark or numbers.issue(group)
            plan.set(piece.carrier, field, marks[piece], claims.note(piece, marks[piece]))
    for piece in claims.protected:
        plan.skip(piece.root, KEPT_AS_PRODUCED)

    known = claims.old | marks
    touched = [pair for pair in grouping.mirrored if not all(map(chosen.isdisjoint, pair))]
    pairs = [" / ".join(_label(group, known) for group in pair) for pair in touched]
    groups = sum(not chosen.isdisjoint(group) for group in grouping.groups)
    plan.notes.append(say("Pieces: {count}, groups of identical ones: {groups}", count=len(marks), groups=groups))
    if pairs:
        names = listing(pairs, _MOST_PAIRS_NAMED)
        plan.notes.append(say("Mirrored pairs: {count} ({names})", count=len(pairs), names=names))
    if at_odds := [_label(group, known) for group in grouping.at_odds if not chosen.isdisjoint(group)]:
        names = listing(at_odds, _MOST_PAIRS_NAMED)
        plan.notes.append(say("Identical pieces that state different weights or volumes: {names}", names=names))
    return plan


def _label(group: list[Piece], marks: dict[Piece, str]) -> str:
    return min((marks[piece] for piece in group if piece in marks), default=None) or group[0].root.GlobalId


class _Claims:
    """Decides which group each existing mark belongs to. Groups go by their rank in the grouping."""

    def __init__(
        self, project: Project, grouping: Grouping, chosen: set[Piece], renumber: bool, remark_produced: bool
    ) -> None:
        self._project, self._groups, self._chosen = project, grouping.groups, chosen
        self._protects = not remark_produced
        everyone = track(project.pieces.among(None), say("Reading properties"))
        self.old = {piece: mark for piece in everyone if (mark := mark_of(project, piece))}
        unbuildable = set(grouping.unbuildable)
        self.standing = {
            piece: mark
            for piece, mark in self.old.items()
            if not renumber or piece in unbuildable or self._is_fixed(piece)
        }
        """The marks that have a say."""
        self.protected = [p for p in self.standing if renumber and p in chosen and p not in unbuildable]
        """The produced pieces whose mark might change if they were not."""

        holders: dict[str, dict[int, list[Piece]]] = defaultdict(lambda: defaultdict(list))
        ranks = {piece: rank for rank, group in enumerate(self._groups) for piece in group}
        # In the order of the groups, which `Grouping.alike` relies on. What cannot be built contests no mark.
        for piece in (*ranks, *(p for p in self.standing if p not in ranks and p not in unbuildable)):
            if piece in self.standing:
                holders[self.standing[piece]][ranks.get(piece, _ELSEWHERE)].append(piece)
        self._owned: dict[int, dict[str, int]] = defaultdict(dict)
        for mark, by_rank in holders.items():
            for rank in self._owners(grouping, by_rank) if len(by_rank) > 1 else by_rank:
                self._owned[rank][mark] = len(by_rank[rank])
        self.protected = list(dict.fromkeys(self.protected))

    def best_of(self, rank: int) -> str | None:
        """The mark that most of the group's pieces have, and may keep."""
        owned = self._owned[rank]
        return min(owned, key=lambda mark: (-owned[mark], len(mark), mark), default=None)

    def keeps(self, piece: Piece, rank: int) -> bool:
        return piece in self.standing and (self.standing[piece] in self._owned[rank] or self._is_fixed(piece))

    def note(self, piece: Piece, mark: str) -> str:
        """What a preview says beside a mark, as its column of old values shows only the standard property."""
        old = self.old.get(piece)
        if old is None:
            return ""
        if old == mark:
            return say("the mark that it has in the supplier's data")
        if is_produced(self._project, piece.carrier):
            return say("was {mark}, and is produced", mark=quote(old))
        return say("was {mark}", mark=quote(old))

    def _is_fixed(self, piece: Piece) -> bool:
        return piece not in self._chosen or (self._protects and is_produced(self._project, piece.carrier))

    def _owners(self, grouping: Grouping, by_rank: dict[int, list[Piece]]) -> list[int]:
        """The larger group keeps a mark, unless pieces that cannot give it up are in another."""

        def size(rank: int) -> tuple[int, int]:
            return len(by_rank[rank]), -rank if rank != _ELSEWHERE else -len(self._groups)

        unselected = [rank for rank, pieces in by_rank.items() if not self._chosen.issuperset(pieces)]
        fixed = {rank: [piece for piece in pieces if self._is_fixed(piece)] for rank, pieces in by_rank.items()}
        owner = max([rank for rank in by_rank if fixed[rank]] or by_rank, key=size)
        unhindered = max(unselected or by_rank, key=size)
        owners = [
            rank
            for rank in by_rank
            if rank == owner or (_ELSEWHERE not in (rank, owner) and grouping.alike(by_rank[owner], by_rank[rank]))
        ]
        for rank in by_rank:
            if rank not in owners or unhindered not in owners:
                self.protected += [piece for piece in fixed[rank] if piece in self._chosen and rank != unhindered]
        return owners


class _Numbers:
    """Issues marks that no piece has. A gap stays open by default: drawings of a deleted piece may bear its mark."""

    def __init__(self, project: Project, taken: Iterable[str], fill_gaps: bool) -> None:
        self._marking, self._schema = project.settings.get(Marking), project.file.schema_identifier
        self._pattern = Pattern(self._marking.pattern, ("prefix",))
        self._taken, self._fill_gaps = {mark.strip().casefold() for mark in taken}, fill_gaps
        self._free: dict[str, Iterator[int]] = {}

    def issue(self, group: Collection[Piece]) -> str:
        classes = {piece.carrier.is_a() for piece in group}
        prefix = min(self._marking.prefix_for(self._schema, ifc_class) for ifc_class in classes)
        if prefix not in self._free:
            used = {n for mark in self._taken if (n := self._pattern.parse(mark, prefix=prefix)) is not None}
            first = 1 if self._fill_gaps else max(used, default=0) + 1
            self._free[prefix] = (n for n in count(first) if n not in used)
        marks = (self._pattern.format(n, prefix=prefix) for n in self._free[prefix])
        mark = next(mark for mark in marks if mark.casefold() not in self._taken)
        self._taken.add(mark.casefold())
        return mark

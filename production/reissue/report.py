"""What a reissue has done to each piece."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import reduce
from typing import Literal, NamedTuple

from ...common.messages import listing, say
from ...common.units import Quantity, find_unit, format_number
from ...ifc.entities import Entity
from ...project.pieces.recognition import Piece
from ...psets.plan import Plan
from ...psets.store import Store
from .changes import Change

State = Literal["same", "moved", "changed", "new", "gone", "ambiguous"]
STATES: tuple[State, ...] = ("changed", "moved", "ambiguous", "gone", "new", "same")
UNCHANGED = say("unchanged")


@dataclass(frozen=True)
class Entry:
    state: State
    """Other concrete goes before a move, and a move before other parts. The two flags tell all that holds."""
    old: Piece | None
    new: Piece | None
    mark: str | None
    distance: float | None = None
    """In metres. It is 0 for a piece that has stayed or turned in place, and None where there is none to compare."""
    was_produced: bool = False
    detail: str = ""
    candidates: tuple[Piece, ...] = ()
    """For an ambiguous piece, those of the other issue that fit it equally well."""
    is_moved: bool = False
    is_changed: bool = False
    label: str = ""
    """Mark, serial and storey, for a piece that has news."""

    @property
    def changed_after_production(self) -> bool:
        return self.was_produced and self.is_changed

    @property
    def name(self) -> str:
        return self.mark or self.label


class Kept(NamedTuple):
    """A value of the old issue that was not carried, since the new one states another."""

    element: Entity
    property: str
    old: str
    new: str


@dataclass(frozen=True)
class Reissue:
    plan: Plan
    """For the new issue."""
    entries: list[Entry]
    """The most pressing first."""
    kept: list[Kept]

    def summary(self) -> list[str]:
        """One line for each kind of change, naming the first few pieces, and then one with all counts."""
        entries = self.entries
        moves: dict[str, list[Entry]] = {}
        for entry in (entry for entry in entries if entry.is_moved):
            moves.setdefault(_moved_by(self.plan.store, entry.distance), []).append(entry)
        if len(moves) > 3:
            moves = {say("moved"): [entry for entry in entries if entry.is_moved]}
        groups = {
            say("changed after production"): [e for e in entries if e.changed_after_production],
            say("gone after production"): [e for e in entries if e.was_produced and e.state == "gone"],
            say("changed"): [e for e in entries if e.is_changed and not e.was_produced],
            **moves,
            say("no clear match, so nothing was carried"): [e for e in entries if e.state == "ambiguous" and e.old],
            say("gone"): [e for e in entries if e.state == "gone" and not e.was_produced],
            say("new"): [e for e in entries if e.state == "new"],
        }
        lines: list[str] = [
            say("Pieces {what}: {count} ({names})", what=what, count=len(group), names=_marks(group))
            for what, group in groups.items()
            if group
        ]
        if self.kept:
            names = listing(dict.fromkeys(each.property for each in self.kept))
            lines.append(
                say("Values kept as the new file states them: {count} ({names})", count=len(self.kept), names=names)
            )
        counts = Counter(entry.state for entry in entries)
        matched = sum(bool(entry.old and entry.new) for entry in entries)
        return [*lines, say("Pieces matched: {count}, unchanged: {same}", count=matched, same=counts["same"])]

    def states(self) -> dict[int, str]:
        """For colors, by the id of each new piece's root: its state, or `produced` where it changed after that."""
        return {e.new.root.id(): "produced" if e.changed_after_production else e.state for e in self.entries if e.new}


def urgency(entry: Entry) -> tuple[bool, bool, int]:
    is_lost = entry.was_produced and entry.state == "gone"
    return not entry.changed_after_production, not is_lost, STATES.index(entry.state)


def detail_of(store: Store, change: Change, old_mark: str | None) -> str:
    """All that has happened to a matched piece. `old_mark` is given where the supplier has changed the mark."""
    clauses = [
        (change.distance or change.is_turned) and _moved_by(store, change.distance),
        change.distance and change.is_turned and say("turned"),
        change.distance is None and say("the shapes cannot be compared"),
        change.concrete,
        change.parts and say("same concrete, but {difference}", difference=change.parts),
        old_mark and say("its mark was {mark}", mark=old_mark),
    ]
    texts = [clause for clause in clauses if isinstance(clause, str)] or [UNCHANGED]
    return reduce(lambda first, second: say("{first}; {second}", first=first, second=second), texts)


def _moved_by(store: Store, distance: float | None) -> str:
    return say("moved by {distance}", distance=_length(store, distance)) if distance else say("turned in place")


def _length(store: Store, metres: float) -> str:
    symbol, decimals = ("in", 2) if store.units.is_imperial else ("mm", 0)
    unit = find_unit(symbol, Quantity.LENGTH)
    return f"{format_number(round(unit.from_si(metres) if unit else metres, decimals))} {symbol}"


def _marks(entries: list[Entry]) -> str:
    return listing(dict.fromkeys(entry.name for entry in entries), 10)

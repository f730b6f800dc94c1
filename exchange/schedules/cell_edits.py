"""Turning what the cells ask for into a plan. Stages and holds depend on the rest of their row."""

from __future__ import annotations

from typing import NamedTuple

from ...common.messages import CastwayError, say
from ...common.progress import track
from ...ifc.entities import Entity
from ...production.stages import ask_about_moves_back, move_to, require_chain, standing_of
from ...project.chain import HOLD, HOLD_DATE, HOLD_REASON, STAGE, hold_named
from ...project.project import Project
from ...psets.fields import Field
from ...psets.values import Value, same_value
from .layout import Layout
from .tables import Row

_IMPLAUSIBLE = say("outside the usual range")


class Wish(NamedTuple):
    """What one cell asks of one element."""

    target: Entity
    field: Field
    value: Value | None
    is_change: bool
    row: Row
    column: int


class Wishes:
    def __init__(self, project: Project, layout: Layout) -> None:
        self._project, self._layout, self._plan = project, layout, layout.result.plan
        self._by_field: dict[str, dict[int, Wish]] = {}

    def add(self, wish: Wish) -> None:
        if wish.field is STAGE and hold_named(wish.value):
            hold = standing_of(self._project, wish.target).hold
            wish = wish._replace(field=HOLD, is_change=wish.value != hold)
        # A name may stand in two sets of one element with two meanings, as NominalThickness does.
        place = self._plan.store.place(wish.target, wish.field, is_carrier=True) if "." in wish.field.key else None
        slot = wish.field.name
        if place and place != self._plan.store.place(wish.target, self._project.field(slot), is_carrier=True):
            slot = slot if place.mirror else wish.field.key
        first = self._by_field.setdefault(slot, {}).setdefault(wish.target.id(), wish)
        if first is not wish and not same_value(first.value, wish.value):
            cause = say("This contradicts row {row}, which is about the same element", row=first.row.number)
            self._layout.report(wish.row, wish.column, cause)

    def plan(self) -> None:
        """In the order of the rows, and the stages last."""
        changes = [wish for wishes in self._by_field.values() for wish in wishes.values() if wish.is_change]
        changes.sort(key=lambda wish: (wish.field is STAGE, wish.row.number))
        for wish in track(changes, say("Preparing the changes")):
            try:
                if wish.field is STAGE:
                    self._plan_stage(wish)
                elif wish.field is HOLD:
                    self._plan_hold(wish)
                else:
                    self._set(wish)
            except CastwayError as error:
                self._layout.report(wish.row, wish.column, error.message)
        if STAGE.name in self._by_field:
            ask_about_moves_back(self._plan)

    def _set(self, wish: Wish) -> None:
        target, field, value = wish[:3]
        limits = field.entry.plausible
        is_odd = limits and isinstance(value, float) and not limits[0] <= value <= limits[1]
        if (
            is_odd
            and (note := say("Values of {name} lie outside the usual range", name=field.key)) not in self._plan.notes
        ):
            self._plan.notes.append(note)
        if not self._plan.set(target, field, value, _IMPLAUSIBLE if is_odd else ""):
            if self._plan.store.read(target, field):
                self._plan.skip(target, say("{name} comes from the type: clear it there", name=field.key))
            else:
                self._plan.skip(target, say("{name} is not stored, so there is nothing to clear", name=field.key))

    def _wish(self, carrier: Entity, field: Field) -> Wish | None:
        return self._by_field.get(field.name, {}).get(carrier.id())

    def _plan_hold(self, wish: Wish) -> None:
        self._set(wish)
        for field in (HOLD_REASON, HOLD_DATE) if wish.value is None else ():
            other = self._wish(wish.target, field)
            if other is None or not other.is_change:
                self._plan.set(wish.target, field, None)

    def _plan_stage(self, wish: Wish) -> None:
        """Unlike setting a stage by hand, this invents no date: the sheet may be weeks old."""
        project, plan, carrier = self._project, self._plan, wish.target
        chain, standing, hold = project.chain, standing_of(project, carrier), self._wish(carrier, HOLD)
        require_chain(project)
        if project.pieces.is_declined(carrier):
            return plan.skip(carrier, say("It is no precast piece"))
        if standing.hold and not (hold and hold.value is None):
            return plan.skip(carrier, say("It is on hold or rejected: release it first"))
        if wish.value is None:
            return self._set(wish)
        stage = chain.find(str(wish.value))
        rank = chain.ranks[stage.key]
        if rank > standing.rank:
            return self._set(wish._replace(value=stage.key))
        later = [w for s in chain.stages[rank + 1 :] if (w := self._wish(carrier, s.date)) and w.value is not None]
        stored = chain.lookup(plan.store.get(carrier, STAGE))
        if later and (stored is None or chain.ranks[stored.key] <= rank):
            # Someone has filled in a date and left the stage. The same sheet must not undo that when it comes again.
            return plan.skip(carrier, say("Its row has the date of a later stage: clear that to move it back"))
        if any(date.is_change for date in later):
            raise CastwayError(say("The row moves the piece back, and also gives it the date of a later stage"))
        return move_to(project, plan, carrier, stage, None)

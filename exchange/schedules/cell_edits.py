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


class CellEdit(NamedTuple):
    """What one cell asks of one element."""

    target: Entity
    field: Field
    value: Value | None
    is_change: bool
    row: Row
    column: int


class CellEdits:
    def __init__(self, project: Project, layout: Layout) -> None:
        self._project, self._layout, self._plan = project, layout, layout.result.plan
        self._by_field: dict[str, dict[int, CellEdit]] = {}

    def add(self, edit: CellEdit) -> None:
        if edit.field is STAGE and hold_named(edit.value):
            hold = standing_of(self._project, edit.target).hold
            edit = edit._replace(field=HOLD, is_change=edit.value != hold)
        # A name may stand in two sets of one element with two meanings, as NominalThickness does.
        place = self._plan.store.place(edit.target, edit.field, is_carrier=True) if "." in edit.field.key else None
        slot = edit.field.name
        if place and place != self._plan.store.place(edit.target, self._project.field(slot), is_carrier=True):
            slot = slot if place.mirror else edit.field.key
        first = self._by_field.setdefault(slot, {}).setdefault(edit.target.id(), edit)
        if first is not edit and not same_value(first.value, edit.value):
            cause = say("This contradicts row {row}, which is about the same element", row=first.row.number)
            self._layout.report(edit.row, edit.column, cause)

    def plan(self) -> None:
        """In the order of the rows, and the stages last."""
        changes = [edit for edits in self._by_field.values() for edit in edits.values() if edit.is_change]
        changes.sort(key=lambda edit: (edit.field is STAGE, edit.row.number))
        for edit in track(changes, say("Preparing the changes")):
            try:
                if edit.field is STAGE:
                    self._plan_stage(edit)
                elif edit.field is HOLD:
                    self._plan_hold(edit)
                else:
                    self._set(edit)
            except CastwayError as error:
                self._layout.report(edit.row, edit.column, error.message)
        if STAGE.name in self._by_field:
            ask_about_moves_back(self._plan)

    def _set(self, edit: CellEdit) -> None:
        target, field, value = edit[:3]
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

    def _edit(self, carrier: Entity, field: Field) -> CellEdit | None:
        return self._by_field.get(field.name, {}).get(carrier.id())

    def _plan_hold(self, edit: CellEdit) -> None:
        self._set(edit)
        for field in (HOLD_REASON, HOLD_DATE) if edit.value is None else ():
            other = self._edit(edit.target, field)
            if other is None or not other.is_change:
                self._plan.set(edit.target, field, None)

    def _plan_stage(self, edit: CellEdit) -> None:
        """Unlike setting a stage by hand, this invents no date: the sheet may be weeks old."""
        project, plan, carrier = self._project, self._plan, edit.target
        chain, standing, hold = project.chain, standing_of(project, carrier), self._edit(carrier, HOLD)
        require_chain(project)
        if project.pieces.is_declined(carrier):
            return plan.skip(carrier, say("It is no precast piece"))
        if standing.hold and not (hold and hold.value is None):
            return plan.skip(carrier, say("It is on hold or rejected: release it first"))
        if edit.value is None:
            return self._set(edit)
        stage = chain.find(str(edit.value))
        rank = chain.ranks[stage.key]
        if rank > standing.rank:
            return self._set(edit._replace(value=stage.key))
        later = [w for s in chain.stages[rank + 1 :] if (w := self._edit(carrier, s.date)) and w.value is not None]
        stored = chain.lookup(plan.store.get(carrier, STAGE))
        if later and (stored is None or chain.ranks[stored.key] <= rank):
            # Someone has filled in a date and left the stage. The same sheet must not undo that when it comes again.
            return plan.skip(carrier, say("Its row has the date of a later stage: clear that to move it back"))
        if any(date.is_change for date in later):
            raise CastwayError(say("The row moves the piece back, and also gives it the date of a later stage"))
        return move_to(project, plan, carrier, stage, None)

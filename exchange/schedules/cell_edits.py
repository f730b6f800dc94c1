"""Turning what the cells ask for into a plan. Stages and holds depend on the rest of their row."""

from __future__ import annotations

from datetime import date
from typing import NamedTuple

from ...common.dates import as_datetime
from ...common.messages import CastwayError, say
from ...common.progress import track
from ...ifc.entities import Entity
from ...production.stages import ask_about_moves_back, is_produced, move_to, require_chain, standing_of
from ...project.chain import HOLD, HOLD_DATE, HOLD_REASON, STAGE
from ...project.project import Project
from ...psets.fields import Field
from ...psets.plan import listed_names
from ...psets.values import Value, same_value
from .columns import chain_of, shown_value
from .layout import Layout
from .tables import Row

_IMPLAUSIBLE = say("outside the usual range")
_HELD = say("It is on hold or rejected: release it first")
_ON_THE_PIECE = ("PieceMark", "SerialNumber")


class CellEdit(NamedTuple):
    """What one cell asks of one element."""

    target: Entity
    field: Field
    value: Value | None
    is_change: bool
    row: Row
    column: int
    note: str = ""
    keeps_dates: bool = False
    """For a stage: it is stored even where a date shows a later one, and moves nothing back."""


class CellEdits:
    def __init__(self, project: Project, layout: Layout) -> None:
        self._project, self._layout, self._plan = project, layout, layout.result.plan
        self._by_field: dict[str, dict[int, CellEdit]] = {}
        self._dates = {stage.date.name for stage in layout.headers.stages.all}
        self._renamed: dict[int, Entity] = {}
        self._released: dict[int, Entity] = {}

    def add(self, edit: CellEdit) -> None:
        slot = self._slot(edit.target, edit.field) if "." in edit.field.key else edit.field.name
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
                elif edit.field.name in self._dates:
                    self._plan_date(edit)
                else:
                    self._set(edit)
            except CastwayError as error:
                self._layout.report(edit.row, edit.column, error.message)
        self._ask({edit.column for edit in changes})

    def _slot(self, target: Entity, field: Field) -> str:
        """A name may stand in two sets of one element with two meanings, as NominalThickness does."""
        store, plain = self._plan.store, self._layout.headers.fields.get(field.name)
        place = store.place(target, field, is_carrier=True)
        is_same = plain and (not place or place.mirror or place == store.place(target, plain, is_carrier=True))
        return field.name if is_same else field.key

    def _ask(self, columns: set[int]) -> None:
        plan = self._plan
        questions = [ask_about_moves_back(plan).question] if STAGE.name in self._by_field else []
        questions.append(self._layout.doubt_about_plans(columns))
        if self._renamed:
            count, names = len(self._renamed), listed_names(plan.name, self._renamed.values())
            questions.append(
                say("This changes the mark or serial of produced pieces: {count} ({names})", count=count, names=names)
            )
        if self._released:
            count, names = len(self._released), listed_names(plan.name, self._released.values())
            questions.append(
                say("This releases and moves pieces that are held: {count} ({names})", count=count, names=names)
            )
        plan.question = None
        for each in filter(None, questions):
            plan.question = say("{first}. {second}", first=plan.question, second=each) if plan.question else each

    def _note(self, note: str) -> None:
        if note not in self._plan.notes:
            self._plan.notes.append(note)

    def _set(self, edit: CellEdit) -> None:
        target, field, value = edit[:3]
        limits, note = field.entry.plausible, edit.note
        if limits and isinstance(value, float) and not limits[0] <= value <= limits[1]:
            self._note(say("Values of {name} lie outside the usual range", name=field.key))
            note = _IMPLAUSIBLE
        is_renamed = (
            field.name in _ON_THE_PIECE
            and shown_value(self._project, target, field) is not None
            and is_produced(self._project, target)
        )
        if field in self._project.requirements.demands and (piece := self._project.pieces.of(target)):
            # A row speaks for all parts of its piece that the client asks for the value.
            parts = self._project.targets(piece.root, field)
            for part in parts[1:] if parts[:1] == [target] else ():
                self._plan.set(part, field, value, note)
        if self._plan.set(target, field, value, note or (say("already produced") if is_renamed else "")):
            if is_renamed:
                self._renamed[target.id()] = target
        elif value is None and self._plan.store.read(target, field):
            self._plan.skip(target, say("{name} comes from the type: clear it there", name=field.key))
        elif value is None:
            self._plan.skip(target, say("{name} is not stored, so there is nothing to clear", name=field.key))

    def _edit(self, carrier: Entity, field: Field) -> CellEdit | None:
        return self._by_field.get(field.name, {}).get(carrier.id())

    def _may_move(self, carrier: Entity) -> bool:
        """A held piece stays where it is, unless its row releases it and the user agrees."""
        if not self._plan.store.get(carrier, HOLD):
            return True
        if (hold := self._edit(carrier, HOLD)) and hold.value is None:
            self._released[carrier.id()] = carrier
            return True
        self._plan.skip(carrier, _HELD)
        return False

    def _plan_hold(self, edit: CellEdit) -> None:
        self._set(edit)
        for field in (HOLD_REASON, HOLD_DATE) if edit.value is None else ():
            other = self._edit(edit.target, field)
            if other is None or not other.is_change:
                self._plan.set(edit.target, field, None)

    def _plan_date(self, edit: CellEdit) -> None:
        """The date of a further stage moves a piece just as the stage does."""
        carrier = edit.target
        if self._plan.store.get(carrier, HOLD):
            stages, standing = chain_of(self._project, carrier).stages, standing_of(self._project, carrier)
            rank = next((n for n, stage in enumerate(stages) if stage.date.name == edit.field.name), -1)
            moves = rank == standing.rank if edit.value is None else rank > standing.rank
            if moves and not self._may_move(carrier):
                return
        if (moment := as_datetime(edit.value)) and moment.date() > date.today():
            self._note(say("Dates of {name} lie in the future, and count as actual ones", name=edit.field.key))
        self._set(edit)

    def _plan_stage(self, edit: CellEdit) -> None:
        """Unlike setting a stage by hand, this invents no date: the sheet may be weeks old."""
        project, plan, carrier = self._project, self._plan, edit.target
        chain, standing = chain_of(project, carrier), standing_of(project, carrier)
        require_chain(project)
        if chain is project.chain and project.pieces.is_declined(carrier):
            return plan.skip(carrier, say("It is no precast piece"))
        if not self._may_move(carrier):
            return None
        if edit.value is None:
            return self._set(edit)
        stage = chain.find(str(edit.value))
        rank = chain.ranks[stage.key]
        if rank > standing.rank or edit.keeps_dates:
            return self._set(edit._replace(value=stage.key))
        later = [w for s in chain.stages[rank + 1 :] if (w := self._edit(carrier, s.date)) and w.value is not None]
        stored = chain.lookup(plan.store.get(carrier, STAGE))
        if later and (stored is None or chain.ranks[stored.key] <= rank):
            # Someone has filled in a date and left the stage. The same sheet must not undo that when it comes again.
            return plan.skip(carrier, say("Its row has the date of a later stage: clear that to move it back"))
        if any(each.is_change for each in later):
            raise CastwayError(say("The row moves the piece back, and also gives it the date of a later stage"))
        return move_to(project, plan, carrier, stage, None)

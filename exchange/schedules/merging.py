"""What a cell asks for, given what the export said and what the model has now."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal, NamedTuple

from ...common.messages import quote, say
from ...ifc.entities import Entity
from ...project.chain import HOLD, HOLD_DATE, HOLD_REASON, STAGE, hold_named
from ...project.project import Project
from ...psets.fields import Field, Kind
from ...psets.values import NOISE, Value, same_value
from .cell_edits import CellEdit, CellEdits
from .columns import chain_of, shown_value
from .layout import Layout
from .memory import LOST, Said
from .problems import Conflict
from .readers import Reader
from .tables import Row, column_letter
from .words import Stages

Side = Literal["sheet", "model"]


class Asked(NamedTuple):
    """A cell, with the element that it is for."""

    row: Row
    target: Entity
    present: Value | None
    is_present: bool
    """Whether its very text is the present value's. Such a cell is not read at all."""
    is_as_exported: bool
    """The same for the value that the export said."""


class Merge:
    def __init__(self, project: Project, layout: Layout, prefer: Side | None, replay: bool) -> None:
        self._project, self._layout, self._result = project, layout, layout.result
        self._prefer, self._replay = prefer, replay
        self._stage_readers: dict[str, Reader] = {}
        self.edits = CellEdits(project, layout)

    def take(self, asked: Asked, index: int, reader: Reader) -> None:
        """Raises where the cell cannot be read."""
        row, target, present, is_present, is_as_exported = asked
        reader = self._stage_reader(target, reader) if reader.field is STAGE else reader
        field, cell, said = reader.field, row.cells[index], self._layout.said.get(row.number)
        if said is not None:
            base = said.of(field)
            if is_as_exported or (not is_present and base is not None and reader.value(cell, base) is base):
                if not self._replay:
                    self._result.left += not (base == present or self._same(target, field, base, present))
                    return
                said = None
        value = present if is_present else reader.value(cell, present)
        edit = CellEdit(target, field, value, value is not present, row, index)
        if field is STAGE and hold_named(value):
            present = shown_value(self._project, target, HOLD)
            edit = edit._replace(field=HOLD, is_change=value != present)
        if said is not None and edit.field is STAGE and self._only_catches_up(edit, said):
            stored = self._project.store.get(target, STAGE)
            edit = edit._replace(is_change=not self._same(target, STAGE, stored, value), keeps_dates=True)
        elif said is not None and edit.is_change and self._has_changed(edit, said, present):
            self._conflict(edit, said, present)
            if self._prefer != "sheet":
                return
            edit = edit._replace(note=say("replaces a newer value"))
        self.edits.add(edit)

    def is_unedited(self, row: Row, index: int, reader: Reader) -> bool:
        """For a cell that can reach no element."""
        base = self._layout.said.get(row.number, LOST).of(reader.field)
        return base is not None and reader.text(row.cells[index]) == reader.exported(base)

    def _stage_reader(self, target: Entity, reader: Reader) -> Reader:
        """Pieces and courses share the column, and one word may mean another stage to each."""
        chain = chain_of(self._project, target)
        if chain.KEY not in self._stage_readers:
            self._stage_readers[chain.KEY] = Reader(STAGE, replace(reader.context, stages=Stages([chain])))
        return self._stage_readers[chain.KEY]

    def _same(self, target: Entity, field: Field, first: Value | None, second: Value | None) -> bool:
        if field is STAGE and (stage := chain_of(self._project, target).lookup(first)):
            first = stage.name
        if field.kind is Kind.CHOICE and isinstance(first, tuple) and isinstance(second, tuple):
            return set(first) == set(second)
        return same_value(first, second, NOISE)

    def _has_changed(self, edit: CellEdit, said: Said, present: Value | None) -> bool:
        """Whether the model has, since the export. A hold with another reason or date is another hold."""
        target, store = edit.target, self._project.store
        details = (HOLD_REASON, HOLD_DATE) if edit.field is HOLD and present else ()
        is_renewed = any(said.of(field) != store.get(target, field) for field in details)
        return is_renewed or not self._same(target, edit.field, said.of(edit.field), present)

    def _only_catches_up(self, edit: CellEdit, said: Said) -> bool:
        """One person moves a piece on, and another gives it a date. In either order, both arrive."""
        chain = chain_of(self._project, edit.target)
        names = (said.of(STAGE), self._project.store.get(edit.target, STAGE), edit.value)
        base, stored, new = (chain.ranks[stage.key] if (stage := chain.lookup(name)) else -1 for name in names)
        return said is not LOST and base < new and (stored <= base or stored == new)

    def _conflict(self, edit: CellEdit, said: Said, present: Value | None) -> None:
        layout, store = self._layout, self._project.store

        def shown(value: Value | None, reason: Value | None = None) -> str:
            text = store.show(edit.field, value)
            return f"{text}: {reason}" if edit.field is HOLD and value and reason else text

        conflict = Conflict(
            layout.table.name,
            edit.row.number,
            column_letter(edit.column),
            self._result.plan.name(edit.target),
            edit.field.key,
            "?" if said is LOST else shown(said.of(edit.field), said.of(HOLD_REASON)),
            shown(edit.value),
            shown(present, store.get(edit.target, HOLD_REASON)),
        )
        self._result.conflicts.append(conflict)
        if self._prefer is None:
            cause = say(
                "Both have changed {element}: the export said {exported}, the sheet says {sheet}, and the model has "
                "{model}. Set the option Prefer (--prefer) to sheet or model",
                element=conflict.element,
                exported=quote(conflict.exported),
                sheet=quote(conflict.in_sheet),
                model=quote(conflict.in_model),
            )
            layout.report(edit.row, edit.column, cause)

"""Transactions on a file, and knowing what changed in it."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from operator import or_
from typing import Any
from weakref import WeakSet

import ifcopenshell
import ifcopenshell.api
from ifcopenshell.file import Transaction

from ..common.progress import never_pause_again
from .changes import Changes, changes_in
from .entities import existing, highest_id

_REMEMBERED = 64
_journals: WeakSet[Journal] = WeakSet()


def _hear_api_call(_name: str, file: ifcopenshell.file | None, _settings: Any) -> None:
    if isinstance(file, ifcopenshell.file):
        pointer = file.file_pointer()
        for journal in _journals:
            if journal.pointer == pointer:
                journal.heard.add(file.transaction)


class Journal:
    """Numbers the states of a file, and remembers which elements each edit touched.

    It notices every edit made in a transaction or through `ifcopenshell.api`, and undo and redo. A bare
    attribute write outside both leaves no trace in IfcOpenShell: call `note` after one.
    """

    def __init__(self, file: ifcopenshell.file) -> None:
        ifcopenshell.api.add_post_listener("*", __name__, _hear_api_call)
        self.file = file
        self.pointer: int = file.file_pointer()
        self.heard: set[Any] = set()
        """The transactions in which `ifcopenshell.api` was called since the last look. None stands for outside any."""
        self._revision = 0
        self._changes: deque[Changes] = deque(maxlen=_REMEMBERED)
        self._is_regrouping = False
        self._see()
        _journals.add(self)

    @property
    def revision(self) -> int:
        if not self._is_regrouping and (self.heard or self._state() != self._seen):
            if (operations := self._unseen()) is None:
                self.invalidate()
            elif operations:
                self._count(changes_in(self.file, operations))
            else:
                self._see()
        return self._revision

    def invalidate(self) -> None:
        """Anything may have changed."""
        self._count(None)

    def note(self, changes: Changes | None) -> None:
        """Something was written that left no trace."""
        _ = self.revision
        self._count(changes)

    def changed_since(self, revision: int) -> Changes | None:
        """None where anything may have changed."""
        count = self.revision - revision
        if count > len(self._changes):
            return None
        return reduce(or_, list(self._changes)[len(self._changes) - count :], Changes())

    @contextmanager
    def edit(self) -> Iterator[set[int]]:
        """Write all or nothing, as one transaction or as part of an open one. Add what was touched to the set."""
        never_pause_again()
        file, touched = self.file, set[int]()
        revision, outer = self.revision, file.transaction
        transaction = outer or _transaction(file, [])
        start, newest = len(transaction.operations), highest_id(file)
        file.transaction = transaction
        try:
            yield touched
        except BaseException:
            file.transaction = None
            _transaction(file, transaction.operations[start:]).rollback()
            del transaction.operations[start:]
            # IfcOpenShell notes an entity only once all its attributes are written.
            for entity in existing(file, range(newest + 1, highest_id(file) + 1)):
                file.remove(entity)
            file.transaction = outer
            self.invalidate()
            raise
        if outer is None and transaction.operations:
            file.end_transaction()
        file.transaction = outer
        self._count(Changes(frozenset(touched)) if self._revision == revision else None)

    @contextmanager
    def regrouping(self) -> Iterator[None]:
        """Move recorded operations between transactions. The file itself must stay as it is."""
        _ = self.revision
        self._is_regrouping = True
        try:
            yield
        finally:
            self._is_regrouping = False
        self._see()

    def _count(self, changes: Changes | None) -> None:
        self._revision += 1
        if changes is None:
            self._changes.clear()
        else:
            self._changes.append(changes)
        self._see()

    def _see(self) -> None:
        self.heard.clear()
        self._seen = self._state()
        self._done = {each: len(each.operations) for each in self._transactions()}
        self._undone = set(self.file.future)

    def _transactions(self) -> list[Any]:
        return [*self.file.history, *filter(None, [self.file.transaction])]

    def _state(self) -> tuple[object, ...]:
        file = self.file
        newest = file.transaction or (file.history[-1] if file.history else None)
        return newest, len(newest.operations) if newest else 0, file.future[-1] if file.future else None

    def _unseen(self) -> list[Any] | None:
        """The operations that were done or undone since the last look, or None where some may be lost."""
        now, before = self._transactions(), self._done
        kept = [each for each in before if each in now]
        if None in self.heard or (not kept and len(self.file.history) >= self.file.history_size):
            return None
        # The file forgets its oldest transactions. One that is missing after those was undone or discarded.
        remembered = list(before)[list(before).index(kept[0]) if kept else 0 :]
        gone = {*remembered, *self.heard, *self.file.future}.difference(now, self._undone - self.heard)
        done = [operation for each in now for operation in each.operations[before.get(each, 0) :]]
        return done + [operation for each in gone for operation in each.operations]


def _transaction(file: ifcopenshell.file, operations: list[Any]) -> Any:
    transaction = Transaction(file)
    transaction.operations = operations
    return transaction

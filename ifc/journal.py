"""Transactions on a file, and knowing what changed in it."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import ifcopenshell
import ifcopenshell.api

from .entities import existing, highest_id

_REMEMBERED = 64
_api_calls: Counter[int] = Counter()
"""Per file, the calls of `ifcopenshell.api`, which may edit it outside any transaction."""


def _count_api_call(_name: str, file: ifcopenshell.file | None, _settings: Any) -> None:
    if isinstance(file, ifcopenshell.file):
        _api_calls[file.file_pointer()] += 1


class Journal:
    """Numbers the states of a file, and remembers which elements Castway's own edits touched.

    It notices every edit made in a transaction or through `ifcopenshell.api`, and undo and redo. A bare
    attribute write outside both leaves no trace in IfcOpenShell: call `invalidate` after one.
    """

    def __init__(self, file: ifcopenshell.file) -> None:
        ifcopenshell.api.add_post_listener("*", __name__, _count_api_call)
        self.file = file
        self._pointer: int = file.file_pointer()
        self._revision = 0
        self._touched: deque[frozenset[int]] = deque(maxlen=_REMEMBERED)
        self._seen = self._state()

    @property
    def revision(self) -> int:
        if self._state() != self._seen:
            self.invalidate()
        return self._revision

    def invalidate(self) -> None:
        """Anything may have changed."""
        self._revision += 1
        self._touched.clear()
        self._seen = self._state()

    def changed_since(self, revision: int) -> set[int] | None:
        """The ids of the elements and types whose sets changed, or None where anything may have."""
        count = self.revision - revision
        if count > len(self._touched):
            return None
        return set().union(*list(self._touched)[len(self._touched) - count :])

    @contextmanager
    def edit(self) -> Iterator[set[int]]:
        """Write all or nothing, as one transaction or as part of an open one. Add what was touched to the set."""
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
        if self._revision == revision:
            self._revision += 1
            self._touched.append(frozenset(touched))
            self._seen = self._state()
        else:
            self.invalidate()

    @contextmanager
    def regrouping(self) -> Iterator[None]:
        """Move recorded operations between transactions. The file itself must stay as it is."""
        _ = self.revision
        yield
        self._seen = self._state()

    def _state(self) -> tuple[object, ...]:
        # Empty transactions, which Bonsai makes for many operators that edit nothing, are no change.
        file = self.file
        newest = next((t for t in (file.transaction, *reversed(file.history)) if t and t.operations), None)
        return _api_calls[self._pointer], newest, len(newest.operations) if newest else 0


def _transaction(file: ifcopenshell.file, operations: list[Any]) -> Any:
    from ifcopenshell.file import Transaction

    transaction = Transaction(file)
    transaction.operations = operations
    return transaction

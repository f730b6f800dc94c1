"""Progress of long work. The work calls `track`; whoever runs it may listen, and cancel by raising."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str, int, int], None]
"""Takes the task's label, the steps done and their total. Raises `Cancelled` to stop the work."""

_INTERVAL = 0.05
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_may_pause = ContextVar("may_pause", default=True)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def never_pause_again() -> None:
    """This thread's work begins to write. If it paused now, a timer could see, or save, half an edit."""
    _may_pause.set(False)


def may_pause() -> bool:
    return _may_pause.get()


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """Yield the items, and tell the listener how far that has come. An iterator needs a total."""
    listener = _listener.get()
    if listener is None:
        return items
    if total is None:
        total = len(items) if isinstance(items, Collection) else 0
    return _tracked(items, label, total, listener)


def _tracked(items: Iterable[T], label: str, total: int, listener: Listener) -> Iterator[T]:
    due = 0.0
    for done, item in enumerate(items):
        if time.monotonic() >= due:
            listener(label, done, total)
            due = time.monotonic() + _INTERVAL
        yield item

"""Long work that lets Blender draw and hear Esc in between.

The work runs on a thread of its own, but only while Blender's thread waits for it. So the two never touch the
model at the same time. The work must not use `bpy`, except through `on_blenders_thread`. Once it has begun to write,
it runs to its end.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

from ..common.messages import Cancelled, say
from ..common.progress import listening, may_pause

T = TypeVar("T")
_job: ContextVar[Job | None] = ContextVar("job", default=None)


def on_blenders_thread(question: Callable[[], T]) -> T:
    """For work that finds on its way that it needs something from `bpy`."""
    job = _job.get()
    return job.ask(question) if job else question()


class Job:
    def __init__(self, work: Callable[[], Any]) -> None:
        self.label: str = say("Working")
        self.share = 0.0
        self.is_done = False
        self._result: Callable[[], Any] = lambda: None
        self._deadline = 0.0
        self._is_cancelled = False
        self._question: Callable[[], Any] | None = None
        self._answer: Callable[[], Any] = lambda: None
        self._may_work, self._has_paused = threading.Semaphore(0), threading.Semaphore(0)
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def advance(self, seconds: float) -> bool:
        """Let it work for about that long, and say whether it has ended."""
        if not self.is_done:
            self._deadline = time.monotonic() + seconds
            self._may_work.release()
            self._has_paused.acquire()
            while self._question:
                self._answer, self._question = _outcome(self._question), None
                self._may_work.release()
                self._has_paused.acquire()
        return self.is_done

    def ask(self, question: Callable[[], T]) -> T:
        self._question = question
        self._pause()
        return self._answer()

    def cancel(self) -> None:
        """End it at its next report of progress. Work that makes none any more has succeeded."""
        self._is_cancelled = True
        self.advance(math.inf)

    def result(self) -> Any:
        return self._result()

    def _run(self, work: Callable[[], Any]) -> None:
        self._may_work.acquire()
        _job.set(self)
        with listening(self._hear):
            self._result = _outcome(work)
        self.is_done = True
        self._has_paused.release()

    def _hear(self, label: str, done: int, total: int) -> None:
        self.label, self.share = label, min(done / total, 1.0) if total else 0.0
        if time.monotonic() >= self._deadline and may_pause():
            self._pause()
        if self._is_cancelled:
            raise Cancelled(say("Cancelled. Nothing was changed"))

    def _pause(self) -> None:
        self._has_paused.release()
        self._may_work.acquire()


def _outcome(work: Callable[[], T]) -> Callable[[], T]:
    """What gives the work's result, or raises its error, on the other thread."""
    try:
        result = work()
    except BaseException as error:  # noqa: BLE001
        return partial(raise_again, error)
    return lambda: result


def raise_again(error: BaseException) -> Any:
    raise error

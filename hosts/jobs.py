"""Long work that lets Blender draw and hear Esc in between.

The work runs on a thread of its own, but only while Blender's thread waits for it. So the two never touch the
model at the same time. The work must not use `bpy`.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from typing import Any

from ..common.messages import Cancelled, say
from ..common.progress import listening


class Job:
    def __init__(self, work: Callable[[], Any]) -> None:
        self.label: str = say("Working")
        self.share = 0.0
        self.is_done = False
        self._result: Any = None
        self._error: BaseException | None = None
        self._deadline = 0.0
        self._is_cancelled = False
        self._may_work, self._has_paused = threading.Semaphore(0), threading.Semaphore(0)
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def advance(self, seconds: float) -> bool:
        """Let it work for about that long, and say whether it has ended."""
        if not self.is_done:
            self._deadline = time.monotonic() + seconds
            self._may_work.release()
            self._has_paused.acquire()
        return self.is_done

    def cancel(self) -> None:
        """End it at its next report of progress. Work that makes none any more has succeeded."""
        self._is_cancelled = True
        self.advance(math.inf)

    def result(self) -> Any:
        if self._error:
            raise self._error
        return self._result

    def _run(self, work: Callable[[], Any]) -> None:
        self._may_work.acquire()
        try:
            with listening(self._hear):
                self._result = work()
        except BaseException as error:  # noqa: BLE001 - `result` raises it on Blender's thread
            self._error = error
        self.is_done = True
        self._has_paused.release()

    def _hear(self, label: str, done: int, total: int) -> None:
        self.label, self.share = label, min(done / total, 1.0) if total else 0.0
        if time.monotonic() >= self._deadline:
            self._has_paused.release()
            self._may_work.acquire()
        if self._is_cancelled:
            raise Cancelled(say("Cancelled. Nothing was changed"))

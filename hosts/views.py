"""What panels show, computed between draws and only while some panel shows it."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, Generic, TypeVar

from .jobs import Job, raise_again

T = TypeVar("T")
_SLICE = 0.1
_NEVER = object()


class View(Generic[T]):
    def __init__(
        self,
        key: Callable[[], Hashable],
        prepare: Callable[[], Callable[[], T]],
        then: Callable[[T], None] | None = None,
    ) -> None:
        """`key` is cheap, and differs whenever the value would. `prepare` may use `bpy`; the work it gives may not."""
        self.key, self.prepare, self._then = key, prepare, then
        self.value: T | None = None
        self.made_for: Hashable = _NEVER
        self.is_wanted = False
        self.is_outdated = True

    def shown(self) -> T | None:
        """For drawing. None until there is a value that fits."""
        self.is_wanted = True
        return None if self.is_outdated else self.value

    def now(self) -> T:
        key = self.key()
        if key != self.made_for or self.value is None:
            value = self.prepare()()
            self.take(key, value)
            return value
        return self.value

    def take(self, key: Hashable, value: T) -> None:
        self.value, self.made_for, self.is_wanted, self.is_outdated = value, key, False, False
        if self._then:
            self._then(value)


class Views:
    """Brings views up to date one after the other, a slice of time at once. The last gives way to all others."""

    def __init__(self, *views: View[Any]) -> None:
        self._views = views
        self._work: tuple[View[Any], Hashable, Job] | None = None

    @property
    def job(self) -> Job | None:
        return self._work[2] if self._work else None

    def interrupt(self) -> None:
        if self._work:
            job, self._work = self._work[2], None
            job.cancel()

    def advance(self) -> bool:
        """Say whether there is anything new to draw."""
        if self._work and (self._work[0].key() != self._work[1] or self._is_in_the_way(self._work[0])):
            self.interrupt()
        has_news = self._work is not None
        if not self._go_on():
            return True
        for view in self._views:
            if (key := view.key()) == view.made_for:
                has_news, view.is_outdated = has_news or view.is_outdated, False
            elif not view.is_wanted:
                view.is_outdated = True
            else:
                has_news, self._work = True, (view, key, Job(_prepared(view)))
                if not self._go_on():
                    break
        return has_news

    def _is_in_the_way(self, working: View[Any]) -> bool:
        *others, last = self._views
        return working is last and any(view.is_wanted and view.key() != view.made_for for view in others)

    def _go_on(self) -> bool:
        if self._work:
            view, key, job = self._work
            if not job.advance(_SLICE):
                return False
            # A failure is shown once, and not again at every tick.
            self._work, view.made_for, view.value = None, key, None
            view.take(key, job.result())
        return True


def _prepared(view: View[T]) -> Callable[[], T]:
    """A failure in preparing counts as one of the work, which is not tried again for the same key."""
    try:
        return view.prepare()
    except Exception as error:  # noqa: BLE001
        return partial(raise_again, error)

"""Standard output and standard error that are full or closed."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from .terminal import one_line


class OutputLost(BaseException):
    """No `Exception`, so that nothing on its way takes it for a fault of the model or of another file."""

    def __init__(self, error: OSError) -> None:
        super().__init__(error.strerror or error)
        self.is_closed_pipe = isinstance(error, BrokenPipeError)


class _Stream:
    """Results that cannot be delivered end the command. Remarks are only lost."""

    def __init__(self, stream: TextIO | None, has_results: bool) -> None:
        self._stream, self._has_results = stream, has_results

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def isatty(self) -> bool:
        return self._stream is not None and not self._stream.closed and self._stream.isatty()

    def write(self, text: str) -> int:
        with self._watched():
            if self._stream is None or self._stream.closed:
                raise OSError(errno.EBADF, "it is closed")
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._watched():
            if self._stream is not None and not self._stream.closed:
                self._stream.flush()

    @contextmanager
    def _watched(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python flushes again on exit, and would complain and change the exit status.
            with suppress(AttributeError, OSError, ValueError), open(os.devnull, "wb") as sink:  # noqa: PTH123
                os.dup2(sink.fileno(), self.fileno())
            if self._has_results:
                raise OutputLost(error) from error


@contextmanager
def guarding_output() -> Iterator[None]:
    """Raises `OutputLost` unless all that the block prints reaches standard output."""
    results: Any = _Stream(sys.stdout, True)
    remarks: Any = _Stream(sys.stderr, False)
    with redirect_stdout(results), redirect_stderr(remarks):
        try:
            yield
        except Exception:
            with suppress(OutputLost):
                results.flush()
            raise
        results.flush()


def complain(text: str) -> None:
    """The one line with which a command fails."""
    print(f"castway: {one_line(text)}", file=_Stream(sys.stderr, False), flush=True)

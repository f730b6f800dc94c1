"""Keeping the chatter of native libraries off standard output, where it would spoil JSON."""

from __future__ import annotations

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def silenced(descriptor: int = 1) -> Iterator[None]:
    stream = sys.__stdout__ if descriptor == 1 else sys.__stderr__
    if stream is None:
        yield
        return
    # Where the stream is full, its next use says so.
    with suppress(OSError):
        stream.flush()
    kept, sink = os.dup(descriptor), os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(sink, descriptor)
        yield
    finally:
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(kept, descriptor)
        os.close(kept)
        os.close(sink)

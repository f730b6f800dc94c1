"""Text for a terminal."""

from __future__ import annotations

import re
import sys
import time
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from ..common.progress import listening

_PATIENCE = 1.0
_ERASE = "\r\x1b[K"


def one_line(text: str) -> str:
    """Users' text without line breaks and control characters, which a terminal would obey."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+", " ", text)


def tell(text: str) -> None:
    """Print a result."""
    _erase_progress()
    print(one_line(text))


def remark(text: str) -> None:
    """Print beside the results, so that `--json` stays valid."""
    _erase_progress()
    print(one_line(text), file=sys.stderr)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [[one_line("" if cell is None else str(cell)) for cell in row] for row in (header, *rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        tell("  ".join(cell + " " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True)).rstrip())


@contextmanager
def showing_progress() -> Iterator[None]:
    """Work that has taken a second shows how far it is, where a person is watching."""
    if not sys.stderr.isatty():
        yield
        return
    start = time.monotonic()

    def show(label: str, done: int, total: int) -> None:
        if time.monotonic() - start > _PATIENCE:
            share = f" {100 * done // total} %" if total else ""
            print(f"{_ERASE}{label}{share} (Ctrl+C cancels)", end="", file=sys.stderr, flush=True)

    try:
        with listening(show):
            yield
    finally:
        _erase_progress()


def _erase_progress() -> None:
    if sys.stderr.isatty():
        print(_ERASE, end="", file=sys.stderr, flush=True)


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)

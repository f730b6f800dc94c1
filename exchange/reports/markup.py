"""Small pieces of HTML. Whatever is passed as text stays text."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from .checked import printable


def text(value: object) -> str:
    """Fit for an element's content, and for an attribute in quotes."""
    return escape(printable(value))


def each(tag: str, values: Iterable[object]) -> str:
    """One element around each value."""
    return "".join(f"<{tag}>{text(value)}</{tag}>" for value in values)

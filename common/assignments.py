"""Lists of NAME=VALUE."""

from __future__ import annotations

from collections.abc import Iterable

from .messages import CastwayError, quote, say


def assignments(words: str | Iterable[str]) -> dict[str, str]:
    """Several words, or one text with semicolons between them."""
    values: dict[str, str] = {}
    is_text = isinstance(words, str)
    for word in filter(str.strip, words.split(";")) if isinstance(words, str) else words:
        name, sign, value = word.partition("=")
        if not sign:
            raise CastwayError(say("{text} is not of the form NAME=VALUE", text=quote(word)))
        if name.strip() in values:
            raise CastwayError(say("{name} is given twice", name=name.strip()))
        values[name.strip()] = value.strip() if is_text else value
    return values

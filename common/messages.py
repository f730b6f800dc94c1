"""Sentences for people, and the errors that carry them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import Any


class Message(str):
    """English text that remembers its template, so that Blender can show it in another language."""

    template: str
    values: dict[str, Any]

    def translated(self, translate: Callable[[str], str]) -> str:
        values = {k: v.translated(translate) if isinstance(v, Message) else v for k, v in self.values.items()}
        template = translate(self.template)
        return template.format(**values) if values else template


def say(template: str, /, **values: Any) -> Message:
    """Fill a template. Pass a literal: the translation test collects templates from the source."""
    message = Message(template.format(**values) if values else template)
    message.template = template
    message.values = values
    return message


class CastwayError(ValueError):
    """Bad input. The text is one line that names the cause, and nothing was written."""

    @property
    def message(self) -> str:
        return self.args[0]


class NeedsConfirmation(CastwayError):
    """The edit would drop something, and the user has not agreed yet."""


class Cancelled(CastwayError):
    """The user stopped a long piece of work."""


def quote(value: object, limit: int = 60) -> str:
    """A user's value as it stands inside a one-line message."""
    text = " ".join(str(value).split())
    return f"'{text}'" if len(text) <= limit else f"'{text[: limit - 1]}…'"


def listing(names: Iterable[str], most: int = 3) -> str:
    """The first few names, and how many more there are."""
    names = list(names)
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else say("{names} and {count} more", names=shown, count=len(names) - most)


def not_one_of(given: object, choices: Iterable[str], likeliest_first: bool = False) -> CastwayError:
    choices = list(choices)
    likely = nearest(str(given), choices) if likeliest_first else None
    listed = ", ".join(sorted(choices, key=lambda choice: choice != likely))
    return CastwayError(say("{text} is not one of {choices}", text=quote(given), choices=listed))


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that a misspelled name most likely means."""
    by_folded = {candidate.casefold(): candidate for candidate in candidates}
    folded = name.casefold()[:200]
    matches = get_close_matches(folded, by_folded, n=1) or [c for c in by_folded if folded and folded in c]
    return by_folded[matches[0]] if matches else None

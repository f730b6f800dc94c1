"""Saying what a facet wants."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from ...common.messages import listing, quote, say
from .specifications import listed, options_of

_BOUNDS: dict[str, Callable[[str], str]] = {
    "minInclusive": lambda value: say("at least {value}", value=value),
    "minExclusive": lambda value: say("more than {value}", value=value),
    "maxInclusive": lambda value: say("at most {value}", value=value),
    "maxExclusive": lambda value: say("less than {value}", value=value),
}
_LENGTHS: dict[str, Callable[[object], str]] = {
    "length": lambda count: say("of {count} characters", count=count),
    "minLength": lambda count: say("of at least {count} characters", count=count),
    "maxLength": lambda count: say("of at most {count} characters", count=count),
}


def wanted_text(wanted: object, show: Callable[[str], str] = quote) -> str:
    """A value or a restriction in words. `show` puts a value of the IDS as people read it. Empty means anything."""
    options, values = options_of(wanted), [show(each) for each in listed(wanted)]
    parts: list[str] = [say("one of {choices}", choices=listing(values, 8))] if len(values) > 1 else values
    parts += [words(show(str(options[key]))) for key, words in _BOUNDS.items() if key in options]
    patterns = options.get("pattern", [])
    for pattern in patterns if isinstance(patterns, list) else [patterns]:
        parts.append(say("of the pattern {pattern}", pattern=quote(pattern, 100)))
    parts += [words(options[key]) for key, words in _LENGTHS.items() if key in options]
    return reduce(lambda first, second: say("{first} and {second}", first=first, second=second), parts) if parts else ""


def sentences(*parts: str) -> str:
    """Those that are not empty, one after the other. Each stays translatable."""
    said = [part for part in dict.fromkeys(parts) if part]
    return reduce(_joined, said) if said else ""


def _joined(first: str, second: str) -> str:
    if first.endswith((".", "!", "?", "。")):
        return say("{first} {second}", first=first, second=second)
    return say("{first}. {second}", first=first, second=second)

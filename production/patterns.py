"""Patterns for numbers and marks, such as `{prefix}-{n:03}`."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..common.messages import CastwayError, not_one_of, quote, say
from ..psets.values import MAX_LABEL_LENGTH

_TOKEN = re.compile(r"\{\{|\}\}|\{[^{}]*\}|[{}]|[^{}]+")
_COUNTER = re.compile(r"n(?::0?([1-9][0-9]?)d?)?")


class Pattern:
    """Text with one running number, `{n}` or padded `{n:03}`, and any of the given names. `{{` is a brace."""

    def __init__(self, text: str, names: Iterable[str] = ()) -> None:
        if not text.isprintable() or len(text) > MAX_LABEL_LENGTH:
            raise CastwayError(say("A pattern is one line of at most 255 characters"))
        self.text = text
        known = tuple(names)
        # What stands before and after the number: pairs of a literal text and a name, of which one is empty.
        sides: list[list[tuple[str, str]]] = [[]]
        self._width = 1
        for token in _TOKEN.findall(text.strip()):
            if token in ("{{", "}}") or token[0] not in "{}":
                sides[-1].append((token[0] if token in ("{{", "}}") else token, ""))
            elif counter := _COUNTER.fullmatch(token[1:-1]):
                self._width = int(counter[1] or 1)
                sides.append([])
            elif token[1:-1] in known:
                sides[-1].append(("", token[1:-1]))
            else:
                raise not_one_of(token, (f"{{{name}}}" for name in ("n", "n:03", *known)))
        if len(sides) != 2:
            raise CastwayError(
                say("The pattern {text} needs the running number {counter} once", text=quote(text), counter="{n}")
            )
        self._sides = sides
        self.names = frozenset(name for side in sides for _, name in side if name)
        """The names that it uses, besides `n`."""

    def __repr__(self) -> str:
        return f"Pattern({self.text!r})"

    def format(self, n: int, **values: str) -> str:
        before, after = self.around(**values)
        return f"{before}{n:0{self._width}}{after}"

    def around(self, **values: str) -> tuple[str, str]:
        """The texts before and after the number. Those that share them are one series."""
        before, after = ("".join(values[name] if name else text for text, name in side) for side in self._sides)
        return before, after

    def parse(self, text: str, **values: str) -> int | None:
        """The number in a text of this pattern, however padded, or None. A name without a value matches anything."""
        before, after = (
            "".join(re.escape(values.get(name, fixed)) if fixed or name in values else ".*?" for fixed, name in side)
            for side in self._sides
        )
        found = re.fullmatch(f"{before}([0-9]{{1,99}}){after}", text.strip()[:MAX_LABEL_LENGTH], re.I)
        return int(found[1]) if found else None

"""Saving a draft: the edits are put into the file's own text, and all else stays as it came, byte for byte.

Three texts of a record meet here: the file's own, what IfcOpenShell writes for it while it is unedited, and what it
writes now. So whatever was converted on reading, or not read at all, needs no way back.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ...common.messages import CastwayError, say
from . import drafts
from .records import RECORD, REFERENCE, Record, references_in, split
from .spelling import Copies, sections
from .step_text import Layout, plain


def spliced(layout: Layout, before: str, now: str, header: str | None) -> str:
    """`before` and `now` are the whole file as IfcOpenShell writes it. `header` replaces the file's own."""
    splice = _Splice(layout, _by_id(before), _by_id(now))
    source, newline = layout.source, "\r\n" if "\r\n" in layout.source[:2000] else "\n"
    cuts = [(*layout.header, header.replace("\n", newline))] if header else []
    for number, text in splice.replaced.items():
        start, end = layout.spans[number]
        is_whole_line = not text and source[start - 1] == "\n" and source.startswith(newline, end)
        cuts.append((start, end + len(newline) * is_whole_line, text))
    cuts.append((layout.end, layout.end, "".join(text + newline for text in splice.added)))
    parts, position = [], 0
    for start, end, text in sorted(cuts):
        parts += [source[position:start], text]
        position = end
    return "".join([*parts, source[position:]])


def _by_id(text: str) -> dict[int, str]:
    """IfcOpenShell starts a line with each record, but keeps the line breaks that a text has."""
    return {int(found[1]): found[0] for found in RECORD.finditer(sections(text)[1])}


class _Splice:
    def __init__(self, layout: Layout, before: dict[int, str], now: dict[int, str]) -> None:
        self._layout, self._before, self._now = layout, before, now
        self.replaced: dict[int, str] = {}
        """The new text of records of the file. It is empty for those that go."""
        self.added: list[str] = []
        changed = [number for number, text in before.items() if now.get(number) != text]
        fresh = [number for number in now if number not in before]
        if not (changed or fresh):
            return
        # A new entity may have the id of a record that was not read, or one that a faulty record refers to.
        self._taken = {int(number) for number in re.findall(r"#(\d{1,10})", layout.source)}
        self._free = max([*self._taken, *before, *now]) + 1
        self._numbers: dict[int, int] = {}
        self._waiting: list[int] = []
        self._copies = Copies((text, self._own(number)) for number, text in self._properties() if fresh)
        for number in sorted([*fresh, *changed]):
            if self._is_own(number):
                self.replaced[number] = self._edited(number)
            elif number in now:
                self._number(number)
        self._attach_converted()
        self._keep_needed()

    def _properties(self) -> Iterator[tuple[int, str]]:
        return ((n, text) for n, text in self._before.items() if Copies.takes(text) and self._is_own(n))

    def _is_own(self, number: int) -> bool:
        return number in self._before and number in self._layout.spans

    def _own(self, number: int) -> str:
        return plain(self._layout.source[slice(*self._layout.spans[number])], [])

    def _number(self, number: int) -> int:
        """The id under which an entity is saved. One that the file lacks is added on its first mention."""
        if self._is_own(number):
            return number
        if number not in self._numbers:
            self._numbers[number] = self._free if number in self._taken else number
            self._free += number in self._taken
            self._waiting.append(number)
        return self._numbers[number]

    def _renumbered(self, text: str) -> str:
        return REFERENCE.sub(lambda found: f"#{self._number(int(found[1]))}" if found[1] else found[0], text)

    def _attach_converted(self) -> None:
        """Write the new entities. One that only the conversion made comes with the relations that it had there."""
        made = {
            n: set(references_in(text)) for n, text in self._now.items() if n in self._before and not self._is_own(n)
        }
        while self._waiting:
            for number in self._waiting:
                self.added.append(self._copies.restored(self._renumbered(self._now[number])))
            self._waiting = []
            for number, references in made.items():
                if not references.isdisjoint(self._numbers) and "=IFCREL" in self._now[number]:
                    self._number(number)

    def _edited(self, number: int) -> str:
        own, old = Record.parse(self._own(number)), Record.parse(self._before[number])
        if number in self._now:
            new = Record.parse(self._now[number])
        elif own.name.startswith("IFCREL") and any(map(self._unread, own.values)):
            # It still holds for the members that were not read.
            new = Record(old.name, ["$" if value[0] == "(" else value for value in old.values])
        else:
            return ""
        values = list(own.values)
        for index, (was, value) in enumerate(zip(old.values, new.values, strict=False)):
            if was == value and new.name == old.name:
                continue
            if new.name != old.name or not drafts.stays_in_place(own, index):
                raise CastwayError(
                    say(
                        "The edit of #{id} has no place in the file's draft schema. Upgrade the model first.", id=number
                    )
                )
            value, unread = self._renumbered(value), self._unread(values[index])
            values[index] = f"({','.join([*(split(value) if value[0] == '(' else ()), *unread])})" if unread else value
        return Record(own.name, values).text(number)

    def _unread(self, value: str) -> list[str]:
        """The members of a list that the model in memory never had."""
        members = split(value) if value[0] == "(" else ()
        return [member for member in members if member[0] == "#" and not self._is_own(int(member[1:]))]

    def _keep_needed(self) -> None:
        """An entity that seemed unused, and was removed, stays where a record that was not read refers to it."""
        gone = {number for number, text in self.replaced.items() if not text}
        needed = gone.intersection(self._references()) if gone else set()
        while needed:
            gone -= needed
            for number in needed:
                del self.replaced[number]
            needed = gone.intersection(each for number in needed for each in references_in(self._own(number)))

    def _references(self) -> Iterable[int]:
        source, position = self._layout.source, 0
        for number in sorted(self.replaced, key=self._layout.spans.__getitem__):
            start, end = self._layout.spans[number]
            yield from map(int, re.findall(r"#(\d{1,10})", source[position:start] + " " + self.replaced[number]))
            position = end
        yield from map(int, re.findall(r"#(\d{1,10})", source[position:]))

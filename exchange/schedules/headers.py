"""What the header of a column means."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple

from ...common.messages import CastwayError, quote, say
from ...common.units import find_unit
from ...project.chain import STAGE
from ...project.column_names import ColumnNames
from ...project.project import Project
from ...psets.coverage import PRODUCTION, RENAMED
from ...psets.fields import Field, Kind, find_field, own_field, unknown_property
from .columns import chains_of, known_fields, late_fields
from .entries import GLOBAL_ID
from .tables import Row
from .words import DateHeaders, Stages, folded, listed, translations

ID = own_field(GLOBAL_ID)
"""Stands for the column of GlobalIds. It is never stored."""
QUANTITY = own_field("Qty")
"""Stands for the column that says how many pieces a row is about."""
IGNORE = "ignore"
SERIAL = find_field("SerialNumber")
KEYS = (ID, SERIAL, *map(find_field, ("DesignLocationNumber", "AsBuiltLocationNumber", "PieceMark")))
"""What rows can be matched by, the surest first."""

_MAX_HEADER_LENGTH = 200
_WITH_UNIT = re.compile(r"(.+?) ?\[(.*)\]|(.+?) ?\((.*)\)")
_UNIT_AT_END = re.compile(r"(.+?)(?:,? in |,? en |, ?| |_)([^ _]+)")
_OWN_SETS = re.compile(f"^(?:{folded(PRODUCTION)}|castwaypaving)")


class Meaning(NamedTuple):
    field: Field
    symbol: str | None = None
    """The unit that the header names."""
    is_label: bool = False
    """True for an everyday word such as Length, which a factory's list may use for something else."""
    is_guess: bool = False
    """True where the header leaves a doubt that only the column's cells can settle."""


@dataclass(eq=False)
class Column:
    index: int
    header: str
    field: Field
    symbol: str | None
    is_label: bool
    is_guess: bool = False


class Headers:
    """The words that may head a column in this project. `given` says what further headers mean."""

    def __init__(self, project: Project, given: Mapping[str, str] | None = None) -> None:
        self._project, chains = project, chains_of(project)
        self.stages = Stages(chains)
        self._dates = DateHeaders(self.stages)
        late = {field.key: field for field in late_fields(project)}
        self.fields = {field.key: field for field in (*known_fields(project), ID, QUANTITY) if field.key not in late}
        names = {name: field for chain in reversed(chains) for name, field in chain.date_fields.items()}
        names |= self.fields | {old: self.fields[new] for old, new in RENAMED.items()}
        self._words = self._labels() | {folded(name): Meaning(field) for name, field in names.items()}
        for key, field in late.items():
            words = (folded(key), folded(field.label), *translations(field.label))
            # In a list, "Manufacturing date" is the day of casting.
            for word in (word for word in words if word and not self._dates.read(word)):
                self._words.setdefault(word, Meaning(field, is_label="." not in key or word != folded(key)))
        self.fields |= late
        self._known: dict[str, Meaning | None] = {}
        self.given = {_tidy(header): self._resolved(name) for header, name in (given or {}).items()}
        self.remembered = project.settings.get(ColumnNames).headers
        self._mapped = {_spelling(header): name for header, name in (self.remembered | self.given).items()}

    def meaning(self, header: object) -> Meaning | None:
        if not isinstance(header, str) or len(header) > _MAX_HEADER_LENGTH:
            return None
        if header not in self._known:
            name = self.mapped(header)
            found = self.own_meaning(name or header)
            if found and name:
                unit = _WITH_UNIT.fullmatch(_tidy(header)) if found.field.kind is Kind.NUMBER else None
                symbol = unit and (unit[2] or unit[4])
                symbol = symbol if symbol and find_unit(symbol, found.field.quantity) else None
                found = Meaning(found.field, found.symbol or symbol)
            self._known[header] = found
        return self._known[header]

    def own_meaning(self, header: str) -> Meaning | None:
        """What a header says by itself."""
        text = _tidy(header)
        if match := _WITH_UNIT.fullmatch(text):
            name, symbol = (group.strip() for group in match.groups() if group is not None)
            # "Serial number (old)" is not the serial number.
            if (found := self._named(name)) and (found.field.kind is Kind.NUMBER or symbol in ("", "-")):
                return found._replace(symbol=symbol or None)
        if found := self._named(text):
            return found
        match = _UNIT_AT_END.fullmatch(text)
        found = self._named(match[1]) if match else None
        if match and found and found.field.kind is Kind.NUMBER and find_unit(match[2], found.field.quantity):
            return found._replace(symbol=match[2])
        return None

    def mapped(self, header: str) -> str | None:
        """What the user has said that a header means, now or earlier."""
        return self._mapped.get(_spelling(header))

    def is_given(self, header: str) -> bool:
        return any(same_header(header, each) for each in self.given)

    def likely(self, header: str) -> str | None:
        """The property that a misspelled header was meant to name."""
        word = folded(re.split(r"[\[(]", header[:_MAX_HEADER_LENGTH])[0])
        close = get_close_matches(word, self._words.keys() - {word}, n=1, cutoff=0.85)
        return self._words[close[0]].field.key if close else None

    def columns(self, row: Row) -> list[Column]:
        found = ((index, cell, self.meaning(cell)) for index, cell in sorted(row.cells.items()))
        return [Column(index, str(cell), *meaning) for index, cell, meaning in found if meaning]

    def score(self, row: Row) -> int:
        """How many columns a row names as a header. Without one to match by, it is none."""
        columns = [column for column in self.columns(row) if column.field is not QUANTITY]
        if not any(key_of(column.field) for column in columns):
            return 0
        # In a row of data, Shipped is a stage.
        return sum(1 for column in columns if not column.is_guess or key_of(column.field))

    def _labels(self) -> dict[str, Meaning]:
        """Where several properties share a word, the first in the forms' order has it, and English comes first."""
        fields = list(reversed(self.fields.values()))
        words = {word: field for field in fields for word in translations(field.label)}
        words |= {w: self.fields[name] for name, each in listed("headers").items() for w in each}
        words |= {folded(f"{stage.name} on"): stage.date for stage in reversed(self.stages.all)}
        words |= {folded(field.label): field for field in self.fields.values()}
        labels = {word: Meaning(field, is_label=True) for word, field in words.items() if word}
        for name, each in listed("doubtful").items():
            labels |= dict.fromkeys(each, Meaning(self.fields[name], is_label=True, is_guess=True))
        return labels

    def _resolved(self, name: str) -> str:
        """A name as the project stores it. Empty text takes back what it has stored."""
        if not name.strip() or folded(name) == IGNORE:
            return folded(name)
        if (meaning := self.own_meaning(name[:_MAX_HEADER_LENGTH])) is None:
            raise unknown_property(name, self.likely(name))
        return f"{meaning.field.key} [{meaning.symbol}]" if meaning.symbol else meaning.field.key

    def _named(self, text: str) -> Meaning | None:
        if clients := self._project.requirements.find(text):
            return Meaning(clients)
        word = _OWN_SETS.sub("", folded(text))
        if word in self._words:
            return self._words[word]
        if text in self.fields:
            return Meaning(self.fields[text])
        if date := self._dates.read(word):
            return Meaning(date.field, is_label=True, is_guess=not date.is_sure)
        if word.startswith(("pset", "epset")):
            with suppress(CastwayError):
                return Meaning(self._project.field(text.replace(" ", "")))
        return None


def offered_names(project: Project) -> dict[str, str]:
    """What a header can be said to mean, each with its label. The likeliest come first."""
    fields = known_fields(project)
    stages = [stage for chain in chains_of(project) for stage in chain.stages]
    dates = (*(stage.date for stage in stages), *(stage.planned for stage in stages))
    first = (SERIAL, KEYS[-1], find_field("ProductionLotId"), STAGE, *dates, *KEYS[1:])
    names = {field.key: field.label for field in (*first, *fields, ID)}
    return {IGNORE: say("Not read")} | names | {QUANTITY.key: say("Quantity")}


def header_names(words: Iterable[str]) -> dict[str, str]:
    """From words of the form HEADER=NAME. A header may hold an equals sign itself."""
    names: dict[str, str] = {}
    for word in filter(str.strip, words):
        header, _, name = word.rpartition("=")
        if not header.strip():
            raise CastwayError(say("{text} is not of the form HEADER=NAME", text=quote(word)))
        if any(same_header(header, other) for other in names):
            raise CastwayError(say("{name} is given twice", name=quote(header)))
        names[header.strip()] = name.strip()
    return names


def key_of(field: Field) -> Field | None:
    """The key that a field is, whichever set's name the header puts before it."""
    return next((key for key in KEYS if key.name == field.name), None)


def same_header(first: str, second: str) -> bool:
    return _spelling(first) == _spelling(second)


def _spelling(header: str) -> str:
    """A header such as "#" is all punctuation."""
    return folded(header) or header.strip()


def _tidy(header: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", header).split())

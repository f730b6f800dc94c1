"""Finding a sheet's header, and what each of its columns means."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple

from ...common.messages import CastwayError
from ...common.units import find_unit
from ...project.chain import HOLD, HOLD_DATE, HOLD_REASON, STAGE
from ...project.project import Project
from ...psets.coverage import PRODUCTION, RENAMED
from ...psets.fields import Field, Kind, all_fields, find_field, own_field
from .entries import GLOBAL_ID
from .tables import Row, Table

ID = own_field(GLOBAL_ID)
"""Stands for the column of GlobalIds. It is never stored."""
KEYS = (ID, *map(find_field, ("SerialNumber", "DesignLocationNumber", "AsBuiltLocationNumber", "PieceMark")))
"""What rows can be matched by, the surest first."""

_SEARCHED_ROWS = 100
_MAX_HEADER_LENGTH = 200
_ALIASES = {
    GLOBAL_ID: "guid ifcguid ifcglobalid",
    "PieceMark": "mark",
    "SerialNumber": "serial serialno serialnr",
    "DesignLocationNumber": "location locationnumber locationno",
    "ProductionLotId": "lot lotid lotnumber lotno",
    "ActualProductionDate": "productiondate",
    "ActualErectionDate": "erectiondate",
}
_WITH_UNIT = re.compile(r"(.+?) ?\[(.*)\]|(.+?) ?\((.*)\)")
_UNIT_AT_END = re.compile(r"(.+?)(?:,? in |, ?| |_)([^ _]+)")


class Meaning(NamedTuple):
    field: Field
    symbol: str | None = None
    """The unit that the header names."""
    is_label: bool = False
    """True for an everyday word such as Length, which a factory's list may use for something else."""


@dataclass(eq=False)
class Column:
    index: int
    header: str
    field: Field
    symbol: str | None
    is_label: bool


class Headers:
    """The words that may head a column in this project."""

    def __init__(self, project: Project) -> None:
        self._project = project
        dates = project.chain.date_fields
        fields = [*all_fields().values(), *dates.values(), STAGE, HOLD, HOLD_REASON, HOLD_DATE, ID]
        by_name = {field.name: field for field in fields}
        labels = {word: by_name[name] for name, words in _ALIASES.items() for word in words.split()}
        labels |= {_folded(f"{stage.name} on"): stage.date for stage in project.chain.stages}
        labels |= {_folded(field.label): field for field in fields}
        names = dates | by_name | {old: by_name[new] for old, new in RENAMED.items()}
        self._words = {word: Meaning(field, is_label=True) for word, field in labels.items()}
        self._words |= {_folded(name): Meaning(field) for name, field in names.items()}
        self._known: dict[str, Meaning | None] = {}

    def meaning(self, header: object) -> Meaning | None:
        if not isinstance(header, str) or len(header) > _MAX_HEADER_LENGTH:
            return None
        if header not in self._known:
            self._known[header] = self._meaning(" ".join(unicodedata.normalize("NFKC", header).split()))
        return self._known[header]

    def likely(self, header: str) -> str | None:
        """The property that a misspelled header was meant to name."""
        word = _folded(re.split(r"[\[(]", header[:_MAX_HEADER_LENGTH])[0])
        close = get_close_matches(word, self._words.keys() - {word}, n=1, cutoff=0.85)
        return self._words[close[0]].field.name if close else None

    def columns(self, row: Row) -> list[Column]:
        found = ((index, cell, self.meaning(cell)) for index, cell in sorted(row.cells.items()))
        return [Column(index, str(cell), *meaning) for index, cell, meaning in found if meaning]

    def score(self, row: Row) -> int:
        """How many columns a row names as a header. Without one to match by, it is none."""
        columns = self.columns(row)
        return len(columns) if any(key_of(column.field) for column in columns) else 0

    def find(self, table: Table) -> int | None:
        """The header's place among the rows: the first that names a key and more, or else a key alone."""
        scores = [min(self.score(row), 2) for row in table.rows[:_SEARCHED_ROWS]]
        return scores.index(max(scores)) if any(scores) else None

    def _meaning(self, text: str) -> Meaning | None:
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

    def _named(self, text: str) -> Meaning | None:
        word = _folded(text).removeprefix(_folded(PRODUCTION))
        if word not in self._words and word.startswith(("pset", "epset")):
            with suppress(CastwayError):
                return Meaning(self._project.field(text.replace(" ", "")))
        return self._words.get(word)


def key_of(field: Field) -> Field | None:
    """The key that a field is, whichever set's name the header puts before it."""
    return next((key for key in KEYS if key.name == field.name), None)


def _folded(text: str) -> str:
    return re.sub(r"[\s_.,:*()\u200b\ufeff-]", "", unicodedata.normalize("NFKC", text)).casefold()

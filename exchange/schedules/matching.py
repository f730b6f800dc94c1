"""Finding the elements that a row names."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable

from ...common.messages import CastwayError, not_one_of, say
from ...common.progress import track
from ...ifc.entities import Entity, native
from ...production.suppliers.vendor import mark_of
from ...project.project import Project
from ...psets.fields import Field
from .headers import ID, KEYS, Column, Headers, key_of
from .listing import MARK
from .tables import Row


class Finder:
    """Looks elements up by any key. A piece is found as its root."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._indexes: dict[Field, tuple[dict[str, list[Entity]], dict[str, list[str]]]] = {}

    def find(self, key: Field, text: str) -> list[Entity]:
        """Letter case counts in a GlobalId. Elsewhere it counts only where the model has several spellings."""
        if key not in self._indexes:
            exact: dict[str, list[Entity]] = {}
            for element, value in self._entries(key):
                exact.setdefault(str(value).strip(), []).append(element)
            spellings: dict[str, list[str]] = {}
            for value in exact if key is not ID else ():
                spellings.setdefault(_folded(value), []).append(value)
            self._indexes[key] = exact, spellings
        exact, spellings = self._indexes[key]
        if text not in exact and len(others := spellings.get(_folded(text), [])) == 1:
            text = others[0]
        return exact.get(text, []) if text else []

    def choose(self, columns: list[Column], rows: list[Row]) -> Column:
        """The GlobalId where the rows have one, else the surest key that finds anything."""
        keyed = [column for key in KEYS for column in columns if key_of(column.field) is key]
        for column in keyed:
            key = key_of(column.field) or ID
            texts = (str(row.cells[column.index]) for row in rows if column.index in row.cells)
            if any(key is ID or self.find(key, text) for text in texts):
                return column
        if not keyed:
            raise CastwayError(say("No row matches an element: check the model, or set the option Match by (--match)"))
        return keyed[0]

    def _entries(self, key: Field) -> Iterable[tuple[Entity, object]]:
        project = self._project
        if key is ID:
            return ((e, native(e).get_argument(0) or "") for e in project.file.by_type("IfcElement"))
        pieces = track(project.pieces.among(None), say("Reading the properties"))
        if key is MARK:
            return ((piece.root, mark) for piece in pieces if (mark := mark_of(project, piece)))
        return ((piece.root, value) for piece in pieces if (value := project.store.get(piece.carrier, key)))


def _folded(text: str) -> str:
    """Full-width letters, a Mac's split accents and no-break spaces look like the plain ones."""
    return unicodedata.normalize("NFKC", text).casefold()


def named_key(match: str, headers: Headers, columns: list[Column]) -> Column:
    """The column that the user has asked to match by."""
    meaning = headers.meaning(match)
    key = key_of(meaning.field) if meaning else None
    if key is None:
        raise not_one_of(match, (key.name for key in KEYS))
    names = [key.name, "AsBuiltLocationNumber"] if match.strip().casefold() == "location" else [key.name]
    for name in names:
        for column in columns:
            if column.field.name == name:
                return column
    raise CastwayError(say("The schedule has no column {name} to match by", name=key.name))

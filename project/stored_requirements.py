"""The stored requirements of one project: their fields, and the elements that each is for."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from difflib import get_close_matches
from functools import cached_property

from ..common.messages import CastwayError, say
from ..ifc.entities import Entity
from ..psets.fields import Field
from ..psets.store import Reading, Store
from ..psets.values import NOISE, Value, same_value
from .pieces.recognition import Piece, Pieces
from .requirements.demands import Demand, demands_of, shown
from .requirements.documents import Document
from .requirements.specifications import TESTER_FAULTS, Specification, forget_values
from .settings import Section, Settings, parse_json, parse_section


@dataclass(frozen=True)
class Documents(Section):
    KEY = "Requirements"
    files: tuple[Document, ...] = ()


def joined_documents(first: str, second: str) -> str | None:
    """Two stored sections as one, where both can be read. Of two files with one name, the second's stays."""
    try:
        files = {
            each.name.casefold(): each for text in (first, second) for each in parse_section(Documents, text).files
        }
    except CastwayError:
        return None
    return json.dumps(parse_json(second) | asdict(Documents(tuple(files.values()))))


class Requirements:
    """False where the project has none. Nothing is parsed, and IfcTester is not loaded, before it is needed."""

    def __init__(self, store: Store, settings: Settings, pieces: Pieces) -> None:
        self._store, self._settings, self._pieces = store, settings, pieces
        self._revision: int | None = None
        self._applies: dict[tuple[Specification, object], bool] = {}
        self._takers: dict[tuple[int, Field], list[Entity]] = {}

    def current(self, store: Store, settings: Settings, pieces: Pieces, revision: int) -> Requirements:
        """The same for the file as it is now. Any edit can change what applies."""
        if store is not self._store or settings is not self._settings or pieces is not self._pieces:
            return Requirements(store, settings, pieces)
        if revision != self._revision:
            self._applies.clear()
            self._takers.clear()
            self._revision = revision
        return self

    def __bool__(self) -> bool:
        return bool(self.documents)

    @cached_property
    def documents(self) -> tuple[Document, ...]:
        return self._settings.get(Documents).files

    @property
    def specifications(self) -> tuple[Specification, ...]:
        return self._parsed[0]

    @property
    def problems(self) -> dict[str, str]:
        """By a file's name, why it cannot be used."""
        return self._parsed[1]

    @cached_property
    def demands(self) -> dict[Field, list[Demand]]:
        """For Castway's own fields too, where they are asked for."""
        return demands_of(self._store, self.specifications) if self else {}

    @cached_property
    def fields(self) -> list[Field]:
        """The client's own."""
        return [field for field in self.demands if field.is_clients]

    def find(self, key: str) -> Field | None:
        """The field that `Set.Name` means, in any letter case."""
        return self._by_key.get(key) or self._by_key.get(key.strip().casefold()) if "." in key else None

    def likely(self, name: str) -> str | None:
        """The field that a bare or misspelled name is meant for."""
        word = name.strip().casefold()[:200]
        bare = (field for field in self.fields if field.definition.name.casefold() == word)
        close = (self._by_key[key] for key in get_close_matches(word, self._by_key, n=1, cutoff=0.8))
        return next((field.key for field in (*bare, *close)), None)

    def demands_on(self, element: Entity, field: Field) -> list[Demand]:
        return [each for each in self.demands.get(field, ()) if self.applies(each.specification, element)]

    def applies(self, specification: Specification, element: Entity) -> bool:
        key: object = element.id()
        if specification.goes_by_class:
            holder = self._store.index.holder(element)
            key = holder.ifc_class, holder.type and holder.type.ifc_class
        if (found := self._applies.get((specification, key))) is None:
            forget_values()
            try:
                found = specification.applies(element)
            except TESTER_FAULTS:
                found = False
            self._applies[specification, key] = found
        return found

    def concerning(self, elements: Iterable[Entity]) -> set[Field]:
        """The fields that any of these very elements is asked for."""
        if not self:
            return set()
        holder_of, elements = self._store.index.holder, list(elements)
        samples = {(h.ifc_class, h.type and h.type.ifc_class): e for e in elements for h in [holder_of(e)]}.values()
        applying = {
            each
            for each in {demand.specification for demands in self.demands.values() for demand in demands}
            if any(self.applies(each, element) for element in (samples if each.goes_by_class else elements))
        }
        return {field for field, demands in self.demands.items() if any(d.specification in applying for d in demands)}

    def target(self, element: Entity, subject: Entity, field: Field) -> Entity | None:
        """Who holds a client's field for an element: itself, else its piece or pavement, else a part of its piece."""
        for each in (element, subject):
            if self._takes(each, field):
                return each
        piece = self._pieces.of(element)
        return next(iter(self.takers_in(piece, field)), None) if piece else None

    def targets(self, element: Entity, target: Entity | None, field: Field) -> list[Entity]:
        """`target`, and the other parts of the piece that are asked for the same.

        A value for the piece reaches those that have none or the same. A part's value of its own stays.
        """
        found = [] if target is None else [target]
        if field not in self.demands or field.is_precast or (piece := self._pieces.of(element)) is None:
            return found
        target_id = 0 if target is None else target.id()
        is_whole = target_id in (piece.root.id(), piece.carrier.id())
        if target_id == element.id() and not is_whole:
            return found
        others = [each for each in self.takers_in(piece, field) if each.id() != target_id]
        if is_whole:
            get, present = self._store.get, self._store.get(target, field)
            return found + [e for e in others if (own := get(e, field)) is None or same_value(own, present, NOISE)]
        return found + others

    def readings(self, element: Entity) -> dict[Field, Reading]:
        """The values that the element or its type has for the client's fields."""
        if not self.fields:
            return {}
        holder = self._store.index.holder(element)
        names = {*holder.set_ids, *(holder.type.set_ids if holder.type else ())}
        fields = (field for name, fields in self._by_set.items() if name in names for field in fields)
        return {field: reading for field in fields if (reading := self._store.read(element, field))}

    def objections(self, element: Entity, field: Field, value: Value) -> Iterator[str]:
        """Why a value would not pass here."""
        for each in self.demands_on(element, field):
            if not each.allows(self._store, value):
                found = shown(self._store, field, value)
                yield say(
                    "{name} is {value}, and should be {wanted}",
                    name=field.key,
                    value=found,
                    wanted=each.wanted(self._store),
                )

    def takers_in(self, piece: Piece, field: Field) -> list[Entity]:
        """The members of a piece that are asked for a field."""
        if (key := (piece.root.id(), field)) not in self._takers:
            self._takers[key] = [each for each in piece.members if self._takes(each, field)]
        return self._takers[key]

    def _takes(self, element: Entity, field: Field) -> bool:
        return bool(self.demands_on(element, field)) and self._store.place(element, field) is not None

    @cached_property
    def _parsed(self) -> tuple[tuple[Specification, ...], dict[str, str]]:
        found, problems = list[Specification](), dict[str, str]()
        for document in self.documents:
            try:
                found += document.specifications(self._store.schema)
            except CastwayError as error:
                problems[document.name] = say("Cannot read {name}: {cause}", name=document.name, cause=error.message)
        return tuple(found), problems

    @cached_property
    def _by_key(self) -> dict[str, Field]:
        return {f.key.strip().casefold(): f for f in reversed(self.fields)} | {f.key: f for f in self.fields}

    @cached_property
    def _by_set(self) -> dict[str, list[Field]]:
        found: dict[str, list[Field]] = {}
        for field in self.fields:
            found.setdefault(field.sets[0], []).append(field)
        return found

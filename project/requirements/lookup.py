"""The stored requirements of one project: their fields, and the elements that each is for."""

from __future__ import annotations

from functools import cached_property

from ...common.messages import CastwayError, say
from ...ifc.entities import FAULTS, Entity
from ...psets.fields import Field
from ...psets.store import Reading, Store
from ...psets.values import NOISE, same_value
from ..pieces.recognition import Pieces
from ..settings import Settings
from .demands import Demand, demands_of
from .specifications import Specification, forget_values
from .stored import Document, Documents


class Requirements:
    """False where the project has none. Nothing is parsed, and IfcTester is not loaded, before it is needed."""

    def __init__(self, store: Store, settings: Settings, pieces: Pieces) -> None:
        self._store, self._settings, self._pieces = store, settings, pieces
        self._applies: dict[tuple[Specification, object], bool] = {}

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
            except (*FAULTS, AssertionError, StopIteration):
                found = False
            self._applies[specification, key] = found
        return found

    def target(self, element: Entity, subject: Entity, field: Field) -> Entity | None:
        """Who holds a client's field for an element: itself, else its piece or pavement, else a part of its piece."""
        if self._takes(element, field):
            return element
        piece = self._pieces.of(element)
        return next((each for each in (subject, *(piece.members if piece else ())) if self._takes(each, field)), None)

    def targets(self, element: Entity, target: Entity | None, field: Field) -> list[Entity]:
        """`target`, and the other parts of the piece that are asked for the same.

        A value for the piece reaches those that have none or the same. A part's value of its own stays.
        """
        found = [] if target is None else [target]
        if field.is_precast or field not in self.demands or (piece := self._pieces.of(element)) is None:
            return found
        others = [each for each in piece.members if each not in found and self._takes(each, field)]
        if target is not None and target in (piece.root, piece.carrier):
            get, present = self._store.get, self._store.get(target, field)
            return found + [e for e in others if (own := get(e, field)) is None or same_value(own, present, NOISE)]
        return found if target == element else found + others

    def readings(self, element: Entity) -> dict[Field, Reading]:
        """The values that the element or its type has for the client's fields."""
        if not self.fields:
            return {}
        holder = self._store.index.holder(element)
        names = {*holder.set_ids, *(holder.type.set_ids if holder.type else ())}
        fields = (field for name, fields in self._by_set.items() if name in names for field in fields)
        return {field: reading for field in fields if (reading := self._store.read(element, field))}

    def forget(self) -> None:
        """After an edit, since values can decide what applies."""
        self._applies.clear()

    def _takes(self, element: Entity, field: Field) -> bool:
        return bool(self.demands_on(element, field)) and self._store.place(element, field) is not None

    @cached_property
    def _parsed(self) -> tuple[tuple[Specification, ...], dict[str, str]]:
        found, problems = list[Specification](), {}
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

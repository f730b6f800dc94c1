"""One IFC file with what has been read from it. Every use case takes a `Project`."""

from __future__ import annotations

from collections import deque
from functools import partial

import ifcopenshell

from ..common.garbage_collector import collector_paused
from ..common.messages import CastwayError, NeedsConfirmation, say
from ..ifc.changes import Changes
from ..ifc.entities import Entity
from ..ifc.journal import Journal
from ..ifc.trees import pavement_of
from ..psets.coverage import PRODUCTION
from ..psets.fields import Field, find_field, likely_name, unknown_property
from ..psets.paving import PAVING
from ..psets.places import LAYER
from ..psets.plan import Plan
from ..psets.store import Reading, Store
from ..psets.values import Value
from ..psets.writer import apply_plan
from .chain import HOLD, HOLD_DATE, HOLD_REASON, STAGE, Chain, Laying
from .naming import name_of
from .pieces.recognition import Pieces
from .road_roles import is_course, is_laid, pavement_above
from .settings import Settings
from .stored_requirements import Requirements

_REMEMBERED = 64
_RECORDED = {field.name.casefold(): field for field in (STAGE, HOLD, HOLD_REASON, HOLD_DATE)}


class Project:
    """Reads lazily and keeps what it read. After anything else has edited the file, call `sync`."""

    store: Store
    pieces: Pieces
    settings: Settings

    def __init__(self, file: ifcopenshell.file, journal: Journal | None = None) -> None:
        self.file = file
        self.journal = journal or Journal(file)
        self.revision = self.journal.revision
        """The state of the file that the caches describe."""
        self.shapes_revision = 0
        """It moves with all but values and settings: with shapes, placements, names, materials and trees."""
        self.elements_revision = 0
        """It moves when an element or type comes or goes. Entities kept from before may then end the process."""
        self._affected: deque[tuple[int, set[int]]] = deque(maxlen=_REMEMBERED)
        self._reset()
        self._requirements = Requirements(self.store, self.settings, self.pieces)

    def sync(self) -> Project:
        """Forget what has changed in the file."""
        if (revision := self.journal.revision) != self.revision:
            changes = self.journal.changed_since(self.revision)
            self.shapes_revision += changes is None or bool(changes.others or changes.moved)
            self.elements_revision += changes is None or changes.has_new_or_gone
            if changes is None or (self.settings.owner is not None and self.settings.owner.id() in changes.values):
                self._reset()
            else:
                self._affected.append((self.revision, self._forget(changes)))
            self.revision = revision
        return self

    def affected_since(self, revision: int) -> set[int] | None:
        """The ids of all elements and types that may differ now, or are gone, or None where anything may."""
        if revision == self.sync().revision:
            return set()
        if all(start != revision for start, _ in self._affected):
            return None
        return set().union(*(ids for start, ids in self._affected if start >= revision))

    def plan(self) -> Plan:
        """An empty plan for the file as it is now."""
        self.sync()
        return Plan(self.store, self.revision, name=partial(name_of, self))

    @collector_paused()
    def apply(self, plan: Plan, *, confirmed: bool = False) -> Plan:
        """Write a plan whole, as one transaction, or not at all."""
        if plan.store.file is not self.file or plan.revision != self.journal.revision:
            raise CastwayError(say("The model has changed since the preview: start again"))
        if plan.question and not confirmed:
            raise NeedsConfirmation(plan.question)
        try:
            apply_plan(plan, self.journal)
        finally:
            self.sync()
        return plan

    @property
    def requirements(self) -> Requirements:
        self._requirements = self._requirements.current(self.store, self.settings, self.pieces, self.revision)
        return self._requirements

    @property
    def chain(self) -> Chain:
        return self.settings.get(Chain)

    @property
    def laying(self) -> Laying:
        return self.settings.get(Laying)

    def chain_of(self, element: Entity) -> Chain:
        """The courses' chain for a course, and else the pieces'."""
        return self.laying if is_laid(self.store, element) else self.chain

    def field(self, name: str, to_read: bool = False) -> Field:
        """A covered property, a client's as `Set.Name`, or a stage's date such as `PlannedErectedDate`."""
        if clients := self.requirements.find(name):
            return clients
        word = name.strip().casefold().removeprefix(f"{PRODUCTION}.".casefold())
        word = word.removeprefix(f"{PAVING}.".casefold())
        if recorded := _RECORDED.get(word):
            if to_read:
                return recorded
            raise CastwayError(say("{name} is no property to type in: set the stage instead", name=recorded.name))
        if dated := self.chain.date_fields.get(word) or self.laying.date_fields.get(word):
            return dated
        try:
            return find_field(word if name.strip().casefold().startswith(PAVING.casefold()) else name)
        except CastwayError:
            if likely := self.requirements.likely(name):
                raise unknown_property(name, likely) from None
            if "." in word:
                raise
            dates = (field.name for field in self.chain.date_fields.values())
            raise unknown_property(name, likely_name(word, dates)) from None

    def subject(self, element: Entity) -> Entity:
        """What a click on an element means: its piece's carrier, the pavement that it is a course of, or itself."""
        if piece := self.pieces.of(element):
            return piece.carrier
        if self.store.schema == "IFC4X3" and (pavement := pavement_of(element)):
            return pavement
        above = pavement_above(self.store, element) if is_course(self.store, element) else None
        return above if above is not None and above.Representation is None else element

    def target(self, element: Entity, field: Field) -> Entity | None:
        """The element or type that holds a field for this one, or None where the field does not apply."""
        if field.is_clients:
            return self.requirements.target(element, self.subject(element), field)
        store = self.store
        own = store.place(element, field)
        if own and self.pieces.surely_stands_for_itself(element):
            return element
        piece = self.pieces.of(element)
        subject = piece.carrier if piece else self.subject(element)
        if subject.id() != element.id() and own:
            if piece:
                is_design = field.is_precast and not field.entry.per_piece and field.name != "PieceMark"
                if element.is_a(LAYER) and (is_design or store.read(element, field)):
                    return element
            elif field.name != "Status" or store.read(element, field):
                return element
        if store.place(subject, field, is_carrier=piece is not None):
            return subject
        return element if own else None

    def targets(self, element: Entity, field: Field) -> list[Entity]:
        """All that a new value goes to: the target, and the parts of its piece of which a client asks the same."""
        return self.requirements.targets(element, self.target(element, field), field)

    def further_readings(self, element: Entity) -> dict[Field, Reading]:
        """The values that `Store.readings` leaves out: those of the further sets, and the client's."""
        return self.store.further_readings(element) | self.requirements.readings(element)

    def read(self, element: Entity, field: Field) -> Reading | None:
        return self.store.read(self.target(element, field) or element, field)

    def get(self, element: Entity, field: Field) -> Value | None:
        reading = self.read(element, field)
        return reading.value if reading else None

    def _forget(self, changes: Changes) -> set[int]:
        ids = changes.values | changes.others
        self.store.forget(ids)
        if changes.is_foreign:
            self.store.index.read_again(ids)
        affected = self.pieces.forget_elements(changes.others) if changes.others else set()
        affected |= self.pieces.forget(changes.values - affected)
        # Nothing that is kept here depends on a placement, but a name does, and a distance.
        return affected.union(*(self.pieces.tree_ids(each) for each in changes.moved - affected))

    def _reset(self) -> None:
        self.store = Store(self.file)
        self.settings = Settings(self.store)
        self.pieces = Pieces(self.store)
        self._affected.clear()

"""An edit before it is written: it can be previewed, and is applied whole or not at all."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from dataclasses import field as default
from typing import NamedTuple

from ..common.messages import CastwayError, say
from ..ifc.entities import Entity, describe
from .fields import Field
from .other_forms import other_form_of
from .places import Place
from .store import Store
from .values import Value, same_value, violation


class Change(NamedTuple):
    element: Entity
    field: Field
    place: Place
    old: Value | None
    new: Value | None
    """None clears the element's own value."""
    note: str = ""


class Skip(NamedTuple):
    element: Entity
    reason: str


class Step(NamedTuple):
    """An edit that is no change of a field, such as merging two sets. Steps run before the changes."""

    element: Entity
    description: str
    run: Callable[[], Iterable[int]]
    """Writes, and returns the ids of all elements and types whose sets it touched."""


class Row(NamedTuple):
    """One line of a preview."""

    element: str
    global_id: str
    property: str
    old: str
    new: str
    note: str = ""


@dataclass
class Plan:
    store: Store
    revision: int = 0
    """The state of the file that it was made for."""
    steps: list[Step] = default(default_factory=list)
    skipped: list[Skip] = default(default_factory=list)
    notes: list[str] = default(default_factory=list)
    """What the user should know besides the changes."""
    question: str | None = None
    """What the user must agree to before it is applied, such as dropping dates."""
    name: Callable[[Entity], str] = describe
    """How previews and messages name an element."""
    _changes: dict[tuple[int, str, str], Change] = default(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self._changes or self.steps)

    def __repr__(self) -> str:
        return f"<Plan: {self.summary()}>"

    @property
    def changes(self) -> list[Change]:
        return list(self._changes.values())

    def set(self, element: Entity, field: Field, value: Value | None, note: str = "", *, pin: bool = False) -> bool:
        """Plan a typed value for exactly this element or type, and say whether that changes anything.

        An equal value writes nothing, unless the element's own copy is not written as the schema wants it,
        or it is inherited and `pin` asks for an override.
        """
        place = self.store.place(element, field, is_carrier=True)
        if place is None:
            raise CastwayError(say("{name} does not apply to {element}", name=field.key, element=self.name(element)))
        if value is not None and (cause := violation(place.definition, value)):
            raise CastwayError(say("{name}: {cause}", name=field.key, cause=cause))
        key = (element.id(), place.set_name, field.name)
        reading = self.store.read(element, field)
        if reading is None or value is None:
            needed = value is not None or (reading is not None and not reading.inherited)
        elif not same_value(reading.value, value) or self._mirror_differs(element, field, place, value):
            needed = True
        else:
            needed = pin if reading.inherited else not self.store.conforms(reading, field, place)
        if needed and isinstance(value, float) and not (reading and reading.stored.unit_id):
            self.store.units.require_one(field.quantity)
        if needed:
            self._changes[key] = Change(element, field, place, reading.value if reading else None, value, note)
        else:
            self._changes.pop(key, None)
        return needed

    def skip(self, element: Entity, reason: str) -> None:
        self.skipped.append(Skip(element, reason))

    def rows(self, limit: int | None = None) -> list[Row]:
        rows = [Row(self.name(s.element), s.element.GlobalId, "", "", "", s.description) for s in self.steps[:limit]]
        for element, field, _, old, new, note in self.changes[:limit]:
            reading = self.store.read(element, field) if isinstance(old, float) else None
            shown = (self.store.show(field, value, reading) for value in (old, new))
            before = next(shown) or other_form_of(self.store, element, field)
            rows.append(Row(self.name(element), element.GlobalId, field.key, before, next(shown), note))
        return rows[:limit]

    def summary(self) -> str:
        if not self:
            return say("Nothing to change")
        elements = {key[0] for key in self._changes} | {step.element.id() for step in self.steps}
        count = len(self._changes) + len(self.steps)
        return say("Changes: {count}, elements: {elements}", count=count, elements=len(elements))

    def remarks(self) -> list[str]:
        """The notes, then the skipped elements, counted and named by reason."""
        by_reason: dict[str, dict[int, Entity]] = {}
        for element, reason in self.skipped:
            by_reason.setdefault(reason, {})[element.id()] = element
        return self.notes + [
            say("Skipped {count} ({names}): {reason}", count=len(group), names=names, reason=reason)
            for reason, group in by_reason.items()
            for names in [listed_names(self.name, group.values())]
        ]

    def _mirror_differs(self, element: Entity, field: Field, place: Place, value: Value) -> bool:
        copy = self.store.read_in(element, field, place.mirror) if place.mirror else None
        return copy is not None and not copy.inherited and not same_value(copy.value, value)


def listed_names(name: Callable[[Entity], str], elements: Iterable[Entity], most: int = 3) -> str:
    """Semicolons part them, since a name has commas."""
    elements = list(elements)
    shown = "; ".join(map(name, elements[:most])) if len(elements) != 1 else name(elements[0])
    return shown if len(elements) <= most else say("{names} and {count} more", names=shown, count=len(elements) - most)

"""Which fields a selection has, and the values that it holds in them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain

from ..common.messages import say
from ..common.progress import track
from ..common.units import Unit
from ..ifc.entities import Entity, unique
from ..project.project import Project
from ..project.requirements.demands import hint_of
from ..project.requirements.wording import sentences
from ..psets.coverage import FABRICATION, GENERAL, GROUPS, IDENTITY, SETS
from ..psets.fields import Field, all_fields, in_set, named_fields
from ..psets.further import FURTHER_SETS
from ..psets.places import LAYER
from ..psets.store import Reading
from ..psets.values import NOISE, Value, same_value
from .build_up import is_foreign

_MOST_HINTS = 3


@dataclass(frozen=True, eq=False)
class Spread:
    """One field across a selection."""

    field: Field
    group: str
    targets: list[Entity]
    """The elements or types that hold it."""
    values: list[Value | None]
    """Per target."""
    is_mixed: bool
    unit: Unit
    inherited: int
    """How many targets have the value from their type."""
    overriding: int
    """How many have a value of their own while their type has one too."""
    missing: int = 0
    """How many must have a value, and lack one."""
    is_required: bool = False
    hint: str = ""
    """What a client's requirements say of it, for these elements."""
    choices: tuple[str, ...] = ()
    """The part of the field's list that passes on these elements, where that is less than all."""

    @property
    def value(self) -> Value | None:
        return None if self.is_mixed else self.values[0]


def spreads_of(project: Project, elements: Sequence[Entity], on_type: bool = False) -> list[Spread]:
    """The fields that apply to any of the elements, in the order of a form."""
    store = project.sync().store
    kinds = _kinds(project, elements)
    spreads, asked = [], _Asked(project, [*elements, *_types_of(project, elements)] if on_type else elements)
    for field, group in track(_fields_of(project, asked.fields).items(), say("Reading properties")):
        if on_type and field.entry.per_piece:
            continue
        if is_asked := field in asked.fields:
            targets = occurrences = asked.targets(field)
        else:
            targets = unique(_targets(project, kinds, field))
        if on_type:
            holders = (store.index.holder(target) for target in targets)
            ids = {(holder.type or holder).id: None for holder in holders}
            targets = [e for e in map(store.file.by_id, ids) if e.is_a("IfcTypeObject") and store.place(e, field)]
        if targets:
            spread = spread_of(project, field, group, targets)
            spreads.append(_with_demands(project, spread, occurrences) if is_asked else spread)
    return spreads


def _types_of(project: Project, elements: Sequence[Entity]) -> list[Entity]:
    """A client may ask something of the types alone."""
    holders = map(project.store.index.holder, map(project.subject, elements)) if project.requirements else ()
    return list(map(project.file.by_id, {holder.type.id: None for holder in holders if holder.type}))


class _Asked:
    """The fields that a client asks of a selection, and who holds them."""

    def __init__(self, project: Project, elements: Sequence[Entity]) -> None:
        self._project, self._elements = project, elements
        self._pieces = project.pieces.among(elements) if project.requirements else []
        members = (member for piece in self._pieces for member in piece.members)
        self.fields = project.requirements.concerning(chain(elements, members, map(project.subject, elements)))
        self._alike: dict[object, list[Entity]] = {}

    def targets(self, field: Field) -> list[Entity]:
        """Fields of one set and specification go the same way, unless several parts of a piece have values."""
        requirements = self._project.requirements
        key = (field.sets, *(each.specification for each in requirements.demands[field])) if field.is_clients else field
        if key in self._alike:
            return self._alike[key]
        found = unique(each for element in self._elements for each in self._project.targets(element, field))
        if all(len(piece.members) < 2 or len(requirements.takers_in(piece, field)) < 2 for piece in self._pieces):
            self._alike[key] = found
        return found


def _with_demands(project: Project, spread: Spread, elements: list[Entity]) -> Spread:
    store, field = project.store, spread.field
    asked = [(element, project.requirements.demands_on(element, field)) for element in elements]
    missing = sum(any(d.is_required for d in demands) and store.read(e, field) is None for e, demands in asked)
    demands = list(dict.fromkeys(demand for _, demands in asked for demand in demands))
    choices = tuple(c for c in field.definition.choices if all(demand.allows(store, c) for demand in demands))
    hint = sentences(*(hint_of(store, demand) for demand in demands[:_MOST_HINTS]))
    return replace(
        spread, missing=missing, is_required=any(each.is_required for each in demands), hint=hint, choices=choices
    )


def _fields_of(project: Project, asked: set[Field]) -> dict[Field, str]:
    """Each with its group. A client's sets come first."""
    usual = _form_fields()
    others = (field for field in project.requirements.demands if field in asked and field not in usual)
    return {field: field.sets[0] for field in others} | usual


def spread_of(project: Project, field: Field, group: str, targets: list[Entity]) -> Spread:
    """A field across exactly these elements or types."""
    store = project.store
    is_usual = not (field.is_clients or FURTHER_SETS.keys() & field.sets)
    readings: list[Reading | None] = [store.readings(t).get(field.name) for t in targets] if is_usual else []
    if not is_usual or (field.key != field.name and any(readings)):
        readings = [store.read(target, field) for target in targets]
    present = [(target, reading) for target, reading in zip(targets, readings, strict=True) if reading]
    values = [reading.value if reading else None for reading in readings]
    units = {store.display_unit(field, reading) for reading in {r.stored: r for _, r in present}.values()}
    types = [holder.type.id for t, r in present if not r.inherited and (holder := store.index.holder(t)).type]
    typed = {type_id: store.read(store.file.by_id(type_id), field) is not None for type_id in set(types)}
    return Spread(
        field,
        group,
        targets,
        values,
        is_mixed=any(not same_value(values[0], value, NOISE) for value in set(values)),
        unit=units.pop() if len(units) == 1 else store.display_unit(field),
        inherited=sum(reading.inherited for _, reading in present),
        overriding=sum(typed[type_id] for type_id in types),
    )


def _kinds(project: Project, elements: Sequence[Entity]) -> list[list[tuple[Entity, Entity]]]:
    """Elements with their subjects, in batches for which each field goes the same way."""
    kinds: dict[object, list[tuple[Entity, Entity]]] = {}
    for element in track(elements, say("Finding pieces")):
        piece, subject = project.pieces.of(element), project.subject(element)
        is_member = subject.id() != element.id()
        # Where a field of a layer or a course goes can depend on the values that it has.
        has_own_way = is_member and (piece is None or element.is_a(LAYER))
        values = frozenset(project.store.readings(element)) if has_own_way else None
        kinds.setdefault(
            (project.store.kind(project.store.index.holder(element)), subject.is_a(), piece is None, is_member, values),
            [],
        ).append((element, subject))
    return list(kinds.values())


def _targets(project: Project, kinds: list[list[tuple[Entity, Entity]]], field: Field) -> Iterator[Entity]:
    for pairs in kinds:
        sample = pairs[0][0]
        if (target := project.target(sample, field)) is not None and not is_foreign(project, sample, field):
            side = 0 if target.id() == sample.id() else 1
            yield from (pair[side] for pair in pairs)


@cache
def _form_fields() -> dict[Field, str]:
    """A name that several sets define stands once for each, under that set's group."""
    found: dict[Field, str] = {}
    for field in all_fields().values():
        names = [name for name in field.sets if name != FABRICATION or GENERAL not in field.sets]
        for name in names:
            own_group = field.entry.group if name in (GENERAL, FABRICATION) or len(names) == 1 else ""
            found[in_set(field, name)] = own_group or SETS[name].group
        if not names:
            found[field] = IDENTITY
    found = dict(sorted(found.items(), key=lambda item: GROUPS.index(item[1])))
    for name, group in FURTHER_SETS.items():
        found |= {in_set(f, name): group for f in named_fields().values() if name in (*f.sets, *f.further)}
    return found

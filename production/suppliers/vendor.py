"""Finding a standard property's value among what the supplier's program stored."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from operator import itemgetter
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ...common.messages import CastwayError, say
from ...ifc.entities import Entity
from ...ifc.trees import ASSEMBLY, has_shape
from ...project import naming
from ...project.pieces.evidence import PRECAST_SETS
from ...project.pieces.recognition import Piece
from ...project.pieces.roles import roles_in
from ...project.pieces.vocabulary import concrete_grade, data_file
from ...project.project import Project
from ...psets.fields import Field, find_field
from ...psets.index import Holder, Outline, Stored
from ...psets.places import LAYER
from ...psets.standard import SINGLE
from ...psets.store import Store
from ...psets.values import Value, parse_value
from .mappings import ATTRIBUTES, Mappings, Source, built_in_sources, own_source
from .vendor_values import convert, status_by_phases, tag_as_mark


class Found(NamedTuple):
    value: Value | None
    """None where the vendor's value cannot be read."""
    origin: str
    """Where it stands, such as `Tekla Common.Grade`."""
    problem: str = ""


def vendor_value(project: Project, element: Entity, field: Field) -> Value | None:
    """For a member of a piece, the value of the whole piece."""
    found = find_vendor_value(project, element, field)
    return found.value if found else None


naming.supplier_values.append(vendor_value)


def mark_of(project: Project, piece: Piece) -> str | None:
    """The standard piece mark, or else the vendor's."""
    field = find_field("PieceMark")
    mark = project.store.get(piece.carrier, field) or vendor_value(project, piece.root, field)
    return str(mark) if mark else None


def status_of(project: Project, element: Entity) -> Value | None:
    """The standard status, or else the vendor's renovation status or phases."""
    field = find_field("Status")
    return project.get(element, field) or vendor_value(project, element, field)


def find_vendor_value(project: Project, element: Entity, field: Field) -> Found | None:
    table, piece = table_of(project), project.pieces.of(element)
    store, unread = project.store, None
    if field.is_clients and piece:
        # A client may ask each part for a value of its own.
        own = (found for found in _in_element(store, table, element, field) if found.value is not None)
        if first := next(own, None):
            return first
    if piece and (first := _on_root(store, table, piece, field)):
        return first
    for found in _in_piece(store, table, piece, field) if piece else _in_element(store, table, element, field):
        if found.value is not None:
            return found
        unread = unread or found
    return unread


def stand_in(store: Store, piece: Piece) -> Entity | None:
    """Where exporters put the standard's sets instead of on the carrier: on the assembly, or on the only body."""
    if piece.root is not piece.carrier:
        return piece.root
    roles = roles_in(store)
    bodies = [member for member in piece.members[1:] if roles.of(member) == "concrete"]
    return bodies[0] if len(bodies) == 1 and not bodies[0].is_a(LAYER) and not has_shape(piece.root) else None


class Table:
    """The sources of one project, by the name of their field, and the project's own first."""

    def __init__(self, project: Project) -> None:
        self.fields: dict[str, Field] = {}
        self.problems: list[str] = []
        """Why some of the project's own mappings cannot be used."""
        self.sources: dict[str, list[Source]] = {}
        self.attributes: dict[str, list[tuple[int, Source, str]]] = {}
        """The sources that are no property, each with its rank and the attribute's name."""
        self.has_own: set[str] = set()
        """The names of the fields for which the project has a mapping."""
        self._places: dict[tuple[str, Outline], list[tuple[int, int, Source, str, int, str]]] = {}
        self._found: dict[tuple[object, ...], Found | None] = {}
        for source in (*map(own_source, project.settings.get(Mappings).mappings), *built_in_sources()):
            try:
                field = project.field(source.target)
                source.unit_for(field)
            except CastwayError as error:
                # A built-in entry fails only where the project has removed the stage whose date it gives.
                self.problems += [error.message] * source.is_own
                continue
            self.fields.setdefault(field.name, field)
            ranked = self.sources.setdefault(field.name, [])
            if not source.sets:
                name = next(name for name in ATTRIBUTES if name.casefold() in source.properties)
                self.attributes.setdefault(field.name, []).append((len(ranked), source, name))
            ranked.append(source)
            self.has_own.update([field.name] * source.is_own)

    def places(self, field: Field, outline: Outline) -> list[tuple[int, int, Source, str, int, str]]:
        """Where a holder may have the field: the ranks of source and name, the source, the set, its slot, the key."""
        if (found := self._places.get((field.name, outline))) is None:
            found = self._places[field.name, outline] = [
                (rank, order, source, set_name, slot, key)
                for slot, (set_name, layout) in enumerate(outline.sets)
                for rank, source in enumerate(self.sources.get(field.name, ()))
                for order, key in enumerate(source.properties)
                if key in layout and source.covers(set_name) and (source.is_own or not _is_standard(set_name))
            ]
            found.sort(key=itemgetter(0, 1))
        return found

    def read(self, store: Store, field: Field, source: Source, set_name: str, stored: Stored) -> Found | None:
        """Kept, since converting takes long and most values repeat."""
        key = field, source, set_name, stored.name, stored.measure, stored.raw, type(stored.raw), stored.unit_id
        if key not in self._found:
            origin = f"{set_name}.{stored.name}" if set_name else stored.name
            if source.vendor and source.vendor not in set_name:
                origin = f"{source.vendor}: {origin}"
            try:
                value = convert(store, field, source, stored)
                self._found[key] = None if value is None else Found(value, origin)
            except CastwayError as error:
                self._found[key] = Found(None, origin, error.message)
        return self._found[key]


def _is_standard(set_name: str) -> bool:
    return set_name in PRECAST_SETS or (set_name.startswith("Pset_") and set_name.endswith("Common"))


_TABLES: WeakKeyDictionary[Store, Table] = WeakKeyDictionary()


def table_of(project: Project) -> Table:
    # A change of the settings gives the project a new store.
    if (table := _TABLES.get(project.store)) is None:
        table = _TABLES[project.store] = Table(project)
    return table


_Hit = tuple[tuple[int, int, int], Source, str, int, str]
"""The ranks of source, element and name; the source; the set's name; its id, or an attribute's owner's; the key."""


def _hits(store: Store, table: Table, elements: Sequence[Entity], field: Field) -> list[_Hit]:
    """The properties that may hold the field, the best first."""
    hits, index = list[_Hit](), store.index
    for position, element in enumerate(elements):
        owner: Holder | None = index.holder(element)
        while owner:
            outline, set_ids = index.survey(owner)
            for rank, order, source, set_name, slot, key in table.places(field, outline):
                hits.append(((rank, position, order), source, set_name, set_ids[slot], key))
            owner = owner.type
        for rank, source, name in table.attributes.get(field.name, ()):
            hits.append(((rank, position, 0), source, "", element.id(), name))
    return sorted(hits, key=itemgetter(0)) if len(hits) > 1 else hits


def _read(store: Store, table: Table, field: Field, hits: Iterable[_Hit]) -> Iterator[Found]:
    for _, source, set_name, step_id, key in hits:
        if source.sets:
            values = store.index.all_named(step_id, key)
        else:
            values = (
                [Stored(key, SINGLE, "IfcLabel", text)]
                if (text := getattr(store.file.by_id(step_id), key, None))
                else []
            )
        if values and (found := table.read(store, field, source, set_name, values[0])):
            yield found


def _in_element(store: Store, table: Table, element: Entity, field: Field) -> Iterator[Found]:
    if hits := _hits(store, table, [element], field):
        yield from _read(store, table, field, hits)
    if element.is_a("IfcElement"):
        yield from _derived(store, [element], field)


def _on_root(store: Store, table: Table, piece: Piece, field: Field) -> Found | None:
    """Where an assembly has the first of all sources, as usual, its parts need no look."""
    holder = store.index.holder(piece.root)
    if field.name in table.has_own or holder.type or piece.root is piece.carrier:
        return None
    outline, set_ids = store.index.survey(holder)
    if not (places := table.places(field, outline)) or places[0][0] or store.read(piece.root, field):
        return None
    _, _, source, set_name, slot, key = places[0]
    values = store.index.all_named(set_ids[slot], key)
    found = table.read(store, field, source, set_name, values[0]) if values else None
    return found if found and found.value is not None else None


def _in_piece(store: Store, table: Table, piece: Piece, field: Field) -> Iterator[Found]:
    main = [piece.root] if piece.root is piece.carrier else [piece.root, piece.carrier]
    parts, rest = main, []
    if len(piece.members) > len(main):
        # An insert has a mark, a weight and a grade of its own, which are not the piece's.
        roles, main_ids = roles_in(store), {element.id() for element in main}
        others = [member for member in piece.members if member.id() not in main_ids]
        parts = main + [member for member in others if roles.of(member) == "concrete"]
        if field.name in table.has_own:
            rest = [member for member in others if roles.of(member) != "concrete"]
    hits = _hits(store, table, parts + rest, field)
    if not hits and len(piece.members) == 1:
        yield from _derived(store, main, field)
        return
    if field.name in table.has_own:
        yield from _read(store, table, field, [hit for hit in hits if hit[1].is_own])
    yield from _misplaced(store, piece, field)
    built_in = [hit for hit in hits if not hit[1].is_own and hit[0][1] < len(parts)]
    yield from _read(store, table, field, [hit for hit in built_in if not hit[1].per_part or hit[0][1] == 0])
    if any(hit[1].per_part for hit in built_in):
        yield from _summed(store, table, piece, field)
    yield from _derived(store, main, field)


def _misplaced(store: Store, piece: Piece, field: Field) -> Iterator[Found]:
    if (
        len(piece.members) > 1
        and (element := stand_in(store, piece)) is not None
        and (reading := store.read(element, field))
    ):
        origin = f"{element.is_a()}: {reading.set_name}.{reading.stored.name}"
        try:
            yield Found(parse_value(field, reading.value) if isinstance(reading.value, str) else reading.value, origin)
        except CastwayError as error:
            yield Found(None, origin, error.message)


def _summed(store: Store, table: Table, piece: Piece, field: Field) -> Iterator[Found]:
    """The sum over the parts, provided that no concrete part lacks its share."""
    total, origin = 0.0, ""
    for member in piece.members[1:]:
        if member.is_a(ASSEMBLY) or (member.Representation is None and member.IsDecomposedBy):
            continue
        hits = [hit for hit in _hits(store, table, [member], field) if hit[1].per_part]
        found = next((each for each in _read(store, table, field, hits) if each.value is not None), None)
        if found and isinstance(found.value, float):
            total, origin = total + found.value, origin or found.origin
        elif roles_in(store).of(member) == "concrete":
            return
    if total:
        yield Found(total, say("Sum of the parts' {name}", name=origin))


def _derived(store: Store, elements: list[Entity], field: Field) -> Iterator[Found]:
    """What is no copy of one property."""
    if field.name == "PieceMark":
        for element in elements:
            if tag := tag_as_mark(element):
                yield Found(tag, "Tag")
    elif field.name == "StrengthClass":
        # With several concretes, nothing says which one was cast in the factory.
        concretes = [m.name for m in roles_in(store).materials(elements[-1]) if m.role == "concrete"]
        if len(concretes) == 1 and (grade := concrete_grade(concretes[0])):
            yield Found(grade, say("Material {name}", name=concretes[0]))
    elif field.name == "Status":
        for element in elements:
            yield from _by_phases(store, element)


def _by_phases(store: Store, element: Entity) -> Iterator[Found]:
    sets, created, demolished = _phase_names()
    holder = store.index.holder(element)
    for set_name in sorted(sets.intersection(holder.set_ids)):
        stored = {name: each for s in store.index.sets(holder, set_name) for name, each in s.by_name.items()}
        phases = (next((str(stored[n].raw) for n in names if n in stored), "") for names in (created, demolished))
        if status := status_by_phases(*phases):
            yield Found(status, f"Revit: {set_name}")


@cache
def _phase_names() -> tuple[frozenset[str], list[str], list[str]]:
    phases = data_file("vendors.toml")["phases"]
    created, demolished = ([name.casefold() for name in phases[key]] for key in ("created", "demolished"))
    return frozenset(phases["sets"]), created, demolished

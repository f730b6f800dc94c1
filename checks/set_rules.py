"""Rules about the sets that an element or a type has itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..common.messages import listing, say
from ..ifc.entities import Entity
from ..project.project import Project
from ..psets.coverage import FABRICATION, GENERAL, RENAMED
from ..psets.fields import all_fields
from ..psets.index import Holder, Stored, StoredSet
from ..psets.places import place_of, spellings_of
from ..psets.standard import ENUMERATED, REFERENCE, SINGLE
from . import rules
from .expected import Expected, claims_standard, expected_set
from .findings import Fault, Fix
from .limits import with_length
from .placement import naming_fault, placement_fault, predefined_type
from .property_rules import PropertyRules, shown
from .repairs import Merge, Rewrite, is_blank, rightly_written

_Copies = dict[str, list[Stored]]
"""The properties of some sets, by what they are meant to be, whatever their spelling."""


class _Known:
    """What has been worked out about one name of a set."""

    def __init__(self, project: Project, name: str) -> None:
        self.expected = expected = expected_set(project.store.schema, name, project.chain)
        self.name = expected.name if expected else name
        self.template = expected.template if expected else None
        self.is_judged = expected is not None or claims_standard(name)
        self.is_limited = self.template is not None and any(limit for _, limit in self.template.classes)
        self.naming = naming_fault(project.store.standard, name, expected) if claims_standard(name) else None
        self.faults: dict[Stored, tuple[Fault, ...]] = {}
        self.sound: set[tuple[Stored, ...]] = set()
        """The contents that have no fault."""
        self.homes: set[str] = set()
        """The classes on which it may stand, whatever their predefined type."""
        self.placement: dict[tuple[str, str | None], Fault | None] = {}


class SetRules:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._store = project.store
        self._index = project.store.index
        self._properties = PropertyRules(project)
        self._known: dict[str, _Known] = {}

    def faults(self, element: Entity, holder: Holder) -> list[Fault] | None:
        """None where it has no set that a rule looks into."""
        by_name: dict[_Known, list[int]] = {}
        for name, set_ids in holder.set_ids.items():
            known = self._known.get(name) or self._know(name)
            if known.name != name:
                known = self._know(known.name)
            # IFC2X3 has no rule against duplicates, so there they only count where they hide a standard value.
            if known.is_judged or (len(set_ids) > 1 and name and self._store.schema != "IFC2X3"):
                by_name[known] = by_name[known] + set_ids if known in by_name else set_ids
        faults: list[Fault] = []
        for known, set_ids in by_name.items():
            if len(set_ids) > 1 or not self._is_sound(element, holder, known, set_ids[0]):
                faults += self._set_faults(element, holder, known, set_ids)
        return faults if by_name else None

    def _is_sound(self, element: Entity, holder: Holder, known: _Known, set_id: int) -> bool:
        """The quick way through a set without a fault."""
        stored_set = self._index.set(set_id)
        if not known.expected or stored_set.name != known.name:
            return False
        if (properties := stored_set.properties) not in known.sound:
            if len(stored_set.by_name) != len(properties):
                return False
            for stored in properties:
                if known.faults.get(stored) != () and self._faults_of(known, known.expected, stored):
                    return False
            known.sound.add(properties)
        if holder.ifc_class in known.homes:
            return True
        if self._placement(element, holder, known) is not None:
            return False
        if not known.is_limited:
            known.homes.add(holder.ifc_class)
        return True

    def _set_faults(self, element: Entity, holder: Holder, known: _Known, set_ids: list[int]) -> Iterator[Fault]:
        # Quantity sets are no property sets, whatever their names.
        sets = [self._index.set(n) for n in sorted(set_ids) if self._store.file.by_id(n).is_a("IfcPropertySet")]
        copies = self._copies(known, sets)
        disputed = self._disputed(known, copies)
        label = say("Merge the sets") if len(sets) > 1 else say("Name the set {name}", name=known.name)
        merge = None if disputed else Merge(label, True, known.name, tuple(stored_set.id for stored_set in sets))
        for name in dict.fromkeys(stored_set.name for stored_set in sets):
            if naming := self._know(name).naming:
                yield naming._replace(fix=merge if known.expected else None)
        if len(sets) > 1:
            yield _duplicate(known.name, len(sets), [copies[key][0].name for key in disputed], merge)
        placement = self._placement(element, holder, known) if sets else None
        if placement:
            yield placement
        # A set that does not belong here is one fault, whatever it holds, unless Castway reads it all the same.
        if known.expected is None or (placement and not known.expected.has_fields):
            return
        seen = set()
        for stored_set in sets:
            for key, fault in self._property_faults(element, known, known.expected, stored_set):
                if (identity := (fault.rule, fault.name, fault.cause)) not in seen:
                    seen.add(identity)
                    # Any edit may reorder sets that contradict each other, and so change which one counts.
                    is_risky = key in disputed or (disputed and len(sets) > 1)
                    fix = None if is_risky else self._fix(element, known.expected, fault, copies[key])
                    yield fault._replace(set_name=stored_set.name, fix=fix)

    def _property_faults(
        self, element: Entity, known: _Known, expected: Expected, stored_set: StoredSet
    ) -> Iterator[tuple[str, Fault]]:
        for key, copies in self._copies(known, [stored_set]).items():
            for fault in (fault for stored in copies for fault in self._faults_of(known, expected, stored)):
                yield key, with_length(self._store, element, fault) if fault.rule is rules.IMPLAUSIBLE else fault
            if len(copies) > 1:
                name, values = copies[0].name, [stored.raw for stored in copies]
                text = say(
                    "{set} has {name} {count} times ({values}), and should have it once",
                    set=known.name, name=name, count=len(copies), values=listing(map(shown, values)),
                )  # fmt: skip
                yield key, Fault(rules.DUPLICATE_PROPERTY, name, text, values)

    def _faults_of(self, known: _Known, expected: Expected, stored: Stored) -> tuple[Fault, ...]:
        if stored not in known.faults:
            known.faults[stored] = self._properties.faults(expected, stored)
        return known.faults[stored]

    def _copies(self, known: _Known, sets: Iterable[StoredSet]) -> _Copies:
        copies: _Copies = {}
        for stored in (stored for stored_set in sets for stored in stored_set.properties):
            definition = known.expected.definition(stored.name) if known.expected else None
            key = definition.name.casefold() if definition else stored.key if known.expected else stored.name
            copies.setdefault(key, []).append(stored)
        return copies

    def _disputed(self, known: _Known, copies: _Copies) -> list[str]:
        return sorted(key for key, found in copies.items() if len(found) > 1 and not self._agree(known.expected, found))

    def _agree(self, expected: Expected | None, copies: list[Stored]) -> bool:
        meanings = set[object]()
        for stored in (stored for stored in copies if not is_blank(stored)):
            content = self._properties.content(expected, stored) if expected else None
            is_plain = stored.kind in (SINGLE, ENUMERATED, REFERENCE) and stored.raw is not None
            meanings.add(content or ((stored.kind, stored.measure, stored.raw, stored.unit_id) if is_plain else stored))
        return len(meanings) < 2

    def _fix(self, element: Entity, expected: Expected, fault: Fault, copies: list[Stored]) -> Fix | None:
        """One rightly written property in place of all its copies, which agree."""
        if fault.rule in (rules.IMPLAUSIBLE, rules.CROSSFALL):
            return fault.fix
        if fault.rule is rules.UNKNOWN_STAGE:
            return None
        stored = next((stored for stored in copies if not is_blank(stored)), copies[0])
        fix = self._properties.rewrite(expected, stored) or self._move(element, expected, stored)
        names = (copy.key for copy in copies)
        return fix and replace(fix, spellings=tuple(dict.fromkeys((*fix.spellings, *names))))

    def _move(self, element: Entity, expected: Expected, stored: Stored) -> Rewrite | None:
        """Another schema's property goes to where this one keeps it, unless another value stands there."""
        field = all_fields().get(RENAMED.get(stored.name, stored.name))
        if (
            field is None
            or expected.definition(stored.name)
            or not (expected.name in field.sets or field.name == "Status")
        ):
            return None
        # Moving a value of any other set to Castway_Production could make a precast piece of the element.
        if expected.name not in (GENERAL, FABRICATION) and field.name != "Status":
            return None
        place = place_of(field, self._store.schema, element.is_a())
        if place is None or place.set_name == expected.name:
            return None
        content = rightly_written(self._store, stored, place.definition, field.definition.measure == "IfcDateTime")
        home, holder = self._know(place.set_name), self._index.holder(element)
        names = [name for name in holder.set_ids if self._know(name).name == home.name]
        copies = self._copies(home, (stored_set for name in names for stored_set in self._index.sets(holder, name)))
        copies.setdefault(place.definition.name.casefold(), []).append(stored)
        if content is None or self._disputed(home, copies):
            return None
        label = say("Move {name} to {set}", name=stored.name, set=place.set_name)
        return Rewrite(label, True, spellings_of(field), content, place.set_name)

    def _know(self, name: str) -> _Known:
        if name not in self._known:
            self._known[name] = _Known(self._project, name)
        return self._known[name]

    def _placement(self, element: Entity, holder: Holder, known: _Known) -> Fault | None:
        key = (holder.ifc_class, predefined_type(self._store, element, holder) if known.is_limited else None)
        if key not in known.placement:
            sets = self._store.standard
            known.placement[key] = placement_fault(sets, known.template, *key) if known.template else None
        return known.placement[key]


def _duplicate(name: str, count: int, disputed: list[str], merge: Merge | None) -> Fault:
    text = say("{set} is there {count} times, and should be there once", set=name, count=count)
    if disputed:
        text = say("{cause}. The copies differ in {names}", cause=text, names=listing(disputed))
    return Fault(rules.DUPLICATE_SET, None, text, (count, *disputed), name, merge)

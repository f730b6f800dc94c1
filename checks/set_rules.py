"""Rules about the sets that an element or a type has itself."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..production.project import Project
from ..psets.coverage import FABRICATION, GENERAL, RENAMED
from ..psets.entities import Entity
from ..psets.fields import all_fields
from ..psets.index import Holder, Stored, StoredSet
from ..psets.messages import listing, nearest, quote, say
from ..psets.places import LAYER, place_of, spellings_of
from ..psets.standard import ENUMERATED, REFERENCE, SINGLE, SetDefinition
from . import rules
from .expected import Expected, claims_standard, expected_set, lacks_template, schemas_with
from .findings import Fault
from .limits import with_length
from .property_rules import PropertyRules, is_near, shown
from .repairs import Merge, Rewrite, is_blank, rightly_written


class _Known:
    """What has been worked out about one name of a set."""

    def __init__(self, name: str, expected: Expected | None) -> None:
        self.expected = expected
        self.name = expected.name if expected else name
        self.is_judged = expected is not None or claims_standard(name)
        self.faults: dict[Stored, tuple[Fault, ...]] = {}
        self.sound: set[Stored] = set()
        self.placement: dict[tuple[str, str | None], Fault | None] = {}
        self.is_limited = bool(expected and expected.template and any(to for _, to in expected.template.classes))
        self.naming: Fault | None = None


class SetRules:
    def __init__(self, project: Project) -> None:
        self._store = project.store
        self._index = project.store.index
        self._chain = project.chain
        self._properties = PropertyRules(project)
        self._known: dict[str, _Known] = {}

    def applies_to(self, holder: Holder) -> bool:
        """Whether it has a set that rules look into."""
        return any(self._know(name).is_judged for name in holder.set_ids)

    def faults(self, element: Entity, holder: Holder) -> list[Fault]:
        by_name: dict[str, list[int]] = {}
        for name, set_ids in holder.set_ids.items():
            known = self._known.get(name) or self._know(name)
            if known.is_judged or len(set_ids) > 1:
                by_name[known.name] = by_name.get(known.name, []) + set_ids
        faults: list[Fault] = []
        for name, set_ids in by_name.items():
            known = self._known.get(name) or self._know(name)
            if len(set_ids) > 1 or not self._is_sound(element, holder, known, self._index.set(set_ids[0])):
                faults += self._set_faults(element, holder, known, set_ids)
        return faults

    def _is_sound(self, element: Entity, holder: Holder, known: _Known, stored_set: StoredSet) -> bool:
        """The quick way through a set without a fault."""
        expected, properties = known.expected, stored_set.properties
        if expected is None or stored_set.name != known.name or len(stored_set.by_name) != len(properties):
            return False
        if not known.sound.issuperset(properties) and any(self._faults_of(known, expected, p) for p in properties):
            return False
        return self._placement(element, holder, known) is None

    def _set_faults(self, element: Entity, holder: Holder, known: _Known, set_ids: list[int]) -> Iterator[Fault]:
        # Quantity sets are no property sets, whatever their names.
        sets = [self._index.set(n) for n in sorted(set_ids) if self._store.file.by_id(n).is_a("IfcPropertySet")]
        # IFC2X3 has no rule against duplicates, so there they only count where they hide a standard value.
        if not sets or not (known.is_judged or (known.name and self._store.schema != "IFC2X3")):
            return
        copies: dict[str, list[Stored]] = {}
        for stored in (stored for stored_set in sets for stored in stored_set.properties):
            copies.setdefault(self._key(known, stored), []).append(stored)
        disputed = {key for key, found in copies.items() if len(found) > 1 and not self._agree(known, found)}
        merge = None
        if not disputed:
            label = say("Merge the sets") if len(sets) > 1 else say("Name the set {name}", name=known.name)
            merge = Merge(label, True, known.name, tuple(stored_set.id for stored_set in sets))
        for name in dict.fromkeys(stored_set.name for stored_set in sets):
            if naming := self._know(name).naming:
                yield naming._replace(fix=merge if known.expected else None)
        if len(sets) > 1:
            yield _duplicate(known.name, len(sets), [copies[key][0].name for key in sorted(disputed)], merge)
        if placement := self._placement(element, holder, known):
            yield placement
        seen = set()
        for stored_set in sets if known.expected else ():
            for key, fault in self._property_faults(element, known, stored_set):
                if (identity := (fault.rule, fault.name, fault.cause)) not in seen:
                    seen.add(identity)
                    fix = None if key in disputed else fault.fix
                    if isinstance(fix, Rewrite) and len(copies[key]) > 1:
                        fix = self._rewrite_all(known, copies[key])
                    yield fault._replace(set_name=stored_set.name, fix=fix)

    def _property_faults(self, element: Entity, known: _Known, stored_set: StoredSet) -> Iterator[tuple[str, Fault]]:
        expected = known.expected
        assert expected is not None
        copies: dict[str, list[Stored]] = {}
        for stored in stored_set.properties:
            key = self._key(known, stored)
            copies.setdefault(key, []).append(stored)
            for fault in self._faults_of(known, expected, stored):
                if fault.rule is rules.IMPLAUSIBLE and fault.name:
                    fault = with_length(self._store, element, all_fields()[fault.name], fault)
                elif fault.rule is rules.OTHER_SCHEMA and key not in expected.properties:
                    fault = fault._replace(fix=self._move(element, expected, stored))
                yield key, fault
        for key, found in copies.items():
            if len(found) > 1:
                name, values = found[0].name, [stored.raw for stored in found]
                text = say(
                    "{set} has {name} {count} times ({values}), and should have it once",
                    set=known.name, name=name, count=len(found), values=listing(map(shown, values)),
                )  # fmt: skip
                yield key, Fault(rules.DUPLICATE_PROPERTY, name, text, values, fix=self._rewrite_all(known, found))

    def _faults_of(self, known: _Known, expected: Expected, stored: Stored) -> tuple[Fault, ...]:
        if stored in known.sound:
            return ()
        if not (faults := known.faults.get(stored) or self._properties.faults(expected, stored)):
            known.sound.add(stored)
            return ()
        known.faults[stored] = faults
        return faults

    def _key(self, known: _Known, stored: Stored) -> str:
        """The same for all spellings of a standard property."""
        definition = self._properties.definition(known.expected, stored) if known.expected else None
        return definition.name.casefold() if definition else stored.name

    def _agree(self, known: _Known, copies: list[Stored]) -> bool:
        meanings = set[object]()
        for stored in (stored for stored in copies if not is_blank(stored)):
            definition = self._properties.definition(known.expected, stored) if known.expected else None
            content = (
                self._properties.content(known.expected, stored, definition) if known.expected and definition else None
            )
            is_plain = stored.kind in (SINGLE, ENUMERATED, REFERENCE) and stored.raw is not None
            meanings.add(content or ((stored.kind, stored.measure, stored.raw, stored.unit_id) if is_plain else stored))
        return len(meanings) < 2

    def _rewrite_all(self, known: _Known, copies: list[Stored]) -> Rewrite | None:
        """One property in place of several that agree."""
        stored = next((stored for stored in copies if not is_blank(stored)), copies[0])
        definition = self._properties.definition(known.expected, stored) if known.expected else None
        fix = self._properties.rewrite(known.expected, stored, definition) if known.expected and definition else None
        names = (copy.name.casefold() for copy in copies)
        return fix and replace(fix, spellings=tuple(dict.fromkeys((*fix.spellings, *names))))

    def _move(self, element: Entity, expected: Expected, stored: Stored) -> Rewrite | None:
        """To where this schema keeps the value, unless another one stands there."""
        field = all_fields().get(RENAMED.get(stored.name, stored.name))
        # Moving a value of any other set to Castway_Production could make a precast piece of the element.
        if field is None or not (expected.name in (GENERAL, FABRICATION) or field.name == "Status"):
            return None
        place = place_of(field, self._store.schema, element.is_a())
        if place is None or place.set_name == expected.name:
            return None
        if is_blank(stored):
            return self._properties.rewrite(expected, stored, place.definition)
        content = rightly_written(self._store, stored, place.definition, field.definition.measure == "IfcDateTime")
        holder = self._index.holder(element)
        names = [name for name in holder.set_ids if self._know(name).name == place.set_name]
        there = [p for name in names for s in self._index.sets(holder, name) for p in s.properties]
        rivals = [p for p in there if p.name.strip().casefold() in spellings_of(field)]
        if content is None or not self._agree(self._know(place.set_name), [stored, *rivals]):
            return None
        label = say("Move {name} to {set}", name=stored.name, set=place.set_name)
        return Rewrite(label, True, spellings_of(field), content, place.set_name)

    def _know(self, name: str) -> _Known:
        if name not in self._known:
            known = self._known[name] = _Known(name, expected_set(self._store.schema, name, self._chain))
            if known.is_judged and not (known.expected and known.name == name):
                known.naming = self._naming(name, known)
        return self._known[name]

    def _naming(self, name: str, known: _Known) -> Fault | None:
        schema = self._store.schema
        if lacks_template(schema, name):
            return None
        rule = rules.SET_NAME if name.startswith("Pset_") or known.expected else rules.SET_PREFIX
        likely = known.name if known.expected else nearest(name, self._store.standard.set_names)
        if others := schemas_with(name):
            text = say(
                "{set} exists in {others}, but not in {schema}", set=name, others=", ".join(others), schema=schema
            )
        elif likely and is_near(name, likely):
            text = say("{set} is no standard set: did you mean {other}?", set=quote(name), other=likely)
        else:
            text = say("{set} is no standard set, so its name should not start with Pset", set=quote(name))
        return Fault(rule, None, text, name, name)

    def _placement(self, element: Entity, holder: Holder, known: _Known) -> Fault | None:
        key = (holder.ifc_class, _predefined_type(element, holder) if known.is_limited else None)
        if key not in known.placement:
            template = known.expected.template if known.expected else None
            known.placement[key] = self._misplaced(template, *key) if template else None
        return known.placement[key]

    def _misplaced(self, template: SetDefinition, ifc_class: str, predefined: str | None) -> Fault | None:
        sets, name = self._store.standard, template.name
        lineage = sets.lineage(ifc_class)
        if sets.applies(template, ifc_class, predefined):
            if "IfcTypeObject" in lineage and template.template_type in (
                "PSET_OCCURRENCEDRIVEN",
                "PSET_PERFORMANCEDRIVEN",
            ):
                text = say("{set} stands on a type, and is for occurrences only", set=name)
            elif "IfcTypeObject" not in lineage and template.template_type == "PSET_TYPEDRIVENONLY":
                text = say("{set} stands on an occurrence, and is for types only", set=name)
            else:
                return None
        elif name == GENERAL and LAYER in lineage:
            text = say("The standard's text lets a layer have {set}, but the Validation Service reports it", set=name)
            return Fault(rules.SANDWICH_LAYER, None, text, name, name)
        else:
            classes = ["/".join(filter(None, entry)) for entry in template.classes if entry[0]]
            classes = [each for each in classes if not each.split("/")[0].endswith("Type")] or classes
            found = f"{ifc_class}/{predefined}" if predefined else ifc_class
            text = say(
                "{set} does not apply to {found}, but to {others}", set=name, found=found, others=listing(classes, 5)
            )
        return Fault(rules.APPLICABILITY, None, text, name, name)


def _duplicate(name: str, count: int, disputed: list[str], merge: Merge | None) -> Fault:
    text = say("{set} is there {count} times, and should be there once", set=name, count=count)
    if disputed:
        text = say("{cause}. The copies differ in {names}", cause=text, names=listing(disputed))
    return Fault(rules.DUPLICATE_SET, None, text, (count, *disputed), name, merge)


def _predefined_type(element: Entity, holder: Holder) -> str | None:
    """The element's own, or else its type's. A user-defined one goes by its text."""
    for owner in (element, element.file.by_id(holder.type.id) if holder.type else None):
        kind = getattr(owner, "PredefinedType", None)
        if kind == "USERDEFINED":
            kind = getattr(owner, "ObjectType", None) or getattr(owner, "ElementType", None) or kind
        if kind not in (None, "NOTDEFINED"):
            return str(kind).upper()
    return None

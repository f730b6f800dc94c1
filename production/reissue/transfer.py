"""Planning the old issue's values for the new one. What the new one states itself is the supplier's newer word."""

from __future__ import annotations

import json
from collections import defaultdict
from functools import partial

from ...common.messages import CastwayError, say
from ...common.units import MEASURES
from ...ifc.entities import Entity
from ...project.chain import HOLD, HOLD_DATE, HOLD_REASON, STAGE
from ...project.pieces.evidence import IS_PRECAST
from ...project.project import Project
from ...project.settings import SETTINGS_SET, Settings, parse_json
from ...project.stored_requirements import Documents, joined_documents
from ...psets.coverage import PRODUCTION, RENAMED, WAIVERS_SET
from ...psets.fields import Field, Kind, all_fields, own_field
from ...psets.index import Stored
from ...psets.other_forms import other_form_of
from ...psets.paving import PAVING
from ...psets.plan import Plan, Step
from ...psets.standard import SINGLE
from ...psets.store import Reading, Store
from ...psets.values import NOISE, Value, parse_value, same_value
from ..suppliers.vendor import vendor_value
from .copying import Copy, content_of, fits, write_copies
from .report import Kept


class Transfer:
    """Take the types first: an element needs no copy of what its type is about to give it."""

    def __init__(self, old: Project, new: Project, plan: Plan, overwrite: bool) -> None:
        self._old, self._new, self._plan, self._overwrite = old, new, plan, overwrite
        self.kept: list[Kept] = []
        self._settled: dict[tuple[int, str, str], Value | None] = {}
        self._copies: dict[str, list[Copy]] = defaultdict(list)
        self._covered = {name.casefold() for name in (*all_fields(), *RENAMED)}
        dates = old.chain.date_fields.values()
        self._own = {
            field.name.casefold(): field for field in (STAGE, HOLD, HOLD_REASON, HOLD_DATE, IS_PRECAST, *dates)
        }
        self._ranks = {stage.date.name: rank for rank, stage in enumerate(new.chain.stages)}

    def has_data(self, holder: Entity) -> bool:
        store = self._old.store
        is_ours = bool(store.readings(holder) or store.names_in(holder, (PRODUCTION, PAVING, WAIVERS_SET)))
        return is_ours or bool(self._old.requirements.readings(holder))

    def values_of(self, source: Entity) -> list[tuple[Field, Reading]]:
        store, fields = self._old.store, all_fields()
        found = [
            (fields[name], reading) for name, reading in store.readings(source).items() if reading.set_name != PAVING
        ]
        for name in sorted(store.names_in(source, (PRODUCTION,)) - self._covered):
            stored = store.index.find(source, PRODUCTION, name)
            if stored and (field := self._field_for(stored)) and (reading := store.read_in(source, field, PRODUCTION)):
                found.append((field, reading))
        return [*found, *self._old.requirements.readings(source).items()]

    def value(self, source: Entity, target: Entity, field: Field, reading: Reading) -> None:
        """Carry one value. Of several for one property of one element, the first counts."""
        key = target.id(), "", field.key
        if key in self._settled:
            return
        stated = self._stated(source, target, field, reading)
        self._settled[key] = stated
        if stated is not None and same_value(stated, reading.value, NOISE):
            return
        if stated is not None and not self._overwrite:
            self._keep(target, field.name, *(self._new.store.show(field, each) for each in (reading.value, stated)))
            return
        try:
            is_unread = isinstance(reading.value, str) and field.kind is not Kind.TEXT
            value = parse_value(field, reading.value) if is_unread else reading.value
            if (place := self._new.store.place(target, field, is_carrier=True)) is None:
                raise CastwayError(say("{name} does not apply", name=field.key))
            if (reading.set_name, place.set_name) == (PRODUCTION, PAVING):
                # A course that is about to be precast again, and to follow the pieces' chain.
                entity = _properties(self._old.store, source, PRODUCTION, with_type=True)[reading.stored.key][1]
                self._copies[PRODUCTION].append(Copy(entity, target))
                return
            self._plan.set(
                target, field, value, pin=self._type_value(target, field) is not None and not reading.inherited
            )
        except CastwayError as error:
            self._plan.skip(target, say("{name}: {cause}", name=field.key, cause=error.message))
        else:
            self._settled[key] = value

    def others(self, source: Entity, target: Entity, set_name: str, *, with_type: bool = False) -> None:
        """Carry those properties of a set that are no fields."""
        old, new = self._old.store, self._new.store
        entered = _properties(old, source, set_name, with_type=with_type)
        present = _properties(new, target, set_name, with_type=False) if entered else {}
        for name, (stored, entity) in entered.items():
            is_field = set_name == PRODUCTION and (name in self._covered or self._field_for(stored))
            if is_field or (target.id(), set_name, name) in self._settled:
                continue
            self._settled[target.id(), set_name, name] = None
            if not fits(entity, new.file.schema_identifier):
                self._plan.skip(target, say("{name} does not apply", name=f"{set_name}.{stored.name}"))
            elif name in present and content_of(present[name][1]) == content_of(entity):
                continue
            elif name in present and set_name == WAIVERS_SET and (both := _joined_waivers(stored, present[name][0])):
                if both != json.loads(present[name][0].raw):
                    self._copies[set_name].append(Copy(entity, target, json.dumps(both)))
            elif name in present and set_name == SETTINGS_SET and (text := self._joined(stored, present[name][0])):
                if text != present[name][0].raw:
                    self._copies[set_name].append(Copy(entity, target, text))
            elif name in present and not self._overwrite:
                self._keep(target, f"{set_name}.{stored.name}", str(stored.raw), str(present[name][0].raw))
            else:
                self._copies[set_name].append(Copy(entity, target))

    def settings(self) -> None:
        source, target = (next(iter(p.file.by_type("IfcProject")), None) for p in (self._old, self._new))
        if source is None or target is None:
            return
        versions = [
            p.store.index.find(owner, SETTINGS_SET, "FormatVersion")
            for p, owner in ((self._old, source), (self._new, target))
        ]
        if versions[0] and versions[1] and versions[0].raw != versions[1].raw:
            # Sections of two formats cannot stand in one set.
            self._keep(target, f"{SETTINGS_SET}.FormatVersion", str(versions[0].raw), str(versions[1].raw))
        elif problem := Settings(self._new.store).first_problem():
            self._plan.notes.append(say("The settings were not changed. {cause}", cause=problem))
        else:
            self.others(source, target, SETTINGS_SET)

    def finish(self) -> None:
        for set_name, copies in self._copies.items():
            text = say("Copy properties of {name}: {count}", name=set_name, count=len(copies))
            write = partial(write_copies, self._old.file, self._plan.store, set_name, copies)
            self._plan.steps.append(Step(copies[0].target, text, write))

    def _joined(self, old: Stored, new: Stored) -> str | None:
        """The requirements that either issue stores."""
        first, second = (new, old) if self._overwrite else (old, new)
        return joined_documents(str(first.raw), str(second.raw)) if old.name == Documents.KEY else None

    def _field_for(self, stored: Stored) -> Field | None:
        """A property of `Castway_Production` that is known, or for which the new project has a unit."""
        if stored.name.casefold() in self._own:
            return self._own[stored.name.casefold()]
        if stored.kind != SINGLE or stored.measure not in MEASURES:
            return None
        return (
            own_field(stored.name, stored.measure) if self._new.store.units.declared(MEASURES[stored.measure]) else None
        )

    def _stated(self, source: Entity, target: Entity, field: Field, reading: Reading) -> Value | None:
        """What the new issue says. What the old one said too, and the user has overruled since, is no news."""
        old, new = self._old, self._new
        present = new.store.read(target, field)
        if present and not present.inherited:
            return present.value
        if present is None and (other := other_form_of(new.store, target, field)):
            return None if other == other_form_of(old.store, source, field) else other
        inherited = self._type_value(target, field)
        if inherited is not None:
            before = old.store.index.holder(source).type
            overruled = old.store.get(old.file.by_id(before.id), field) if before and not reading.inherited else None
            is_old_news = same_value(overruled, inherited, NOISE) and not same_value(inherited, reading.value, NOISE)
            return None if is_old_news else inherited
        if (
            field.name in self._ranks
            and not self._overwrite
            and (stage := new.chain.lookup(new.store.get(target, STAGE)))
        ):
            # A date would move the piece past the stage that is kept.
            is_other = stage != new.chain.lookup(old.store.get(source, STAGE))
            if is_other and self._ranks[field.name] > new.chain.ranks[stage.key]:
                return stage.name
        piece = new.pieces.of(target) if target.is_a("IfcElement") else None
        if not target.is_a("IfcElement") or (piece and piece.carrier != target):
            return None
        supplied = vendor_value(new, target, field)
        is_news = supplied is not None and not same_value(supplied, vendor_value(old, source, field), NOISE)
        return supplied if is_news and not same_value(supplied, reading.value, NOISE) else None

    def _type_value(self, target: Entity, field: Field) -> Value | None:
        """As it will be once the plan is applied."""
        element_type = self._new.store.index.holder(target).type
        if element_type is None:
            return None
        planned = self._settled.get((element_type.id, "", field.key))
        return planned if planned is not None else self._new.store.get(self._new.file.by_id(element_type.id), field)

    def _keep(self, target: Entity, name: str, old: str, new: str) -> None:
        self.kept.append(Kept(target, name, old, new))
        self._plan.skip(target, say("The new file states another {name}", name=name))


def _joined_waivers(old: Stored, new: Stored) -> list[object]:
    """The records of both, or none where either is no list. Of two for one finding, the later in the list counts."""
    try:
        earlier, later = parse_json(str(old.raw)), parse_json(str(new.raw))
    except CastwayError:
        return []
    if not (isinstance(earlier, list) and isinstance(later, list)):
        return []
    return [record for record in earlier if record not in later] + later


def _properties(store: Store, holder: Entity, set_name: str, *, with_type: bool) -> dict[str, tuple[Stored, Entity]]:
    """By name in lower case."""
    found: dict[str, tuple[Stored, Entity]] = {}
    owner = store.index.holder(holder)
    for each in (owner, owner.type) if with_type and owner.type else (owner,):
        for stored_set in store.index.sets(each, set_name):
            pset = store.file.by_id(stored_set.id)
            for stored, entity in zip(stored_set.properties, getattr(pset, "HasProperties", None) or (), strict=False):
                if stored.name and (stored.raw is not None or stored.kind != SINGLE):
                    found.setdefault(stored.name.casefold(), (stored, entity))
    return found

"""Applying the fixes that findings offer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ..common.messages import CastwayError, say
from ..common.progress import track
from ..common.units import MEASURES
from ..ifc.entities import Entity
from ..project.project import Project
from ..psets.index import Stored
from ..psets.plan import Plan
from ..psets.set_editor import Content, Put, SetEditor
from ..psets.store import Store
from .findings import Finding
from .ids_attributes import Label, plan_labels
from .ids_fixes import Fill, plan_fills
from .remedies import Remedies
from .repairs import Merge, Rewrite, is_blank
from .scope import add_batch, element_of
from .set_rules import SetRules
from .waivers import key_of

_Rewrites = dict[tuple[int, str, Rewrite], Entity]
"""The elements, by their id, the set's name and the fix."""


def plan_fixes(project: Project, findings: Iterable[Finding]) -> Plan:
    """The safe fixes of those findings that still hold. Guesses and findings without a fix are passed over."""
    plan, findings = project.plan(), list(findings)
    merges: dict[Merge, dict[int, Entity]] = {}
    rewrites: _Rewrites = {}
    for element, finding in _current(
        project, (f for f in findings if f.fix and f.fix.safe and not isinstance(f.fix, Fill | Label))
    ):
        if isinstance(finding.fix, Merge):
            merges.setdefault(finding.fix, {})[element.id()] = element
        elif isinstance(finding.fix, Rewrite):
            rewrites[element.id(), finding.set_name or "", finding.fix] = element
    rows = [(element, _row(merge.name, merge.label)) for merge, owners in merges.items() for element in owners.values()]
    rows += [(element, _row(set_name, fix.label)) for (_, set_name, fix), element in rewrites.items()]
    add_batch(plan, rows, lambda: _write(plan.store, merges, rewrites))
    plan_fills(plan, (f.fix for f in findings if isinstance(f.fix, Fill) and f.fix.safe))
    plan_labels(project, plan, (f.fix for f in findings if isinstance(f.fix, Label)))
    return plan


def plan_guess(project: Project, finding: Finding) -> Plan:
    """The fix of one finding, even where it is a guess, or else the value that was likely meant."""
    if finding.fix is None and not Remedies(project.sync()).of(finding):
        raise CastwayError(say("There is no fix for this finding"))
    return plan_remedies(project, [finding])


def plan_remedies(project: Project, findings: Sequence[Finding]) -> Plan:
    """Safe fixes where any of the findings has one, and otherwise their likely values."""
    plan = project.plan()
    current = [finding for _, finding in _current(project, (each for each in findings if each.fix))]
    filled = [finding for finding in findings if isinstance(finding.fix, Fill | Label)]
    if any(finding.fix and finding.fix.safe for finding in current + filled):
        return plan_fixes(project, current + filled)
    plan_fills(plan, (finding.fix for finding in filled if isinstance(finding.fix, Fill)))
    remedies = Remedies(project).among([*current, *(each for each in findings if not each.fix)])
    if not (remedies or plan):
        raise CastwayError(say("The model has changed since the check: check it again"))
    for _, element, values in remedies:
        for field, value in values.items():
            plan.set(element, field, value, say("a guess"))
    return plan


def _row(set_name: str, label: str) -> str:
    return say("{name}: {cause}", name=set_name, cause=label)


def _current(project: Project, findings: Iterable[Finding]) -> Iterator[tuple[Entity, Finding]]:
    """The findings as a check would give them now, so that an old report never overwrites a newer value."""
    wanted: dict[int, tuple[Entity, set[tuple[str, ...]]]] = {}
    for finding in findings:
        if (element := element_of(project, finding)) is not None:
            wanted.setdefault(finding.element_id, (element, set()))[1].add(key_of(finding))
    set_rules = SetRules(project)
    for element, keys in track(wanted.values(), say("Preparing the changes")):
        for fault in set_rules.faults(element, project.store.index.holder(element)) or ():
            if fault.fix and key_of(finding := fault.on(element)) in keys:
                yield element, finding


def _write(store: Store, merges: dict[Merge, dict[int, Entity]], rewrites: _Rewrites) -> set[int]:
    merger, touched = _Merger(store.index), set[int]()
    renamed = {
        (owner_id, store.index.set(set_id).name): merge.name
        for merge, owners in merges.items()
        for owner_id in owners
        for set_id in merge.set_ids
    }
    for merge, owners in track(merges.items(), say("Writing properties")):
        touched.update(merger.merge(merge, owners))
    merger.write()
    store.forget(touched)
    puts: dict[tuple[int, str, str], tuple[Entity, Put]] = {}
    for (element_id, set_name, fix), element in rewrites.items():
        set_name = renamed.get((element_id, set_name), set_name)
        content = _with_unit(store, fix.content) if fix.content else None
        puts[element_id, set_name, fix.spellings[0]] = element, Put(fix.spellings, None if fix.moves_to else content)
        if fix.moves_to:
            puts[element_id, fix.moves_to, fix.spellings[0]] = element, Put(fix.spellings, content)
    editor = SetEditor(store.index)
    for key in sorted(puts):
        editor.put(puts[key][0], key[1], puts[key][1])
    return touched | editor.write()


def _with_unit(store: Store, content: Content) -> Content:
    """A number was read as SI where the project has no unit for it, and says so from now on."""
    quantity = MEASURES.get(content.definition.measure)
    if content.unit_id or quantity is None or not store.units.needs_own_unit(quantity):
        return content
    return content._replace(unit_id=store.units.si_entity(quantity.value).id())


class _Merger(SetEditor):
    def merge(self, merge: Merge, owners: dict[int, Entity]) -> set[int]:
        """Leave each owner one set. `write` must follow. Returns the ids of all whose sets may differ."""
        sets = sorted(map(self._index.set, merge.set_ids), key=lambda stored_set: -len(stored_set.by_name))
        kept = self._file.by_id(sets[0].id)
        chosen: dict[str, tuple[Stored, Entity]] = {}
        for stored_set in sets:
            for stored, entity in zip(stored_set.properties, self._file.by_id(stored_set.id)[4] or (), strict=True):
                if stored.name not in chosen or (is_blank(chosen[stored.name][0]) and not is_blank(stored)):
                    chosen[stored.name] = stored, entity
        own = {entity.id(): entity for entity in kept[4] or ()}
        entities = [entity for _, entity in chosen.values()]
        is_complete = kept.Name == merge.name and all(entity.id() in own for entity in entities)
        is_free = not is_complete and self._index.owner_count(kept.id()) == len(owners)
        if is_free:
            kept.Name = merge.name
            if entities:
                kept[4] = [entity if entity.id() in own else self._copy(entity) for entity in entities]
            self._release(own.values())
        for element in () if is_complete or is_free or not entities else owners.values():
            self._add_set(element, merge.name, kept.Description, [self._copy(entity) for entity in entities])
        for stored_set in sets[1:] if is_complete or is_free else sets:
            self._leaving.setdefault(stored_set.id, set()).update(owners)
        return set(owners)

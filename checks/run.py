"""Running the rules, and running them again on what has changed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date

from ..common.garbage_collector import collector_paused
from ..common.messages import CastwayError, say
from ..common.progress import track
from ..ifc.entities import Entity, existing
from ..ifc.trees import parent_of
from ..production.suppliers.vendor import mark_of
from ..project.project import Project
from ..psets.coverage import PRODUCTION, WAIVERS_SET
from ..psets.index import Holder
from ..psets.paving import PAVING
from . import rules
from .cross_rules import CrossRules
from .finders import PER_CHECK, PER_ELEMENT
from .findings import Fault, Finding, Report
from .ids_rules import IDS, IdsRules
from .ledger import Ledger
from .piece_rules import PieceRules
from .request import Request
from .road_rules import depending_on
from .rules import RULES
from .scope import element_of, scope_of
from .set_rules import SetRules
from .settings import Checking
from .settings_rules import settings_findings
from .stage_rules import StageRules
from .waivers import Waivers, key_of, waivers_of
from .wording import Wording


def check(project: Project, elements: Iterable[Entity] | None = None, *, geometry: bool = False) -> Report:
    """Check the elements, or the whole model. It never edits."""
    return Checker(project).run(elements, geometry=geometry)


class Checker:
    """Keeps each element's results, and redoes only those that an edit may have changed."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._results: _Results | None = None

    def run(
        self,
        elements: Iterable[Entity] | None = None,
        *,
        geometry: bool = False,
        ids: Sequence[str] = (),
        others: Sequence[Project] = (),
        all_sides: bool = True,
        carried: Sequence[Finding] = (),
    ) -> Report:
        """Without `all_sides`, a selection's report leaves out the findings on the pieces that it clashes with.

        `carried` is an earlier report's `requested`, which then stands in for reading shapes and other files again.
        """
        project = self.project.sync()
        with collector_paused():
            scope = None if elements is None else scope_of(project, elements)
        # A run that is cancelled half way leaves nothing behind.
        results, self._results = self._results, None
        affected = project.affected_since(results.revision) if results else None
        if results is None or affected is None or results.today != date.today() or results.store is not project.store:
            results = _Results(project)
        else:
            results.forget(affected)
        with collector_paused():
            report = results.report(scope, Request(geometry, ids, others, scope is None), all_sides, carried)
        self._results = results
        return report


class _Results:
    """What is known about one state of the file."""

    def __init__(self, project: Project) -> None:
        self.revision, self.store, self.today = project.revision, project.store, date.today()
        self._project, self._shapes_revision = project, project.shapes_revision
        self._set_rules = SetRules(project)
        self._piece_rules = PieceRules(project.store)
        self._stage_rules = StageRules(project, self.today)
        self._wording = Wording(project)
        self._cross_rules = CrossRules(project, self._wording)
        self._ids_rules = IdsRules(project, self._wording)
        self._off = frozenset(project.settings.get(Checking).off)
        self._lineage = project.store.standard.lineage
        self._kinds: dict[str, tuple[bool, bool]] = {}
        self._done: set[int] = set()
        self._examined: set[int] = set()
        self._covered: set[int] = set()
        self._found: dict[int, list[Finding]] = {}
        self._type_faults: dict[int, list[Fault]] = {}
        self._occurrences: dict[int, set[int]] = {}
        self._type_of: dict[int, int] = {}
        self._waivers: dict[int, Waivers] = {}
        self._ledger = Ledger(self._reason_for)
        self._unlisted: set[int] = set()
        """The elements whose findings the ledger of the whole model does not have yet."""
        self._to_examine: set[int] | None = None
        self._to_compare: set[int] | None = None
        """What the whole model lacks for either, or None where that is everything."""

    def forget(self, ids: set[int]) -> None:
        self.revision = self._project.revision
        if self._shapes_revision != self._project.shapes_revision:
            # The materials may be others.
            self._shapes_revision, self._piece_rules = self._project.shapes_revision, PieceRules(self.store)
        # A pavement's findings depend on its courses.
        parents = map(parent_of, existing(self.store.file, ids))
        ids = ids | {parent.id() for parent in parents if parent is not None} | depending_on(self._project, ids)
        for kept in (self._done, self._examined, self._covered):
            kept -= ids
        self._wording.forget(ids)
        self._ids_rules.forget(ids)
        for element_id in ids:
            self._found.pop(element_id, None)
            self._waivers.pop(element_id, None)
            if element_id in self._type_of:
                self._occurrences[self._type_of.pop(element_id)].discard(element_id)
        for pending in (self._to_examine, self._to_compare, self._unlisted):
            if pending is not None:
                pending |= ids

    def report(
        self, scope: list[Entity] | None, request: Request, all_sides: bool, carried: Sequence[Finding]
    ) -> Report:
        ids, covered, ledger = self._whole() if scope is None else self._part(scope, all_sides)
        requested = [finding for finding in carried if element_of(self._project, finding) is not None]
        if request.geometry or request.others:
            whole = self.store.file.by_type("IfcElement") if scope is None else None
            elements = whole or [element for element in scope or () if element.is_a("IfcElement")]
            requested = [finding for find in PER_CHECK for finding in find(self._project, elements, request)]
            covered = covered | _marked(self._project, elements if request.geometry else [])
        extra = list(map(self._wording.reworded, settings_findings(self._project) + requested))
        failed, applied = self._ids_rules.find(scope, request.ids) if IDS.id not in self._off else ([], set[int]())
        if applied:
            ids, covered = ids | applied, covered | applied
        findings, waived = ledger.lists(self._ledger_of(extra := extra + failed))
        types = self._occurrences.keys() & (self._found.keys() | {finding.element_id for finding in extra})
        types &= {finding.element_id for finding in findings} if types else types
        occurrences = {n: sorted(examined) for n in types if (examined := self._occurrences[n] & ids)}
        return Report(
            findings,
            len(ids),
            frozenset(covered),
            self.revision,
            waived,
            occurrences,
            self.store.file,
            RULES,
            requested,
        )

    def _whole(self) -> tuple[set[int], set[int], Ledger]:
        self.store.index.read_all()
        is_first = not self._done and self._to_examine is None and self._to_compare is None
        examined = self._examine_all(self._pending(self._to_examine))
        self._to_examine = set()
        self._compare_all(
            {each.id: element for each, element in examined if each.id in self._covered} if is_first else None
        )
        changed, self._unlisted = self._unlisted | self._cross_rules.changed(), set()
        self._ledger.replace({n: self._on([*self._found.get(n, ()), *self._cross_rules.on(n)]) for n in changed})
        return self._examined, self._covered, self._ledger

    def _part(self, scope: list[Entity], all_sides: bool) -> tuple[set[int], set[int], Ledger]:
        self._examine_all(scope)
        ids = {element.id() for element in scope}
        findings = [finding for element_id in ids for finding in self._found.get(element_id, ())]
        compared = (each for each in scope if each.id() in self._covered and each.is_a("IfcElement"))
        if sum(self._cross_rules.update(each.id(), each) for each in compared):
            self._compare_all()
            findings += self._cross_rules.around(ids, all_sides)
        return ids, self._covered & ids, self._ledger_of(findings)

    def _pending(self, ids: set[int] | None) -> list[Entity]:
        if ids is None:
            return scope_of(self._project, None)
        return [each for each in existing(self.store.file, sorted(ids)) if each.is_a("IfcObjectDefinition")]

    def _examine_all(self, elements: list[Entity]) -> list[tuple[Holder, Entity]]:
        """Returns the physical elements among those that were new to it."""
        holder_of, done, physical = self.store.index.holder, self._done, list[tuple[Holder, Entity]]()
        elements = [element for element in elements if element.id() not in done] if done else elements
        for element in track(elements, say("Checking")):
            if (holder := holder_of(element)).id in done:
                continue
            is_physical, is_type = self._kinds.get(holder.ifc_class) or self._kind(holder.ifc_class)
            if is_physical and not is_type:
                physical.append((holder, element))
            if holder.set_ids or holder.type:
                self._examine(element, holder)
            else:
                done.add(holder.id)
                if is_physical:
                    self._examined.add(holder.id)
        for find, wants in PER_ELEMENT:
            wanted = {holder.id: element for holder, element in physical if wants is None or wants(holder)}
            for finding in find(self._project, list(wanted.values())) if wanted else ():
                if finding.element_id in wanted:
                    self._found.setdefault(finding.element_id, []).append(self._wording.reworded(finding))
                    self._unlisted.add(finding.element_id)
                    self._covered.add(finding.element_id)
        return physical

    def _compare_all(self, elements: dict[int, Entity] | None = None) -> None:
        self.store.index.read_all()
        if elements is None:
            elements = {each.id(): each for each in self._pending(self._to_compare) if each.is_a("IfcElement")}
        for element_id in (self._to_compare or set()) - elements.keys():
            self._cross_rules.update(element_id, None)
        for element_id, element in track(elements.items(), say("Comparing pieces")):
            self._cross_rules.update(element_id, element)
        self._to_compare = set()

    def _examine(self, element: Entity, holder: Holder) -> None:
        self._done.add(holder.id)
        if holder.type:
            self._occurrences.setdefault(holder.type.id, set()).add(holder.id)
            self._type_of[holder.id] = holder.type.id
            if holder.type.id not in self._done:
                self._examine(self.store.file.by_id(holder.type.id), holder.type)
        is_physical, is_type = self._kinds.get(holder.ifc_class) or self._kind(holder.ifc_class)
        own = self._set_rules.faults(element, holder) if holder.set_ids else None
        faults = own or []
        if own is not None or PAVING in holder.set_ids or (holder.type and holder.type.id in self._covered):
            self._covered.add(holder.id)
            if is_physical:
                faults += self._value_faults(element, holder, is_type)
        if WAIVERS_SET in holder.set_ids:
            try:
                waivers_of(self.store, element)
            except CastwayError as error:
                text = say("Castway_Waivers is damaged, and waives nothing: {cause}", cause=error.message)
                faults.append(Fault(rules.UNREADABLE_WAIVERS, "Waivers", text))
        if is_physical or faults or holder.id in self._covered:
            self._examined.add(holder.id)
        if faults:
            self._found[holder.id] = [self._wording.finding(element, fault) for fault in faults]
            self._unlisted.add(holder.id)

    def _value_faults(self, element: Entity, holder: Holder, is_type: bool) -> list[Fault]:
        readings = self.store.readings(element)
        has_own_set = PRODUCTION in holder.set_ids or bool(holder.type and PRODUCTION in holder.type.set_ids)
        faults = [
            *self._piece_rules.faults(element, readings, is_type),
            *self._stage_rules.faults(element, readings, has_own_set, is_type),
        ]
        if is_type:
            self._type_faults[holder.id] = faults
        elif faults and holder.type and holder.type.id in self._covered:
            # What merely comes from the type is reported there, once.
            known = self._type_faults.get(holder.type.id, ())
            own = {name for name, reading in readings.items() if not reading.inherited}
            return [fault for fault in faults if fault.name in own or fault not in known]
        return faults

    def _kind(self, ifc_class: str) -> tuple[bool, bool]:
        """Whether it is an element or an element's type, and whether it is a type."""
        names = self._lineage(ifc_class)
        self._kinds[ifc_class] = "IfcElement" in names or "IfcTypeProduct" in names, "IfcTypeObject" in names
        return self._kinds[ifc_class]

    def _on(self, findings: list[Finding]) -> list[Finding]:
        """Without those of rules that are off."""
        return [finding for finding in findings if finding.rule not in self._off] if self._off else findings

    def _ledger_of(self, findings: Iterable[Finding]) -> Ledger:
        by_element: dict[int, list[Finding]] = {}
        for finding in self._on(list(findings)):
            by_element.setdefault(finding.element_id, []).append(finding)
        ledger = Ledger(self._reason_for)
        ledger.replace(by_element)
        return ledger

    def _reason_for(self, finding: Finding) -> str | None:
        if (waivers := self._waivers.get(finding.element_id)) is None:
            waivers = self._waivers[finding.element_id] = self._read_waivers(finding.element_id)
        record = waivers.get(key_of(finding)) if waivers else None
        return record["reason"] if record else None

    def _read_waivers(self, element_id: int) -> Waivers:
        try:
            return waivers_of(self.store, self.store.file.by_id(element_id))
        except (CastwayError, RuntimeError):
            return {}


def _marked(project: Project, elements: list[Entity]) -> set[int]:
    """The ids of the pieces whose mark, the vendor's too, gave the rules on shapes something to check."""
    return {piece.carrier.id() for piece in project.pieces.among(elements) if mark_of(project, piece)}

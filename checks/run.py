"""Running the rules, and running them again on what has changed."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date

from ..common.garbage_collector import collector_paused
from ..common.messages import CastwayError, say
from ..common.progress import track
from ..ifc.entities import Entity
from ..ifc.trees import parent_of
from ..production.suppliers.vendor import mark_of
from ..project.project import Project
from ..psets.coverage import PRODUCTION, WAIVERS_SET
from ..psets.index import Holder
from . import mark_rules, rules, shape_rules
from .cross_rules import CrossRules
from .findings import SEVERITIES, Fault, Finding, Report, Waived
from .pavement_rules import pavement_faults
from .piece_rules import PieceRules
from .rules import RULES
from .scope import scope_of
from .set_rules import SetRules
from .settings import Checking
from .settings_rules import settings_findings
from .stage_rules import StageRules
from .waivers import Waivers, key_of, waivers_of

_RANKS = {severity: rank for rank, severity in enumerate(SEVERITIES)}


def check(project: Project, elements: Iterable[Entity] | None = None, *, geometry: bool = False) -> Report:
    """Check the elements, or the whole model. It never edits."""
    return Checker(project).run(elements, geometry=geometry)


class Checker:
    """Keeps each element's results, and redoes only those that an edit may have changed."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._results: _Results | None = None

    def run(self, elements: Iterable[Entity] | None = None, *, geometry: bool = False) -> Report:
        project = self.project.sync()
        # A run that is cancelled half way leaves nothing behind.
        results, self._results = self._results, None
        affected = project.affected_since(results.revision) if results else None
        if results is None or affected is None or results.today != date.today() or results.store is not project.store:
            results = _Results(project)
        else:
            results.forget(affected)
        with collector_paused():
            report = results.report(None if elements is None else scope_of(project, elements), geometry)
        self._results = results
        return report


class _Results:
    """What is known about one state of the file."""

    def __init__(self, project: Project) -> None:
        self.revision, self.store, self.today = project.revision, project.store, date.today()
        self._project = project
        self._set_rules = SetRules(project)
        self._piece_rules = PieceRules(project.store)
        self._stage_rules = StageRules(project, self.today)
        self._cross_rules = CrossRules(project)
        self._off = frozenset(project.settings.get(Checking).off)
        self._lineage = project.store.standard.lineage
        self._kinds: dict[str, tuple[bool, bool]] = {}
        self._done: set[int] = set()
        self._examined: set[int] = set()
        self._covered: set[int] = set()
        self._found: dict[int, list[Finding]] = {}
        self._type_faults: dict[int, list[Fault]] = {}
        self._occurrences: dict[int, set[int]] = {}
        self._waivers: dict[int, Waivers] = {}
        self._to_examine: set[int] | None = None
        self._to_compare: set[int] | None = None
        """What the whole model lacks for either, or None where that is everything."""

    def forget(self, ids: set[int]) -> None:
        self.revision = self._project.revision
        # A pavement's findings depend on its courses.
        parents = (parent_of(self.store.file.by_id(n)) for n in ids) if self.store.schema == "IFC4X3" else ()
        ids = ids | {parent.id() for parent in parents if parent is not None}
        for kept in (self._done, self._examined, self._covered):
            kept -= ids
        for element_id in ids:
            self._found.pop(element_id, None)
            self._waivers.pop(element_id, None)
        for pending in (self._to_examine, self._to_compare):
            if pending is not None:
                pending |= ids

    def report(self, scope: list[Entity] | None, geometry: bool) -> Report:
        if scope is None:
            self.store.index.read_all()
            is_first = self._to_examine is None and self._to_compare is None
            pending = self._pending(self._to_examine)
            self._examine_all(pending)
            self._to_examine = set()
            self._compare_all([e for e in pending if e.id() in self._covered] if is_first else None)
            findings = [finding for found in self._found.values() for finding in found] + self._cross_rules.findings()
            ids, covered = self._examined, self._covered
        else:
            self._examine_all(scope)
            ids = {element.id() for element in scope}
            findings = [finding for element_id in ids for finding in self._found.get(element_id, ())]
            if sum(self._cross_rules.update(element) for element in scope if element.id() in self._covered):
                self._compare_all()
                findings += self._cross_rules.findings(ids)
            covered = self._covered & ids
        findings += settings_findings(self._project)
        if geometry:
            found, marked = _by_geometry(self._project, scope)
            findings, covered = findings + found, covered | marked
        findings, waived = self._sift(findings)
        types = self._occurrences.keys() & {finding.element_id for finding in findings} if self._occurrences else ()
        occurrences = {n: sorted(examined) for n in types if (examined := self._occurrences[n] & ids)}
        return Report(
            findings, len(ids), frozenset(covered), self.revision, waived, occurrences, self.store.file, RULES
        )

    def _pending(self, ids: set[int] | None) -> list[Entity]:
        return scope_of(self._project, None) if ids is None else [self.store.file.by_id(n) for n in sorted(ids)]

    def _examine_all(self, elements: list[Entity]) -> None:
        holder_of, done = self.store.index.holder, self._done
        for element in track(elements, say("Checking")):
            if (holder := holder_of(element)).id not in done:
                self._examine(element, holder)

    def _compare_all(self, pending: list[Entity] | None = None) -> None:
        self.store.index.read_all()
        for element in track(self._pending(self._to_compare) if pending is None else pending, say("Comparing pieces")):
            self._cross_rules.update(element)
        self._to_compare = set()

    def _examine(self, element: Entity, holder: Holder) -> None:
        self._done.add(holder.id)
        if holder.type:
            self._occurrences.setdefault(holder.type.id, set()).add(holder.id)
            if holder.type.id not in self._done:
                self._examine(self.store.file.by_id(holder.type.id), holder.type)
        is_physical, is_type = self._kinds.get(holder.ifc_class) or self._kind(holder.ifc_class)
        own = self._set_rules.faults(element, holder) if holder.set_ids else None
        faults = own or []
        if own is not None or (holder.type and holder.type.id in self._covered):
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
            self._found[holder.id] = [fault.on(element) for fault in faults]

    def _value_faults(self, element: Entity, holder: Holder, is_type: bool) -> list[Fault]:
        readings = self.store.readings(element)
        has_own_set = PRODUCTION in holder.set_ids or bool(holder.type and PRODUCTION in holder.type.set_ids)
        faults = [
            *self._piece_rules.faults(element, readings, is_type),
            *self._stage_rules.faults(element, readings, has_own_set, is_type),
        ]
        if holder.ifc_class == "IfcPavement":
            faults += pavement_faults(self.store, element, readings)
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

    def _sift(self, findings: list[Finding]) -> tuple[list[Finding], list[Waived]]:
        """Sort, drop those of rules that are off, and set the waived ones apart."""
        findings.sort(key=lambda f: (_RANKS[f.severity], f.element_id, f.rule, f.property or "", f.message))
        kept, waived = [], []
        for finding in findings:
            if finding.rule in self._off:
                continue
            if (waivers := self._waivers.get(finding.element_id)) is None:
                waivers = self._waivers[finding.element_id] = self._read_waivers(finding.element_id)
            if waivers and (record := waivers.get(key_of(finding))):
                waived.append(Waived(finding, record["reason"]))
            else:
                kept.append(finding)
        return kept, waived

    def _read_waivers(self, element_id: int) -> Waivers:
        try:
            return waivers_of(self.store, self.store.file.by_id(element_id))
        except CastwayError:
            return {}


def _by_geometry(project: Project, scope: list[Entity] | None) -> tuple[list[Finding], set[int]]:
    """The findings, and the ids of the pieces whose mark, the vendor's too, gave the rules something to check."""
    elements = project.file.by_type("IfcElement") if scope is None else [e for e in scope if e.is_a("IfcElement")]
    marked = {piece.carrier.id() for piece in project.pieces.among(elements) if mark_of(project, piece)}
    return [*shape_rules.find(project, elements), *mark_rules.find(project, elements)], marked

"""The rule about a client's requirements. IfcTester's facets judge; their failures are grouped by piece."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..common.messages import Message, listing, quote, say
from ..common.progress import track
from ..ifc.entities import Entity, existing
from ..project.project import Project
from ..project.requirements.demands import Demand, demands_of
from ..project.requirements.documents import read_document
from ..project.requirements.specifications import (
    TESTER_FAULTS,
    Facet,
    Specification,
    forget_values,
    kind_of,
    options_of,
)
from ..project.requirements.wording import sentences
from .findings import Fault, Finding, Rule, Severity
from .ids_attributes import label_for
from .ids_causes import Cause, names_of_facet
from .ids_fixes import fill_for
from .ids_verdicts import Verdicts, doubt
from .wording import Wording

IDS = Rule(
    "ids", say("Client's requirement not met"), "error", "A client's IDS or templates, judged by IfcTester",
    "with stored requirements, or a given IDS",
)  # fmt: skip
RULES = (IDS,)
_ASKED = ("value", "dataType", "cardinality", "system", "name", "predefinedType", "relation")
_MOST_VALUES = 20
_reworded = say
"""For a sentence that was said before, and is in the catalogs by that."""
_LOOSE = 0
"""The unit of all entities that are no objects, such as materials."""


class _Failure(NamedTuple):
    element: Entity
    cause: Cause
    severity: Severity = "error"


@dataclass
class _Results:
    """Of one specification."""

    judged: set[int] = field(default_factory=set)
    applied: set[int] = field(default_factory=set)
    findings: dict[int, list[Finding]] = field(default_factory=dict)
    """By their unit: a piece's root, or an element that stands for itself."""
    pending: set[int] | None = None
    """What the whole model lacks, or None where that is everything."""


class IdsRules:
    """Keeps its results until `forget` names their elements."""

    def __init__(self, project: Project, wording: Wording) -> None:
        self._project, self._store, self._wording = project, project.store, wording
        self._verdicts = Verdicts(project.store)
        self._results: dict[Specification, _Results] = {}
        self._demands: dict[Facet, tuple[Demand, ...]] = {}
        self._members: dict[int, set[int]] = {}
        self._units: dict[int, int] = {}

    def forget(self, ids: set[int]) -> None:
        units = {self._units.get(n, n) for n in ids} if self._results else set()
        ids = ids.union(*(self._members.pop(unit, ()) for unit in units))
        for results in self._results.values():
            results.judged -= ids
            results.applied -= ids
            for unit in units:
                results.findings.pop(unit, None)
            if results.pending is not None:
                results.pending |= ids

    def find(self, scope: list[Entity] | None, paths: Sequence[str]) -> tuple[list[Finding], set[int]]:
        """The findings, and the ids of all that a specification applied to."""
        requirements = self._project.requirements
        if not (requirements or paths):
            return [], set()
        given = (s for path in paths for s in read_document(path, ids_only=True).specifications(self._store.schema))
        self._prepare(specifications := list(dict.fromkeys((*requirements.specifications, *given))))
        problems = (self._on_project(cause, name, "error") for name, cause in requirements.problems.items())
        findings = [replace(finding, covered=True) for finding in problems]
        applied: set[int] = set()
        ids = {element.id() for element in scope or ()}
        try:
            forget_values()
            for specification in track(specifications, say("Checking requirements")):
                results = self._results[specification]
                if scope is None:
                    findings += self._whole(specification, results)
                else:
                    self._judge(specification, results, scope)
                    findings += [
                        finding for unit in ids & results.findings.keys() for finding in results.findings[unit]
                    ]
                applied |= results.applied if scope is None else results.applied & ids
        finally:
            # Its cache holds entities, which must not outlive their file.
            forget_values()
        owner = self._project.settings.owner
        return findings, (applied - {_LOOSE}) | ({owner.id()} if _LOOSE in applied and owner is not None else set())

    def _prepare(self, specifications: list[Specification]) -> None:
        if new := [each for each in specifications if each not in self._results]:
            self._results |= {each: _Results() for each in new}
            by_field = demands_of(self._store, specifications).values()
            self._demands |= {d.facet: (d, *(o for o in found if o is not d)) for found in by_field for d in found}

    def _whole(self, specification: Specification, results: _Results) -> list[Finding]:
        file = self._store.file
        if results.pending is None:
            try:
                elements = specification.candidates(file)
            except TESTER_FAULTS as error:
                return [self._on_project(_told(specification, doubt(error).cause.text), specification.name, "warning")]
            self._project.pieces.expect(elements)
        else:
            elements = [each for each in existing(file, results.pending) if each.is_a("IfcObjectDefinition")]
        self._judge(specification, results, elements)
        results.pending = set()
        findings = [finding for found in results.findings.values() for finding in found]
        if not (results.applied or findings or specification.is_template or specification.usage == "prohibited"):
            is_required = specification.usage == "required"
            cause = (
                say("It applied to nothing, and needs at least one element")
                if is_required
                else say("It applied to nothing")
            )
            findings.append(
                self._on_project(_told(specification, cause), specification.name, "error" if is_required else "info")
            )
        return findings

    def _judge(self, specification: Specification, results: _Results, elements: Iterable[Entity]) -> None:
        failed: dict[tuple[int, Facet | None], list[_Failure]] = {}
        by_class: dict[object, bool] = {}
        for element in track(list(elements), say("Checking requirements")):
            if (element_id := element.id()) in results.judged:
                continue
            results.judged.add(element_id)
            try:
                if not self._applies(specification, element, by_class):
                    continue
            except TESTER_FAULTS as error:
                failed.setdefault((self._unit(element), None), []).append(_Failure(element, *doubt(error)))
                continue
            results.applied.add(element_id if element.is_a("IfcObjectDefinition") else _LOOSE)
            if specification.usage == "prohibited":
                failure = _Failure(element, Cause(say("There must be no such element")))
                failed.setdefault((self._unit(element), None), []).append(failure)
            elif not specification.is_template or self._has_set(element, specification.name):
                for facet, verdict in self._verdicts.on(specification, element):
                    failed.setdefault((self._unit(element), facet), []).append(_Failure(element, *verdict))
        for (unit, facet), failures in track(failed.items(), say("Checking requirements")):
            results.findings.setdefault(unit, []).append(self._finding(specification, facet, unit, failures))

    def _applies(self, specification: Specification, element: Entity, by_class: dict[object, bool]) -> bool:
        if not specification.goes_by_class:
            return specification.applies(element)
        holder = self._store.index.holder(element)
        if (key := (holder.ifc_class, holder.type and holder.type.ifc_class)) not in by_class:
            by_class[key] = specification.applies(element)
        return by_class[key]

    def _has_set(self, element: Entity, name: str) -> bool:
        holder = self._store.index.holder(element)
        return name in holder.set_ids or bool(holder.type and name in holder.type.set_ids)

    def _unit(self, element: Entity) -> int:
        if not element.is_a("IfcObjectDefinition"):
            return _LOOSE
        if (piece := self._project.pieces.of(element) if element.is_a("IfcElement") else None) is None:
            self._units.pop(element.id(), None)
            return element.id()
        unit = piece.root.id()
        if unit not in self._members:
            self._members[unit] = {member.id() for member in piece.members}
            self._units.update(dict.fromkeys(self._members[unit], unit))
        return unit

    def _finding(
        self, specification: Specification, facet: Facet | None, unit: int, failures: list[_Failure]
    ) -> Finding:
        """It stands on the piece where that fails itself, and else on the first of its parts that does."""
        piece = self._project.pieces.of(failures[0].element) if unit in self._members else None
        heads = (piece.root.id(), piece.carrier.id()) if piece else ()
        failures.sort(key=lambda each: (each.severity != "error", each.element.id() not in heads, each.element.id()))
        first, text = failures[0], failures[0].cause.text
        if unit == _LOOSE:
            text = say("{name}: {cause}", name=listing(_loose_name(each.element) for each in failures), cause=text)
        elif len(failures) > 1:
            text = sentences(text, say("Other parts of the piece that fail too: {count}", count=len(failures) - 1))
        set_name, name = names_of_facet(facet) if facet else (None, None)
        text = _told(specification, text, facet)
        value = (
            specification.name,
            _fingerprint(facet),
            *(each.cause.found for each in failures[:_MOST_VALUES]),
            len(failures),
        )
        fault = Fault(replace(IDS, severity=first.severity), name, text, value, set_name)
        if unit == _LOOSE:
            return self._on_owner(fault)
        if demands := self._demands.get(facet):
            elements = (each.element for each in failures if each.severity == "error")
            fault = fault._replace(fix=fill_for(self._store, demands, elements))
        elif facet is not None and kind_of(facet) == "Attribute":
            rivals = (f for s in self._results if _applies_surely(s, first.element) for f in s.requirements)
            fault = fault._replace(fix=label_for(facet, rivals, (each.element for each in failures)))
        return self._wording.finding(first.element, fault)

    def _on_project(self, cause: str, value: str, severity: Severity) -> Finding:
        return self._on_owner(Fault(replace(IDS, severity=severity), None, cause, value or "?"))

    def _on_owner(self, fault: Fault) -> Finding:
        """A finding about the whole model stands on its project. A fragment of a model may have none."""
        owner = self._project.settings.owner
        if owner is not None:
            return self._wording.finding(owner, fault)
        anchor = next(iter(self._store.file.by_type("IfcRoot") or self._store.file), None)
        message = say("{name}: {cause}", name=say("The model"), cause=fault.cause)
        anchor_id = 0 if anchor is None else anchor.id()
        return Finding(
            IDS.id, fault.rule.severity, "", fault.name, message, anchor_id, fault.set_name, str(fault.value)
        )


def short_cause(finding: Finding) -> tuple[str, bool]:
    """The first sentence after the specification's name, and whether it says that a value is missing."""
    text = getattr(finding.cause, "values", {}).get("cause", finding.cause)
    while isinstance(text, Message) and "first" in text.values:
        text = text.values["first"]
    if not isinstance(text, Message):
        return text, False
    values = text.values | ({"name": finding.property} if "name" in text.values else {})
    return _reworded(text.template, **values), text.template.startswith("{name} is missing")


def _applies_surely(specification: Specification, element: Entity) -> bool:
    try:
        return any(kind_of(f) == "Attribute" for f in specification.requirements) and specification.applies(element)
    except TESTER_FAULTS:
        return False


def _told(specification: Specification, cause: str, facet: Facet | None = None) -> str:
    """The specification's name, the cause, and the client's instructions."""
    own = " ".join((facet.instructions or "").split()) if facet else ""
    text = sentences(cause, own, specification.instructions)
    return say("{name}: {cause}", name=quote(specification.name, 200), cause=text)


def _fingerprint(facet: Facet | None) -> str:
    """Part of a finding's value, so that a waiver ends when the client asks for something else."""
    asked = {name: options_of(value) or value for name, value in vars(facet).items() if name in _ASKED} if facet else {}
    return f"{zlib.crc32(repr(sorted(asked.items())).encode()):08x}"


def _loose_name(entity: Entity) -> str:
    name = getattr(entity, "Name", None)
    return f"{entity.is_a()} {quote(name)}" if name and isinstance(name, str) else f"{entity.is_a()} #{entity.id()}"

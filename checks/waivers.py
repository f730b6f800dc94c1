"""Findings that someone has accepted, with a reason. They travel in the IFC, on the element."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import Any

from ..common.messages import CastwayError, quote, say
from ..common.progress import track
from ..ifc.entities import Entity
from ..project.editing import require_selection
from ..project.project import Project
from ..project.settings import parse_json
from ..psets.coverage import WAIVERS_SET
from ..psets.fields import own_field
from ..psets.plan import Plan
from ..psets.set_editor import Content, Put, SetEditor
from ..psets.store import Store
from ..psets.values import parse_value
from .findings import Finding
from .scope import add_batch, element_of, scope_of

_WAIVERS = own_field("Waivers", "IfcText")
_KEYS = ("rule", "set", "property", "value")

Waivers = dict[tuple[str, ...], dict[str, Any]]
"""The stored records, by what they waive."""


def key_of(finding: Finding) -> tuple[str, ...]:
    value = finding.value or finding.identity or str(finding.message)
    return finding.rule, finding.set_name or "", finding.property or "", value


def waivers_of(store: Store, element: Entity) -> Waivers:
    """The element's own. Raises `CastwayError` where they are damaged."""
    found: Waivers = {}
    for stored_set in store.index.sets(store.index.holder(element), WAIVERS_SET):
        stored = stored_set.by_name.get(_WAIVERS.name.casefold())
        records = parse_json(str(stored.raw)) if stored else []
        for record in records if isinstance(records, list) else [records]:
            if not (isinstance(record, dict) and all(isinstance(record.get(key), str) for key in (*_KEYS, "reason"))):
                raise CastwayError(say("{text} does not fit {name}", text=quote(record), name=_WAIVERS.name))
            found[tuple(record[key] for key in _KEYS)] = record
    return found


def plan_waive(project: Project, findings: Iterable[Finding], reason: str) -> Plan:
    """Accept findings for as long as their values stay as they are."""
    plan, findings = project.plan(), list(findings)
    text = str(parse_value(_WAIVERS, reason) or "").strip()
    if not text:
        raise CastwayError(say("A waiver needs a reason"))
    if not findings:
        raise CastwayError(say("There is no finding to waive"))
    edited: dict[int, tuple[Entity, Waivers]] = {}
    rows = []
    for finding in track(findings, say("Preparing the changes")):
        if (element := element_of(project, finding)) is None:
            raise CastwayError(say("The model has changed since the check: check it again"))
        waivers = edited[element.id()][1] if element.id() in edited else _readable(plan, element)
        key = key_of(finding)
        if waivers is not None and waivers.get(key, {}).get("reason") != text:
            waivers[key] = waivers.get(key, {}) | dict(zip(_KEYS, key, strict=True)) | {"reason": text}
            edited[element.id()] = element, waivers
            rows.append((element, say("Waive {rule}: {reason}", rule=finding.rule, reason=quote(text))))
    add_batch(plan, rows, lambda: _write(plan.store, edited.values()))
    return plan


def plan_unwaive(project: Project, elements: Sequence[Entity] | None) -> Plan:
    """Remove all waivers, readable or not, from what a check of these elements examines."""
    if elements is not None:
        require_selection(elements)
    plan = project.plan()
    waived = [e for e in scope_of(project, elements) if WAIVERS_SET in plan.store.index.holder(e).set_ids]
    rows = [(element, say("Remove the waivers")) for element in waived]
    add_batch(plan, rows, lambda: _write(plan.store, ((element, {}) for element in waived)))
    return plan


def _readable(plan: Plan, element: Entity) -> Waivers | None:
    try:
        return waivers_of(plan.store, element)
    except CastwayError:
        plan.skip(element, say("Its waivers cannot be read: remove them first"))
        return None


def _write(store: Store, edited: Iterable[tuple[Entity, Waivers]]) -> set[int]:
    editor = SetEditor(store.index)
    for element, waivers in edited:
        content = Content(_WAIVERS.definition, json.dumps(list(waivers.values()))) if waivers else None
        editor.put(element, WAIVERS_SET, Put((_WAIVERS.name.casefold(),), content))
    return editor.write()

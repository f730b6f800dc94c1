"""A selection's findings, short enough to stand under the fields of a form."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..common.messages import Message, say
from ..ifc.entities import Entity
from ..project.project import Project
from ..psets.coverage import RENAMED
from ..psets.fields import all_fields
from ..psets.further import FURTHER_SETS
from . import rules
from .findings import Finding, Severity
from .ids_rules import IDS, short_cause
from .remedies import Remedies
from .run import Checker
from .strengths import RELEASE

_FEW = 50


class Hint(NamedTuple):
    """The findings of one rule about one property."""

    severity: Severity
    text: str
    remedy: str | None
    """The label of what one click would do."""
    findings: tuple[Finding, ...]


def hints_for(checker: Checker, elements: Sequence[Entity]) -> dict[str, list[Hint]]:
    """By a field's name in lower case, with and without its set's. The worst come first.

    The first call for a numbered piece reads the model's numbers. Later ones read only what has been edited.
    """
    findings = checker.run(elements, all_sides=False).findings if elements else []
    slips = {(each.element_id, each.property) for each in findings if each.rule == rules.IMPLAUSIBLE.id}
    found: dict[tuple[str, str, str | None], list[Finding]] = {}
    for finding in findings:
        if finding.property and not _follows(finding, slips):
            found.setdefault((finding.rule, finding.property, finding.set_name), []).append(finding)
    project, hints = checker.project, dict[str, list[Hint]]()
    subjects = {project.subject(element).id() for element in elements} if found else set()
    # A difference within the mark may only follow from another finding, so it comes last.
    for (rule, name, set_name), findings in sorted(found.items(), key=lambda item: bool(item[1][0].contrasts)):
        remedy = remedy_label(project, findings)
        hint = Hint(findings[0].severity, _text(findings, subjects), remedy and _labelled(remedy), tuple(findings))
        if rule == rules.MARK_PROPERTIES.id:
            for each, text in _contrasts(project, findings, slips).items():
                hints.setdefault(each.casefold(), []).append(hint._replace(text=text))
            continue
        names = [RENAMED.get(name, name)] * findings[0].covered + [f"{set_name}.{name}"] * bool(set_name)
        if rule == IDS.id:
            # The form itself marks what is missing, and shows the client's instructions.
            causes = [text for text, is_missing in map(short_cause, findings) if hint.remedy or not is_missing]
            if not (causes and set_name):
                continue
            more = say("{message} (and {count} more)", message=causes[0], count=len(causes) - 1)
            hint = hint._replace(text=more if len(set(causes)) > 1 else causes[0])
            key, is_further = f"{set_name}.{name}", set_name in FURTHER_SETS and name != "Status"
            names = [key if is_further or project.requirements.find(key) else RENAMED.get(name, name)]
        if (rule, name) == (rules.STRENGTH_ORDER.id, RELEASE):
            # The form has the two in different groups, and either may be the one that was just typed.
            names += _compared(findings[0])[1:]
        for each in names:
            hints.setdefault(each.casefold(), []).append(hint)
    return hints


def remedy_label(project: Project, findings: Sequence[Finding]) -> str | None:
    """What the fixes and likely values of these findings would do, or None where they have none."""
    fixes = [finding.fix.label for finding in findings if finding.fix and finding.fix.safe]
    is_serial = all(each.rule in (rules.REPEATED_SERIAL.id, rules.SHARED_SERIAL.id) for each in findings)
    if is_serial and any(not project.store.index.is_type(each.element_id) for each in findings):
        # Finding the number reads the whole model, and so waits for the click.
        return say("Use the next free serial")
    labels = fixes or [remedy.label for remedy in Remedies(project).among(findings[:_FEW])]
    if len(set(labels)) > 1 or (labels and len(findings) > _FEW and not fixes):
        return say("Fix All ({count})", count=len(fixes)) if fixes else say("Use the likely values")
    return labels[0] if labels else None


def _compared(finding: Finding) -> list[str]:
    """The properties that a finding about strengths holds against something else."""
    if finding.rule == rules.STRENGTH_ORDER.id:
        return [finding.property or "", getattr(finding.cause, "values", {})["other"]]
    return [finding.property or ""] * (finding.rule == rules.STRENGTH_CLASS.id)


def _follows(finding: Finding, slips: set[tuple[int, str | None]]) -> bool:
    """One slip of unit is one hint, whatever else it upsets."""
    return any((finding.element_id, name) in slips for name in _compared(finding))


def _contrasts(project: Project, findings: list[Finding], slips: set[tuple[int, str | None]]) -> dict[str, str]:
    """A difference within a mark stands under the field that differs."""
    texts: dict[str, str] = {}
    for finding in sorted(findings, key=lambda each: not each.odd):
        for name, _, other in finding.contrasts:
            if name in texts or (finding.element_id, name) in slips:
                continue
            if len(findings) > 1 or other is None or not finding.odd:
                texts[name] = say("Pieces of this mark differ here")
            else:
                texts[name] = say(
                    "The others of this mark have {value}", value=project.store.show(all_fields()[name], other)
                )
    return texts


def _labelled(text: str) -> str:
    """With the labels of the form in place of the properties' names."""
    if not (isinstance(text, Message) and text.values):
        return text
    fields = all_fields()
    values = {
        key: fields[value].label if key in ("name", "other") and value in fields else _labelled(value)
        for key, value in text.values.items()
    }
    labelled = Message(text.template.format(**values))
    labelled.template, labelled.values = text.template, values
    return labelled


def _text(findings: list[Finding], subjects: set[int]) -> str:
    first = min(findings, key=lambda finding: not finding.odd)
    ids = {finding.element_id for finding in findings}
    if ids == subjects and all(finding.cause == first.cause for finding in findings):
        return _labelled(first.cause)
    if len(findings) == 1:
        return _labelled(first.message)
    return say("{message} (and {count} more)", message=_labelled(first.message), count=len(findings) - 1)

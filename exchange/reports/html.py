"""The report as one page that needs no other file and no network."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from string import Template

from ...checks.findings import Finding, Group
from ...checks.rules import RULES
from ...checks.settings import Checking
from ...checks.usual import NOTHING_REQUIRED, is_lenient
from ...common.messages import say
from ...common.progress import track
from ...common.version import VERSION
from ...ifc.trees import text_of
from ...production.suppliers.vendor import mark_of
from ...project.project import Project
from .checked import Checked, heading_of
from .html_progress import progress_tables
from .html_roads import road_parts
from .markup import each, text

_NAME = 2
_WAIVED = "waived"
_LEVELS = {"error": "Error", "warning": "Warning", "info": "Note", _WAIVED: "Waived"}
_FIRST_ROWS = 5
"""How many rows of a group are shown at first. The script has the same number."""
PARTS: list[Callable[[Project], str]] = [
    progress_tables,
    road_parts,
]
"""What follows a model's summary and pictures. Each gives nothing where the model has nothing of its kind."""


def page_of(checked: Sequence[Checked]) -> str:
    style, script = _asset("page.css"), _asset("page.js")
    several = len(checked) > 1
    groups = [(model, *entry) for model in checked for entry in _groups(model)]
    levels, rules = {level for _, level, _, _ in groups}, {group.rule for _, _, group, _ in groups}
    open_count, waived = (sum(len(getattr(m.report, kind)) for m in checked) for kind in ("findings", "waived"))
    covered = sum(finding.covered for model in checked for finding in model.report.findings)
    status = f"Findings: {open_count}." + f" About precast and road data: {covered}." * (covered < open_count)
    status += f" Waived: {waived}." * bool(waived)
    written = [_group(*entry, several) for entry in track(groups, say("Writing the report"))]
    return Template(_asset("page.html")).substitute(
        style=style,
        script=script,
        style_hash=_hash(style),
        script_hash=_hash(script),
        title=f"{len(checked)} models" if len(checked) != 1 else text(checked[0].name),
        version=text(VERSION),
        day=date.today().isoformat(),
        models="\n".join(_model(model, model.name if several else "Summary") for model in checked),
        severities=_options({level: label for level, label in _LEVELS.items() if level in levels}),
        rules=_options({rule.id: rule.title for rule in RULES.values() if rule.id in rules}),
        status=status if groups else "No findings.",
        groups="\n".join(html for html, (_, _, group, _) in zip(written, groups, strict=True) if group.covered),
        others=_others(groups, written),
    )


def _others(groups: list[tuple[Checked, str, Group, dict[Finding, str]]], written: list[str]) -> str:
    """Folded under their own heading, after all that is about precast and road data."""
    others = [(level, group, html) for html, (_, level, group, _) in zip(written, groups, strict=True)]
    others = [entry for entry in others if not entry[1].covered]
    if not others:
        return ""
    count = sum(len(group.findings) for level, group, _ in others if level != _WAIVED)
    return (
        f'<section id="others"><h2>Other IFC findings: {count}</h2>'
        '<p class="aside">These are about sets that hold no precast or road data.</p>'
        f"{''.join(html for _, _, html in others)}</section>"
    )


def _model(model: Checked, heading: str) -> str:
    report, project = model.report.only_covered(), model.project
    tiles = (
        ("error", "Errors", report.count("error")),
        ("warning", "Warnings", report.count("warning")),
        ("info", "Notes", report.count("info")),
        *[("", "Other IFC findings", report.left_out)] * bool(report.left_out),
        (_WAIVED, "Waived", len(model.report.waived)),
        ("", "Elements examined", report.examined),
        ("", "With data to check", len(report.covered)),
    )
    counts = "".join(f'<div class="{tone if n else ""}"><dt>{label}</dt><dd>{n}</dd></div>' for tone, label, n in tiles)
    tone, verdict = _verdict(model)
    facts = [f"Schema: {project.file.schema}."]
    if (owner := project.settings.owner) and owner.Name:
        facts.insert(0, f"Project: {owner.Name}.")
    if off := project.settings.get(Checking).off:
        facts.append(f"Rules switched off: {', '.join(off)}.")
    if is_lenient(project, report):
        facts.append(f"{NOTHING_REQUIRED}.")
    notices = f'<ul class="notices warning">{each("li", model.notices)}</ul>' if model.notices else ""
    pictures = "".join(_picture(caption, png) for caption, png in model.pictures.items())
    return (
        f'<section><h2>{text(heading)}</h2><p class="verdict {tone}">{verdict}</p><dl class="tiles">{counts}</dl>'
        f'<p class="aside">{text(" ".join(facts))}</p>{notices}'
        f"{pictures}{''.join(part(project) for part in PARTS)}</section>"
    )


def _verdict(model: Checked) -> tuple[str, str]:
    report = model.report.only_covered()
    if report.count("error"):
        return "error", "The model has errors."
    if report.left_out:
        errors = model.report.count("error")
        ours = "warnings that need an engineer's judgment" if report.count("warning") else "no errors and no warnings"
        rest = f"Other IFC data has errors: {errors}." if errors else f"Other IFC findings: {report.left_out}."
        return "warning", f"The precast and road data has {ours}. {rest}"
    if report.count("warning"):
        return "warning", "No errors. The warnings need an engineer's judgment."
    if report.covered:
        return "info", "No errors and no warnings."
    return "warning", "No rule applied to any element, so nothing has passed."


def _picture(caption: str, png: bytes) -> str:
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return f'<figure><img alt="{text(caption)}" src="{source}">{each("figcaption", [caption])}</figure>'


def _groups(model: Checked) -> Iterator[tuple[str, Group, dict[Finding, str]]]:
    """Each group with the level that it is listed under, and the reasons of waived findings."""
    for group in model.report.groups():
        yield group.severity, group, {}
    reasons = dict(model.report.waived)
    for group in replace(model.report, findings=list(reasons)).groups():
        yield _WAIVED, group, reasons


def _group(model: Checked, level: str, group: Group, reasons: dict[Finding, str], names_model: bool) -> str:
    marks = [_mark(model.project, finding) for finding in group.findings]
    has_marks = any(marks)
    rows = "\n".join(
        f"<tr{' hidden' * (number >= _FIRST_ROWS)}>{each('td', [mark] * has_marks)}"
        f"<td>{text(finding.message)}{_remark(finding, reasons)}</td><td>{text(finding.global_id)}</td>"
        f"<td>{text(_class_and_name(model.project, finding))}</td></tr>"
        for number, (finding, mark) in enumerate(zip(group.findings, marks, strict=True))
    )
    heading = text(heading_of(group) + f" in {model.name}" * names_model)
    columns = '<th class="mark">Mark</th>' * has_marks
    columns += '<th>Finding</th><th class="id">GlobalId</th><th class="kind">Class and name</th>'
    return (
        f'<details{" open" * group.covered} class="{level}" data-severity="{level}" data-rule="{group.rule}" '
        f'data-words="{heading} {group.rule}"><summary><span class="count">{len(marks)}</span>'
        f'<span class="level">{_LEVELS[level]}</span> {heading}</summary>'
        f'<p class="basis">Rule <code>{group.rule}</code>. Basis: {text(RULES[group.rule].basis)}.</p>'
        f"<table><thead><tr>{columns}</tr></thead><tbody>\n{rows}</tbody></table>"
        '<p class="rest" hidden><span></span> <button type="button">Show more</button></p></details>'
    )


def _remark(finding: Finding, reasons: dict[Finding, str]) -> str:
    if reasons:
        return " " + each("small", [f"Waived: {reasons[finding]}"])
    if finding.fix:
        return " " + each("small", [f"{'Fix' if finding.fix.safe else 'Possible fix'}: {finding.fix.label}"])
    return ""


def _mark(project: Project, finding: Finding) -> str:
    piece = project.pieces.of(project.file.by_id(finding.element_id))
    return (piece and mark_of(project, piece)) or ""


def _class_and_name(project: Project, finding: Finding) -> str:
    element = project.file.by_id(finding.element_id)
    return f"{element.is_a()} {text_of(element, _NAME) if element.is_a('IfcRoot') else ''}".strip()


def _options(labels: dict[str, str]) -> str:
    return "".join(f'<option value="{value}">{text(label)}</option>' for value, label in labels.items())


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _hash(source: str) -> str:
    """How the page's policy allows its own style and script, and no other."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"

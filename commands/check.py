"""`castway check`."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from ..checks.findings import Finding, Group
from ..checks.run import Checker
from ..checks.usual import NOTHING_REQUIRED, is_lenient
from ..common.messages import CastwayError
from ..exchange.reports import Checked, is_page, require_report_path, write_report
from ..exchange.reports.as_json import as_json
from ..exchange.reports.checked import heading_of
from ..ifc.entities import Entity
from ..ifc.files.model_file import open_file
from ..project.project import Project
from ..project.requirements.documents import read_document
from ..use_cases.checks import check
from .common import add_select, call, selection
from .other_models import add_with, beside, open_others
from .picture import pictures_for_report, snapshots_for
from .terminal import remark, tell

FOUND_ERRORS = 1
_EXAMPLES = 3
_OTHER_GROUPS = 5


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("models", metavar="MODEL", nargs="+", help="an .ifc or .ifczip file")
    add_select(parser)
    parser.add_argument("--geometry", action="store_true", help="also compare the values with the shapes")
    parser.add_argument("--covered", action="store_true", help="report and fail on precast and road data only")
    add_with(parser)
    parser.add_argument("--ids", metavar="FILE.ids", action="append", default=[], help="also check against this IDS")
    parser.add_argument("--json", action="store_true", help="print every finding as JSON")
    parser.add_argument("--all", action="store_true", help="list every finding, other and waived ones too")
    parser.add_argument("--report", metavar="OUT", action="append", default=[], help="write an .html or .bcf file")
    parser.add_argument("--no-pictures", action="store_true", help="leave the pictures out of a report")


def run(arguments: Namespace) -> int:
    for path in arguments.report:
        require_report_path(path)
    for path in arguments.ids:
        read_document(path, ids_only=True)
    sources = {name: open_file(name) for name in dict.fromkeys(arguments.models)}
    projects = [Project(source.file) for source in sources.values()]
    others = open_others(arguments)
    checked = [
        Checked(
            name,
            project,
            call(check, project, arguments, checker=Checker(project), elements=elements, others=beside(name, others)),
            sources[name].notices,
        )
        for name, project, elements in zip(sources, projects, _selections(projects, arguments), strict=True)
    ]
    if not arguments.no_pictures and any(map(is_page, arguments.report)):
        checked = [replace(model, pictures=pictures_for_report(model.project, model.report)) for model in checked]
    if not arguments.no_pictures and not all(map(is_page, arguments.report)):
        checked = [replace(model, snapshots=snapshots_for(model)) for model in checked]
    for path in arguments.report:
        write_report(path, checked)
    for model in checked:
        for notice in model.notices:
            remark(f"{model.name}: {notice}")
        if not arguments.json:
            _print_report(model, arguments.all, can_save=not sources[model.name].refusal)
    if arguments.json:
        tell(json.dumps(as_json(checked)))
    for path in arguments.report:
        (remark if arguments.json else tell)(f"Wrote {path}")
    return FOUND_ERRORS if any(model.report.count("error") for model in checked) else 0


def _selections(projects: list[Project], arguments: Namespace) -> list[list[Entity] | None]:
    """A query has to find something in one of the models, not in each."""
    found: list[list[Entity] | None] = []
    errors = []
    for project in projects:
        try:
            found.append(selection(project, arguments))
        except CastwayError as error:
            found.append([])
            errors.append(error)
    if len(errors) == len(projects):
        raise errors[0]
    return found


def _print_report(model: Checked, everything: bool, can_save: bool) -> None:
    report = model.report
    groups = report.groups()
    width = max((len(str(len(group.findings))) for group in groups), default=0)
    others = [group for group in groups if not group.covered]
    tell(f"{model.name} ({model.project.file.schema})")
    for group in groups[: len(groups) - len(others)]:
        _print_group(model, group, width, None if everything else _EXAMPLES)
    if others:
        count = sum(len(group.findings) for group in others)
        if len(others) == len(groups):
            tell("  No findings about precast or road data")
        tell(f"  Other IFC findings: {count} (--all lists them, --covered leaves them out)")
        for group in others if everything else others[:_OTHER_GROUPS]:
            _print_group(model, group, width, None if everything else 1, "  ")
        if not everything and len(others) > _OTHER_GROUPS:
            tell(f"    and {len(others) - _OTHER_GROUPS} more kinds")
    for finding, reason in report.waived if everything else ():
        tell(f"  waived  {_line(model, finding)} [{finding.rule}] Reason: {reason}")
    tell(f"  {report.summary()}")
    if is_lenient(model.project, report):
        tell(f"  {NOTHING_REQUIRED}: see castway settings --require-usual")
    if can_save and (fixable := sum(bool(finding.fix and finding.fix.safe) for finding in report.findings)):
        tell(f"  Findings that castway fix can repair: {fixable}")


def _print_group(model: Checked, group: Group, width: int, most: int | None, indent: str = "") -> None:
    tell(f"{indent}  {group.severity:<7} {len(group.findings):>{width}} x {heading_of(group)} [{group.rule}]")
    for finding in group.findings[:most]:
        tell(f"{indent}      {_line(model, finding)}")
    if group.covered and (more := len(group.findings) - len(group.findings[:most])):
        tell(f"      and {more} more (--all lists them)")


def _line(model: Checked, finding: Finding) -> str:
    return f"{finding.message}  ({model.project.file.by_id(finding.element_id).is_a()} {finding.global_id})"

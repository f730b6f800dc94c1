"""`castway fix`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..checks.findings import Finding
from ..checks.remedies import Remedies
from ..checks.rules import REPEATED_SERIAL
from ..checks.run import Checker
from ..checks.settings import require_rule
from ..common.messages import CastwayError, quote
from ..use_cases.checks import fix, guess
from .common import add_model, add_output, add_select, call, finish_edit, open_project, selection

_MOST_GUESSES = 10


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_select(parser)
    parser.add_argument("--ids", metavar="FILE.ids", action="append", default=[], help="also fix what this IDS finds")
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--rule", metavar="ID", action="append", default=[], help="fix only this rule; may be repeated")
    only.add_argument("--guess", metavar="GLOBALID.PROPERTY", help="apply this one guess, and nothing else")
    add_output(parser)


def run(arguments: Namespace) -> int:
    for rule in arguments.rule:
        require_rule(rule)
    source, project = open_project(arguments.model)
    findings = Checker(project).run(selection(project, arguments), ids=arguments.ids).findings
    findings = [finding for finding in findings if not arguments.rule or finding.rule in arguments.rule]
    remedies = Remedies(project)
    guesses = [each for each in reversed(findings) if not (each.fix and each.fix.safe) and remedies.of(each)][::-1]
    if arguments.guess is not None:
        plan = call(guess, project, arguments, finding=_named(guesses, findings, arguments.guess))
        return finish_edit(source, project, plan, arguments)
    plan = call(fix, project, arguments, findings=findings)
    if left := sum(not (finding.fix and finding.fix.safe) for finding in findings):
        plan.notes.append(f"Findings without a safe fix: {left}. `castway check` lists them.")
    for finding in guesses[:_MOST_GUESSES]:
        plan.notes.append(f"Not applied, since it is a guess: --guess '{_name(finding)}' ({finding.message})")
    if len(guesses) > _MOST_GUESSES:
        plan.notes.append(f"More guesses: {len(guesses) - _MOST_GUESSES}")
    return finish_edit(source, project, plan, arguments)


def _name(finding: Finding) -> str:
    return f"{finding.global_id}.{finding.property}"


def _named(guesses: list[Finding], findings: list[Finding], text: str) -> Finding:
    global_id, _, name = text.strip().rpartition(".")
    # Either side of a repeated serial may be the one to change.
    for finding in (*guesses, *(each for each in findings if each.rule == REPEATED_SERIAL.id)):
        if finding.global_id == global_id and (finding.property or "").casefold() == name.casefold():
            return finding
    example = f": try '{_name(guesses[0])}'" if guesses else ""
    raise CastwayError(f"There is no guess for {quote(text)}{example}")

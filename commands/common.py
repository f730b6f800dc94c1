"""What the commands share: opening a model, selecting in it, and writing an edit."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any, TypeVar

from ..common.messages import CastwayError
from ..ifc.entities import Entity
from ..ifc.files.model_file import Source, open_file, require_model_name, save_file
from ..project.project import Project
from ..project.selecting import resolve_some
from ..psets.plan import Plan
from ..use_cases.wiring import UseCase
from .terminal import print_table, remark, tell

R = TypeVar("R")


def add_model(parser: ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="an .ifc or .ifczip file")


def add_select(parser: ArgumentParser, required: bool = False) -> None:
    parser.add_argument("--select", metavar="Q", required=required, help="a selector query or a GlobalId")


def add_output(parser: ArgumentParser, required: bool = True) -> None:
    """The options of a command that edits."""
    group = parser.add_mutually_exclusive_group(required=required)
    group.add_argument("-o", "--out", "--output", dest="out", metavar="OUT", help="write the edited model here")
    group.add_argument("--in-place", action="store_true", help="replace the model")
    group.add_argument("--dry-run", action="store_true", help="show the changes, and write nothing")
    parser.add_argument("--yes", action="store_true", help="agree where the edit drops data")
    parser.add_argument("--force", action="store_true", help="replace the model even if it has changed meanwhile")


def open_project(path: str | Path) -> tuple[Source, Project]:
    source = open_file(path)
    project = Project(source.file)
    for notice in source.notices:
        remark(notice)
    return source, project


def selection(project: Project, arguments: Namespace) -> list[Entity] | None:
    """What `--select` finds, or None without it."""
    return None if arguments.select is None else resolve_some(project.file, arguments.select)


def call(use_case: UseCase[R], project: Project, arguments: Namespace, **given: Any) -> R:
    """Arguments reach the parameters of their name, `--select` is `elements`, and `--yes` is `confirm`."""
    named = vars(arguments)
    return use_case.run(project, named | {"elements": named.get("select"), "confirm": named.get("yes")} | given)


def edit(use_case: UseCase[Plan], arguments: Namespace, **given: Any) -> int:
    """All of a command that opens a model, plans, and writes."""
    if arguments.out:
        require_model_name(arguments.out)
    source, project = open_project(arguments.model)
    return finish_edit(source, project, call(use_case, project, arguments, **given), arguments)


def finish_edit(source: Source, project: Project, plan: Plan, arguments: Namespace) -> int:
    """Preview the plan, or apply it and save."""
    if arguments.dry_run:
        if rows := plan.rows():
            cells = ((row.element, row.property, row.old, row.new, row.note, row.global_id) for row in rows)
            print_table(("Element", "Property", "Old", "New", "Note", "GlobalId"), cells)
        lines = [plan.summary(), *plan.remarks(), *([plan.question] if plan.question else []), "Nothing was written."]
    else:
        if source.refusal:
            raise CastwayError(source.refusal)
        lines = [plan.summary(), *plan.remarks()]
        project.apply(plan, confirmed=arguments.yes)
        if plan or not arguments.in_place:
            lines.append(save(source, arguments))
    for line in lines:
        tell(line)
    return 0


def save(source: Source, arguments: Namespace) -> str:
    """Write the model where the options say, and return the line that tells of it."""
    path = source.path if arguments.in_place else arguments.out
    save_file(source, path or "", force=arguments.force)
    return f"Wrote {path}"

"""Schedules, out and back in."""

from __future__ import annotations

from typing import Annotated

from ..exchange.schedules import export
from ..exchange.schedules.importing import plan_import
from ..exchange.schedules.problems import Import
from ..project.project import Project
from .arguments import (
    Consent,
    FileName,
    Scope,
    as_named,
    as_text,
    does_not_fit,
)
from .wiring import UseCase


def _as_summary(given: object) -> str | None:
    if not isinstance(given, str | None):
        raise does_not_fit(given, "summary")
    return given


def _as_units(given: object) -> dict[str, str]:
    return {name: as_text(symbol) for name, symbol in as_named(given, "units").items()}


def _as_columns(given: object) -> dict[str, str]:
    return {header: as_text(name) for header, name in as_named(given, "columns").items()}


@UseCase
def export_schedule(
    project: Project,
    path: FileName,
    elements: Scope = None,
    summary: Annotated[export.Summary | None, _as_summary] = None,
) -> export.Exported:
    return export.export_schedule(project, path, elements, summary=summary)


@UseCase
def import_schedule(
    project: Project,
    path: FileName,
    match: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    units: Annotated[dict[str, str] | None, _as_units] = None,
    sheet: str | None = None,
    prefer: str | None = None,
    replay: Consent = False,
    columns: Annotated[dict[str, str] | None, _as_columns] = None,
) -> Import:
    found = plan_import(
        project,
        path,
        match=match,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        units=units,
        sheet=sheet,
        prefer=prefer,
        replay=replay,
        columns=columns,
    )
    found.plan.notes += found.account()
    return found

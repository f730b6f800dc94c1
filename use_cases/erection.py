"""The erection plan: supports, order, cranes, loads and tickets."""

from __future__ import annotations

from collections.abc import Iterable

from ..erection.cranes import Chart, plan_crane, plan_crane_removal
from ..erection.loads import plan_loads
from ..erection.order import plan_sequence
from ..erection.overview import ErectionRow, erection_rows
from ..erection.remaking import plan_remake
from ..erection.scans import plan_scans
from ..exchange.site.page import require_page
from ..exchange.site.plan import write_plan
from ..exchange.site.tickets import Printed
from ..exchange.site.tickets import write_tickets as print_tickets
from ..production.stages import When
from ..project.project import Project
from ..psets.plan import Plan
from .arguments import Consent, FileName, Listing, Scope, Selection
from .other_models import Others
from .wiring import UseCase


@UseCase
def erection(project: Project, elements: Listing = None, others: Others = ()) -> list[ErectionRow]:
    return erection_rows(project, elements, others)


@UseCase
def write_erection_report(project: Project, path: FileName, elements: Scope = None, others: Others = ()) -> int:
    require_page(path)
    write_plan(project, path, rows := erection_rows(project, elements, others))
    return len(rows)


@UseCase
def sequence(project: Project, elements: Scope = None, others: Others = (), keep: Consent = False) -> Plan:
    return plan_sequence(project, elements, others, keep)


@UseCase
def loads(project: Project, elements: Scope = None, payload: str | float | None = None) -> Plan:
    return plan_loads(project, elements, payload)


@UseCase
def set_crane(
    project: Project,
    name: str,
    x: str | float | None = None,
    y: str | float | None = None,
    chart: Chart | None = None,
    rigging: str | float | None = None,
    new_name: str | None = None,
) -> Plan:
    return plan_crane(project, name, x, y, chart, rigging, new_name)


@UseCase
def remove_crane(project: Project, name: str) -> Plan:
    return plan_crane_removal(project, name)


@UseCase
def write_tickets(project: Project, path: FileName, elements: Scope = None, labels: bool = False) -> Printed:
    return print_tickets(project, path, elements, labels)


@UseCase
def scan(project: Project, codes: str | Iterable[str], stage: str, date: When = None, reason: str = "") -> Plan:
    return plan_scans(project, codes, stage, date, reason)


@UseCase
def remake(project: Project, elements: Selection, serial: str = "") -> Plan:
    return plan_remake(project, elements, serial)

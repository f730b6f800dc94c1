"""The rules that stand in modules of their own, and when each is asked."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..ifc.entities import Entity
from ..project.project import Project
from . import erection_rules, mark_rules, shape_rules
from .findings import Finding
from .request import Request

PER_ELEMENT: list[Callable[[Project, list[Entity]], Iterable[Finding]]] = []
"""Always on. Each is given the elements that are new or have changed, as whole pieces, and its findings are kept."""


def _by_geometry(project: Project, elements: list[Entity], request: Request) -> Iterable[Finding]:
    return [*shape_rules.find(project, elements), *mark_rules.find(project, elements)] if request.geometry else ()


PER_CHECK: list[Callable[[Project, list[Entity], Request], Iterable[Finding]]] = [
    _by_geometry,
    erection_rules.find,
]
"""Asked anew, with all elements in scope, by every check that requests anything beyond the stored values."""

"""The rules that stand in modules of their own, and when each is asked."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..ifc.entities import Entity
from ..project.project import Project
from . import body_rules, erection_rules, mark_rules, road_rules, shape_rules
from .findings import Finding
from .request import Request

PER_ELEMENT: list[Callable[[Project, list[Entity]], Iterable[Finding]]] = [body_rules.find_oversize, road_rules.find]
"""Always on. Each is given the elements that are new or have changed, as whole pieces, and its findings are kept."""


def _by_geometry(project: Project, elements: list[Entity], request: Request) -> Iterable[Finding]:
    finders = (shape_rules.find, body_rules.find_stated, mark_rules.find) if request.geometry else ()
    return [finding for find in finders for finding in find(project, elements)]


PER_CHECK: list[Callable[[Project, list[Entity], Request], Iterable[Finding]]] = [
    _by_geometry,
    erection_rules.find,
]
"""Asked anew, with all elements in scope, by every check that requests anything beyond the stored values."""

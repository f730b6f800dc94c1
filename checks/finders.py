"""The rules that stand in modules of their own, and when each is asked."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..ifc.entities import Entity
from ..project.project import Project
from ..psets.index import Holder
from ..psets.paving import COURSE, KERB, PAVEMENT, PAVING
from . import body_rules, erection_rules, mark_rules, road_rules, shape_rules
from .findings import Finding
from .request import Request


class Finder(NamedTuple):
    find: Callable[[Project, list[Entity]], Iterable[Finding]]
    wants: Callable[[Holder], bool] | None = None
    """A quick test that spares it most elements of most models."""


def _may_be_of_road(holder: Holder) -> bool:
    return holder.ifc_class in (COURSE, PAVEMENT, KERB) or PAVING in holder.set_ids


PER_ELEMENT = [
    Finder(body_rules.find_oversize),
    Finder(road_rules.find, _may_be_of_road),
]
"""Always on. Each is given the elements that are new or have changed, as whole pieces, and its findings are kept."""


def _by_geometry(project: Project, elements: list[Entity], request: Request) -> Iterable[Finding]:
    finders = (shape_rules.find, body_rules.find_stated, mark_rules.find) if request.geometry else ()
    return [finding for find in finders for finding in find(project, elements)]


PER_CHECK: list[Callable[[Project, list[Entity], Request], Iterable[Finding]]] = [
    _by_geometry,
    erection_rules.find,
]
"""Asked anew, with all elements in scope, by every check that requests anything beyond the stored values."""

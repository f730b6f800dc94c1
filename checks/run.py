"""Running the rules."""

from __future__ import annotations

from collections.abc import Iterable

from ..production.project import Project
from ..psets.entities import Entity
from ..psets.messages import say
from ..psets.units import MEASURES
from .findings import Report
from .rules import IMPLAUSIBLE
from .settings import Checking


def check(project: Project, elements: Iterable[Entity] | None = None, *, geometry: bool = False) -> Report:
    return Checker(project).run(elements, geometry=geometry)


class Checker:
    def __init__(self, project: Project) -> None:
        self.project = project

    def run(self, elements: Iterable[Entity] | None = None, *, geometry: bool = False) -> Report:
        project = self.project.sync()
        chosen = project.file.by_type("IfcElement") if elements is None else list(elements)
        checking, findings, covered = project.settings.get(Checking), [], set()
        for element in chosen:
            for name, reading in project.store.readings(element).items():
                covered.add(element.id())
                limits = checking.range_of(reading.set_name, name)
                if limits and reading.stored.measure in MEASURES and not limits[0] <= reading.value <= limits[1]:
                    cause = say("{name} is {value}", name=name, value=reading.value)
                    findings.append(IMPLAUSIBLE.finding(element, name, cause))
        return Report(findings, len(chosen), frozenset(covered), project.revision)

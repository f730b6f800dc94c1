"""What a finding gets from its element: the name that people know, and whether it is about precast or road data."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from ..common.messages import say
from ..ifc.entities import Entity
from ..project.naming import name_beside, name_of
from ..project.project import Project
from ..project.road_roles import road_role
from ..psets.coverage import SETS, STATUS_SET
from .findings import Fault, Finding

_OUR_WORDS = re.compile("precast|pavement|(?<!con)course|kerb|^castway_", re.I)
"""They also catch a covered set whose name is misspelled."""
_ABOUT_ANYTHING = "ids"


class Wording:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._names: dict[int, str] = {}
        self._sets = {name.casefold() for name in SETS}

    def name(self, element: Entity) -> str:
        if (name := self._names.get(element.id())) is None:
            name = self._names[element.id()] = name_of(self._project, element)
        return name

    def name_beside(self, element: Entity, other: Entity) -> str:
        name = self.name(element)
        return name if name != self.name(other) else name_beside(self._project, element, other)

    def forget(self, ids: Iterable[int]) -> None:
        for element_id in ids:
            self._names.pop(element_id, None)

    def finding(self, element: Entity, fault: Fault) -> Finding:
        covered = self._is_covered(element, fault.rule.id, fault.set_name, fault.name)
        return fault.on(element, self.name(element), covered)

    def reworded(self, finding: Finding) -> Finding:
        """For a finding of a rule that knew only its element's class and name."""
        element = self._project.file.by_id(finding.element_id)
        return replace(
            finding,
            message=say("{name}: {cause}", name=self.name(element), cause=finding.cause),
            covered=self._is_covered(element, finding.rule, finding.set_name, finding.property),
        )

    def _is_covered(self, element: Entity, rule: str, set_name: str | None, name: str | None) -> bool:
        """A drawing color or a thermal value is other IFC data, on a precast piece too."""
        if set_name is not None and (set_name.strip().casefold() in self._sets or _OUR_WORDS.search(set_name)):
            return True
        if rule == _ABOUT_ANYTHING or set_name == STATUS_SET or (name or "").casefold() == "status":
            return self._is_ours(element)
        return set_name is None

    def _is_ours(self, element: Entity) -> bool:
        if road_role(self._project.store, element):
            return True
        if element.is_a("IfcTypeObject"):
            relations = getattr(element, "Types", None) or getattr(element, "ObjectTypeOf", None) or ()
            return any(self._is_ours(e) for each in relations for e in each[4] or () if e.is_a("IfcElement"))
        return self._project.pieces.of(element) is not None

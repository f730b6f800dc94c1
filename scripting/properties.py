"""Finding elements, and reading and setting their properties."""

from __future__ import annotations

from collections.abc import Mapping

from ..common.messages import CastwayError, say
from ..ifc.entities import Entity
from ..production.stages import stage_meant
from ..project.selecting import resolve, select
from ..psets.plan import Plan
from ..psets.values import Value
from ..use_cases import properties
from ..use_cases.arguments import as_named, as_text
from .base import Elements, ModelBase


class PropertyMethods(ModelBase):
    def select(self, query: str) -> list[Entity]:
        """Find elements by a query in IfcOpenShell's selector syntax, or by a GlobalId.

        >>> columns = model.select("IfcColumn")
        """
        return select(self.file, as_text(query))

    def get(self, element: Elements, name: str) -> Value | None:
        """Read a property of one element, of its piece or of its type. Numbers are SI; `Stage` gives the stage's name.

        >>> model.get(model.select("IfcColumn")[0], "LiftingStrength")
        """
        project, elements = self._project(), resolve(self.file, element, self._lookup)
        if len(elements) != 1:
            raise CastwayError(say("Name one element, not {count}", count=len(elements)))
        if as_text(name).strip().casefold() == "stage":
            stage = stage_meant(project, elements[0])
            return stage.name if stage else None
        return project.get(elements[0], project.field(name, to_read=True))

    def set(
        self,
        elements: Elements,
        values: Mapping[str, object] | None = None,
        /,
        *,
        on_type: bool = False,
        dry_run: bool = False,
        **named: object,
    ) -> Plan:
        """Set properties by name, on the elements or on their types. None or empty text clears one.

        >>> model.set("IfcColumn", LiftingStrength="30 MPa")
        """
        values = as_named(values, "values")
        for name in values.keys() & named.keys():
            raise CastwayError(say("{name} is given twice", name=name))
        return self._edit(properties.set, locals() | {"values": values | named})

"""Filling properties from the shapes."""

from __future__ import annotations

from ..psets.plan import Plan
from ..use_cases import measuring
from .base import Elements, ModelBase


class MeasuringMethods(ModelBase):
    def measure(self, elements: Elements | None = None, *, dry_run: bool = False) -> Plan:
        """Fill columns' slope and roll, and pavements' and courses' sizes, from their shapes.

        >>> model.measure("IfcColumn")
        """
        return self._edit(measuring.measure, locals())

"""Moving along the chain of stages."""

from __future__ import annotations

from ..production.stages import When
from ..psets.plan import Plan
from ..use_cases import stages
from .base import Elements, ModelBase


class StageMethods(ModelBase):
    def set_stage(
        self, elements: Elements, stage: str, date: When = None, *, reason: str = "", confirm: bool = False
    ) -> Plan:
        """Put pieces at a stage of the chain, "On hold" or "Rejected". Moving back drops dates, and needs `confirm`.

        >>> model.set_stage("IfcColumn", "Erected", "2026-06-05")
        """
        return self._edit(stages.set_stage, locals())

    def advance(self, elements: Elements, date: When = None) -> Plan:
        """Move each piece to the stage after its own, on `date` or today.

        >>> model.advance("IfcBeam")
        """
        return self._edit(stages.advance, locals())

    def release(self, elements: Elements) -> Plan:
        """End a hold or a rejection.

        >>> model.release("IfcBeam")
        """
        return self._edit(stages.release, locals())

    def set_planned(self, elements: Elements, stage: str, date: When) -> Plan:
        """Set the day for which a stage is planned. None clears it.

        >>> model.set_planned("IfcWall", "Erected", "2026-07-01")
        """
        return self._edit(stages.set_planned, locals())

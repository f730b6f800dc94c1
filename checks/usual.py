"""The properties that most factories require, for a project that has not said what it requires."""

from __future__ import annotations

from dataclasses import replace

from ..common.messages import say
from ..project.chain import Chain
from ..project.project import Project
from ..psets.coverage import FABRICATION, GENERAL, PRODUCTION
from ..psets.plan import Plan
from .findings import Report
from .settings import Checking

USUAL = {
    "Approved": ("PieceMark",),
    "Produced": ("SerialNumber", "FormStrippingStrength", "LiftingStrength"),
    "Shipped": ("TransportationStrength",),
}
"""By the key of the stage from which they are needed."""
_OWN_SETS = frozenset((GENERAL, FABRICATION, PRODUCTION))
NOTHING_REQUIRED = say("Nothing is required yet, so a piece without a serial or a strength passes")


def is_lenient(project: Project, report: Report) -> bool:
    """Whether pieces with precast values were checked, and the project requires nothing of them."""
    if any(project.settings.get(Checking).required.values()):
        return False
    holder_of, elements = project.store.index.holder, map(project.file.by_id, report.covered)
    return any(project.pieces.of(each) for each in elements if not _OWN_SETS.isdisjoint(holder_of(each).set_ids))


def plan_usual(project: Project) -> Plan:
    """Add them to what is required. A property that is required from some stage already stays as it is."""
    plan, checking = project.plan(), project.settings.get(Checking)
    required = {stage: tuple(names) for stage, names in checking.required.items()}
    present = {name.rpartition(".")[2].casefold() for names in required.values() for name in names}
    for key, names in USUAL.items():
        if new := tuple(name for name in names if name.casefold() not in present):
            stage = project.chain.find(_stand_in(project.chain, key))
            required[stage.key] = required.get(stage.key, ()) + new
            plan.notes.append(say("Required from {stage} on: {names}", stage=stage.label, names=", ".join(new)))
    project.settings.plan(plan, replace(checking, required=required))
    return plan


def _stand_in(chain: Chain, key: str) -> str:
    """Where the project's chain lacks a stage, the next one that it has, or else its last."""
    usual = [stage.key for stage in Chain().stages]
    return next((each for each in usual[usual.index(key) :] if each in chain.ranks), chain.stages[-1].key)

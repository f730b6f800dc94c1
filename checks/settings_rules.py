"""The rule about the project's own settings."""

from __future__ import annotations

from ..common.messages import CastwayError, say
from ..erection.settings import Bearings, Cranes, Vehicles
from ..measuring.measures import Tolerances
from ..production.marks.settings import Marking
from ..production.stages import requirement_key
from ..production.suppliers.mappings import Mappings
from ..production.weights import Weights
from ..project.chain import Chain, Laying
from ..project.column_names import ColumnNames
from ..project.project import Project
from ..project.settings import SETTINGS_SET, Section
from ..project.stored_requirements import Documents
from ..roads.materials import Densities
from . import rules
from .findings import Finding
from .settings import Checking

SECTIONS: dict[str, type[Section]] = {
    each.KEY: each
    for each in (
        Chain,
        Checking,
        Marking,
        Mappings,
        Tolerances,
        Weights,
        Laying,
        Densities,
        Documents,
        Bearings,
        Cranes,
        Vehicles,
        ColumnNames,
    )
}


def settings_findings(project: Project) -> list[Finding]:
    """Settings that are damaged or of a newer format, and required fields that can never be asked for."""
    owner = project.settings.owner
    if owner is None or SETTINGS_SET not in project.store.index.holder(owner).set_ids:
        return []
    problems: dict[str, str | None] = {}
    for section in SECTIONS.values():
        if problem := project.settings.problem(section):
            text = say("{cause}. The defaults stand in, and nothing overwrites it", cause=problem)
            # A fault of the whole set is the same for every section, and names none.
            problems[text] = None if text in problems else section.KEY
    for word, names in project.settings.get(Checking).required.items() if not project.settings.problem(Chain) else ():
        try:
            requirement_key(project, word)
            for name in names:
                project.field(name)
        except CastwayError as error:
            problems[say("A requirement is not checked: {cause}", cause=error.message)] = Checking.KEY
    return [
        rules.UNREADABLE_SETTINGS.finding(owner, key, text, set_name=SETTINGS_SET) for text, key in problems.items()
    ]

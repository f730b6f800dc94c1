"""The project's settings as plain data, for scripts and the command line."""

from __future__ import annotations

import dataclasses
import json
from typing import Any

from ..checks.settings_rules import SECTIONS
from ..common.messages import not_one_of
from ..production.stages import plan_chain
from ..production.suppliers.mappings import Mappings, own_source
from ..project.chain import Chain
from ..project.project import Project
from ..project.settings import Section, changed_section
from ..project.stored_requirements import Documents
from ..psets.plan import Plan

_EDITED = {key: section for key, section in SECTIONS.items() if section is not Documents}
"""A client's requirements are whole files, which `require` stores and lists."""


def settings_of(project: Project) -> dict[str, dict[str, Any]]:
    settings = project.sync().settings
    return json.loads(json.dumps({key: dataclasses.asdict(settings.get(each)) for key, each in _EDITED.items()}))


def problems_of(project: Project) -> list[str]:
    """Why defaults stand in for stored settings."""
    return list(dict.fromkeys(filter(None, map(project.sync().settings.problem, SECTIONS.values()))))


def plan_settings(project: Project, changes: dict[str, dict[str, Any]]) -> Plan:
    """New values by section and name. Each replaces the whole of the value that was there."""
    plan = project.plan()
    for key, values in changes.items():
        section = changed_section(project.settings.get(find_section(key)), values)
        if isinstance(section, Mappings):
            _require_targets(project, section)
        if isinstance(section, Chain):
            plan.steps += plan_chain(project, section.stages, type(section)).steps
        else:
            project.settings.plan(plan, section)
    return plan


def _require_targets(project: Project, mappings: Mappings) -> None:
    """The section itself cannot know which properties a client has defined."""
    for each in set(mappings.mappings) - set(project.settings.get(Mappings).mappings):
        if "." in each.target:
            own_source(each).unit_for(project.field(each.target))


def find_section(key: str) -> type[Section]:
    for name, section in _EDITED.items():
        if name.casefold() == key.casefold():
            return section
    raise not_one_of(key, _EDITED)

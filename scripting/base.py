"""What all methods of `Model` share: the file, and calling a use case on it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Self, TypeAlias, TypeVar

import ifcopenshell

from ..checks.run import Checker
from ..common.messages import CastwayError, say
from ..ifc.entities import Entity
from ..ifc.files.model_file import Source, open_file
from ..ifc.journal import Journal
from ..project.project import Project
from ..project.selecting import Lookup, no_lookup
from ..psets.plan import Plan
from ..use_cases.arguments import as_flag, as_path
from ..use_cases.wiring import UseCase

R = TypeVar("R")
Elements: TypeAlias = Entity | Iterable[Entity] | str
"""An entity, a piece, several of these, or a selector query. The model that is open in Blender takes objects too."""
FilePath: TypeAlias = str | os.PathLike[str]


class ModelBase:
    def __init__(self, ifc_file: ifcopenshell.file) -> None:
        if not isinstance(ifc_file, ifcopenshell.file):
            raise CastwayError(say("Model takes an ifcopenshell.file. To read a path, use castway.open"))
        self.file = ifc_file
        self._source = Source(ifc_file)
        self._journal = Journal(ifc_file)
        self._editing: Callable[[], AbstractContextManager[None]] = nullcontext
        self._catch_up: Callable[[], None] = lambda: None
        self._lookup: Lookup = no_lookup
        self._checker = Checker(self._project())

    def __repr__(self) -> str:
        return f"<castway.Model {self._source.path or self.file.schema}>"

    @classmethod
    def _open(cls, path: FilePath) -> Self:
        source = open_file(as_path(path))
        model = cls(source.file)
        model._source = source
        return model

    def _project(self) -> Project:
        self._catch_up()
        return Project(self.file, self._journal)

    def _run(self, use_case: UseCase[R], given: Mapping[str, Any], project: Project | None = None) -> R:
        """`given` is the method's `locals()`."""
        return use_case.run(project or self._project(), given, self._lookup)

    def _edit(self, use_case: UseCase[Plan], given: Mapping[str, Any]) -> Plan:
        """The same, and the plan is written. `dry_run` and `confirm` count where the method has them."""
        project, confirmed = self._project(), as_flag(given.get("confirm", False))
        return self._apply(project, self._run(use_case, given, project), given.get("dry_run", False), confirmed)

    def _apply(self, project: Project, plan: Plan, dry_run: bool = False, confirmed: bool = False) -> Plan:
        if not dry_run:
            with self._editing():
                project.apply(plan, confirmed=confirmed)
        return plan

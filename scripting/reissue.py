"""Carrying data to a new issue."""

from __future__ import annotations

from ..production.reissue.report import Reissue
from ..use_cases import reissue
from .base import FilePath, ModelBase


class ReissueMethods(ModelBase):
    def carry(self, old: ModelBase | FilePath, *, overwrite: bool = False, dry_run: bool = False) -> Reissue:
        """Take over what was entered in an earlier issue of this model, given as a path or a `Model`.

        >>> model.carry("earlier.ifc").summary()
        """
        project, earlier = self._project(), old if isinstance(old, ModelBase) else self._open(old)
        found = self._run(reissue.carry, locals() | {"old": earlier._project()}, project)
        self._apply(project, found.plan, dry_run, confirmed=True)
        return found

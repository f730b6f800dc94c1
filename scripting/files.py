"""Saving, upgrading, undo and redo."""

from __future__ import annotations

from contextlib import nullcontext

import ifcopenshell

from ..common.messages import CastwayError, say
from ..exchange.settings import problems_of
from ..ifc.files.model_file import save_file
from ..ifc.files.upgrading import Upgrade, apply_upgrade, upgrade_of
from ..use_cases.arguments import as_flag, as_path
from .base import FilePath, ModelBase


class FileMethods(ModelBase):
    @property
    def notices(self) -> tuple[str, ...]:
        """List what could not be read from the file as it was written, and why defaults stand in for its settings.

        >>> print(*model.notices)
        """
        return (*self._source.notices, *problems_of(self._project()))

    def save(self, path: FilePath | None = None, *, force: bool = False) -> None:
        """Write the model to `path`, or over the file that was opened. That is replaced whole or not at all.

        Where someone else has changed the opened file since, only `force` overwrites it.

        >>> model.save("edited.ifc")
        """
        if (path := self._source.path if path is None else path) is None:
            raise CastwayError(say("Name the file to save to"))
        save_file(self._source, as_path(path), force=as_flag(force))

    def upgrade(self, *, confirm: bool = False, dry_run: bool = False) -> Upgrade:
        """Have a model of a draft schema saved in the released one, which Bonsai opens.

        Dropping what has no equivalent there needs `confirm`.

        >>> model.upgrade(confirm=True).dropped
        """
        if dry_run:
            return upgrade_of(self._source)
        with self._editing():
            return apply_upgrade(self._source, confirmed=as_flag(confirm))

    def undo(self) -> None:
        """Take back the last edit. In Blender, use its own undo.

        >>> model.undo()
        """
        self._own_history().undo()

    def redo(self) -> None:
        """Make the edit again that `undo` took back. In Blender, use its own redo.

        >>> model.redo()
        """
        self._own_history().redo()

    def _own_history(self) -> ifcopenshell.file:
        if self._editing is not nullcontext:
            raise CastwayError(say("In Blender, use its own undo and redo"))
        return self.file

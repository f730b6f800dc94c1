"""The form that belongs to the present selection."""

from __future__ import annotations

from collections.abc import Callable, Hashable

import bpy

from ..forms.form import Form
from ..ifc.entities import Entity
from ..project.project import Project
from .views import View


class FormView(View[Form]):
    """Each selection gets a new form, so that neither a refused entry nor the editing of types outlives one."""

    def __init__(
        self,
        project: Project,
        seen: Callable[[], tuple[int, int]],
        selection: Callable[[], list[Entity]],
        then: Callable[[Form], None],
    ) -> None:
        """`seen` gives the file's revision and a number that is another for each selection."""
        super().__init__(self._state, self._work, then)
        self._project, self._seen, self._selection = project, seen, selection
        self._types_of: int | None = None
        self._refused: dict[str, int] = {}
        self._last: Form | None = None
        self.count = 0
        """How many forms there have been."""
        self.meanings: View[tuple[Form, dict[str, str]]] = View(lambda: self.made_for, self._meanings_work)

    @property
    def on_type(self) -> bool:
        return self._types_of == self._seen()[1]

    @on_type.setter
    def on_type(self, wanted: bool) -> None:
        self._types_of = self._seen()[1] if wanted else None

    def shown(self) -> Form | None:
        """It stays while it is read again, since a box that vanishes loses what is being typed into it."""
        super().shown()
        return self.value if self.value and self.value.owner == self._owner() else None

    def take(self, key: Hashable, value: Form) -> None:
        if value is not self._last:
            self.count, self._last = self.count + 1, value
        super().take(key, value)

    def meaning(self, form: Form, key: str) -> str:
        """For drawing. Empty until it has been worked out."""
        found = self.meanings.shown()
        return found[1].get(key, "") if found and found[0] is form else ""

    def refuse(self, key: str) -> None:
        """Tie a bad entry to the next undo step. Ctrl+Z then takes back the entry, and not the edit before it."""
        scene = bpy.context.scene.castway
        self._refused[key] = scene.refused_entries = scene.refused_entries + 1

    def _owner(self) -> tuple[int, bool]:
        return self._seen()[1], self.on_type

    def _state(self) -> Hashable:
        return self._seen()[0], self._owner(), bpy.context.scene.castway.refused_entries

    def _work(self) -> Callable[[], Form]:
        form, owner = self.value, self._owner()
        if form is None or form.owner != owner:
            elements = self._selection()
            return lambda: Form(self._project, elements, owner[1], owner)
        for key, number in list(self._refused.items()):
            if number > bpy.context.scene.castway.refused_entries:
                del self._refused[key]
                form.revert(key)
        return form.refresh

    def _meanings_work(self) -> Callable[[], tuple[Form, dict[str, str]]]:
        form = self.value or Form(self._project, ())
        return lambda: (form, form.meanings())

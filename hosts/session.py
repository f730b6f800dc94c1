"""One open model in Blender, with everything that has been worked out about it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import bpy
import ifcopenshell

from ..exchange.settings import problems_of, settings_of
from ..forms.first_contact import Outline, outlines_of
from ..forms.form import Form
from ..geometry.viewport import follow_viewport, leave_viewport
from ..ifc.changes import changes_of
from ..ifc.entities import Entity, unique
from ..ifc.files.bundles import recover_bundles
from ..production.overview import PieceRow, Progress, piece_rows, progress_in
from ..production.selection_summary import SelectionSummary, arranged, summary_of
from ..production.suppliers.possibly_precast import PossiblyPrecast, possibly_precast_in
from ..project.project import Project
from ..roads.overview import Overview, overview_of
from .bonsai import BonsaiHost
from .coloring import Painting
from .form_view import FormView
from .host import Host
from .pending_edits import PendingEdits
from .site import Site
from .viewport import selecting
from .views import View, Views


class Session(Painting):
    def __init__(self, host: Host, file: ifcopenshell.file, on_form: Callable[[Form], None]) -> None:
        self.host, self.file = host, file
        if host.path():
            recover_bundles(file, host.path())
        self.project = Project(file)
        self.pending = PendingEdits(host, self.project.journal) if isinstance(host, BonsaiHost) else None
        if self.pending:
            follow_viewport(file, self.pending.look)
        self._active_name: tuple[int, str | None] = (0, None)
        self.notices: list[str] = []
        """About how the model was read."""
        self.reissue: tuple[list[str], list[tuple[str, str, int]]] | None = None
        """The last carry's summary, and the name, the change and the root's id of each piece that has news."""
        self.measured = object()
        """Replaced whenever pieces have been weighed from their shapes."""
        self.revision = self.project.revision
        """As of the last `look`, like `selected`."""
        self.selected: tuple[int, ...] = ()
        self._selection_number = 0
        self._may_have_new_selection = True

        self.form = FormView(self.project, self._selection_key, self.selection, on_form)
        self.outlines: View[list[Outline]] = View(self._selection_key, lambda: lambda: outlines_of(self.project))
        self.summary: View[SelectionSummary] = View(self._selection_key, self._summary_work)
        self.rows: View[tuple[list[PieceRow], Progress]] = View(self._rows_key, self._rows_work)
        self.possible: View[list[PossiblyPrecast]] = View(
            lambda: self.revision, lambda: lambda: possibly_precast_in(self.project)
        )
        self.listed: View[list[tuple[int, PieceRow]]] = View(self._listed_key, self._listed_work)
        self.settings: View[tuple[dict[str, Any], list[str]]] = View(lambda: self.revision, lambda: self._settings)
        self._start_painting()
        self.roads: View[Overview] = View(lambda: self.revision, lambda: lambda: overview_of(self.project))
        self.site = Site(self.project, host, self._selection_key, self.selection)
        self.views = Views(
            self.form,
            self.summary,
            *self._start_validating(),
            self.outlines,
            self.form.meanings,
            self.settings,
            self.colors,
            self.rows,
            self.possible,
            self.listed,
            self.roads,
            *self.site.views,
            self.other_schemes,
        )

    def close(self) -> None:
        self.views.interrupt()
        leave_viewport()

    def after_undo(self) -> None:
        # Entities that an undo removed and a redo made again are other ones, so no step may go unseen.
        self.project.sync()
        self.painter.forget()
        if self.pending:
            self.pending.forget()
        self.notice_scene_change()

    def selection(self) -> list[Entity]:
        """The selected elements and types, the active one first."""
        objects = bpy.context.view_layer.objects
        active = [objects.active] if objects.active and objects.active.select_get() else []
        return unique(self.host.elements_of([*active, *objects.selected]))

    def select(self, ids: Iterable[int], frame: bool = True) -> list[str]:
        """Select whole pieces, a pavement's courses and a type's occurrences. Returns the lines to report."""
        return self.select_exactly(selecting.whole_pieces(self.project.sync(), ids), frame)

    def select_exactly(self, groups: list[list[int]], frame: bool) -> list[str]:
        self.notice_scene_change()
        return selecting.select_objects(self.host.objects(), groups, frame)

    def notice_scene_change(self) -> None:
        self._may_have_new_selection = True

    def look(self) -> bool:
        """Note the state of the file and the selection, and say whether either has changed."""
        before = self._selection_key()
        self._notice_renaming()
        self.revision = self.project.journal.revision
        if self._may_have_new_selection or self.revision != before[0]:
            self._may_have_new_selection = False
            selected = tuple(element.id() for element in self.selection())
            self._selection_number += selected != self.selected
            self.selected = selected
        return before != self._selection_key()

    def follow(self) -> None:
        """Bring the viewport's colors up to date at once."""
        self.revision = self.project.journal.revision
        self._may_have_new_selection = True
        if bpy.context.scene.castway.scheme:
            self._paint(self.colors.now())

    @contextmanager
    def editing(self) -> Iterator[None]:
        """What the block writes to the file becomes part of the next undo step, and shows."""
        newest = self.file.history[-1:]
        try:
            yield
        except BaseException:
            self.host.refresh()
            raise
        if self.file.transaction is None and self.file.history[-1:] != newest:
            self.host.record(self.project.journal)

    def _notice_renaming(self) -> None:
        """Bonsai writes the name of a renamed object outside any transaction."""
        active = bpy.context.view_layer.objects.active
        for element in self.host.elements_of([active] if active else []):
            before, self._active_name = self._active_name, (element.id(), element.Name)
            if before[0] == element.id() and before != self._active_name:
                self.project.journal.note(changes_of(self.file, element))

    def _selection_key(self) -> tuple[int, int]:
        return self.revision, self._selection_number

    def _summary_work(self) -> Callable[[], SelectionSummary]:
        elements = self.selection()
        return lambda: summary_of(self.project, elements)

    def _settings(self) -> tuple[dict[str, Any], list[str]]:
        return settings_of(self.project), problems_of(self.project)

    def _rows_key(self) -> Hashable:
        return self.revision, id(self.measured)

    def _rows_work(self) -> Callable[[], tuple[list[PieceRow], Progress]]:
        def work() -> tuple[list[PieceRow], Progress]:
            rows = piece_rows(self.project, recall=True)
            return rows, progress_in(self.project, rows)

        return work

    def _listed_key(self) -> tuple[Any, ...]:
        options = _options()
        return self.rows.made_for, options.search, options.order, options.descending

    def _listed_work(self) -> Callable[[], list[tuple[int, PieceRow]]]:
        """With the roots' ids, since an entity may be deleted before its row is drawn."""
        rows = self.rows.value[0] if self.rows.value and self.rows.made_for == self._rows_key() else []
        _, *how = self._listed_key()
        return lambda: [(row.root.id(), row) for row in arranged(self.project, rows, *how)]


def _options() -> Any:
    return bpy.context.window_manager.castway

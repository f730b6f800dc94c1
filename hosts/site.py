"""The erection plan in a session: the other models, and what the panel and the viewport show."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, NamedTuple

import bpy

from ..common.messages import CastwayError
from ..erection.settings import Crane, Cranes
from ..ifc.entities import Entity
from ..project.project import Project
from . import core
from .host import Host
from .views import View

if TYPE_CHECKING:
    from ..erection.display import Details, Tally

_HEADROOM, _TALLEST = 4.0, 30.0


class Placed(NamedTuple):
    cranes: tuple[Crane, ...] = ()
    ground: float = 0.0
    top: float = 0.0
    """The heights in Blender at which a crane is drawn. The plan itself knows none."""


class Site:
    """Nothing is worked out until a panel or the viewport asks."""

    def __init__(
        self, project: Project, host: Host, key: Callable[[], tuple[int, int]], selection: Callable[[], list[Entity]]
    ) -> None:
        self._project, self._host, self._selection = project, host, selection
        self._heights: tuple[Hashable, float, float] = (None, 0.0, 0.0)
        self.dragged: Crane | None = None
        """A crane where the mouse holds it. The model hears of it when it is let go."""
        self.scanned: list[str] | None = None
        """The codes so far while a scanner is listened to. The last is still being typed."""
        self.unwritten: tuple[int, list[str]] = (-1, [])
        """The last scans, and the state of the file in which they were made."""
        self.problem = ""
        """Why the other models could not be read."""
        self.cranes: View[Placed] = View(lambda: key()[0], self._cranes_work)
        self.tally: View[Tally] = View(lambda: key()[0], lambda: lambda: core.erection.display.tally_of(project))
        self.details: View[Details] = View(lambda: (key(), *self._wishes()), self._details_work)
        self.views = (self.cranes, self.details, self.tally)

    def shown_details(self) -> Details | None:
        """None while they are worked out anew, which may take long enough for the old ones to mislead."""
        details = self.details.shown()
        return details if self.details.made_for == self.details.key() else None

    def own_paths(self) -> list[str]:
        """Those that the user has named in the panel."""
        return bpy.context.scene.castway.other_models.splitlines()

    def paths(self) -> list[str]:
        """The models in which supports are looked for too."""
        return list(dict.fromkeys([*self._host.linked_paths(), *map(bpy.path.abspath, self.own_paths())]))

    def _wishes(self) -> tuple[bool, bool, tuple[str, ...]]:
        scene = bpy.context.scene.castway
        return scene.show_bearings, scene.show_centres, tuple(self.paths()) if scene.show_bearings else ()

    def _details_work(self) -> Callable[[], Details]:
        elements, (bearings, centres, paths) = self._selection(), self._wishes()

        def work() -> Details:
            try:
                self.problem, others = "", core.use_cases.other_models.as_others(paths)
            except CastwayError as error:
                self.problem, others = error.message, []
            return core.erection.display.details_of(self._project, elements, others, bearings, centres)

        return work

    def _cranes_work(self) -> Callable[[], Placed]:
        project = self._project.sync()
        if (cranes := project.settings.get(Cranes).cranes) and self._heights[0] != project.shapes_revision:
            self._heights = project.shapes_revision, *_heights()
        return lambda: Placed(cranes, *self._heights[1:])


def _heights() -> tuple[float, float]:
    heights = [
        row[0] * x + row[1] * y + row[2] * z + row[3]
        for obj in bpy.context.view_layer.objects
        if obj and obj.type == "MESH" and obj.visible_get()
        for row in [obj.matrix_world[2]]
        for x, y, z in (obj.bound_box[0], obj.bound_box[6])
    ] or [0.0]
    low, high = min(heights), max(heights)
    # A supplier's file may hold one upper floor. Only a model at its true altitude is farther from the ground.
    return 0.0 if low - _TALLEST < 0 <= high else low, high + _HEADROOM

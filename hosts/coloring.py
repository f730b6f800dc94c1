"""The session's part in coloring the viewport."""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from datetime import date

import bpy

from ..colors import STEPPED, Choice
from ..colors.coloring import Coloring, Colorist
from ..common.messages import CastwayError
from .host import Host
from .validation import Validating
from .viewport import painting
from .views import View

_FEW_EDITS = 16


@dataclass(frozen=True)
class Colors:
    coloring: Coloring | None = None

    @property
    def timeline(self) -> tuple[int, int] | None:
        return self.coloring.timeline if self.coloring else None


class Painting(Validating):
    host: Host

    def _start_painting(self) -> None:
        self.colorist = Colorist(self.project)
        self.painter = painting.Painter(self.host.objects)
        self.colors: View[Colors] = View(self._colors_key, lambda: self.colors_work(choice_of_scene()), self._paint)
        self.other_schemes: View[None] = View(self._ahead_key, lambda: self.colorist.read_ahead)

    def show_colors(self, colors: Colors) -> None:
        """Paint them over whatever another tool has painted."""
        self.revision = self.project.journal.revision
        if colors.coloring:
            self.painter.paint(colors.coloring, everything=True)
        self.colors.take(self._colors_key(), colors)

    def colors_work(self, choice: Choice | None) -> Callable[[], Colors]:
        last = self.validation
        is_reissue = choice is not None and choice.scheme == "REISSUE"
        stored = json.loads(bpy.context.scene.castway.reissue or "{}") if is_reissue else {}
        states = {int(root_id): state for root_id, state in stored.items()}

        def work() -> Colors:
            if choice is None:
                return Colors()
            report = None
            if choice.scheme == "FINDINGS":
                report = self.brought_up(last).report if last and last.ids is None else self.checker.run()
            return Colors(self.colorist.color(choice, report, states))

        def forgiving() -> Colors:
            try:
                return work()
            except CastwayError as error:
                # A stored scheme may name a stage's date that this model's chain lacks.
                if type(error) is not CastwayError:
                    raise
                return Colors()

        return forgiving

    def _paint(self, colors: Colors) -> None:
        if colors.coloring:
            self.painter.paint(colors.coloring)

    def _ahead_key(self) -> Hashable:
        """A scheme catches up with a few edits when it is shown."""
        return id(self.project.store), self.revision // _FEW_EDITS

    def _colors_key(self) -> Hashable:
        scene = bpy.context.scene.castway
        extra = {"FINDINGS": self.validation, "REISSUE": scene.reissue}.get(scene.scheme)
        return self.revision, choice_of_scene(), extra


def choice_of_scene() -> Choice | None:
    """For a scheme that goes by steps, the scene's `as_of` is the step after the last one shown."""
    scene = bpy.context.scene.castway
    if not scene.scheme:
        return None
    if scene.scheme in STEPPED:
        return Choice(scene.scheme, step=scene.as_of - 1 if scene.as_of > 0 else None)
    return Choice(scene.scheme, scene.color_property, date.fromordinal(scene.as_of) if scene.as_of > 0 else None)

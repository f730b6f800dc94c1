"""Colors by the crane's capacity, by load, and by the order of erection."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

import numpy as np

from ..common.messages import say
from ..erection.cranes import Lift, best_lift, lifts_of
from ..erection.fields import LOAD, SEQUENCE, number_of
from ..erection.settings import Crane, Cranes
from ..erection.weighing import hoisted
from ..geometry.solids import Indices
from ..ifc.entities import Entity
from ..project.chain import STAGE
from ..project.pieces.recognition import Piece
from ..project.project import Project
from . import Choice
from .palette import (
    BLUE,
    BROWN,
    GREEN,
    NO_DATA,
    NOT_APPLICABLE,
    NOT_PRECAST,
    NOT_YET,
    ORANGE,
    PINK,
    RED,
    SKY,
    VIOLET,
    YELLOW,
    Swatch,
    spread,
)
from .sorting import Reader, Sorting, one_by_one

_SHARES = (
    (0.5, Swatch((0, 0), say("Up to {percent} %", percent=50), BLUE)),
    (0.75, Swatch((0, 1), say("Up to {percent} %", percent=75), SKY)),
    (0.9, Swatch((0, 2), say("Up to {percent} %", percent=90), YELLOW)),
    (1.0, Swatch((0, 3), say("Up to {percent} %", percent=100), ORANGE)),
)
TOO_HEAVY = Swatch((0, 4), say("Too heavy"), RED)
OUT_OF_REACH = Swatch((0, 5), say("Out of reach"), VIOLET)
UNKNOWN = Swatch((0, 6), say("Weight or shape unknown"), PINK)
_NO_CRANE = Swatch((0, 7), say("No crane"), NO_DATA.color)
_STANDING, _ON_THE_HOOK = Swatch((0, 0), say("Standing"), BLUE), Swatch((0, 1), say("On the hook"), ORANGE)
# Loads that follow each other lie side by side, so each differs from the last as much as it can.
_LOAD_COLORS = (BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW, VIOLET, BROWN)
_MOST_CLASSES = 10


def lift_swatch(lift: Lift | None) -> Swatch:
    if lift is None or lift.share is None:
        return UNKNOWN
    if not lift.passes:
        return TOO_HEAVY if lift.capacity else OUT_OF_REACH
    return next(swatch for limit, swatch in _SHARES if min(lift.share, 1) <= limit)


def by_crane(project: Project, _choice: Choice) -> Sorting:
    if not project.settings.get(Cranes).cranes:
        return Sorting(_reader(project, lambda _: _NO_CRANE))
    pieces = project.pieces.among(None)
    swatches = {p.root.id(): lift_swatch(lift) for p, lift in zip(pieces, lifts_of(project, pieces), strict=True)}
    always = [*(swatch for _, swatch in _SHARES), TOO_HEAVY, OUT_OF_REACH, UNKNOWN]
    return Sorting(_reader(project, lambda piece: swatches[piece.root.id()]), always=always)


class Recoloring:
    """A coloring by crane for other places of the cranes, quickly enough to follow the mouse."""

    def __init__(self, project: Project, ids: Sequence[int], swatches: Sequence[Swatch], classes: Indices) -> None:
        pieces, positions = project.pieces.among(None), {element_id: place for place, element_id in enumerate(ids)}
        self._hoisted, self._classes = hoisted(project, pieces), classes
        self._numbers = {swatch: number for number, swatch in enumerate(swatches)}
        members = [
            (positions[m.id()], n) for n, piece in enumerate(pieces) for m in piece.members if m.id() in positions
        ]
        self._positions, self._pieces = np.array(members, dtype=np.intp).reshape(-1, 2).T

    def classes(self, cranes: Sequence[Crane]) -> Indices:
        lifts = (best_lift(cranes, centre, weight.kg) for centre, weight in self._hoisted)
        classes = self._classes.copy()
        classes[self._positions] = np.array([self._numbers[lift_swatch(lift)] for lift in lifts])[self._pieces]
        return classes


def load_swatch(number: int) -> Swatch:
    return Swatch((0, number), say("Load {number}", number=number), _LOAD_COLORS[(number - 1) % len(_LOAD_COLORS)])


def by_load(project: Project, _choice: Choice) -> Sorting:
    reader = _reader(project, lambda piece: number_of(project, piece, LOAD) or NO_DATA)
    return Sorting(reader, one_by_one(load_swatch), "LOAD")


def by_sequence(project: Project, choice: Choice) -> Sorting:
    """The whole order along the ramp, or the state at one step of it."""
    reader, step = _reader(project, lambda piece: number_of(project, piece, SEQUENCE) or NO_DATA), choice.step
    if step is None:
        return Sorting(reader, _in_runs, "SEQUENCE", timeline=_steps)
    judge = one_by_one(lambda number: _STANDING if number < step else _ON_THE_HOOK if number == step else NOT_YET)
    return Sorting(reader, judge, "SEQUENCE", always=(_STANDING, _ON_THE_HOOK, NOT_YET), timeline=_steps)


def _steps(numbers: list[int]) -> tuple[int, int] | None:
    return (min(numbers), max(numbers)) if numbers else None


def _in_runs(numbers: list[int]) -> list[Swatch]:
    ranked, count, swatches = sorted(numbers), min(len(numbers), _MOST_CLASSES), dict[int, Swatch]()
    for place, color in enumerate(spread(count)):
        run = ranked[place * len(ranked) // count : (place + 1) * len(ranked) // count]
        label = say("{low} to {high}", low=run[0], high=run[-1]) if len(run) > 1 else str(run[0])
        swatches.update(dict.fromkeys(run, Swatch((0, run[0]), label, color)))
    return [swatches[number] for number in numbers]


def _reader(project: Project, fact_of: Callable[[Piece], Hashable]) -> Reader:
    def read(element: Entity) -> tuple[int, Hashable]:
        if piece := project.pieces.of(element):
            return piece.carrier.id(), fact_of(piece)
        return project.subject(element).id(), NOT_PRECAST if project.target(element, STAGE) else NOT_APPLICABLE

    return read

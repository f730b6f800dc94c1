"""An order of erection: every piece after its supports, storey by storey, each time the nearest piece next."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from ..common.messages import say
from ..common.progress import track
from ..geometry.solids import Floats
from ..project.project import Project
from ..project.storeys import Storeys
from .supports import Seat

Graph = dict[int, set[int]]
"""For each piece, those that it rests on, by their places in a list of seats."""
_TIER = 0.3
"""Undersides with no wider step between them are at one height."""
_LONGEST_RUN = 500
_WORTH = 0.5
"""The metres that a change of the order must save."""


def support_graph(project: Project, seats: Sequence[Seat]) -> Graph:
    places = {seat.piece.root.id(): place for place, seat in enumerate(seats)}
    return {
        place: {
            places[key] for each in seat.contacts if each.project is project and (key := each.element.id()) in places
        }
        for place, seat in enumerate(seats)
    }


def break_cycles(graph: Graph, seats: Sequence[Seat]) -> list[list[int]]:
    """Take one support out of each ring of pieces that rest on each other, so that its lowest comes first."""
    cycles, tangled = [], _unsortable(graph)
    tangled = _unsortable(reversed_graph({place: graph[place] & tangled for place in tangled}))
    while True:
        try:
            TopologicalSorter({place: sorted(graph[place] & tangled) for place in sorted(tangled)}).prepare()
        except CycleError as error:
            ring = error.args[1]
            support, piece = min(pairwise(ring), key=lambda pair: (_bottom(seats[pair[1]]), pair))
            graph[piece].discard(support)
            cycles.append(ring[:-1])
        else:
            return cycles


def _unsortable(graph: Graph) -> set[int]:
    sorter, rest = TopologicalSorter(graph), set(graph)
    with suppress(CycleError):
        sorter.prepare()
    while ready := sorter.get_ready():
        rest.difference_update(ready)
        sorter.done(*ready)
    return rest


def reversed_graph(graph: Graph) -> Graph:
    carried: Graph = {place: set() for place in graph}
    for place, supports in graph.items():
        for support in supports:
            carried[support].add(place)
    return carried


def walk(project: Project, seats: Sequence[Seat], graph: Graph) -> list[int]:
    """The places of all seats, in order. The graph has no cycles."""
    tiers, sorter = _tiers(project, seats), TopologicalSorter(graph)
    spots = np.array([seat.frame[:2] if seat.frame else (np.nan, np.nan) for seat in seats])
    sorter.prepare()
    ready: dict[int, Floats] = {}
    order: list[int] = []
    begun: set[int] = set()
    for _ in track(range(len(seats)), say("Ordering pieces")):
        fresh: dict[int, list[int]] = {}
        for place in sorted(sorter.get_ready()):
            fresh.setdefault(tiers[place], []).append(place)
        for tier, places in fresh.items():
            ready[tier] = np.append(ready[tier], places) if tier in ready else np.array(places)
        tier = min(ready)
        candidates = ready.pop(tier)
        distances = _distances(spots[candidates], spots[order[-1] if order else candidates[-1]])
        if tier in begun:
            chosen = distances.argmin()
        else:
            # Begin at the nearer end. From the middle, the crane would have to come back for the rest.
            chosen = _distances(spots[candidates], spots[candidates[distances.argmax()]]).argmax()
            chosen = chosen if order else min(chosen, distances.argmax())
            begun.add(tier)
        order.append(int(candidates[chosen]))
        sorter.done(order[-1])
        if len(candidates) > 1:
            ready[tier] = np.delete(candidates, chosen)
    return _straightened(order, tiers, graph, np.nan_to_num(spots))


def _straightened(order: list[int], tiers: list[int], graph: Graph, spots: Floats) -> list[int]:
    """Always taking the nearest leaves strays. Within a tier, those that do not rest on each other may swap."""
    runs: list[dict[int, None]] = []
    for position, place in enumerate(order):
        is_alike = runs and tiers[place] == tiers[order[position - 1]] and len(runs[-1]) < _LONGEST_RUN
        if not (is_alike and graph[place].isdisjoint(runs[-1])):
            runs.append({})
        runs[-1][place] = None
    result: list[int] = []
    for run in track(runs, say("Ordering pieces")):
        result += _untangled(list(run), spots, result[-1] if result else None)
    return result


def _untangled(run: list[int], spots: Floats, before: int | None) -> list[int]:
    """Reverse any stretch of the way for as long as that shortens it."""
    if len(run) < 3:
        return run
    # Stop 0 is where the crane comes from. The last stop is nowhere, so that the way may end anywhere.
    points = spots[[run[0] if before is None else before, *run, run[0]]]
    distances = np.hypot(*(points[:, None] - points).T).round(3)
    for free in (-1, 0) if before is None else (-1,):
        distances[free] = distances[:, free] = 0
    way, is_shorter = np.arange(len(points)), True
    while is_shorter:
        is_shorter = False
        for first in range(1, len(run)):
            start, end, lasts, nexts = way[first - 1], way[first], way[first:-1], way[first + 1 :]
            gains = distances[start, end] + distances[lasts, nexts] - distances[start, lasts] - distances[end, nexts]
            if gains[best := int(gains.argmax())] > _WORTH:
                way[first : first + best + 1], is_shorter = way[first : first + best + 1][::-1].copy(), True
    return [run[stop - 1] for stop in way[1:-1].tolist()]


def _distances(spots: Floats, start: Floats) -> Floats:
    """To the millimetre, so that noise decides no tie."""
    return np.nan_to_num(np.hypot(*(spots - start).T)).round(3)


def _bottom(seat: Seat) -> float:
    return round(seat.frame.z, 3) if seat.frame else np.inf


def _tiers(project: Project, seats: Sequence[Seat]) -> list[int]:
    """Each storey, from the lowest, is cut into tiers by height: its columns, then its beams, then its floor."""
    find = Storeys().of
    storeys = [find(seat.piece) for seat in seats]
    bottoms = [_bottom(seat) for seat in seats]
    lowest: dict[float, float] = {}
    for storey, bottom in zip(storeys, bottoms, strict=True):
        if storey:
            lowest[storey.elevation] = min(lowest.get(storey.elevation, np.inf), bottom)

    def level(place: int) -> float:
        """A piece in no storey goes with the highest that begins beneath it."""
        if storey := storeys[place]:
            return storey.elevation
        return max((elevation for elevation, low in lowest.items() if low <= bottoms[place]), default=-np.inf)

    tiers, tier, before = [0] * len(seats), 0, None
    for elevation, bottom, place in sorted((level(place), bottoms[place], place) for place in range(len(seats))):
        tier += before is not None and (elevation != before[0] or bottom > before[1] + _TIER)
        tiers[place], before = tier, (elevation, bottom)
    return tiers

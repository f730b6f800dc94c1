"""Numbering pieces in the order of erection, around the numbers that stay."""

from __future__ import annotations

import heapq
import math
from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from ..common.messages import say
from ..common.progress import track
from ..ifc.entities import Entity
from ..project.naming import names_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from ..psets.fields import find_field
from ..psets.plan import Plan
from .fields import SEQUENCE, number_of, pieces_among, readable
from .settings import Bearings
from .supports import find_seats
from .walk import Graph, break_cycles, reversed_graph, support_graph, walk

_MOST_CYCLES = 10


class Proposal(NamedTuple):
    numbers: dict[int, int]
    """By the roots' ids: those that stay, and the new ones."""
    notes: list[str]


def plan_sequence(project: Project, elements: Sequence[Entity] | None, others: Sequence[Project], keep: bool) -> Plan:
    """A selection is numbered afresh unless `keep`. Every other number stays."""
    plan, chosen = project.plan(), pieces_among(project, elements)
    if elements is None or keep:
        chosen = [piece for piece in chosen if number_of(project, piece, SEQUENCE) is None]
    numbers, plan.notes = propose(project, chosen, others)
    for piece in track(sorted(chosen, key=lambda piece: numbers[piece.root.id()]), say("Preparing the changes")):
        plan.set(piece.carrier, find_field(SEQUENCE), float(numbers[piece.root.id()]))
    for element in elements or ():
        if not project.pieces.of(element):
            plan.skip(element, say("It is no precast piece"))
    return plan


def propose(project: Project, chosen: Sequence[Piece], others: Sequence[Project] = ()) -> Proposal:
    """New numbers for the chosen pieces."""
    readable(project, Bearings)
    pieces, wanted = pieces_among(project, None), {piece.root.id() for piece in chosen}
    seats = find_seats(project, pieces, others)
    graph, notes = support_graph(project, seats), list[str]()

    def named(places: Collection[int]) -> str:
        return names_of(project, [pieces[place].root for place in places])

    cycles = break_cycles(graph, seats)
    for cycle in cycles[:_MOST_CYCLES]:
        notes.append(say("These rest on each other in a cycle, so the lowest goes first: {names}", names=named(cycle)))
    if len(cycles) > _MOST_CYCLES:
        notes.append(say("Cycles in all: {count}", count=len(cycles)))
    present = {place: n for place, piece in enumerate(pieces) if (n := number_of(project, piece, SEQUENCE))}
    fresh = {place for place, piece in enumerate(pieces) if piece.root.id() in wanted}
    fixed = {place: number for place, number in present.items() if place not in fresh}
    freed = {number for place, number in present.items() if place in fresh} - set(fixed.values())
    numbers, early = numbered(graph, walk(project, seats, graph) if fresh else _any_order(graph), fixed, fresh, freed)
    if early:
        text = say(
            "Numbered before a support: {names}. Select these, with what they carry, and renumber", names=named(early)
        )
        notes.append(text)
    if shapeless := [place for place in sorted(fresh) if seats[place].frame is None]:
        notes.append(say("No shape could be built, so their supports are unknown: {names}", names=named(shapeless)))
    return Proposal({pieces[place].root.id(): number for place, number in numbers.items()}, notes)


def _any_order(graph: Graph) -> list[int]:
    return list(TopologicalSorter(graph).static_order())


def numbered(
    graph: Graph, order: Sequence[int], fixed: Mapping[int, int], fresh: Collection[int], freed: Collection[int]
) -> tuple[dict[int, int], list[int]]:
    """The numbers of the fixed and the fresh, and those among them that still come before a support.

    A fresh piece takes a freed number or one after the highest. Only the support of a fixed piece takes any free one.
    """
    carried, due = reversed_graph(graph), dict[int, float]()
    for place in reversed(order):
        latest = min((due[above] - (above in fixed or above in fresh) for above in carried[place]), default=math.inf)
        due[place] = fixed.get(place, latest)
    ranks = {place: float(rank) for rank, place in enumerate(order)}
    results = []
    # The walk's own order reads best. Where the numbers are too tight for it, the most urgent must go first.
    for priority in ({p: (ranks[p], 0.0) for p in order}, {p: (due[p], ranks[p]) for p in order}):
        numbers = _dealt(graph, carried, priority, due, fixed, fresh, sorted(freed))
        results.append((numbers, _before_supports(graph, order, numbers)))
        if not results[-1][1]:
            break
    return min(results, key=lambda result: len(result[1]))


def _dealt(
    graph: Graph,
    carried: Graph,
    priority: Mapping[int, tuple[float, float]],
    due: Mapping[int, float],
    fixed: Mapping[int, int],
    fresh: Collection[int],
    freed: list[int],
) -> dict[int, int]:
    """Count upward, and give each number to the first piece whose supports have theirs."""
    numbers, waiting = dict(fixed), {place: len(supports) for place, supports in graph.items()}
    taken: dict[int, list[int]] = {}
    for place, number in fixed.items():
        taken.setdefault(number, []).append(place)
    highest = max(taken, default=0)
    stops = sorted({*taken, *freed, highest + 1})
    urgent: list[tuple[tuple[float, float], int]] = []
    rest: list[tuple[tuple[float, float], int]] = []

    def become_ready(places: list[int]) -> None:
        for place in places:
            if place in fresh:
                heapq.heappush(urgent if due[place] < math.inf else rest, (priority[place], place))
            elif place not in fixed:
                places += released(place)

    def released(place: int) -> list[int]:
        for above in carried[place]:
            waiting[above] -= 1
        return [above for above in carried[place] if not waiting[above]]

    become_ready([place for place, count in waiting.items() if not count])
    number = 1
    while len(numbers) < len(fixed) + len(fresh):
        stop = stops[bisect_left(stops, number)] if number <= highest else number
        heaps = [heap for heap in ([urgent, rest] if stop == number else [urgent]) if heap]
        if number in taken:
            become_ready([above for place in taken[number] for above in released(place)])
        elif heaps:
            _, place = heapq.heappop(min(heaps, key=lambda heap: heap[0]))
            numbers[place] = number
            become_ready(released(place))
        number = number + 1 if stop == number or urgent else stop
    return numbers


def _before_supports(graph: Graph, order: Sequence[int], numbers: Mapping[int, int]) -> list[int]:
    """A piece without a number hands on the highest of its supports."""
    reached, early = dict[int, int](), []
    for place in order:
        beneath = max((reached[support] for support in graph[place]), default=0)
        reached[place] = numbers.get(place, beneath)
        if reached[place] < beneath:
            early.append(place)
    return early

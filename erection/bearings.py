"""What a piece's contacts are: end bearings, supports under its middle, or strips along its side. And how long.

Lines are drawn along the span, one through each strip of the piece in which the contacts keep their shape. What a
line crosses is joined across joints. A bearing's length is the median over its width, square to the support's edge.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from .patches import THINNEST, Patch, Ring

Kind = Literal["end", "middle", "bed", "side"]
_JOINT = 0.02
"""Blocks that are no farther apart bear as one."""
_OVERHANG, _OVERHANG_SHARE = 0.3, 0.1
"""An end bearing begins within so many metres, and that share of the span, from the end."""
_MINOR = 0.25
_ALMOST_SQUARE, _SLENDER = 1.25, 3.0
_STRIP = 0.1


class Bearing(NamedTuple):
    support: int
    kind: Kind
    length: float
    width: float
    gap: float
    line: tuple[float, float, float, float]
    """Where the length can be drawn: x and y of both ends."""
    patches: tuple[Patch, ...]


class _Run(NamedTuple):
    """A stretch of one line on which the piece rests."""

    length: float
    """Square to the support's edge."""
    width: float
    start: float
    end: float
    at: float
    members: list[int]
    """The numbers of the contacts that make it up."""


_Sorted = dict[tuple[Kind, int], list[_Run]]
"""By kind, and for ends by the side: -1 or 1."""


def bearings_of(contacts: Sequence[tuple[int, Patch]], length: float, width: float, stands: bool) -> list[Bearing]:
    """The contacts are each a support's number and a patch. A piece that `stands` is a wall or a column."""
    axis, runs = 0, _sorted_runs(contacts, 0, length, width, stands)
    is_square = length <= _ALMOST_SQUARE * width
    if (ends := _ends(runs)) < 2 or is_square:
        across = _sorted_runs(contacts, 1, width, length, stands)
        if is_square:
            is_across = _merit(across) > _merit(runs)
        elif _ends(across) == 2:
            borne = min(sum(run.width for run in across["end", side]) for side in (-1, 1))
            is_across = not ends or (length <= _SLENDER * width and borne >= _MINOR * length)
        else:
            is_across = stands and not ends and _ends(across) == 1
        if is_across:
            axis, runs = 1, across
    return _bearings(contacts, runs, axis, stands)


def _ends(runs: _Sorted) -> int:
    return (("end", -1) in runs) + (("end", 1) in runs)


def _merit(runs: _Sorted) -> tuple[int, float, float]:
    """A square piece spans the way in which it bears best."""
    ends = [each for (kind, _), each in runs.items() if kind == "end"]
    shortest = min((_median(each).length for each in ends), default=0.0)
    width = sum(run.width for each in ends for run in each)
    return len(ends), round(width if len(ends) == 1 else shortest, 4), round(shortest + width, 4)


def _sorted_runs(
    contacts: Sequence[tuple[int, Patch]], axis: int, span: float, breadth: float, stands: bool
) -> _Sorted:
    found: _Sorted = {}
    overhang = min(_OVERHANG, _OVERHANG_SHARE * span) + 1e-6
    stops = sorted({round(corner[1 - axis], 5) for _, patch in contacts for ring in patch.rings for corner in ring})
    is_skew = any(len(ring) != 5 or _is_skew(ring) for _, patch in contacts for ring in patch.rings)
    for near, far in pairwise(stops):
        count = min(math.ceil((far - near) / _STRIP), 24) | 1 if is_skew else 1
        for step in range(count):
            at, width = near + (far - near) * (step + 0.5) / count, (far - near) / count
            ends: dict[int, _Run] = {}
            for start, end, first, last, members in _stretches(contacts, axis, at):
                side = 1 if start + end > 0 else -1
                run = _Run((end - start) * (first if side > 0 else last), width, start, end, at, members)
                outer = max(side * start, side * end)
                is_long = end - start > span / 2 + 1e-6 or (start < 1e-6 and end > -1e-6 and outer > span / 2 - 1e-6)
                if is_long or (stands and _is_whole_foot(contacts, run, axis)):
                    found.setdefault(("bed", 0), []).append(run._replace(length=end - start))
                elif span / 2 - outer <= overhang or _is_at_notch(contacts, run, axis, side, overhang):
                    # Of two leaves under one end, the wider is the bearing.
                    lesser, ends[side] = sorted((run, ends[side])) if side in ends else (None, run)
                    if lesser:
                        found.setdefault(("middle", 0), []).append(lesser)
                else:
                    found.setdefault(("middle", 0), []).append(run)
            for side, run in ends.items():
                found.setdefault(("end", side), []).append(run)
    for key in list(found):
        if _is_strip(found[key], breadth):
            found.setdefault(("side", 0), []).extend(found.pop(key))
    return found


def _is_skew(ring: Ring) -> bool:
    return any(abs(a[0] - b[0]) > 1e-5 and abs(a[1] - b[1]) > 1e-5 for a, b in pairwise(ring))


def _is_strip(runs: list[_Run], breadth: float) -> bool:
    width = sum(run.width for run in runs)
    return width < _MINOR * breadth - 1e-6 and _median(runs).length > 2 * width + 1e-6


def _is_at_notch(contacts: Sequence[tuple[int, Patch]], run: _Run, axis: int, side: int, overhang: float) -> bool:
    """Whether the piece ends here though its box goes on, as at a skew or a notched end."""
    crossings = [x for n in run.members for x, _ in _crossings(contacts[n][1].underside, axis, run.at)]
    outer = max(side * run.start, side * run.end)
    return bool(crossings) and max(side * x for x in crossings) - outer <= overhang


def _is_whole_foot(contacts: Sequence[tuple[int, Patch]], run: _Run, axis: int) -> bool:
    """Whether the piece's own edges bound it on both sides, as under the leg beside a door. No support does more."""
    edges = [x for n in run.members for x, _ in _crossings(contacts[n][1].underside, axis, run.at)]
    return all(any(abs(edge - end) < THINNEST for edge in edges) for end in (run.start, run.end))


def _crossings(rings: list[Ring], axis: int, at: float) -> list[tuple[float, float]]:
    """Where a line crosses the rings, each with the sine of the angle between the line and that edge."""
    found, other = [], 1 - axis
    for ring in rings:
        for a, b in pairwise(ring):
            if (a[other] < at) != (b[other] < at):
                along, across = b[axis] - a[axis], b[other] - a[other]
                found.append((a[axis] + along * (at - a[other]) / across, abs(across) / math.hypot(along, across)))
    return sorted(found)


def _stretches(
    contacts: Sequence[tuple[int, Patch]], axis: int, at: float
) -> list[tuple[float, float, float, float, list[int]]]:
    """Start, end, the sines at both, and the contacts, for each stretch of a line that is borne."""
    pieces = []
    for number, (_, patch) in enumerate(contacts):
        crossings = _crossings(patch.rings, axis, at)
        pieces += [(*crossings[n], *crossings[n + 1], number) for n in range(0, len(crossings), 2)]
    joined: list[tuple[float, float, float, float, list[int]]] = []
    for start, first, end, last, number in sorted(pieces):
        if joined and start <= joined[-1][1] + _JOINT + 1e-6:
            joined[-1][4].append(number)
            if end > joined[-1][1]:
                joined[-1] = joined[-1][0], end, joined[-1][2], last, joined[-1][4]
        else:
            joined.append((start, end, first, last, [number]))
    return joined


def _median(runs: list[_Run]) -> _Run:
    """By width. Of two halves, the shorter counts."""
    rest = sum(run.width for run in runs) / 2 - 1e-4
    for run in sorted(runs):
        if (rest := rest - run.width) <= 0:
            break
    return run


def _bearings(contacts: Sequence[tuple[int, Patch]], runs: _Sorted, axis: int, stands: bool) -> list[Bearing]:
    found = []
    for (kind, _), group in sorted(runs.items()):
        usual, whole = _median(group).length, sum(run.width for run in group)
        by_support: dict[int, list[_Run]] = {}
        for run in group:
            for support in {contacts[number][0] for number in run.members}:
                by_support.setdefault(support, []).append(run)
        for support, own in by_support.items():
            run, width, what = _median(own), sum(each.width for each in own), kind
            is_tip = run.length < THINNEST
            is_corner = width < _MINOR * whole - 1e-6 and (abs(run.length - usual) > 0.003 or width < _JOINT)
            is_lengthwise = not stands and run.length > max(_SLENDER * width, 1.0)
            if (kind == "end" and (is_corner or is_tip)) or (kind != "bed" and is_lengthwise):
                what = "side"
            numbers = sorted({n for each in own for n in each.members if contacts[n][0] == support})
            patches = tuple(contacts[n][1] for n in numbers)
            near, far = min(r.at - r.width / 2 for r in own), max(r.at + r.width / 2 for r in own)
            length, line = run.length, (run.start, run.at, run.end, run.at)
            if kind == "bed":
                width, near, far = whole, min(r.at - r.width / 2 for r in group), max(r.at + r.width / 2 for r in group)
            if what in ("bed", "side") and width < length:
                middle = (run.start + run.end) / 2
                length, width, line = width, length, (middle, near, middle, far)
            line = (line[1], line[0], line[3], line[2]) if axis else line
            what = "bed" if stands and what == "side" else what
            gap = min(patch.gap for patch in patches)
            found.append(Bearing(support, what, round(length, 5), round(width, 5), gap, line, patches))
    # An end wall also runs on under the strip beside it.
    ends = {(each.support, id(patch)) for each in found if each.kind == "end" for patch in each.patches}
    return [b for b in found if b.kind == "end" or not all((b.support, id(patch)) in ends for patch in b.patches)]

"""Sorts many shapes into sets of congruent ones, without comparing each with each.

Matching within a tolerance is not transitive. So every set has a leader that all its shapes match, and shapes are
taken from the smallest to the largest, which is an order that no way of writing the file can change.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...common.messages import say
from ...common.progress import track
from ..surface import Points
from .congruence import FACE_REACH, copy_motion, faces_decide, find_motion
from .frames import inverse, moved
from .shape import Part, Shape, relative_placements

_PROBE_LOTS = (slice(0, 1), slice(1, 4), slice(4, None))


@dataclass(eq=False)
class Congruent:
    """Positions in the list of bodies that was sorted, and the set that is this one's mirror image."""

    bodies: list[int]
    mirror: Congruent | None = field(default=None, repr=False)
    order: tuple[float, ...] = ()
    """Sorts the larger shape first, and of equal ones that which stands lowest in the model."""


def group_congruent(bodies: Sequence[tuple[Hashable, Sequence[Part]]], tolerance: float) -> list[Congruent]:
    """Bodies can only match if they come with the same key and with the same kinds of parts."""
    copies: dict[Hashable, list[int]] = defaultdict(list)
    for position, (key, parts) in enumerate(bodies):
        copies[key, layout(parts)].append(position)

    queue = []
    for positions in track(copies.values(), say("Measuring shapes")):
        shape = Shape(bodies[positions[0]][1])
        queue.append((np.round([shape.diameter, *shape.radii], 6).tolist(), positions, shape))
    # Taken from the end, so that a shape which has joined a set is freed.
    queue.sort(key=lambda entry: entry[:2], reverse=True)

    sets: list[Congruent] = []
    families: dict[Hashable, _Leaders] = defaultdict(lambda: _Leaders(tolerance, sets))
    for _ in track(range(len(queue)), say("Comparing shapes")):
        _, positions, shape = queue.pop()
        family = bodies[positions[0]][0], tuple(sorted(part.kind for part in shape.parts))
        found = families[family].place(shape)
        found.bodies += positions
        placements = np.array([bodies[position][1][0].mesh.placement for position in positions])
        centers = placements[:, 2::-1, :3] @ shape.center_in_first + placements[:, 2::-1, 3]
        order = (-round(shape.diameter, 4), *min(np.round(centers, 4).tolist()))
        found.order = min(found.order or order, order)
    return sets


def layout(parts: Sequence[Part]) -> Hashable:
    """Equal for the same solids in the same arrangement. Only a short cut: unequal ones may still be congruent."""
    solids = tuple([(part.mesh.solid, part.kind) for part in parts])
    return solids if len(parts) == 1 else (solids, np.rint(relative_placements(parts) * 1e7).astype(np.int64).tobytes())


class _Leaders:
    """The leaders that shapes still to come may match: those of about the present diameter."""

    def __init__(self, tolerance: float, sets: list[Congruent]) -> None:
        self.tolerance, self.all_sets = tolerance, sets
        self.shapes: list[Shape] = []
        self.sets: list[Congruent] = []
        self.radii = np.empty((0, 3))
        self.probes: dict[Shape, Points] = {}

    def place(self, shape: Shape) -> Congruent:
        while self.shapes and self.shapes[0].diameter < shape.diameter - 2 * self.tolerance:
            self.probes.pop(self.shapes.pop(0), None)
            self.sets, self.radii = self.sets[1:], self.radii[1:]
        order = np.argsort(np.abs(self.radii - shape.radii).max(axis=1), kind="stable").tolist()
        if order and copy_motion(self.shapes[order[0]], shape, self.tolerance) is not None:
            return self.sets[order[0]]
        tried = []
        for leader in self._plausible(shape, order):
            if find_motion(self.shapes[leader], shape, self.tolerance) is not None:
                return self.sets[leader]
            tried.append(leader)
        new = Congruent([])
        for leader in tried:
            unpaired = self.sets[leader].mirror is None
            if unpaired and find_motion(self.shapes[leader], shape, self.tolerance, mirrored=True) is not None:
                new.mirror, self.sets[leader].mirror = self.sets[leader], new
                break
        self.shapes.append(shape)
        self.sets.append(new)
        self.all_sets.append(new)
        self.radii = np.vstack([self.radii, shape.radii])
        return new

    def _plausible(self, shape: Shape, order: list[int]) -> Iterator[int]:
        """The leaders that are worth a search. The first two are nearly always the twin and its mirror image."""
        likely = []
        for leader in order[:2]:
            if not faces_decide(self.shapes[leader], shape, self.tolerance):
                likely.append(leader)
                yield leader
        rest = [leader for leader in order if leader not in likely]
        flat = [leader for leader in rest if len(shape.boxes[0]) and len(self.shapes[leader].boxes[0])]
        ruled_out = set(flat) - self._sieve(shape, flat)
        yield from (leader for leader in rest if leader not in ruled_out)

    def _sieve(self, shape: Shape, leaders: list[int]) -> set[int]:
        """Hold the probes of all these leaders against the shape at once. Most miss with their first."""
        if not leaders:
            return set()
        reach = FACE_REACH * self.tolerance
        frames, sides = shape.boxes
        shapes = [self.shapes[leader] for leader in leaders]
        own_sides = np.array([each.boxes[1][0] for each in shapes])
        row, frame = (np.abs(own_sides[:, None] - sides).max(axis=2) <= 2 * reach).nonzero()
        probes = [self._probes_in_frame(each) for each in shapes]
        at, kinds = np.array([each.at for each in probes]), np.array([each.kinds for each in probes])
        back = inverse(frames)
        for lot in _PROBE_LOTS:
            if not len(row):
                break
            placed = Points(moved(back[frame], at[row, lot]).reshape(-1, 3), kinds[row, lot].ravel())
            hit = np.isfinite(shape.surface.gaps(placed, reach)).reshape(len(row), -1).all(axis=1)
            row, frame = row[hit], frame[hit]
        return {leaders[each] for each in row}

    def _probes_in_frame(self, leader: Shape) -> Points:
        if leader not in self.probes:
            self.probes[leader] = Points(moved(leader.boxes[0][0], leader.probes.at), leader.probes.kinds)
        return self.probes[leader]

"""Where the undersides of pieces meet the tops of other elements, in plan and within a gap.

All faces are placed and paired at once, with numpy. Two pairs that lie alike are intersected once.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..common.messages import say
from ..common.progress import track
from ..geometry.solids import Floats, Indices, Mesh
from .faces import relief_of, smallest_rectangle
from .patches import SLACK, THINNEST, Patch, Posed, area_within, patch_between

# A top far above an underside is that of something beside the piece. Within these limits, its height counts.
_DEPTHS = (0.3, 1.0)
_BAND = 1.0


class Body(NamedTuple):
    mesh: Mesh
    owner: int
    """The number of the piece or other element that it is a part of."""
    rests: bool
    bears: bool


class Frame(NamedTuple):
    """A piece's level frame in the model: the middle of its underside, its direction, and its size."""

    x: float
    y: float
    z: float
    cos: float
    sin: float
    length: float
    width: float
    height: float

    def to_model(self, x: float, y: float, z: float) -> tuple[float, float, float]:
        return self.x + self.cos * x - self.sin * y, self.y + self.sin * x + self.cos * y, self.z + z


class Contacts(NamedTuple):
    frames: dict[int, Frame]
    """By owner, for those that rest."""
    patches: list[Patch | None]
    found: dict[int, list[tuple[int, int]]]
    """For each owner that rests on something: the owner beneath, and the number of the patch."""
    lowest: float = 0.0
    """The height of the lowest point of all bodies."""
    enclosing: Callable[[Sequence[int]], dict[int, int]] = lambda _owners: {}
    """For those of some owners whose underside lies within a bearer: the one that holds most of it."""


def find_contacts(bodies: Sequence[Body], widest_gap: float) -> Contacts:
    if not bodies:
        return Contacts({}, [], {})
    placed = _Placed(bodies)
    frames = placed.frames()
    table = np.zeros((placed.owners.max() + 1, len(Frame._fields)))
    table[list(frames)] = np.array(list(frames.values())).reshape(-1, len(Frame._fields))
    depths = table[:, 7].clip(*_DEPTHS).round(4)
    downs, ups = placed.pairs(widest_gap, depths)
    resting, bearing = placed.owners[placed.body[downs]], placed.owners[placed.body[ups]]
    poses = [_seen_from(table[resting], placed.poses[placed.body[each]]) for each in (downs, ups)]
    keys = np.column_stack([placed.face[downs], placed.face[ups], *poses, depths[resting]]) + 0.0
    numbers: dict[bytes, int] = {}
    alike = [numbers.setdefault(key, len(numbers)) for key in keys.view(f"V{keys.shape[1] * 8}").ravel().tolist()]
    firsts = np.unique(np.array(alike, dtype=int), return_index=True)[1]
    patches = []
    rows = zip(keys[firsts].tolist(), placed.body[ups[firsts]].tolist(), strict=True)
    for key, body in track(rows, say("Finding supports"), len(firsts)):
        down, up = Posed(placed.faces[int(key[0])], *key[2:7]), Posed(placed.faces[int(key[1])], *key[7:12])
        patches.append(patch_between(down, up, placed.reliefs[placed.kinds[body]], widest_gap, key[12]))
    found: dict[int, list[tuple[int, int]]] = {}
    for above, beneath, number in zip(resting.tolist(), bearing.tolist(), alike, strict=True):
        if patches[number]:
            found.setdefault(above, []).append((beneath, number))
    return Contacts(frames, patches, found, float(placed.poses[:, 2].min()), placed.enclosing)


class _Placed:
    """Every level face of every body, as a box in the model. A pose is x, y, z, and the cosine and sine of a turn."""

    def __init__(self, bodies: Sequence[Body]) -> None:
        self.bodies, self.owners = bodies, np.array([body.owner for body in bodies])
        matrices = np.array([body.mesh.placement for body in bodies])
        numbers: dict[tuple[Any, tuple[float, ...]], int] = {}
        verticals = zip(bodies, map(tuple, (matrices[:, 2, :3].round(9) + 0.0).tolist()), strict=True)
        self.kinds = [numbers.setdefault((body.mesh.solid, up), len(numbers)) for body, up in verticals]
        self.reliefs = [relief_of(*key) for key in track(numbers, say("Finding supports"))]
        kinds, turns = np.array(self.kinds), matrices[:, :3, :3]
        origins = np.einsum("nij,nj->ni", turns, np.array([each.origin for each in self.reliefs])[kinds])
        along = np.einsum("nij,nj->ni", turns, np.array([each.axes[0] for each in self.reliefs])[kinds])
        self.poses = np.column_stack([origins + matrices[:, :3, 3], along[:, :2]])

        self.faces = [face for relief in self.reliefs for face in relief.faces]
        counts = np.array([len(relief.faces) for relief in self.reliefs])
        self.body, self.face = _ranges((np.cumsum(counts) - counts)[kinds], counts[kinds])
        boxes = np.array([(face.low, face.high) for face in self.faces]).reshape(-1, 2, 3)[self.face]
        self._is_up = np.array([face.is_up for face in self.faces], dtype=bool)[self.face]
        self._halves, (x, y, z) = (boxes[:, 1] - boxes[:, 0]) / 2, boxes.mean(axis=1).T
        *at, self._cos, self._sin = self.poses[self.body].T
        self._middles = np.column_stack([self._cos * x - self._sin * y, self._sin * x + self._cos * y, z])
        self._middles += np.column_stack(at)

    def frames(self) -> dict[int, Frame]:
        members: dict[int, list[int]] = {}
        for row, body in enumerate(self.bodies):
            if body.rests:
                members.setdefault(body.owner, []).append(row)
        poses = self.poses.tolist()
        return {
            owner: Frame._make((*poses[rows[0]], *self.reliefs[self.kinds[rows[0]]].size))
            if len(rows) == 1
            else self._frame_around(rows)
            for owner, rows in members.items()
        }

    def _frame_around(self, rows: list[int]) -> Frame:
        poses, reliefs = self.poses[rows], [self.reliefs[self.kinds[row]] for row in rows]
        start = poses[0, :2]
        hulls = [
            relief.hull @ np.array([[cos, sin], [-sin, cos]]) + ((x, y) - start)
            for relief, (x, y, _, cos, sin) in zip(reliefs, poses, strict=True)
        ]
        hull, turn = smallest_rectangle(np.concatenate(hulls))
        low, high = (hull @ turn.T).min(axis=0), (hull @ turn.T).max(axis=0)
        bottom, top = poses[:, 2].min(), (poses[:, 2] + [relief.size[2] for relief in reliefs]).max()
        middle = start + (low + high) / 2 @ turn
        return Frame._make(map(float, (*middle, bottom, *turn[0], *(high - low), top - bottom)))

    def pairs(self, widest_gap: float, depths: Floats) -> tuple[Indices, Indices]:
        """The undersides and the tops of different owners whose boxes overlap in plan, at about one height."""
        rests, bears = np.array([(body.rests, body.bears) for body in self.bodies])[self.body].T
        downs, ups = np.flatnonzero(rests & ~self._is_up), np.flatnonzero(bears & self._is_up)
        if not (len(downs) and len(ups)):
            return downs[:0], ups[:0]
        owners, halves, reach = self.owners[self.body], self._halves, _reach(self._halves, self._cos, self._sin)
        low, high = self._middles - reach, self._middles + reach
        low[downs, 2] -= widest_gap + SLACK
        high[downs, 2] += depths[owners[downs]] + SLACK
        downs, ups = _meeting(low, high, downs, ups)
        keep = (owners[downs] != owners[ups]) & (low[downs, 2] <= high[ups, 2]) & (low[ups, 2] <= high[downs, 2])
        keep &= self.poses[self.body[ups], 2] < self._middles[downs, 2] + halves[downs, 2] - THINNEST
        downs, ups = downs[keep], ups[keep]
        keep = self._reaches_into(downs, ups) & self._reaches_into(ups, downs)
        return downs[keep], ups[keep]

    def enclosing(self, owners: Sequence[int]) -> dict[int, int]:
        """A wall that is modeled past a floor, with no pocket cut for it, has no top for the floor to meet."""
        if not owners:
            return {}
        rests, bears = np.array([(body.rests, body.bears) for body in self.bodies]).T
        downs = np.flatnonzero((rests & np.isin(self.owners, owners))[self.body] & ~self._is_up)
        halves = np.array([relief.size for relief in self.reliefs])[self.kinds] / 2
        # A body counts from a hair above its foot, or each neighbour on the same level would.
        bears &= halves[:, 2] > THINNEST
        if not (len(downs) and bears.any()):
            return {}
        middles = np.concatenate([self._middles[downs], self.poses[:, :3] + halves * (0, 0, 1)])
        own = _reach(self._halves[downs], self._cos[downs], self._sin[downs])
        reach = np.concatenate([own, _reach(halves, *self.poses[:, 3:].T) - (0, 0, THINNEST)])
        low, high = middles - reach, middles + reach
        first, second = _meeting(low, high, np.arange(len(downs)), np.flatnonzero(bears) + len(downs))
        shared = np.minimum(high[first], high[second]) - np.maximum(low[first], low[second])
        downs, around = downs[first], second - len(downs)
        keep = (shared >= (THINNEST, THINNEST, 0)).all(axis=1) & (self.owners[self.body[downs]] != self.owners[around])
        keep &= self.poses[around, 2] < self.poses[self.body[downs], 2] - THINNEST
        downs, around = downs[keep], around[keep]
        poses = _seen_from(self.poses[around], self.poses[self.body[downs]]).tolist()
        areas: dict[tuple[int, ...], float] = {}
        most: dict[int, tuple[float, int]] = {}
        for down, body, pose in track(zip(downs, around, poses, strict=True), say("Finding supports"), len(poses)):
            face, kind, owner = self.face[down], self.kinds[body], int(self.owners[self.body[down]])
            if (key := (face, kind, *pose)) not in areas:
                areas[key] = round(area_within(Posed(self.faces[face], *pose), self.reliefs[kind]), 6)
            if areas[key] > most.get(owner, (0.0, 0))[0]:
                most[owner] = areas[key], int(self.owners[body])
        return {owner: other for owner, (_, other) in most.items()}

    def _reaches_into(self, first: Indices, second: Indices) -> Indices:
        """Whether neither side of the first box parts it from the second."""
        cos, sin, own, other = self._cos[first], self._sin[first], self._halves[first], self._halves[second]
        x, y, _ = (self._middles[second] - self._middles[first]).T
        along = np.abs(cos * self._cos[second] + sin * self._sin[second])
        across = np.abs(cos * self._sin[second] - sin * self._cos[second])
        lengthwise = own[:, 0] + along * other[:, 0] + across * other[:, 1] - np.abs(cos * x + sin * y)
        sidewise = own[:, 1] + across * other[:, 0] + along * other[:, 1] - np.abs(cos * y - sin * x)
        return np.minimum(lengthwise, sidewise) > THINNEST / 2


def _reach(halves: Floats, cos: Floats, sin: Floats) -> Floats:
    """The half sizes of turned boxes, along the model's axes."""
    (x, y, z), cos, sin = halves.T, np.abs(cos), np.abs(sin)
    return np.column_stack([cos * x + sin * y, sin * x + cos * y, z])


def _ranges(starts: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """All numbers of several ranges, each with the row of its range."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) + (starts - (np.cumsum(counts) - counts))[rows]


def _meeting(low: Floats, high: Floats, first: Indices, second: Indices) -> tuple[Indices, Indices]:
    """Boxes that meet in plan and share a band of height. The tree is flat, so the bands lie side by side in it."""
    start, stride = low.min(axis=0), high[:, 0].max() - low[:, 0].min() + 1
    band = max(_BAND, float((high - low)[:, 2].max()) / 16)
    lowest, highest = (((each[:, 2] - start[2]) // band).astype(np.int64) for each in (low, high))
    sides = []
    for chosen in (first, second):
        rows, bands = _ranges(lowest[chosen], highest[chosen] - lowest[chosen] + 1)
        sides.append((chosen[rows], bands))
    used = np.unique(np.concatenate([bands for _, bands in sides]))
    boxes = []
    for rows, bands in sides:
        diagonals = np.stack([low[rows, :2], high[rows, :2]], axis=1) - start[:2]
        diagonals[:, :, 0] += (np.searchsorted(used, bands) * stride)[:, None]
        boxes.append(shapely.linestrings(diagonals))
    hits = shapely.STRtree(boxes[1]).query(boxes[0])
    return np.divmod(np.unique(sides[0][0][hits[0]] * len(low) + sides[1][0][hits[1]]), len(low))


def _seen_from(frames: Floats, poses: Floats) -> Floats:
    """Rounded, so that what lies alike is equal."""
    (x, y, z), cos, sin = (poses[:, :3] - frames[:, :3]).T, frames[:, 3], frames[:, 4]
    at = np.column_stack([cos * x + sin * y, cos * y - sin * x, z]).round(7)
    turn = np.column_stack([cos * poses[:, 3] + sin * poses[:, 4], cos * poses[:, 4] - sin * poses[:, 3]]).round(8)
    return np.column_stack([at, turn])

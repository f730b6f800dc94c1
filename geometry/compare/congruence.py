"""Whether a rotation and a translation bring one shape onto another.

Frames propose motions, and only the distance between the two surfaces accepts one. So a poor proposal can cost
time, but never makes different shapes equal.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..solids import Floats
from ..surface import Points, cross, norm
from .frames import best_fit, inverse, motions, moved, turns_about
from .shape import Shape

FACE_REACH = 4
"""How many tolerances a motion that flat faces propose may be off, and still be refined."""

_PRINCIPAL_REACH = 12
# Half of a 2 mm difference in length falls on each end. Rounding must not decide whether that is within 1 mm.
_STRICT = 0.997
# So many tolerances are no reason to move a shape.
_SLACK = 0.1
_AIM = 0.5
_TRIES = 24
_FEW_PROPOSALS = 256
_STEPS = 8
_WITNESSES = 4
_MOST_ANGLES = 4096
_MOST_SYMMETRIES = 48


def find_motion(a: Shape, b: Shape, tolerance: float, *, mirrored: bool = False) -> Floats | None:
    """A motion that lays a on b within the tolerance, if there is one. A mirrored one includes a reflection."""
    if abs(a.diameter - b.diameter) > 2 * tolerance:
        return None
    if not mirrored and (motion := copy_motion(a, b, tolerance)) is not None:
        return motion
    search = _Search(a, b, tolerance)
    for proposals, reach in _proposals(a, b, tolerance):
        handed = proposals[(np.linalg.det(proposals) < 0) == mirrored]
        if (motion := search.among(handed, reach * tolerance)) is not None:
            return motion
    return None


def all_motions(a: Shape, b: Shape, tolerance: float) -> list[Floats]:
    """The ways in which a lies on b: several for a symmetric shape, though not all for a round one."""
    if (first := find_motion(a, b, tolerance)) is None:
        return []
    found = [first]
    proposals, reach = next(_proposals(a, b, tolerance))
    for proposal in proposals[np.linalg.det(proposals) > 0][:_MOST_SYMMETRIES]:
        is_new = all(np.abs(proposal - motion)[:3, :3].max() > 0.01 for motion in found)
        if is_new and (motion := _Search(a, b, tolerance).among(proposal[None], reach * tolerance)) is not None:
            found.append(motion)
    return found


def copy_motion(a: Shape, b: Shape, tolerance: float) -> Floats | None:
    """The quick answer for a plain copy, whose vertices come in the same order."""
    close = tolerance / 10
    if len(a.vertices) != len(b.vertices) or abs(a.area - b.area) > 4 * close * a.diameter:
        return None
    motion = best_fit(a.vertices, b.vertices)
    if np.abs(moved(motion, a.vertices) - b.vertices).max() > close or (a.vertex_kinds != b.vertex_kinds).any():
        return None
    if np.array_equal(a.triangles, b.triangles):
        return motion
    # The same corners, joined otherwise, are the same faces if the surface is spread in the same way.
    turn = motion[:3, :3]
    spread = np.abs(turn @ a.spread @ turn.T - b.spread).max() / a.diameter
    return motion if max(spread, np.abs(turn @ a.center + motion[:3, 3] - b.center).max()) < close / 10 else None


def faces_decide(a: Shape, b: Shape, tolerance: float) -> bool:
    """Whether the two can only match by a motion that their flat faces propose."""
    apart = np.abs(a.radii - b.radii).max()
    if apart <= tolerance / 1000 or not (len(a.boxes[0]) and len(b.boxes[0])):
        return False
    # Rounded coordinates tilt narrow faces, and the frames with them. Boxes that agree exactly rule that out.
    return bool(apart > tolerance or np.abs(b.boxes[1] - a.boxes[1][0]).max(axis=1).min() < tolerance / 100)


def gaps_between(a: Shape, b: Shape, motion: Floats, reach: float) -> tuple[Floats, Floats]:
    """How far a's samples are from b after the motion, and b's from a; infinite beyond the reach."""
    return gaps_after(motion[None], a.samples, b, reach)[0], gaps_after(inverse(motion)[None], b.samples, a, reach)[0]


def gaps_after(proposals: Floats, points: Points, target: Shape, reach: float) -> Floats:
    """The points' distances from the target: one row for each motion."""
    placed = Points(moved(proposals, points.at).reshape(-1, 3), np.tile(points.kinds, len(proposals)))
    return target.surface.gaps(placed, reach).reshape(len(proposals), len(points.at))


def _proposals(a: Shape, b: Shape, tolerance: float) -> Iterator[tuple[Floats, int]]:
    """Lots of motions, the likeliest first, each with the tolerances by which it may be off."""
    (own, own_sides), (others, sides) = a.boxes, b.boxes
    if len(own) and len(others):
        misfits = np.abs(sides - own_sides[0]).max(axis=1)
        yield inverse(others[misfits <= 2 * FACE_REACH * tolerance]) @ own[0], FACE_REACH
        if faces_decide(a, b, tolerance):
            return
    (own, distinct), (others, _) = a.principal, b.principal
    yield inverse(others) @ own[0], _PRINCIPAL_REACH
    if distinct < 0.05:
        # Round about its axis, but perhaps for one small hole, which has to be looked for all the way around.
        radius = norm(moved(own[0], a.vertices)[:, :2]).max()
        count = int(np.clip(2 * np.pi * radius / tolerance, 8, _MOST_ANGLES))
        angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
        rolls = motions(turns_about(np.outer(angles, (0, 0, 1))), np.zeros(3))
        yield (inverse(others[:4])[:, None] @ rolls @ own[0]).reshape(-1, 4, 4), _PRINCIPAL_REACH


class _Search:
    """Tries motions in turn, on a few samples. All samples are only asked to confirm a motion that those accept.

    The samples at which a motion then fails join the few, as witnesses that rule out most of the other motions.
    """

    def __init__(self, a: Shape, b: Shape, tolerance: float) -> None:
        self.a, self.b, self.tolerance = a, b, tolerance
        self.witnesses: list[tuple[Points, bool]] = []
        """Each lot with whether it is of a."""

    def among(self, proposals: Floats, reach: float) -> Floats | None:
        misses = np.zeros(len(proposals))
        heard = 0
        if 0 < len(proposals) <= _FEW_PROPOSALS:
            misses += gaps_after(proposals, self.a.probes, self.b, reach).max(axis=1)
        for _ in range(_TRIES):
            for points, of_a in self.witnesses[heard:]:
                for lot in (slice(1), slice(1, None)) if len(proposals) > _FEW_PROPOSALS else (slice(None),):
                    alive = np.isfinite(misses)
                    proposals, misses = proposals[alive], misses[alive]
                    tried, target = (proposals, self.b) if of_a else (inverse(proposals), self.a)
                    gaps = gaps_after(tried, points.pick(lot), target, reach)
                    misses = np.maximum(misses, gaps.max(axis=1, initial=0))
            heard = len(self.witnesses)
            if not np.isfinite(misses).any():
                break
            best = misses.argmin()
            is_close = misses[best] <= self.tolerance * _STRICT
            if is_close and self._confirms(proposals[best]):
                return proposals[best]
            # After new witnesses, the motions are ranked anew before any is refined.
            if not is_close:
                motion = self._settle(proposals[best], reach)
                if motion is not None and self._confirms(motion):
                    return motion
                if motion is None:
                    misses[best] = np.inf
        return None

    def _confirms(self, motion: Floats) -> bool:
        within = self.tolerance * _STRICT
        for shape, target, way in ((self.a, self.b, motion), (self.b, self.a, inverse(motion))):
            off = np.flatnonzero(np.isinf(gaps_after(way[None], shape.samples, target, within)[0]))
            if len(off):
                self.witnesses.append((shape.samples.pick(off[:: -(-len(off) // _WITNESSES)]), shape is self.a))
                return False
        return True

    def _settle(self, motion: Floats, reach: float) -> Floats | None:
        """Nudge the motion until the few samples meet the other surface, or until that stops helping."""
        a, b = self.a, self.b
        own = _joined([a.probes, *(points for points, of_a in self.witnesses if of_a)])
        other = _joined([b.probes, *(points for points, of_a in self.witnesses if not of_a)])
        worst = np.inf
        for step in range(_STEPS):
            placed = moved(motion, own.at)
            there = b.surface.offsets(Points(placed, own.kinds), reach)
            back = a.surface.offsets(Points(moved(inverse(motion), other.at), other.kinds), reach)
            widest = max(norm(there).max(), norm(back).max())
            # Aiming lower than the tolerance leaves room for the samples that were not asked.
            if widest <= self.tolerance * (_STRICT if step > 2 else _AIM):
                return motion
            if widest == np.inf or (step > 2 and widest > 0.9 * worst):
                break
            worst = widest
            at, offsets = np.concatenate([placed, other.at]), np.concatenate([there, -back @ motion[:3, :3].T])
            motion = _nudge(at, offsets, self.tolerance * _SLACK) @ motion
        return None


def _joined(lots: list[Points]) -> Points:
    return Points(np.concatenate([lot.at for lot in lots]), np.concatenate([lot.kinds for lot in lots]))


def _nudge(at: Floats, offsets: Floats, slack: float) -> Floats:
    """The small motion that best closes the gaps, by least squares (a step of ICP)."""
    gaps = norm(offsets)
    wide = gaps > slack
    at, gaps = at[wide], gaps[wide]
    directions = offsets[wide] / gaps[:, None]
    size = max(float(np.abs(at).max()), slack)
    rows = np.concatenate([cross(at, directions) / size, directions], axis=1)
    values, vectors = np.linalg.eigh(rows.T @ rows)
    # Damped, since a direction that hardly any sample resists would otherwise take a leap.
    step = vectors @ (vectors.T @ rows.T @ (gaps - slack / 2) / (values + 1e-3))
    return motions(turns_about(step[:3] / size), step[3:])

"""Reads alignments, and the curves that road bodies follow, as paths. What cannot be read raises one of `FAULTS`.

IfcOpenShell's evaluator takes one call for each point, and needs a curve that is drawn as the released schema has it.
"""

from __future__ import annotations

from cmath import rect
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from math import pi
from typing import Any

import ifcopenshell
import numpy as np

from ..common.units import Quantity
from ..ifc.entities import FAULTS, Entity, native
from ..ifc.file_units import FileUnits
from .kernel_hazards import Hazards
from .paths import Path, Points, Stretch, bent, step_count, straights
from .solids import Floats

Curvature = Callable[[Floats], Floats]

_TERMS = ("Constant", "Linear", "Quadratic", "Cubic", "Quartic", "Quintic", "Sextic", "Septic")
_TRANSITIONS: dict[str, Curvature] = {
    "BLOSSCURVE": lambda t: t * t * (3 - 2 * t),
    "COSINECURVE": lambda t: (1 - np.cos(pi * t)) / 2,
    "SINECURVE": lambda t: t - np.sin(2 * pi * t) / (2 * pi),
    "HELMERTCURVE": lambda t: np.where(t < 0.5, 2 * t * t, 1 - 2 * (1 - t) ** 2),
    "VIENNESEBEND": lambda t: t**4 * (35 - 84 * t + 70 * t**2 - 20 * t**3),
}
"""How far the curvature has come from that at the start to that at the end. Any other kind goes evenly."""
_DEEPEST = 100
_GAP = 0.05
_DEFLECTION = 0.0002


class Curves:
    """The paths of one file, each read once."""

    def __init__(self, units: FileUnits) -> None:
        self.metres, self.radians = units.metres, float(units.effective(Quantity.ANGLE).factor)
        self._paths: dict[int, Path | None] = {}

    def path(self, curve: Entity) -> Path:
        if (key := curve.id()) not in self._paths:
            # Stays None for a curve that is faulty, or is based on itself.
            self._paths[key] = None
            with np.errstate(all="raise", under="ignore"):
                self._paths[key] = self._read(curve)
        if (found := self._paths[key]) is None:
            raise ValueError("The curve cannot be read")
        return found

    def of_alignment(self, alignment: Entity) -> Path | None:
        """In plan, and in the alignment's own coordinates: as drawn, or as designed where that has smaller gaps."""
        found = []
        for curve in curves_of(alignment):
            with suppress(*FAULTS):
                found.append(self.path(curve))
        return self._best(found, [alignment])

    def _best(self, drawn: list[Path], alignments: Iterable[Entity]) -> Path | None:
        for alignment in alignments if not any(path.gap < _GAP for path in drawn) else ():
            with suppress(*FAULTS), np.errstate(all="raise", under="ignore"):
                segments = _layout(alignment, "IfcAlignmentHorizontal")
                drawn = [*drawn, Path.of([self._designed(each) for each in segments if each.SegmentLength > 0])]
        return min(drawn, key=lambda path: max(path.gap, _GAP), default=None)

    def distance(self, location: Entity) -> float:
        """Of an `IfcPointByDistanceExpression`."""
        along = location.DistanceAlong
        value = float(along if isinstance(along, float) else along[0])
        curve = location.BasisCurve
        if not isinstance(along, float) and along.is_a("IfcParameterValue") and curve.is_a("IfcPolyline"):
            knots = np.unique(self.path(curve).plan.distances)
            return float(np.interp(value, np.arange(len(knots)), knots))
        return value * self.metres

    def offset(self, location: Entity) -> complex:
        """To the left and up."""
        return complex(location.OffsetLateral or 0.0, location.OffsetVertical or 0.0) * self.metres

    def linear(self, placement: Entity) -> tuple[Entity, float]:
        """The curve of a linear placement, and the distance along it, counted on from the linear placements above."""
        curve, along = placement.RelativePlacement.Location.BasisCurve, 0.0
        for _ in range(_DEEPEST):
            if placement is None or not placement.is_a("IfcLinearPlacement"):
                return curve, along
            along += self.distance(placement.RelativePlacement.Location)
            placement = placement.PlacementRelTo
        raise ValueError("The placements refer to each other in a circle")

    def _read(self, curve: Entity) -> Path:
        kind = curve.is_a()
        if kind == "IfcSegmentedReferenceCurve":
            return self.path(curve.BaseCurve)
        if kind == "IfcGradientCurve":
            base = self.path(curve.BaseCurve)
            with suppress(*FAULTS):
                return base.with_levels(self._segments(curve))
            return base.with_levels([self._gradient(each) for each in _vertical_layout(curve) if each.HorizontalLength])
        if kind == "IfcCompositeCurve" and all(each.is_a("IfcCurveSegment") for each in curve.Segments):
            drawn = Path.of(self._segments(curve))
            return self._best([drawn], _alignments_drawn_by(curve)) or drawn
        if kind == "IfcOffsetCurveByDistances":
            return self._offset_path(curve)
        if kind == "IfcIndexedPolyCurve" and all(each.is_a("IfcLineIndex") for each in curve.Segments or ()):
            listed, segments = curve.Points.CoordList, curve.Segments or ()
            return self._polyline([listed[row - 1] for segment in segments for row in segment[0]] or listed)
        if kind == "IfcPolyline":
            return self._polyline([point.Coordinates for point in curve.Points])
        edges = kernel_edges(curve) / self.metres
        return self._polyline([edges[0, 0].tolist(), *edges[:, 1].tolist()])

    def _polyline(self, coordinates: list[tuple[float, ...]]) -> Path:
        points = np.array([(*each, 0.0)[:3] for each in coordinates]) * self.metres
        flat, lengths = points[:, 0] + 1j * points[:, 1], np.linalg.norm(np.diff(points, axis=0), axis=1)
        path = Path.of(straights(flat, lengths))
        profile = np.append(0, lengths.cumsum()) + 1j * points[:, 2]
        return path.with_levels(straights(profile, lengths))

    def _offset_path(self, curve: Entity) -> Path:
        base, (along, offsets) = self.path(curve.BasisCurve), self.offsets(curve)
        at = np.unique(np.concatenate([(0, base.length), base.knots_within(0, base.length), along]))
        offset = np.interp(at, along, offsets)
        path = Path.of(straights(base.at(at)[0] + base.lefts(at) * offset.real, np.diff(at)))
        return path.with_levels(straights(at + 1j * (base.levels(at) + offset.imag), np.diff(at)))

    def offsets(self, curve: Entity) -> tuple[Floats, Points]:
        """The distances of an `IfcOffsetCurveByDistances`, and its offsets there."""
        values = sorted(curve.OffsetValues, key=self.distance)
        return np.array([self.distance(each) for each in values]), np.array([self.offset(each) for each in values])

    def _segments(self, curve: Entity) -> list[Stretch]:
        return [self._segment(each) for each in curve.Segments if abs(each.SegmentLength[0]) > 1e-9]

    def _segment(self, segment: Entity) -> Stretch:
        parent, place = segment.ParentCurve, segment.Placement
        start, length = (self._measure(parent, each) for each in (segment.SegmentStart, segment.SegmentLength))
        if parent.is_a("IfcPolyline"):
            stretch = self.path(parent).plan
            if place.RefDirection is None:
                # Drafts give the segment as it lies.
                return stretch
        elif parent.is_a("IfcPolynomialCurve"):
            stretch = self._polynomial(parent, start, length)
        else:
            curvature, sense = self._curvature(parent, abs(length)), np.sign(length)
            stretch = bent(lambda along: sense * curvature(start + sense * along), abs(length))
        direction = place.RefDirection
        if direction is None and parent.is_a("IfcLine"):
            # Drafts turn the line, and not its placement.
            direction = parent.Dir.Orientation
        heading = 1 + 0j if direction is None else complex(*direction.DirectionRatios[:2])
        return stretch.placed(complex(*place.Location.Coordinates[:2]) * self.metres, heading)

    def _measure(self, parent: Entity, value: Entity) -> float:
        """A spiral's parameter is its length, as the kernel and buildingSMART's test files have it."""
        scale = 1.0
        if value.is_a("IfcParameterValue"):
            if parent.is_a("IfcCircle"):
                scale = parent.Radius * self.radians
            elif parent.is_a("IfcLine"):
                scale = parent.Dir.Magnitude
        return float(value[0]) * scale * self.metres

    def _curvature(self, curve: Entity, length: float) -> Curvature:
        def term(name: str, power: int = 0) -> float:
            size = (getattr(curve, name, None) or 0.0) * self.metres
            return np.sign(size) / abs(size) ** (power + 1) if size else 0.0

        if not any(curve.is_a(name) for name in ("IfcLine", "IfcCircle", "IfcSpiral")):
            raise ValueError("The segment is of another kind")
        if not curve.is_a("IfcSpiral"):
            return lambda along: np.full_like(along, term("Radius"))
        factors = [term(f"{name}Term", power) for power, name in enumerate(_TERMS)]
        factors[1] += term("ClothoidConstant", 1)
        sine, cosine = term("SineTerm"), term("CosineTerm")
        return lambda s: (
            np.polyval(factors[::-1], s) + sine * np.sin(2 * pi * s / length) + cosine * np.cos(pi * s / length)
        )

    def _polynomial(self, curve: Entity, start: float, length: float) -> Stretch:
        """Its parameter is taken to be about the distance in the file's unit, as in parabolas and cubic transitions."""
        factors = np.zeros(max(len(curve.CoefficientsX), len(curve.CoefficientsY)), complex)
        factors[: len(curve.CoefficientsX)] += curve.CoefficientsX
        factors[: len(curve.CoefficientsY)] += 1j * np.array(curve.CoefficientsY)
        slopes = np.polyder(factors[::-1])
        speed = abs(factors[1]) if factors[1].real != 1 else 1.0
        fine = np.linspace(start, start + length, 257) / self.metres / speed
        points, tangents = np.polyval(factors[::-1], fine) * self.metres, np.polyval(slopes, fine)
        run = np.append(0, np.abs(np.diff(points)).cumsum())
        sharpest = np.abs(np.angle(tangents[1:] / tangents[:-1]) / np.diff(run)).max()
        distances = np.linspace(0, abs(length), step_count(abs(length), sharpest) + 1)
        at = np.interp(distances, run, fine)
        tangents = np.polyval(slopes, at) * np.sign(length)
        places = np.asarray(np.polyval(factors[::-1], at) * self.metres, complex)
        return Stretch(distances, places, tangents / np.abs(tangents))

    def _designed(self, segment: Entity) -> Stretch:
        radii = segment.StartRadiusOfCurvature, segment.EndRadiusOfCurvature
        first, last = (1 / (radius * self.metres) if radius else 0.0 for radius in radii)
        kind, length = segment.PredefinedType, segment.SegmentLength * self.metres
        first, last = {"LINE": (0.0, 0.0), "CIRCULARARC": (first, first)}.get(kind, (first, last))
        share = _TRANSITIONS.get(kind, lambda t: t)
        stretch = bent(lambda along: first + (last - first) * share(along / length), length)
        start = complex(*segment.StartPoint.Coordinates[:2]) * self.metres
        return stretch.placed(start, rect(1, segment.StartDirection * self.radians))

    def _gradient(self, segment: Entity) -> Stretch:
        """Arcs of a long section are so flat that a parabola stands in."""
        length, first = segment.HorizontalLength * self.metres, segment.StartGradient
        change = 0.0 if segment.EndGradient is None else (segment.EndGradient - first) / length
        along = np.linspace(0, length, step_count(length, abs(change)) + 1)
        start = complex(segment.StartDistAlong, segment.StartHeight) * self.metres
        points = start + along + 1j * along * (first + change * along / 2)
        return Stretch(along, points, 1 + 1j * (first + change * along))


def kernel_edges(item: Entity) -> Floats:
    """The two ends of each short line into which IfcOpenShell cuts a curve or a profile, in metres."""
    from ifcopenshell import geom

    if not Hazards(item.file.schema_identifier).is_safe(native(item)):
        raise ValueError("The curve is faulty")
    settings = geom.settings()
    settings.set("dimensionality", ifcopenshell.ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)
    settings.set("mesher-linear-deflection", _DEFLECTION)
    shape: Any = geom.create_shape(settings, item)
    return np.array(shape.verts).reshape(-1, 3)[np.array(shape.edges).reshape(-1, 2)]


def curves_of(alignment: Entity) -> list[Entity]:
    """Those that draw the alignment or one of its layouts, each followed by the curves that it is based on."""
    found: list[Entity] = []
    with suppress(*FAULTS):
        for owner in (alignment, *nested_in(alignment)):
            if owner.is_a("IfcProduct") and not owner.is_a("IfcReferent") and owner.Representation is not None:
                shapes = owner.Representation.Representations
                found += [item for shape in shapes for item in shape.Items if item.is_a("IfcCurve")]
        for curve in found:
            if (base := getattr(curve, "BaseCurve", None)) is not None and base not in found:
                found.append(base)
    return found


def nested_in(owner: Entity) -> list[Entity]:
    return [part for relation in owner.IsNestedBy for part in relation.RelatedObjects or ()]


def _layout(alignment: Entity, ifc_class: str) -> list[Entity]:
    layout = [part for part in nested_in(alignment) if part.is_a(ifc_class)][0]  # noqa: RUF015
    return [part.DesignParameters for part in nested_in(layout) if part.is_a("IfcAlignmentSegment")]


def _alignments_drawn_by(curve: Entity) -> Iterator[Entity]:
    return (each for each in curve.file.by_type("IfcAlignment") if curve in curves_of(each))


def _vertical_layout(curve: Entity) -> list[Entity]:
    """The designed long section of the alignment that a curve draws. Drafts may leave it unattached."""
    for alignment in _alignments_drawn_by(curve):
        with suppress(*FAULTS):
            return _layout(alignment, "IfcAlignmentVertical")
    (only,) = curve.file.by_type("IfcAlignmentVertical")
    return [part.DesignParameters for part in nested_in(only)]

"""Where elements stand, as 4x4 matrices. All of Castway reads placements through `Placements`."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from itertools import chain
from math import hypot, isfinite
from typing import Any

import ifcopenshell
import numpy as np

from ..common.native_output import silenced
from ..ifc.entities import FAULTS, PLACEMENT, Entity, native
from ..ifc.file_units import FileUnits
from .alignments import Curves
from .grids import Grids, grid_of
from .kernel_hazards import Hazards
from .solids import Floats
from .viewport import pending_in

Vector = tuple[float, ...]
Frame = tuple[float, ...]
"""The sixteen numbers of a matrix, row by row."""

X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
UNMOVED: Frame = (*X, 0.0, *Y, 0.0, *Z, 0.0, 0.0, 0.0, 0.0, 1.0)
_DEEPEST = 100
_LINEAR = "IfcLinearPlacement"
_STRAY = 0.05
"""In metres, by which the kernel may miss the place along a curve."""
_ARC_STEP = 0.002
"""In radians, between the points of a curved grid axis."""


def placements_of(file: ifcopenshell.file, elements: Iterable[Entity]) -> dict[int, Floats]:
    """By STEP id, in metres: local, linear and grid placements alike. One that cannot be worked out is absent.

    Where a viewport shows the file, an element stands where it is seen there.
    """
    moved = pending_in(file).placements
    return {key: moved.get(key, matrix) for key, matrix in stored_placements_of(file, elements).items()}


def stored_placements_of(file: ifcopenshell.file, elements: Iterable[Entity]) -> dict[int, Floats]:
    placements = Placements(file)
    rows = {element.id(): placements.row_of(native(element)) for element in elements}
    matrices = placements.matrices()
    return {key: matrices[row] for key, row in rows.items() if row is not None}


def stations_of(file: ifcopenshell.file, elements: Iterable[Entity]) -> dict[int, tuple[int, float]]:
    """For those on a linear placement, the id of its curve and the distance along that, in metres."""
    curves, found = Curves(FileUnits(file)), {}
    for element in elements if file.schema.startswith("IFC4X") else ():
        placement = element.ObjectPlacement
        with suppress(*FAULTS):
            for _ in range(_DEEPEST):
                placement = placement if placement.is_a(_LINEAR) else placement.PlacementRelTo
            curve, distance = curves.linear(placement)
            found[element.id()] = curve.id(), distance
    return found


def seen_from(base: Floats, placements: Floats) -> Floats:
    """One placement or a stack of them, relative to a rigid one. `np.linalg.solve` would wake threads for this."""
    result = placements.copy()
    result[..., :3, 3] -= base[:3, 3]
    result[..., :3, :] = base[:3, :3].T @ result[..., :3, :]
    return result


def frame_of(axes: Any) -> Frame | None:
    """Of a native `IfcAxis2Placement3D`."""
    if axes is None or axes.is_a() != "IfcAxis2Placement3D":
        return None
    origin, z, x = axes.get_argument(0), ratios(axes.get_argument(1), Z), axes.get_argument(2)
    # IfcOpenShell has its own idea of the missing direction beside a tilted axis.
    if (x is None and z != Z) or origin is None or origin.is_a() != "IfcCartesianPoint":
        return None
    return frame_at(origin.get_argument(0), z, ratios(x, X))


def ratios(direction: Any, default: Vector) -> Vector:
    return default if direction is None else direction.get_argument(0)


def frame_at(origin: Vector, z: Vector, x: Vector) -> Frame | None:
    """The z axis is kept, and the x axis is made square to it."""
    try:
        (ox, oy, oz), (zx, zy, zz), (xx, xy, xz) = origin, z, x
        yx, yy, yz = zy * xz - zz * xy, zz * xx - zx * xz, zx * xy - zy * xx
        across, up = hypot(yx, yy, yz), hypot(zx, zy, zz)
        yx, yy, yz, zx, zy, zz = yx / across, yy / across, yz / across, zx / up, zy / up, zz / up
        xx, xy, xz = yy * zz - yz * zy, yz * zx - yx * zz, yx * zy - yy * zx
        is_finite = isfinite(ox + oy + oz + across + up)
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    return (xx, yx, zx, ox, xy, yy, zy, oy, xz, yz, zz, oz, 0.0, 0.0, 0.0, 1.0) if is_finite else None


class Placements:
    """Collects the placements of native products, to work out all their matrices at once. Row 0 is the origin."""

    def __init__(self, file: ifcopenshell.file) -> None:
        self._file, self._metres = file, FileUnits(file).metres
        self._rows: dict[int, int | None] = {}
        self._frames = [UNMOVED]
        self._parents = [0]
        self._depths = [0]
        self.unknown_to_kernel: set[int] = set()
        """The rows where IfcOpenShell's kernel would not put an element."""

    def row_of(self, product: Any) -> int | None:
        """None where the placement is faulty."""
        try:
            return self._row(product.get_argument(PLACEMENT), 0)
        except FAULTS:
            return None

    def matrices(self) -> Floats:
        """In metres."""
        matrices = np.fromiter(chain.from_iterable(self._frames), float).reshape(-1, 4, 4)
        depths, parents = np.array(self._depths), np.array(self._parents)
        with np.errstate(all="ignore"):
            for depth in range(2, depths.max() + 1):
                level = depths == depth
                matrices[level] = matrices[parents[level]] @ matrices[level]
            matrices[:, :3, 3] *= self._metres
        return matrices

    def _row(self, placement: Any, depth: int) -> int | None:
        if placement is None:
            return 0
        if (key := placement.id()) not in self._rows:
            self._rows[key] = None
            self._rows[key] = self._read(placement, depth)
        return self._rows[key]

    def _read(self, placement: Any, depth: int) -> int | None:
        kind, may_go_on = placement.is_a(), depth < _DEEPEST
        if kind == "IfcLocalPlacement" and may_go_on and (frame := frame_of(placement.get_argument(1))):
            return self._add(frame, self._row(placement.get_argument(0), depth + 1))
        entity = self._file.by_id(placement.id())
        parent = getattr(entity, "PlacementRelTo", None)
        frame = None if kind == "IfcGridPlacement" else self._by_kernel(placement)
        if kind == _LINEAR and (along := self._along_curve(entity, frame)):
            frame, parent = along
        elif frame:
            return self._add(frame, 0)
        elif kind == "IfcGridPlacement":
            origin, x = self._grids.axes_at(entity)
            frame, parent = frame_at(tuple(origin), Z, tuple(x)), getattr(grid_of(entity), "ObjectPlacement", parent)
        elif kind == _LINEAR:
            frame = frame_of(native(entity.CartesianPosition))
        else:
            frame = self._by_kernel(placement.get_argument(1))
        if frame is None or not may_go_on:
            return None
        if row := self._add(frame, self._row(None if parent is None else native(parent), depth + 1)):
            self.unknown_to_kernel.add(row)
        return row

    def _add(self, frame: Frame, parent: int | None) -> int | None:
        if parent is None:
            return None
        if parent in self.unknown_to_kernel:
            self.unknown_to_kernel.add(len(self._frames))
        self._frames.append(frame)
        self._parents.append(parent)
        self._depths.append(self._depths[parent] + 1)
        return len(self._frames) - 1

    def _along_curve(self, placement: Entity, by_kernel: Frame | None) -> tuple[Frame, Entity | None] | None:
        """The frame and its parent where the kernel is astray, as on drafts' curves and on chained placements."""
        with suppress(*FAULTS):
            (curve, distance), axes, base = self._curves.linear(placement), placement.RelativePlacement, placement
            while base is not None and base.is_a(_LINEAR):
                base = base.PlacementRelTo
            path, at, offset = self._curves.path(curve), np.array([distance]), self._curves.offset(axes.Location)
            (point,), (ahead,) = path.at(at)
            point += ahead * complex((axes.Location.OffsetLongitudinal or 0.0) * self._metres, offset.real)
            origin = np.array([point.real, point.imag, path.levels(at)[0] + offset.imag]) / self._metres
            above = UNMOVED if base is None else self._by_kernel(native(base))
            if by_kernel and above:
                expected = np.reshape(above, (4, 4)) @ (*origin, 1.0)
                if hypot(expected[0] - by_kernel[3], expected[1] - by_kernel[7]) * self._metres < _STRAY:
                    return None
            z, x = (None if each is None else each.DirectionRatios for each in (axes.Axis, axes.RefDirection))
            if frame := frame_at(tuple(origin), z or Z, x or (ahead.real, ahead.imag, 0.0)):
                return frame, base
        return None

    def _by_kernel(self, placement: Any) -> Frame | None:
        """For one along an alignment, in a plane, or with a direction left out."""
        from ifcopenshell import geom

        if placement is not None and self._hazards.is_safe(placement):
            with suppress(*FAULTS), silenced():
                matrix = np.array(ifcopenshell.ifcopenshell_wrapper.map_shape(geom.settings(), placement).components)
                return frame_at(tuple(matrix[:3, 3] / self._metres), tuple(matrix[:3, 2]), tuple(matrix[:3, 0]))
        return None

    def _points_along(self, curve: Entity) -> Floats:
        from ifcopenshell import geom

        if not self._hazards.is_safe(native(curve)):
            raise ValueError("The curve is faulty")
        settings = geom.settings()
        settings.set("dimensionality", ifcopenshell.ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)
        settings.set("mesher-angular-deflection", _ARC_STEP)
        settings.set("mesher-linear-deflection", 1e-5)
        shape: Any = geom.create_shape(settings, curve)
        return np.array(shape.verts).reshape(-1, 3)[[shape.edges[0], *shape.edges[1::2]]] / self._metres

    @cached_property
    def _curves(self) -> Curves:
        return Curves(FileUnits(self._file))

    @cached_property
    def _hazards(self) -> Hazards:
        return Hazards(self._file.schema_identifier)

    @cached_property
    def _grids(self) -> Grids:
        return Grids(self._points_along)

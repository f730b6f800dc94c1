"""A cross-section as SVG, with a label for each course."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from ...psets.store import Store
from ...roads.display import Display
from ...roads.section import Part, Section
from . import svg

_LEFT, _RIGHT, _ROW = 60, svg.WIDTH - 30, 18
_TALLEST = 220
_COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
_EXAGGERATIONS = (1, 2, 3, 4, 5, 10, 20)


def title_of(store: Store, section: Section) -> str:
    at = "" if section.station is None else f" at {Display(store).station(section.station)}"
    return f"Section through {section.name}{at}"


def section_svg(store: Store, section: Section) -> str:
    return _Drawing(store, section).svg()


class _Drawing:
    def __init__(self, store: Store, section: Section) -> None:
        self._section, self._display, self._title = section, Display(store), title_of(store, section)
        self._left, self._low, self._right, self._high = shapely.total_bounds([part.shape for part in section.parts])
        rise = max(self._high - self._low, 0.01)
        self._scale = min((_RIGHT - _LEFT) / max(self._right - self._left, 0.01), 2 * _TALLEST / rise)
        self._exaggeration = max([1, *(each for each in _EXAGGERATIONS if each * self._scale * rise <= _TALLEST)])
        anchors = [(*self._anchor(part, number), part) for number, part in enumerate(section.parts)]
        # Leaders go up on the right and down on the left, in such an order that none crosses a label.
        middle = (self._left + self._right) / 2
        self._above = sorted((each for each in anchors if each[0] > middle), key=lambda each: each[0])
        self._below = sorted((each for each in anchors if each[0] <= middle), key=lambda each: -each[0])
        self._top = 76 + _ROW * len(self._above)

    def svg(self) -> str:
        foot, scale = self._y(self._low), self._exaggeration
        note = f"Heights are drawn {scale} times as large as widths." if scale > 1 else "Drawn to scale."
        bearing = _COMPASS[round(np.angle(self._section.direction) / (np.pi / 4)) % 8]
        note = f"Looking {bearing if self._section.station is None else 'ahead'}. {note}"
        axis = foot + 24 + _ROW * len(self._below)
        parts = [
            svg.words(16, 24, svg.shortened(self._title, 640), more='font-size="16" font-weight="bold"'),
            svg.words(16, 42, note, more=f'fill="{svg.SOFT}"'),
            *self._axes(foot, axis),
            *map(self._shape, self._section.parts),
            *self._falls(),
            *(self._label(*each, self._top - 26 - _ROW * n, -1) for n, each in enumerate(self._above)),
            *(self._label(*each, foot + 20 + _ROW * n, 1) for n, each in enumerate(self._below)),
        ]
        return svg.drawing(self._title, axis + 44, parts)

    def _x(self, offset: float) -> float:
        return (_LEFT + _RIGHT) / 2 + (offset - (self._left + self._right) / 2) * self._scale

    def _y(self, level: float) -> float:
        return self._top + (self._high - level) * self._scale * self._exaggeration

    def _anchor(self, part: Part, number: int) -> tuple[float, float]:
        """In a wide course, each one further down is pointed at a little further left."""
        left, low, right, high = part.shape.bounds
        wanted = self._left + (self._right - self._left) * (0.42 - 0.36 * number / max(len(self._section.parts), 12))
        x = wanted if left < wanted < right else left + (right - left) * (0.7 - 0.4 * number / len(self._section.parts))
        hit = part.shape.intersection(shapely.LineString([(x, low - 1), (x, high + 1)]))
        point = part.shape.representative_point() if hit.is_empty else shapely.get_parts(hit)[0].centroid
        return point.x, point.y

    def _shape(self, part: Part) -> str:
        is_area = part.shape.area > 0
        runs = shapely.get_parts(part.shape.boundary if is_area else part.shape)
        points = (
            "L".join(f"{self._x(x):.1f} {self._y(y):.1f}" for x, y in shapely.get_coordinates(run)) for run in runs
        )
        path = "".join(f"M{each}{'Z' * is_area}" for each in points)
        edge = svg.INK if sum(bytes.fromhex(part.color[1:])) > 330 else "#aab0b6"
        look = (
            f'fill="{part.color}" stroke="{edge}" stroke-width="0.7"'
            if is_area
            else f'fill="none" stroke="{part.color}" stroke-width="2"'
        )
        dashes = ' stroke-dasharray="5 3" fill-opacity="0.45"' * (part.row.status == "DEMOLISH")
        return f'<path d="{path}" fill-rule="evenodd" {look}{dashes}/>'

    def _label(self, offset: float, level: float, part: Part, y: float, side: int) -> str:
        row, display, x = part.row, self._display, self._x(offset)
        width = display.size(part.shape.bounds[2] - part.shape.bounds[0])
        facts = display.thickness(row.thickness, row.thickness_range), f"{width} wide"
        more = row.material if row.material != row.name else None, (row.status or "").lower()
        room = (svg.WIDTH - x if side > 0 else x) - 34
        name = svg.shortened(row.name, room - svg.width_of(", ".join(facts)) - 24)
        content = svg.shortened(f"{name}: {', '.join(filter(None, (*facts, *more)))}", room)
        return (
            svg.line(x, self._y(level), x, y, svg.INK)
            + svg.line(x, y, x + 6 * side, y, svg.INK)
            + f'<circle cx="{x:.1f}" cy="{self._y(level):.1f}" r="2.2" fill="white" stroke="{svg.INK}"/>'
            + svg.box(x + 11 * side - 5, y - 5, 10, 10, part.color)
            + svg.words(x + 21 * side, y + 4, content, "start" if side > 0 else "end")
        )

    def _falls(self) -> Iterator[str]:
        """The crossfall of each wide stretch of the surface."""
        whole = shapely.union_all([part.shape.buffer(1e-4, join_style="mitre") for part in self._section.parts])
        for piece in shapely.get_parts(whole.simplify(0.001)):
            ring = shapely.get_coordinates(piece.exterior if piece.exterior.is_ccw else piece.exterior.reverse())
            for start, end in pairwise(ring):
                (run, rise), (x, y) = start - end, (start + end) / 2
                is_open = not whole.intersects(shapely.LineString([(x, y + 0.005), (x, self._high + 1)]))
                if run * self._scale > 70 and is_open and 0.001 < abs(fall := rise / run) < 0.15:
                    content = f"← {fall:.1%}" if fall > 0 else f"{-fall:.1%} →"
                    yield svg.words(
                        self._x(x), self._y(y) - 8, content.replace("%", " %"), "middle", f'fill="{svg.SOFT}"'
                    )

    def _axes(self, foot: float, axis: float) -> Iterator[str]:
        unit, soft = self._display.long, f'fill="{svg.SOFT}" font-size="11"'
        yield svg.line(self._x(self._left), axis, self._x(self._right), axis)
        for tick in svg.ticks(unit.from_si(self._left), unit.from_si(self._right), 14):
            x = self._x(unit.to_si(float(tick)))
            yield svg.line(x, axis, x, axis + 5) + svg.words(x, axis + 17, f"{tick:.6g}", "middle", soft)
        origin = "the middle of the cut" if self._section.station is None else "the alignment"
        yield svg.words(svg.WIDTH / 2, axis + 34, f"Offset from {origin}, and level, in {unit.symbol}", "middle", soft)
        count = int(np.clip((foot - self._top) / 30, 1, 6))
        for tick in svg.ticks(unit.from_si(self._low), unit.from_si(self._high), count):
            y = self._y(unit.to_si(float(tick)))
            yield svg.line(_LEFT - 8, y, _RIGHT, y, svg.LINE) + svg.words(_LEFT - 11, y + 4, f"{tick:.7g}", "end", soft)
        if self._section.station is not None and self._left < 0 < self._right:
            yield svg.line(self._x(0), self._top - 14, self._x(0), foot + 8, more='stroke-dasharray="8 3 2 3"')

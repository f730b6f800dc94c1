"""The strip chart: courses against stations, colored by stage."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from ...psets.store import Store
from ...roads.display import Display
from ...roads.laying import state_of
from ...roads.takeoff import Quantities
from . import svg

_LEFT, _RIGHT, _BAR = 170, svg.WIDTH - 34, 16
_TOUCH = 0.5


def strip_chart(
    store: Store, title: str, courses: Mapping[str, Sequence[Quantities]], colors: Mapping[str | None, str]
) -> str:
    """All rows have stations. Courses of one name that lie side by side get a strip each."""
    display, rows = Display(store), [row for own in courses.values() for row in own]
    low, high = min(_ends(row)[0] for row in rows), max(_ends(row)[1] for row in rows)

    def x(station: float) -> float:
        return _LEFT + (station - low) / max(high - low, 0.001) * (_RIGHT - _LEFT)

    bars, y = [], 28.0
    for name, own in courses.items():
        lanes = _lanes(own)
        height = max(_BAR // len(lanes) + 3 * (len(lanes) > 1), 4)
        bars.append(svg.words(_LEFT - 8, y + len(lanes) * height / 2 + 4, svg.shortened(name, _LEFT - 12), "end"))
        for lane in lanes:
            for row in lane:
                start, end = _ends(row)
                tip = f"{row.name}, {display.station(start)} to {display.station(end)}: {state_of(row) or 'No stage'}"
                bars.append(svg.box(x(start), y, max(x(end) - x(start), 0.5), height, colors[state_of(row)], tip))
            y += height
        y += 6
    grid = []
    for tick in svg.ticks(display.long.from_si(low), display.long.from_si(high), 10):
        at = display.long.to_si(float(tick))
        label = svg.words(x(at), 16, display.round_station(tick), "middle", f'fill="{svg.SOFT}" font-size="11"')
        grid.append(svg.line(x(at), 21, x(at), y, svg.LINE) + label)
    legend = list(_legend(colors, y + 12))
    return svg.drawing(title, legend[-1][0] + 22, [*grid, *bars, *(each for _, each in legend)])


def _ends(row: Quantities) -> tuple[float, float]:
    return row.start_station or 0.0, row.end_station or 0.0


def _lanes(rows: Sequence[Quantities]) -> list[list[Quantities]]:
    lanes: list[list[Quantities]] = []
    for row in sorted(rows, key=_ends):
        if (free := next((lane for lane in lanes if _ends(lane[-1])[1] <= _ends(row)[0] + _TOUCH), None)) is None:
            lanes.append(free := [])
        free.append(row)
    return lanes


def _legend(colors: Mapping[str | None, str], y: float) -> Iterator[tuple[float, str]]:
    x: float = _LEFT
    for stage, color in colors.items():
        name = stage or "No stage"
        if x > _LEFT and x + svg.width_of(name) > _RIGHT:
            x, y = _LEFT, y + 18
        yield y, svg.box(x, y, 12, 12, color) + svg.words(x + 17, y + 10, name)
        x += svg.width_of(name) + 36

"""Small pieces of SVG. They use attributes and no styles, which the report's policy forbids."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterable

from .markup import text

WIDTH = 900
INK, SOFT, LINE = "#1c2329", "#59636d", "#d5dae0"


def drawing(title: str, height: float, parts: Iterable[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height:.0f}" width="{WIDTH}" '
        f'height="{height:.0f}" role="img" font-family="sans-serif" font-size="12" fill="{INK}">'
        f'<title>{text(title)}</title><rect width="{WIDTH}" height="{height:.0f}" fill="white"/>{"".join(parts)}</svg>'
    )


def words(x: float, y: float, content: str, anchor: str = "start", more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{" " * bool(more)}{more}>{text(content)}</text>'


def line(x1: float, y1: float, x2: float, y2: float, color: str = SOFT, more: str = "") -> str:
    return (
        f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" stroke="{color}" stroke-width="0.8"{" " * bool(more)}{more}/>'
    )


def box(x: float, y: float, width: float, height: float, color: str, tip: str = "") -> str:
    inside = f"<title>{text(tip)}</title>" if tip else ""
    stroke = f'stroke="{SOFT}" stroke-width="{min(width / 10, 0.5):.2f}"'
    return (
        f'<rect x="{x:.2f}" y="{y:.1f}" width="{width:.2f}" height="{height}" fill="{color}" {stroke}>{inside}</rect>'
    )


def width_of(content: str) -> float:
    """About, at the usual size."""
    return sum(12 if unicodedata.east_asian_width(each) in "WF" else 8 if each.isupper() else 6.3 for each in content)


def shortened(content: str, room: float) -> str:
    if width_of(content) <= room:
        return content
    content = content[:200]
    while content and width_of(content) > room - 10:
        content = content[:-1]
    return f"{content}…"


def ticks(low: float, high: float, most: int) -> list[float]:
    """Round numbers between the two."""
    rough = max(high - low, 1e-6) / most
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    return [n * step for n in range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)]

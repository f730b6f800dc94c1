"""Colors that stay apart with any common color blindness. A status, a stage or a text has the same in every model."""

from __future__ import annotations

import colorsys
import hashlib
from functools import lru_cache
from typing import NamedTuple

from ..common.messages import say

Color = tuple[float, float, float, float]
"""Red, green and blue in sRGB, and opacity."""


class Swatch(NamedTuple):
    """One class of a legend."""

    order: tuple[int, float]
    """Classes are listed by this, then by label."""
    label: str
    color: Color


def from_hex(text: str, opacity: float = 1.0) -> Color:
    red, green, blue = (part / 255 for part in bytes.fromhex(text.removeprefix("#")))
    return red, green, blue, opacity


def to_hex(color: tuple[float, ...]) -> str:
    return "#" + bytes(round(255 * min(max(part, 0), 1)) for part in color[:3]).hex()


def linear(color: Color) -> Color:
    """As Blender wants it."""
    red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in color[:3])
    return red, green, blue, color[3]


# Okabe and Ito's hues, two of them darkened so that lightness separates them too. None is so dark that its faces merge.
BLUE, SKY, GREEN, YELLOW = map(from_hex, ("#0060a8", "#56b4e9", "#009e73", "#f0e442"))
ORANGE, RED, PINK, BROWN = map(from_hex, ("#e69f00", "#c43c00", "#ff5fd2", "#c09050"))
VIOLET = from_hex("#a070f0")

NO_DATA = Swatch((3, 0), say("No data"), from_hex("#d0d0d0"))
NOT_PRECAST = Swatch((3, 1), say("Not precast"), from_hex("#989898", 0.8))
NOT_APPLICABLE = Swatch((3, 2), say("Not applicable"), from_hex("#b8b0a0", 0.45))
NOT_YET = Swatch((2, 0), say("Not yet"), from_hex("#f0f0f0", 0.1))

# The hues of the viridis map. Lightness falls steadily, and stops where a shaded shape can still be read.
_RAMP = tuple(map(from_hex, ("#feffb9", "#ecec33", "#8fdd41", "#77c59a", "#8d9fdc", "#9378f7", "#9066b0")))
_DARKEST = 0.18
"""Of relative luminance."""


def ramp(share: float) -> Color:
    """From light at 0 to dark at 1."""
    position = min(max(share, 0), 1) * (len(_RAMP) - 1)
    index = min(int(position), len(_RAMP) - 2)
    red, green, blue, _ = (a + (b - a) * (position - index) for a, b in zip(*_RAMP[index : index + 2], strict=True))
    return red, green, blue, 1.0


def spread(count: int) -> list[Color]:
    """So many colors along the ramp, as far apart as they can be."""
    return [ramp(place / (count - 1) if count > 1 else 0.5) for place in range(count)]


@lru_cache(maxsize=1 << 16)
def of_text(text: str) -> Color:
    """A color for one of an open list of values. Hue, lightness and saturation all vary."""
    hue, lightness, saturation = hashlib.blake2s(text.encode(errors="replace"), digest_size=3).digest()
    level = 0.28 + 0.45 * lightness / 255
    while True:
        color = (*colorsys.hls_to_rgb(hue / 256, level, 0.55 + 0.4 * saturation / 255), 1.0)
        red, green, blue, _ = linear(color)
        if 0.2126 * red + 0.7152 * green + 0.0722 * blue >= _DARKEST:
            return color
        level += 0.07

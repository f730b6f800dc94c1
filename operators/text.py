"""Text that wraps, which Blender's labels do not."""

from __future__ import annotations

import re
from functools import lru_cache

import blf
import bpy

from ..hosts.language import tr

# Words, or single letters of the scripts that have no spaces, each with the punctuation that follows.
_PIECES = re.compile(r"[\u2e80-\u9fff\uff00-\uffef][、。，：；）]* ?|[^ \u2e80-\u9fff\uff00-\uffef]+ ?| ")
_MOST_LINES = 10


def scale() -> float:
    return bpy.context.preferences.system.ui_scale or 1.0


def room() -> float:
    """The width that a panel has for its content, in pixels at scale 1."""
    region = bpy.context.region
    return region.width / scale() - (62 if region.type == "UI" else 44)


def paragraph(
    layout: bpy.types.UILayout, text: str, icon: str = "NONE", width: float | None = None, alert: bool = False
) -> None:
    column = layout.column(align=True)
    column.scale_y, column.alert = 0.8, alert
    has_icon = icon != "NONE"
    size = bpy.context.preferences.ui_styles[0].widget.points
    for number, line in enumerate(_wrapped(tr(text), (width or room()) - (34 if has_icon else 14), size, scale())):
        column.label(text=line, icon="BLANK1" if number and has_icon else icon, translate=False)


@lru_cache(maxsize=512)
def _wrapped(text: str, width: float, points: float, factor: float) -> list[str]:
    blf.size(0, points * factor)

    def fits(line: str) -> bool:
        return blf.dimensions(0, line.rstrip())[0] <= width * factor

    lines = [""]
    for word in _PIECES.findall(" ".join(text[:1000].split())):
        for piece in (word,) if fits(word) else word:
            if lines[-1] and not fits(lines[-1] + piece):
                lines.append("")
            lines[-1] += piece
    return [line.strip() for line in lines[:_MOST_LINES]] + ["…"] * (len(lines) > _MOST_LINES)

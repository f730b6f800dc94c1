"""Color schemes. They sort elements into the classes of a legend, and know nothing of Blender."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from ..common.messages import say

SCHEMES = {
    "STATUS": (say("Status"), say("New, existing, demolished or temporary")),
    "STAGE": (say("Stage"), say("How far each piece has come, from design to erection")),
    "FINDINGS": (say("Findings"), say("The worst finding of each piece or element")),
    "LATE": (say("Late against plan"), say("Actual dates against planned dates")),
    "MARK": (say("Piece mark"), say("One color for each piece mark")),
    "LOT": (say("Production lot"), say("One color for each production lot")),
    "PROPERTY": (say("Property"), say("Any property of the forms. Numbers get a ramp")),
    "REISSUE": (say("Reissue"), say("What is new, moved or changed since the issue that data was carried from")),
    "CRANE": (say("Crane capacity"), say("Each piece's share of what the best crane lifts there")),
    "LOAD": (say("Load"), say("One color for each truck load")),
    "SEQUENCE": (say("Erection order"), say("The order in which the pieces go up. It can be replayed")),
}
"""Each scheme's label and description."""
STEPPED: tuple[str, ...] = ("SEQUENCE",)
"""The schemes whose replay goes by numbered steps, and not by days."""


@dataclass(frozen=True)
class Choice:
    """A scheme with its options."""

    scheme: str
    property: str = ""
    as_of: date | None = None
    """The day whose state STAGE and LATE show, or None for the present."""
    step: int | None = None
    """The last step that a scheme of `STEPPED` shows, or None for all."""


REPORT_PICTURES = {"By stage": Choice("STAGE"), "By findings": Choice("FINDINGS")}

"""The order in which a piece's concrete reaches its strengths."""

from __future__ import annotations

from ..psets.store import Reading
from .limits import exceeds

_STRIPPING, _LIFTING, RELEASE, _TRANSPORT = STRENGTHS = (
    "FormStrippingStrength", "LiftingStrength", "ReleaseStrength", "TransportationStrength",
)  # fmt: skip
# Forms come off before or after release, so those two have no order.
_ORDER = ((_STRIPPING, _LIFTING), (_LIFTING, _TRANSPORT), (RELEASE, _TRANSPORT))


def strengths_in(readings: dict[str, Reading]) -> dict[str, float]:
    return {n: value for n in STRENGTHS if n in readings and isinstance(value := readings[n].value, float)}


def out_of_order(strengths: dict[str, float]) -> list[tuple[str, str]]:
    """Each strength that lies above a later one, with that one."""
    pairs = _ORDER if _LIFTING in strengths else (*_ORDER, (_STRIPPING, _TRANSPORT))
    return [(a, b) for a, b in pairs if a in strengths and b in strengths and exceeds(strengths[a], strengths[b])]

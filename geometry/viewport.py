"""What a viewport shows that its file lacks. Bonsai writes a move or a mesh edit only later, as on saving."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import ifcopenshell

from .solids import Floats


@dataclass(frozen=True)
class Pending:
    """By the elements' STEP ids."""

    placements: Mapping[int, Floats] = field(default_factory=dict)
    """Where the moved ones stand, in the model's coordinates and in metres."""
    reshaped: frozenset[int] = frozenset()
    """Their shape in the file is no longer theirs."""


_NOTHING = Pending()
_shown: list[tuple[ifcopenshell.file, Callable[[], Pending]]] = []


def follow_viewport(file: ifcopenshell.file, look: Callable[[], Pending]) -> None:
    _shown[:] = [(file, look)]


def leave_viewport() -> None:
    _shown.clear()


def pending_in(file: ifcopenshell.file) -> Pending:
    return next((look() for shown, look in _shown if shown is file), _NOTHING)

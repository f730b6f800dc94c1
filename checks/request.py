"""What a check looks at besides the model's stored values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..project.project import Project


class Request(NamedTuple):
    geometry: bool = False
    ids: Sequence[str] = ()
    """The paths of IDS files."""
    others: Sequence[Project] = ()
    """Other suppliers' models, which are read and never judged."""
    is_whole: bool = True
    """False where a selection is checked."""

"""What the headers of a factory's lists mean, as the user has once said."""

from __future__ import annotations

from dataclasses import dataclass, field

from .settings import Section


@dataclass(frozen=True)
class ColumnNames(Section):
    KEY = "Columns"
    headers: dict[str, str] = field(default_factory=dict)
    """For each header the property that its column holds, or "ignore"."""

"""What a project asks of its checks: rules switched off, limits, and required fields."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

from ..common.messages import CastwayError, not_one_of, say
from ..project.chain import Chain
from ..project.settings import Section
from ..psets.coverage import ENTRIES
from ..psets.fields import Field, Kind, find_field
from ..psets.values import parse_value
from .rules import RULES

Range = tuple[float, float]

# An entry's range says which bare numbers a form takes. Where a check asks for more, it stands here.
DEFAULT_LIMITS: dict[str, Range] = {name: entry.plausible for name, entry in ENTRIES.items() if entry.plausible} | {
    "ReleaseStrength": (20e6, 120e6),
    "StructuralSlope": (0.1, 10.0),
    "Pset_PavementCommon.NominalThickness": (0.02, 2.0),
    "NominalThicknessEnd": (0.02, 2.0),
}
"""In SI, by the property's name, which may follow its set's."""


@dataclass(frozen=True)
class Limit:
    """Both ends are text with a unit, such as `1600 MPa`. An end that is not given keeps its default."""

    min: str | None = None
    max: str | None = None


@dataclass(frozen=True)
class Checking(Section):
    KEY = "Checks"
    off: tuple[str, ...] = ()
    """The ids of the rules that do not run."""
    limits: dict[str, Limit] = field(default_factory=dict)
    """By the property's name, which may follow its set's."""
    required: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """By a stage's key, the properties that a piece must have from that stage on."""

    def __post_init__(self) -> None:
        for rule in self.off:
            require_rule(rule)
        for limited in map(find_field, self._ends):
            for set_name in limited.sets:
                low, high = self.range_of(set_name, limited.name) or (0, 0)
                if low > high:
                    raise CastwayError(say("The lower limit of {name} lies above the upper", name=limited.key))
        for name in (name for names in self.required.values() for name in names):
            # Which dates exist depends on the chain, so the check itself reports an unknown one.
            if not name.casefold().endswith("date"):
                find_field(name)

    def range_of(self, set_name: str, name: str) -> Range | None:
        """The plausible values of a property in SI, given its IFC4X3 name. An open end is infinite."""
        key = f"{set_name}.{name}"
        found = DEFAULT_LIMITS.get(key) or DEFAULT_LIMITS.get(name)
        for low, high in (self._ends[k] for k in (name, key) if k in self._ends):
            before = found or (-math.inf, math.inf)
            found = (before[0] if low is None else low, before[1] if high is None else high)
        return found

    def required_at(self, chain: Chain, rank: int) -> dict[str, str]:
        """The properties that a piece at that place in the chain needs, each with the key of the stage that asks."""
        found: dict[str, str] = {}
        for stage in chain.stages[: rank + 1]:
            for word, names in self.required.items():
                for name in names if chain.lookup(word) == stage else ():
                    found.setdefault(name, stage.key)
        return found

    @cached_property
    def _ends(self) -> dict[str, tuple[float | None, float | None]]:
        fields = {find_field(name): limit for name, limit in self.limits.items()}
        return {f.key: (_end(f, limit.min), _end(f, limit.max)) for f, limit in fields.items()}


def require_rule(rule: str) -> None:
    if rule not in RULES:
        raise not_one_of(rule, RULES, likeliest_first=True)


def _end(limited: Field, text: str | None) -> float | None:
    if limited.kind is not Kind.NUMBER:
        raise CastwayError(say("{name} is no number, and cannot have limits", name=limited.key))
    try:
        value = parse_value(limited, text)
    except CastwayError as error:
        raise CastwayError(say("{name}: {cause}", name=limited.key, cause=error.message)) from None
    return value if isinstance(value, float) else None

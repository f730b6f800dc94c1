"""The chain of fabrication stages, and the properties that record a piece's way along it."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from ..common.messages import CastwayError, Message, nearest, not_one_of, quote, say
from ..psets.fields import Field, find_field, own_field
from .settings import Section

STAGE = own_field("Stage", label=say("Stage"))
HOLD = own_field("Hold", label=say("Hold"))
HOLD_REASON = own_field("HoldReason", "IfcText", say("Reason"))
HOLD_DATE = own_field("HoldDate", "IfcDateTime", say("Held since"))

ON_HOLD = say("On hold")
REJECTED = say("Rejected")
PRODUCED = "Produced"
ERECTED = "Erected"
STANDARD_DATES = {PRODUCED: "ActualProductionDate", ERECTED: "ActualErectionDate"}
_DEFAULT_NAMES = (
    say("Designed"), say("Approved"), say("Produced"), say("Stored"), say("Shipped"), say("Delivered"), say("Erected"),
)  # fmt: skip
LAID = "Laid"
_LAYING_NAMES = (*_DEFAULT_NAMES[:2], say("Laid"), say("Tested"), say("Accepted"))
_MAX_STAGES = 50


@dataclass(frozen=True)
class Stage:
    key: str
    """What pieces store. It never changes, so renaming a stage touches no piece."""
    name: str
    color: str = ""
    """`#rrggbb`, or empty for the color of its place in the chain."""

    def __post_init__(self) -> None:
        if not re.fullmatch(r"(?!Planned|Hold$|Actual)[A-Z][A-Za-z0-9]{0,59}", self.key):
            raise CastwayError(say("{text} cannot be the key of a stage", text=quote(self.key)))
        if not (0 < len(self.name) <= 60 and self.name == self.name.strip() and self.name.isprintable()):
            raise CastwayError(say("A stage needs a name of 1 to 60 characters"))
        if not re.fullmatch("(#[0-9a-fA-F]{6})?", self.color):
            raise CastwayError(say("{text} is no color: write it as #rrggbb", text=quote(self.color)))

    @cached_property
    def label(self) -> str:
        """The name, which can be translated as long as it is a default one."""
        return next((name for name in (*_DEFAULT_NAMES, *_LAYING_NAMES) if name == self.name), self.name)

    @cached_property
    def date(self) -> Field:
        if self.key in STANDARD_DATES:
            return find_field(STANDARD_DATES[self.key])
        return own_field(f"{self.key}Date", "IfcDateTime", f"{self.name} on")

    @cached_property
    def planned(self) -> Field:
        return own_field(f"Planned{self.key}Date", "IfcDateTime", f"{self.name}, planned")


@dataclass(frozen=True)
class Chain(Section):
    KEY = "Stages"
    stages: tuple[Stage, ...] = tuple(Stage(name.template, name.template) for name in _DEFAULT_NAMES)

    def __post_init__(self) -> None:
        if not 0 < len(self.stages) <= _MAX_STAGES:
            raise CastwayError(say("A chain has 1 to 50 stages"))
        names = Counter(name for s in self.stages for name in {s.key.casefold(), s.name.casefold()})
        for stage in self.stages:
            if names[stage.name.casefold()] > 1 or names[stage.key.casefold()] > 1 or hold_named(stage.name):
                raise CastwayError(say("The name {name} is taken", name=quote(stage.name)))
        if ERECTED in self.ranks and self.ranks.get(PRODUCED, -1) > self.ranks[ERECTED]:
            raise CastwayError(say("A piece must be produced before it is erected"))

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Each stage's place, by its key."""
        return {stage.key: rank for rank, stage in enumerate(self.stages)}

    @cached_property
    def date_fields(self) -> dict[str, Field]:
        """The actual and planned dates, by every name that they go by, in lower case."""
        fields = {}
        for stage in self.stages:
            for word in (stage.name.replace(" ", ""), stage.key):
                fields[f"{word}Date".casefold()] = stage.date
                fields[f"Planned{word}Date".casefold()] = stage.planned
        return fields

    def lookup(self, text: object) -> Stage | None:
        """The stage with that name or key, in any letter case."""
        return self._by_word.get(str(text).strip().casefold())

    def find(self, text: str) -> Stage:
        if stage := self.lookup(text):
            return stage
        names = [stage.name for stage in self.stages]
        if likely := nearest(text, [*names, ON_HOLD, REJECTED]):
            raise CastwayError(say("Unknown stage {name}: did you mean {other}?", name=quote(text), other=likely))
        raise not_one_of(text, names)

    def new_stage(self, name: str, color: str = "") -> Stage:
        """A stage with a key that this chain does not use."""
        stem = "".join(word[0].upper() + word[1:] for word in re.findall("[A-Za-z0-9]+", name))[:50]
        stem = stem if re.match("(?!Planned|Hold$|Actual)[A-Z]", stem) else f"Stage{stem}"
        keys = (f"{stem}{number if number > 1 else ''}" for number in range(1, 2 * _MAX_STAGES + 2))
        return Stage(next(key for key in keys if self._is_free(key)), name.strip(), color)

    def _is_free(self, key: str) -> bool:
        return not self.lookup(key)

    @cached_property
    def _by_word(self) -> dict[str, Stage]:
        return {word.casefold(): stage for stage in self.stages for word in (stage.key, stage.name)}


@dataclass(frozen=True)
class Laying(Chain, Section):
    """The chain of a road's courses. Its properties have the same names, and stand in `Castway_Paving`."""

    KEY = "CourseStages"
    stages: tuple[Stage, ...] = tuple(Stage(name.template, name.template) for name in _LAYING_NAMES)

    def __post_init__(self) -> None:
        super().__post_init__()
        # The dates of these two are properties of the precast sets.
        for key in STANDARD_DATES.keys() & self.ranks.keys():
            raise CastwayError(say("{text} cannot be the key of a stage", text=quote(key)))

    def _is_free(self, key: str) -> bool:
        return key not in STANDARD_DATES and super()._is_free(key)


def hold_named(text: object) -> Message | None:
    """`ON_HOLD` or `REJECTED`, where the text names one of them."""
    word = re.sub(r"[\s_-]", "", str(text)).casefold()
    return {"onhold": ON_HOLD, "hold": ON_HOLD, "rejected": REJECTED, "reject": REJECTED}.get(word)

"""The settings that say which pieces are identical, and how their marks read."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache

import ifcopenshell

from ...common.messages import CastwayError, nearest, quote, say
from ...ifc.entities import lineage
from ...project.settings import Section
from ...psets.standard import SCHEMAS
from ..patterns import Pattern

_PREFIXES = {
    "IfcBeam": "B", "IfcColumn": "C", "IfcFooting": "F", "IfcKerb": "K", "IfcPile": "P", "IfcRamp": "R",
    "IfcRampFlight": "R", "IfcSlab": "S", "IfcStair": "ST", "IfcStairFlight": "ST", "IfcWall": "W",
}  # fmt: skip
_ANY_OTHER = "E"
_LONGEST_PREFIX = 40


@dataclass(frozen=True)
class Marking(Section):
    KEY = "Marking"
    tolerance: float = 0.001
    """In metres."""
    inserts: bool = True
    reinforcement: bool = True
    names: bool = False
    pattern: str = "{prefix}-{n:03}"
    prefixes: dict[str, str] = field(default_factory=_PREFIXES.copy)
    """By IFC class, which stands for its subclasses too."""

    def __post_init__(self) -> None:
        if not 0.0001 <= self.tolerance <= 0.05:
            raise CastwayError(say("The tolerance is in metres, from 0.0001 to 0.05"))
        Pattern(self.pattern, ("prefix",))
        for name, prefix in self.prefixes.items():
            if name not in _PREFIXES and name not in _classes():
                likely = nearest(name, _classes()) or "IfcElement"
                raise CastwayError(say("Unknown class {name}: did you mean {other}?", name=quote(name), other=likely))
            if len(prefix) > _LONGEST_PREFIX or not prefix.isprintable() or prefix != prefix.strip():
                raise CastwayError(say("{text} cannot be a prefix", text=quote(prefix)))

    def prefix_for(self, schema_identifier: str, ifc_class: str) -> str:
        """The project's prefix for the class or a class above it, or else the usual one."""
        classes = lineage(schema_identifier, ifc_class)
        return next((given[n] for given in (self.prefixes, _PREFIXES) for n in classes if n in given), _ANY_OTHER)


@cache
def _classes() -> tuple[str, ...]:
    found = {(s, entity.name()) for s in SCHEMAS.values() for entity in ifcopenshell.schema_by_name(s).entities()}
    return tuple(sorted({name for schema, name in found if "IfcElement" in lineage(schema, name)}))

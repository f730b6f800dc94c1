"""What an IDS and a file of templates have in common: some elements, and what is asked of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import ifcopenshell

from ...ifc.entities import FAULTS, Entity
from ...psets.standard import Definition

Facet: TypeAlias = Any
"""One of IfcTester's facets. Called with an entity, it gives a result that is true where the entity passes."""
Usage = Literal["required", "optional", "prohibited"]
TESTER_FAULTS = (*FAULTS, AssertionError, StopIteration)
"""What a facet raises on data that it does not expect."""


@dataclass(frozen=True, eq=False)
class Specification:
    name: str
    instructions: str
    usage: Usage
    """Whether there must, may or must not be elements that it applies to."""
    applicability: tuple[Facet, ...]
    requirements: tuple[Facet, ...]
    classes: tuple[str, ...] = ()
    """The classes that it names in so many words, in any letter case."""
    goes_by_class: bool = False
    """True where the classes of an element and of its type alone decide whether it applies."""
    templated: dict[str, Definition | None] = field(default_factory=dict)
    """What a template says of each property beyond what a facet can; None for one that no field can hold."""
    is_template: bool = False

    def applies(self, element: Entity) -> bool:
        return bool(self.applicability) and all(facet(element) for facet in self.applicability)

    def candidates(self, file: ifcopenshell.file) -> Sequence[Entity]:
        """All that it applies to, and perhaps more."""
        return self.applicability[0].filter(file, None) or () if self.applicability else ()


def kind_of(facet: Facet) -> str:
    """`Entity`, `Attribute`, `Classification`, `PartOf`, `Property` or `Material`."""
    return type(facet).__name__


def usage_of(facet: Facet) -> Usage:
    return "required" if kind_of(facet) == "Entity" else facet.cardinality


def options_of(wanted: object) -> dict[str, Any]:
    """The constraints of a restriction, by their names in XML Schema. A plain value has none."""
    return getattr(wanted, "options", {})


def listed(wanted: object) -> tuple[str, ...]:
    """The values that a facet's parameter names one by one."""
    return (wanted,) if isinstance(wanted, str) else tuple(map(str, options_of(wanted).get("enumeration", ())))


def forget_values() -> None:
    """IfcTester keeps the sets that it has read, across edits and across files."""
    from ifctester import facet

    facet.get_pset.cache_clear()
    facet.get_psets.cache_clear()

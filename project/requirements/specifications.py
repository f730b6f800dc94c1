"""What an IDS and a file of templates have in common: some elements, and what is asked of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import ifcopenshell

from ...ifc.entities import FAULTS, Entity, occurrence_class, unique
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
        return bool(self.applicability) and all(judge(facet, element) for facet in self.applicability)

    def candidates(self, file: ifcopenshell.file) -> Sequence[Entity]:
        """All that it applies to, and perhaps more."""
        if not self.applicability:
            return ()
        found = (first := self.applicability[0]).filter(file, None) or ()
        if kind_of(first) != "Entity" or file.schema != "IFC2X3":
            return found
        from ifcopenshell.util.element import get_types

        # IfcTester 0.8.5 accepts these, but its filter misses them.
        types = (each for each in file.by_type("IfcTypeProduct") if occurrence_class(each.is_a()).upper() == first.name)
        return unique([*found, *(element for each in types for element in get_types(each))])


def judge(facet: Facet, element: Entity) -> Any:
    """The facet's result. In IFC2X3, IfcTester also counts an element as its type's class, though not in 0.8.1.

    IfcTester 0.8.5 then takes the type itself for such an element, and raises on a list or a pattern of classes.
    """
    if kind_of(facet) != "Entity" or (own := element.is_a().upper()) == facet.name:
        return facet(element)
    from ifcopenshell.util.element import get_type
    from ifctester.facet import EntityResult

    element_type = get_type(element) if element.is_a(True).startswith("IFC2X3.") and element.is_a("IfcObject") else None
    if element_type is not None and (name := occurrence_class(element_type.is_a()).upper()) == facet.name:
        return type(facet)(name, facet.predefinedType)(element)
    return EntityResult(False, {"type": "NAME", "actual": own})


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

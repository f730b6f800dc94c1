"""Property set templates, such as Bonsai's custom ones. They define properties, and require none."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import ifcopenshell

from ...common.messages import CastwayError, say
from ...ifc.entities import FAULTS, Entity
from ...psets.measures import base_of, known_measure, measure_in
from ...psets.standard import ENUMERATED, SINGLE, Definition, applicable_classes, standard
from .specifications import Specification

_KINDS = {"P_SINGLEVALUE": SINGLE, "P_ENUMERATEDVALUE": ENUMERATED}


@dataclass(frozen=True)
class PropertyTemplate:
    name: str
    kind: str = "P_SINGLEVALUE"
    measure: str = ""
    choices: tuple[str, ...] = ()
    enumeration: str = ""
    description: str = ""


@dataclass(frozen=True)
class SetTemplate:
    name: str
    applicable: str = ""
    """As `ApplicableEntity` has it: `IfcBeam,IfcSlab/FLOOR`."""
    kind: str = ""
    properties: tuple[PropertyTemplate, ...] = ()


def templates_in(file: ifcopenshell.file) -> tuple[SetTemplate, ...]:
    found = file.by_type("IfcPropertySetTemplate") if file.schema != "IFC2X3" else ()
    try:
        templates = tuple(_set_template(each) for each in found if each.Name)
    except FAULTS:
        raise CastwayError(say("One of its templates is damaged")) from None
    if not any(each.properties for each in templates):
        raise CastwayError(say("It is an IFC file without property set templates"))
    return templates


@lru_cache(maxsize=16)
def template_specifications(templates: tuple[SetTemplate, ...], schema: str) -> tuple[Specification, ...]:
    """Each asks that those of its properties that an element has are of the right type, and among their choices."""
    from ifctester.facet import Property, Restriction

    found = []
    for template in templates:
        facets, definitions = [], {}
        for each in template.properties:
            measure = known_measure(each.measure)
            definitions[each.name] = _definition(each, measure or "IfcLabel") if measure or not each.measure else None
            if each.kind in _KINDS or each.kind.startswith("Q_"):
                choices = Restriction({"enumeration": list(each.choices)}) if each.choices else None
                data_type = measure_in(schema, measure) if measure else None
                facets.append(
                    Property(template.name, each.name, choices, data_type, None, "optional", each.description)
                )
        classes = _Classes(applicable_classes(template.applicable or "IfcObjectDefinition"), template.kind, schema)
        names, is_plain = tuple(name for name, _ in classes.named), not any(limit for _, limit in classes.named)
        found.append(
            Specification(template.name, "", "optional", (classes,), tuple(facets), names, is_plain, definitions, True)
        )
    return tuple(found)


class _Classes:
    """Stands in for IfcTester's facet of entities, which takes in no subclasses."""

    def __init__(self, named: tuple[tuple[str, str], ...], kind: str, schema: str) -> None:
        self.named = tuple((name.upper(), limit.upper()) for name, limit in named)
        self._kind, self._lineage = kind, standard(schema).lineage

    def filter(self, file: ifcopenshell.file, _elements: None) -> list[Entity]:
        return file.by_type("IfcObjectDefinition")

    def __call__(self, element: Entity) -> bool:
        from ifcopenshell.util.element import get_predefined_type

        names = {name.upper() for name in self._lineage(element.is_a())}
        if self._kind.endswith("OCCURRENCEDRIVEN" if "IFCTYPEOBJECT" in names else "TYPEDRIVENONLY"):
            return False
        limits = {limit for name, limit in self.named if name in names}
        return "" in limits or (bool(limits) and str(get_predefined_type(element)).upper() in limits)


def _set_template(entity: Entity) -> SetTemplate:
    simple = (each for each in entity.HasPropertyTemplates or () if each.is_a("IfcSimplePropertyTemplate"))
    properties = tuple(_property_template(each) for each in simple if each.Name)
    return SetTemplate(str(entity.Name), str(entity.ApplicableEntity or ""), str(entity.TemplateType or ""), properties)


def _property_template(entity: Entity) -> PropertyTemplate:
    enumeration, kind = entity.Enumerators, str(entity.TemplateType or "P_SINGLEVALUE")
    values = enumeration.EnumerationValues or () if enumeration is not None else ()
    return PropertyTemplate(
        str(entity.Name),
        kind,
        str(entity.PrimaryMeasureType or (values[0].is_a() if values else "")),
        tuple(dict.fromkeys(str(v[0]).lower() if isinstance(v[0], bool) else str(v[0]) for v in values)),
        str(enumeration.Name or "") if enumeration is not None else "",
        " ".join(str(entity.Description or "").split()),
    )


def _definition(template: PropertyTemplate, measure: str) -> Definition | None:
    kind = _KINDS.get(template.kind)
    if kind == ENUMERATED and template.choices:
        is_text = base_of(measure) == "string"
        return (
            Definition(template.name, kind, measure, template.choices, template.enumeration or template.name)
            if is_text
            else None
        )
    return Definition(template.name, SINGLE, measure) if kind else None

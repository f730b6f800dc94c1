"""What the standard defines, from IfcOpenShell's property set templates."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

from ..common.messages import CastwayError, say
from ..ifc.entities import Entity, lineage, occurrence_class

SINGLE = "IfcPropertySingleValue"
ENUMERATED = "IfcPropertyEnumeratedValue"
REFERENCE = "IfcPropertyReferenceValue"
_KINDS = {
    "P_ENUMERATEDVALUE": ENUMERATED,
    "P_REFERENCEVALUE": REFERENCE,
    "P_BOUNDEDVALUE": "IfcPropertyBoundedValue",
    "P_LISTVALUE": "IfcPropertyListValue",
    "P_TABLEVALUE": "IfcPropertyTableValue",
}
SCHEMAS = {"IFC2X3": "IFC2X3", "IFC4": "IFC4", "IFC4X3": "IFC4X3_ADD2"}
"""The supported schemas, each with the identifier under which IfcOpenShell knows it."""


@dataclass(frozen=True)
class Definition:
    """One property of a set."""

    name: str
    kind: str = SINGLE
    measure: str = "IfcLabel"
    choices: tuple[str, ...] = ()
    enumeration: str = ""


@dataclass(frozen=True, eq=False)
class SetDefinition:
    name: str
    template_type: str
    classes: tuple[tuple[str, str], ...]
    """Applicable classes, each with the predefined type that it is limited to, or ""."""
    properties: dict[str, Definition]


class Standard:
    """The property sets of one schema."""

    def __init__(self, schema: str) -> None:
        self.schema = schema
        self._definitions: dict[str, SetDefinition] = {}
        self._status_sets: dict[str, SetDefinition | None] = {}

    @cached_property
    def _template_files(self) -> list[Entity]:
        import ifcopenshell.util.pset

        return ifcopenshell.util.pset.get_template(SCHEMAS[self.schema]).templates

    @cached_property
    def _templates(self) -> dict[str, Entity]:
        templates = (t for file in self._template_files for t in file.by_type("IfcPropertySetTemplate"))
        return {name: template for template in templates if (name := template.Name).startswith("Pset_")}

    @property
    def set_names(self) -> list[str]:
        return list(self._templates)

    def get(self, set_name: str) -> SetDefinition | None:
        if set_name not in self._definitions and set_name in self._templates:
            self._definitions[set_name] = _set_definition(self._templates[set_name])
        return self._definitions.get(set_name)

    def lineage(self, ifc_class: str) -> tuple[str, ...]:
        """The classes that a class counts as. A type also counts as its occurrences, as IFC4 lists only those."""
        names = lineage(SCHEMAS[self.schema], ifc_class)
        if "IfcTypeObject" not in names:
            return names
        return tuple(n for name in names for n in (name, occurrence_class(name)))

    def applies(self, definition: SetDefinition, ifc_class: str, predefined_type: str | None = None) -> bool:
        names = self.lineage(ifc_class)
        return any(name in names and limit in ("", predefined_type) for name, limit in definition.classes)

    def status_set(self, ifc_class: str) -> SetDefinition | None:
        """The class's own `Pset_*Common`, where that has a `Status`."""
        if ifc_class not in self._status_sets:
            stems = (name.removeprefix("Ifc") for name in self.lineage(ifc_class))
            named = (self.get(f"Pset_{stem}{infix}Common") for stem in stems for infix in ("", "Type"))
            fitting = (d for d in named if d and "Status" in d.properties and self.applies(d, ifc_class))
            self._status_sets[ifc_class] = next((d for d in fitting if d.properties["Status"].choices), None)
        return self._status_sets[ifc_class]


@cache
def standard(schema: str) -> Standard:
    if schema not in SCHEMAS:
        raise CastwayError(say("The schema {schema} is not supported: use IFC2X3, IFC4 or IFC4X3", schema=schema))
    return Standard(schema)


def applicable_classes(text: str) -> tuple[tuple[str, str], ...]:
    """What a template's `ApplicableEntity` names: classes, each with a predefined type or ""."""
    classes = []
    for entry in text.split(","):
        # IFC2X3 templates may put the schema's module first: IFCSHAREDBLDGELEMENTS/IfcColumn.
        parts = entry.strip().split("/")
        parts = parts[1:] if len(parts) > 1 and parts[1].startswith("Ifc") else parts
        classes.append((parts[0], parts[1] if len(parts) > 1 else ""))
    return tuple(classes)


def _set_definition(template: Entity) -> SetDefinition:
    classes = applicable_classes(template.ApplicableEntity or "")
    properties = {each.name: each for each in map(_definition, template.HasPropertyTemplates)}
    return SetDefinition(template.Name, template.TemplateType or "", classes, properties)


def _definition(template: Entity) -> Definition:
    if not template.is_a("IfcSimplePropertyTemplate"):
        return Definition(template.Name, "IfcComplexProperty", "")
    if template.Name.startswith("Indicates whether the object is intended to carry loads"):
        # IFC4's templates for stairs and ramps have the description in place of the name.
        return Definition("LoadBearing", measure="IfcBoolean")
    enumeration = template.Enumerators
    return Definition(
        template.Name,
        _KINDS.get(template.TemplateType, SINGLE),
        template.PrimaryMeasureType or "IfcLabel",
        tuple(value[0] for value in enumeration.EnumerationValues) if enumeration else (),
        enumeration.Name if enumeration else "",
    )

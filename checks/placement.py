"""Whether a set has a standard name, and stands on a class that it is for."""

from __future__ import annotations

from ..common.messages import listing, quote, say
from ..ifc.entities import Entity, lineage, occurrence_class
from ..psets.coverage import GENERAL
from ..psets.index import Holder
from ..psets.places import LAYER
from ..psets.standard import SCHEMAS, SetDefinition, Standard
from ..psets.store import Store
from . import rules
from .expected import Expected, lacks_template, likely_meant, schemas_with
from .findings import Fault

_OCCURRENCES_ONLY = ("PSET_OCCURRENCEDRIVEN", "PSET_PERFORMANCEDRIVEN")


def naming_fault(sets: Standard, name: str, expected: Expected | None) -> Fault | None:
    """For a set whose name starts like a standard one's. `expected` is what it names in another letter case."""
    if (expected and expected.name == name) or lacks_template(sets.schema, name):
        return None
    if others := schemas_with(name):
        text = say(
            "{set} exists in {others}, but not in {schema}", set=name, others=", ".join(others), schema=sets.schema
        )
    elif likely := expected.name if expected else likely_meant(name, sets.set_names):
        text = say("{set} is no standard set: did you mean {other}?", set=quote(name), other=likely)
    else:
        text = say("{set} is no standard set, so its name should not start with Pset", set=quote(name))
    return Fault(rules.SET_NAME if name.startswith("Pset_") or expected else rules.SET_PREFIX, None, text, name, name)


def placement_fault(sets: Standard, template: SetDefinition, ifc_class: str, predefined: str | None) -> Fault | None:
    name, names = template.name, sets.lineage(ifc_class)
    if any(sets.applies(template, each, predefined) for each in _with_occurrence(sets.schema, ifc_class)):
        if "IfcTypeObject" in names and template.template_type in _OCCURRENCES_ONLY:
            text = say("{set} stands on a type, and is for occurrences only", set=name)
        elif "IfcTypeObject" not in names and template.template_type == "PSET_TYPEDRIVENONLY":
            text = say("{set} stands on an occurrence, and is for types only", set=name)
        else:
            return None
    elif name == GENERAL and LAYER in names:
        text = say("The standard's text lets a layer have {set}, but the Validation Service reports it", set=name)
        return Fault(rules.SANDWICH_LAYER, None, text, name, name)
    else:
        classes = ["/".join(filter(None, entry)) for entry in template.classes if entry[0]]
        classes = [each for each in classes if not each.split("/")[0].endswith("Type")] or classes
        found = f"{ifc_class}/{predefined}" if predefined else ifc_class
        text = say(
            "{set} does not apply to {found}, but to {others}", set=name, found=found, others=listing(classes, 5)
        )
    return Fault(rules.APPLICABILITY, None, text, name, name)


def predefined_type(store: Store, element: Entity, holder: Holder) -> str | None:
    """The element's own, or else its type's. A user-defined one goes by its text."""
    for owner in (element, store.file.by_id(holder.type.id) if holder.type else None):
        kind = getattr(owner, "PredefinedType", None)
        if kind == "USERDEFINED":
            kind = getattr(owner, "ObjectType", None) or getattr(owner, "ElementType", None) or kind
        if kind not in (None, "NOTDEFINED"):
            return str(kind).upper()
    return None


def _with_occurrence(schema: str, ifc_class: str) -> list[str]:
    """A type hands its sets to its occurrences, so it may have what they may."""
    try:
        return [ifc_class, lineage(SCHEMAS[schema], occurrence_class(ifc_class))[0]]
    except RuntimeError:
        return [ifc_class]

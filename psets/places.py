"""Where a field is stored, for a schema and a class."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache

from .coverage import FABRICATION, GENERAL, PRODUCTION, RENAMED, SETS, STATUS_SET
from .fields import Field, all_fields
from .further import FURTHER_SETS
from .measures import measure_in
from .paving import COURSE, PAVEMENT, PAVING, is_laying_name, split_kind
from .standard import REFERENCE, Definition, standard

LAYER = "IfcBuildingElementPart"
_NEWEST = "IFC4X3"
_ROLES = (COURSE, PAVEMENT)
_ANY_PIECE = {name for name, covered in SETS.items() if covered.any_piece} | {PRODUCTION}
_IN_IFC2X3 = {
    "IfcDateTime": "IfcLabel",
    "IfcNonNegativeLengthMeasure": "IfcLengthMeasure",
    "IfcAreaDensityMeasure": "IfcReal",
}
"""What stands in for the measure types that the schema lacks."""
# Properties that only IFC2X3 has and that newer files need all the same.
_KEPT = {"ElementWeight"}


@dataclass(frozen=True)
class Place:
    set_name: str
    definition: Definition
    mirror: str | None = None
    """The set whose copy of the value is kept equal, where it has one."""


@cache
def place_of(field: Field, schema: str, kind: str, is_carrier: bool = False) -> Place | None:
    """Where a new value goes, or None where the field does not apply. `kind` is a class, or a kind of `paving`."""
    if field.is_clients:
        return Place(field.sets[0], replace(field.definition, measure=measure_in(schema, field.definition.measure)))
    if field.sets and field.sets[0] in FURTHER_SETS:
        return _further_place(field, field.sets, schema, kind)
    return _usual_place(field, schema, kind, is_carrier) or _further_place(field, field.further, schema, kind)


def _further_place(field: Field, set_names: tuple[str, ...], schema: str, kind: str) -> Place | None:
    sets, ifc_class = standard(schema), split_kind(kind)[0]
    is_type = "IfcTypeObject" in sets.lineage(ifc_class)
    for name in set_names:
        definition = definition_in(schema, name, field.definition.name)
        # IFC2X3 keeps a date as an entity, which no field writes.
        is_plain = definition is not None and definition.kind != REFERENCE
        if (
            definition
            and is_plain
            and _fits(schema, schema, name, ifc_class)
            and not (is_type and field.entry.per_piece)
        ):
            return Place(name, definition)
    return None


def _usual_place(field: Field, schema: str, kind: str, is_carrier: bool) -> Place | None:
    sets, (ifc_class, role) = standard(schema), split_kind(kind)
    if not {"IfcElement", "IfcElementType", "IfcDoorStyle", "IfcWindowStyle"} & set(sets.lineage(ifc_class)):
        return None
    if field.name == "Status":
        common = None if role == PAVEMENT != ifc_class else sets.status_set(ifc_class)
        return Place(common.name, common.properties["Status"]) if common else Place(STATUS_SET, field.definition)
    if _is_paving(field, ifc_class, role):
        return Place(PAVING, in_production(field.definition, schema))
    places = [
        Place(name, definition)
        for name in sorted(field.sets, key=lambda name: name != role)
        if (definition := definition_in(schema, name, field.name)) and _fits(schema, schema, name, ifc_class)
    ]
    if places:
        twin = {GENERAL: FABRICATION, FABRICATION: GENERAL}.get(places[0].set_name)
        return replace(places[0], mirror=twin if any(place.set_name == twin for place in places) else None)
    if any(_falls_back(field, schema, name, ifc_class, is_carrier) for name in field.sets):
        return Place(PRODUCTION, in_production(field.definition, schema))
    return None


@cache
def sources_of(field: Field, schema: str, kind: str) -> tuple[str, ...]:
    """The sets in which a value is looked for, the proper one first."""
    if field.is_clients:
        return field.sets
    place, (ifc_class, role) = place_of(field, schema, kind), split_kind(kind)
    names = [place.set_name] if place else []
    if place and place.set_name in field.further:
        names += field.sets
    elif field.name == "Status":
        stems = standard(schema).lineage(ifc_class)[:3]
        names += [STATUS_SET, *(f"Pset_{stem.removeprefix('Ifc')}Common" for stem in stems)]
    elif place and place.set_name == PAVING:
        names += [name for name in field.sets if _fits(_NEWEST, _NEWEST, name, role)] if role in _ROLES else []
    elif place is None or place.set_name == PRODUCTION:
        names += [PRODUCTION] * _shares_production(field) + list(field.sets)
    elif place.set_name in (GENERAL, FABRICATION):
        names += [GENERAL, FABRICATION, PRODUCTION]
    elif field.is_precast and _shares_production(field):
        names.append(PRODUCTION)
    return tuple(dict.fromkeys(names))


@cache
def spellings_of(field: Field) -> tuple[str, ...]:
    """The names under which a value is looked for, in lower case."""
    return (field.definition.name.casefold(), *(old.casefold() for old, new in RENAMED.items() if new == field.name))


def definition_in(schema: str, set_name: str, name: str) -> Definition | None:
    """How a schema defines a property, given by its IFC4X3 name."""
    covered = standard(schema).get(set_name)
    definitions = covered.properties.values() if covered else ()
    return next((d for d in definitions if RENAMED.get(d.name, d.name) == name), None)


@cache
def takes_precast_sets(schema: str, ifc_class: str) -> bool:
    """Whether the standard's precast sets may stand on a class."""
    return _fits(schema, schema, GENERAL, ifc_class)


def _is_paving(field: Field, ifc_class: str, role: str) -> bool:
    """`Castway_Paving` takes a course's stages, and the road's values of a class that the standard gives none."""
    if field.sets == (PRODUCTION,):
        return role == COURSE and is_laying_name(field.name)
    stands_in = role in _ROLES and role != ifc_class
    return PAVING in field.sets or (stands_in and any(_fits(_NEWEST, _NEWEST, name, role) for name in field.sets))


def _fits(schema: str, listed_in: str, set_name: str, ifc_class: str) -> bool:
    definition = standard(listed_in).get(set_name)
    if definition is None:
        return False
    # The standard's text lets a sandwich layer carry the General set, though its lists omit the class.
    is_layer = set_name == GENERAL and LAYER in standard(schema).lineage(ifc_class)
    return is_layer or standard(schema).applies(definition, ifc_class)


def _falls_back(field: Field, schema: str, set_name: str, ifc_class: str, is_carrier: bool) -> bool:
    if set_name != PRODUCTION:
        exists = definition_in(_NEWEST, set_name, field.name) or definition_in(schema, set_name, field.name)
        if not (SETS[set_name].precast and (exists or field.name in _KEPT) and _shares_production(field)):
            return False
    if set_name in _ANY_PIECE:
        return is_carrier or takes_precast_sets(schema, ifc_class) or _fits(schema, _NEWEST, GENERAL, ifc_class)
    return _fits(schema, _NEWEST, set_name, ifc_class)


def _shares_production(field: Field) -> bool:
    """`Castway_Production` has one slot per name. Where General has that name, it is General's."""
    bare = all_fields().get(field.name, field)
    return field.is_precast and (GENERAL in field.sets or GENERAL not in bare.sets)


def in_production(definition: Definition, schema: str) -> Definition:
    """How `Castway_Production` holds a property."""
    if schema == "IFC2X3" and definition.measure in _IN_IFC2X3:
        return replace(definition, measure=_IN_IFC2X3[definition.measure])
    return definition

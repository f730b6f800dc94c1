"""Judging a file without any of Castway's code."""

import ast
import csv
import functools

import ifcopenshell.validate

from support.models import shared


def sets_of(holder):
    if holder.is_a("IfcTypeObject"):
        return list(holder.HasPropertySets or ())
    relations = [r for r in getattr(holder, "IsDefinedBy", None) or () if r.is_a("IfcRelDefinesByProperties")]
    return [relation.RelatingPropertyDefinition for relation in relations]


def own(holder, set_name, name):
    """The property entity in the holder's own set, or None."""
    properties = [p for s in sets_of(holder) if s.Name == set_name for p in s.HasProperties or () if p.Name == name]
    assert len(properties) <= 1
    return properties[0] if properties else None


def raw(holder, set_name, name):
    """The value as the file has it. Enumerated values are a list."""
    found = own(holder, set_name, name)
    if found is not None and found.is_a("IfcPropertyEnumeratedValue"):
        return [value[0] for value in found.EnumerationValues]
    return found.NominalValue[0] if found is not None and found.NominalValue is not None else None


def snapshot(file):
    """Every property of every object and type, as {(STEP id, set name, property name): [what it holds]}."""
    found = {}
    for holder in file.by_type("IfcObjectDefinition"):
        for pset in sets_of(holder):
            for item in getattr(pset, "HasProperties", None) or getattr(pset, "Quantities", None) or ():
                found.setdefault((holder.id(), pset.Name, item.Name), []).append(_content(item))
    return {key: sorted(contents, key=repr) for key, contents in found.items()}


def differences(before, after):
    return {key for key in before.keys() | after.keys() if before.get(key) != after.get(key)}


def records(file):
    """The whole file, whatever the order of its records."""
    return {entity.id(): str(entity) for entity in file}


def orphans(file):
    """Unused properties and units, empty or unowned sets, and relations without objects."""
    classes = ("IfcProperty", "IfcPropertySet", "IfcPropertyEnumeration", "IfcDocumentReference", "IfcNamedUnit")
    found = [e for name in classes for e in file.by_type(name) if not file.get_total_inverses(e)]
    found += [pset for pset in file.by_type("IfcPropertySet") if not pset.HasProperties]
    relations = file.by_type("IfcRelDefinesByProperties")
    return {e.id() for e in found + [r for r in relations if not r.RelatedObjects or not r.RelatingPropertyDefinition]}


def schema_errors(file):
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, logger)
    return {(s["instance"].id() if hasattr(s.get("instance"), "id") else 0, s["message"]) for s in logger.statements}


@functools.cache
def table(schema):
    """The Validation Service's rows for a schema, by set name."""
    with shared(f"standard/{schema}.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    literal = ("applicable_entities", "property_definitions")
    return {row["Name"]: row | {key: ast.literal_eval(row[key]) for key in literal} for row in rows}


def departures(file):
    """Where the file breaks the Validation Service's tables, as (STEP id, set name, property name or None)."""
    rows, found = table(file.schema), set()
    for holder in file.by_type("IfcObjectDefinition"):
        for pset in sets_of(holder):
            if not pset.is_a("IfcPropertySet") or not (pset.Name or "").lower().startswith("pset"):
                continue
            row = rows.get(pset.Name)
            if row is None or not any(_is_a(holder, name) for name in row["applicable_entities"]):
                found.add((holder.id(), pset.Name, None))
            definitions = {d["property_name"]: d for d in row["property_definitions"]} if row else None
            for item in pset.HasProperties or () if row else ():
                if not _conforms(item, definitions.get(item.Name)):
                    found.add((holder.id(), pset.Name, item.Name))
    return found


def _is_a(holder, name):
    name = next(part for part in name.split("/") if part.startswith("Ifc")) if "Ifc" in name else name
    return holder.is_a(name) or holder.is_a(f"{name}Type")


def _conforms(item, definition):
    if definition is None or not item.is_a(definition["property_type"]):
        return False
    if item.is_a("IfcPropertySingleValue"):
        return item.NominalValue is None or item.NominalValue.is_a() == definition["data_type"]["instance"]
    if item.is_a("IfcPropertyEnumeratedValue"):
        allowed = definition["data_type"]["values"]
        return all(not allowed or value[0] in allowed for value in item[2] or ())
    return True


def _content(value):
    if isinstance(value, tuple):
        return tuple(_content(item) for item in value)
    if isinstance(value, ifcopenshell.entity_instance):
        return (value.is_a(), *(_content(value[position]) for position in range(len(value))))
    return value

"""What an element's material definition holds, and what the names in it say."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ...ifc.entities import Entity
from .vocabulary import material_topics, topics_of

Role = Literal["concrete", "insert", "reinforcement", "marker", "other"]

FACTORY = frozenset({"precast", "prefab"})
_MOST_MATERIALS = 1000
"""Ends the walk through a faulty definition that holds itself."""
_PARTS = {
    "IfcMaterialList": "Materials",
    "IfcMaterialLayerSetUsage": "ForLayerSet",
    "IfcMaterialLayerSet": "MaterialLayers",
    "IfcMaterialProfileSetUsage": "ForProfileSet",
    "IfcMaterialProfileSetUsageTapering": "ForProfileSet",
    "IfcMaterialProfileSet": "MaterialProfiles",
    "IfcMaterialConstituentSet": "MaterialConstituents",
}


class Material(NamedTuple):
    name: str
    topics: frozenset[str]
    role: Role | None
    """None where its name says nothing."""
    thickness: float = 0.0
    """Of all its layers, in the file's unit, or its fraction of a mix."""


def named_role(topics: frozenset[str]) -> Role | None:
    if "concrete" in topics:
        return "concrete"
    if "reinforcement" in topics:
        return "reinforcement"
    return "other" if "other" in topics or "laid" in topics else "insert" if "fitting" in topics else None


def definition_on(element: Entity | None) -> Entity | None:
    """Where a faulty file gives several, the first relation counts."""
    relations = [r for r in getattr(element, "HasAssociations", None) or () if r.is_a("IfcRelAssociatesMaterial")]
    return min(relations, key=lambda each: each.id())[5] if relations else None


def materials_in(definition: Entity | None) -> tuple[Material, ...]:
    found: dict[str, Material] = {}
    entities = [(definition, 0.0)]
    for entity, thickness in entities:
        if entity is None:
            continue
        if entity.is_a("IfcMaterial"):
            name = entity.Name or ""
            topics = material_topics(name) | topics_of(getattr(entity, "Category", None))
            role = _material_role(topics)
            found[name] = Material(name, topics, role, thickness + (found[name].thickness if name in found else 0))
        elif len(entities) < _MOST_MATERIALS:
            parts = getattr(entity, _PARTS.get(entity.is_a(), "Material"), None)
            thickness = max(getattr(entity, "LayerThickness", None) or getattr(entity, "Fraction", None) or 0.0, 0.0)
            entities += [(part, thickness) for part in (parts if isinstance(parts, tuple) else [parts])]
    return tuple(found.values())


def _material_role(topics: frozenset[str]) -> Role | None:
    if "laid" in topics or "dummy" in topics:
        return "other"
    is_cast = topics & {"in_situ", *FACTORY} and "insert" not in topics
    return named_role(topics) or ("concrete" if is_cast else None)

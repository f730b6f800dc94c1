"""The elements that can carry a piece."""

from __future__ import annotations

from typing import NamedTuple

from ..common.messages import say
from ..common.progress import track
from ..ifc.entities import Entity, lineage
from ..ifc.trees import Node
from ..project.pieces.recognition import Piece
from ..project.pieces.roles import Roles, roles_in
from ..project.project import Project
from ..psets.index import Holder, Index
from ..psets.places import LAYER

_BEARING = {"IfcBeam", "IfcBearing", "IfcColumn", "IfcDeepFoundation", "IfcFooting", "IfcPile", "IfcSlab", "IfcWall"}
_NO = ("false", "f", ".f.", "no", "0")


class Bearer(NamedTuple):
    element: Entity
    """A piece's root, or a wall with all its blocks."""
    piece: Piece | None
    parts: list[Entity]


def bearers_in(project: Project) -> list[Bearer]:
    """Pieces by their concrete, and walls, columns, beams, slabs and foundations, unless `LoadBearing` is false."""
    elements, roles, index = project.file.by_type("IfcElement"), roles_in(project.store), project.store.index
    project.pieces.expect(elements)
    schema, found, classes = project.file.schema_identifier, dict[int, Bearer](), dict[str, bool]()

    def has_class(element: Entity) -> bool:
        if (name := element.is_a()) not in classes:
            classes[name] = not _BEARING.isdisjoint(lineage(schema, name))
        return classes[name]

    for element in track(elements, say("Finding supports")):
        if piece := project.pieces.of(element):
            if (key := piece.root.id()) not in found:
                is_lone = len(piece.members) == 1
                parts = [piece.root] if is_lone else [m for m in piece.members if roles.of(m) == "concrete"]
                bears = _may_bear(index, piece.carrier) and (is_lone or _may_bear(index, piece.root))
                parts = parts if is_lone else [part for part in parts or [piece.carrier] if _may_bear(index, part)]
                found[key] = Bearer(piece.root, piece, parts if bears else [])
        elif has_class(element):
            node = roles.forest.node(element)
            parts = [part.element for part in node.children if part.element.is_a(LAYER) or _is_body(node, part)]
            # A wall that has a shape besides its layers shows the same again, and its insulation with it.
            hard = [part for part in parts if not _is_soft(roles, part) and _may_bear(index, part)]
            has_parts = any(part.Representation is not None for part in parts)
            bears = _may_bear(index, element) and (node.parent is None or _may_bear(index, node.parent.element))
            found[node.id] = Bearer(element, None, (hard if has_parts else [element]) if bears else [])
    return [bearer for bearer in found.values() if bearer.parts]


def _is_body(node: Node, part: Node) -> bool:
    """Some exporters give the shape to a proxy within the element."""
    return node.element.Representation is None and part.element.is_a("IfcBuildingElementProxy")


def _is_soft(roles: Roles, part: Entity) -> bool:
    insulating = ["insulation" in material.topics for material in roles.materials(part)]
    return getattr(part, "PredefinedType", None) == "INSULATION" or bool(insulating and all(insulating))


def _may_bear(index: Index, element: Entity) -> bool:
    """Each class has the property in a set of its own, and exporters mix them up."""
    holder: Holder | None = index.holder(element)
    while holder:
        for name, set_ids in holder.set_ids.items():
            for set_id in set_ids if name.startswith("Pset_") and name.endswith("Common") else ():
                if stored := index.pick(set_id, "loadbearing"):
                    return str(stored.raw).casefold() not in _NO
        holder = holder.type
    return True

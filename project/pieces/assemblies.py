"""Whether an element with parts leaves the factory as one, or merely groups things that do.

Nothing here may depend on a property that Castway writes to a piece, or an edit would change what the pieces are.
"""

from __future__ import annotations

from ...ifc.trees import ASSEMBLY, Node
from ...psets.places import LAYER, takes_precast_sets
from ...psets.store import Store
from .evidence import Evidence
from .roles import PROXY, roles_in
from .sizes import sizes_of

_GROUP_TYPES = frozenset({
    "ABUTMENT", "ARCH", "BEAM_GRID", "BRACED_FRAME", "CROSS_BRACING", "DECK", "GRID", "PIER", "PYLON", "RIGID_FRAME",
    "SHELTER", "SLAB_FIELD", "TRUSS",
})  # fmt: skip
_FITTED_ON_SITE = ("IfcRailing", "IfcCurtainWall")
_MOST_PARTS = 3
"""In an assembly that does not say that it is one piece."""
_CORBEL = 0.15
"""A part of at most this share of the main part is cast with it."""


def is_unit(store: Store, node: Node, evidence: Evidence) -> bool:
    if not node.children or evidence.is_cast_unit(node):
        return True
    roles = roles_in(store)
    concrete = [child for child in node.children if roles.of_node(child) == "concrete"]
    if node.element.is_a(ASSEMBLY):
        return bool(evidence.by_sets(node.element)) or _is_one_assembly(store, node, concrete, evidence)
    wholes = [child for child in concrete if not (child.element.is_a(LAYER) or child.element.is_a(PROXY))]
    if node.element.is_a("IfcRoof") or node.element.is_a("IfcCurtainWall") or node.element.is_a("IfcPavement"):
        return all(child.element.is_a(LAYER) for child in concrete)
    if not wholes:
        return True
    if len(concrete) > 1 or evidence.by_sets(wholes[0].element) or wholes[0].element.is_a(ASSEMBLY):
        return False
    if not takes_precast_sets(store.schema, node.element.is_a()):
        # The part would be the carrier, and its first value would set it free.
        return False
    return not any(child.element.is_a(name) for child in node.children for name in _FITTED_ON_SITE)


def _is_one_assembly(store: Store, node: Node, concrete: list[Node], evidence: Evidence) -> bool:
    assembly = node.element
    if not concrete:
        return True
    if any(child.element.is_a(ASSEMBLY) for child in concrete):
        return False
    wholes = [child.element for child in concrete if not child.element.is_a(LAYER)]
    if not wholes:
        return True
    kind, place = assembly.PredefinedType, assembly.AssemblyPlace
    if place == "FACTORY":
        # The segments of a spliced girder travel one by one.
        return len(wholes) == 1 or (kind not in _GROUP_TYPES and kind != "GIRDER")
    if place == "SITE" or kind in _GROUP_TYPES:
        return False
    topics = roles_in(store).name_topics(assembly)
    if len(wholes) == 1:
        return "group" not in topics or bool(topics & {"precast", "prefab"})
    if "group" in topics or kind == "GIRDER" or len(wholes) > _MOST_PARTS:
        return False
    if sum(map(evidence.holds_piece, wholes)) > 1:
        return False
    if topics & {"precast", "prefab"}:
        return True
    *lesser, largest = sorted(sizes_of(store, [child for child in concrete if not child.element.is_a(LAYER)]))
    return 0 < max(lesser) <= _CORBEL * largest

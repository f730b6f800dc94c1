"""Holding a claim to be precast against the body: its class, what makes up its bulk, and its size."""

from __future__ import annotations

from ...common.messages import say
from ...geometry.bulk import Bulk, together
from ...ifc.entities import Entity
from ...ifc.trees import Node, attribute_of, has_shape
from ...psets.paving import COURSE, PAVEMENT, kind_of, split_kind
from ...psets.places import LAYER
from ...psets.store import Store
from .materials import FACTORY, Material
from .roles import roles_in
from .sizes import bulks_in
from .verdicts import Verdict, doubtful

_WRONG_CLASS = Verdict(False, say("Elements of its class are not cast in a factory"))
_PAVING = doubtful(say("It is called precast, but is a layer of paving or flooring"))
_FACING = Verdict(False, say("Only a facing or a paving on it is precast"))
_MIXED = doubtful(say("It is called precast, but concrete may be only a small part of it"))
_TOO_SMALL = doubtful(say("It is called precast, but is as small as a fitting"))

_PAVING_TYPES = {"IfcCovering": ("FLOORING", "ROOFING", "TOPPING"), "IfcSlab": ("PAVING", "SIDEWALK", "WEARING")}
_LYING = ("IfcSlab", "IfcRoof", "IfcRamp", "IfcCovering")
_LEAST_VOLUME, _LEAST_THICKNESS, _LEAST_WIDTH = 0.001, 0.008, 0.055
"""In metres. A brick is larger, and so are the thinnest cladding and the slenderest post."""
_LARGEST_FITTING = 0.02
"""In m³, for what is named like one."""
_LEAST_SHARE = 0.25
"""Of concrete, beside timber, glass and the like."""


def against_make(store: Store, nodes: list[Node]) -> Verdict | None:
    """By the class and the materials of a candidate, given as its root and all below it."""
    roles, root = roles_in(store), nodes[0].element
    kind, own = roles.class_kind(root), roles.materials(root)
    if kind == "never":
        is_solid = bool(own) and all(material.role == "concrete" for material in own)
        return _WRONG_CLASS._replace(doubt=_WRONG_CLASS.reason) if is_solid else _WRONG_CLASS
    if _is_paving(store, root):
        return _PAVING
    if len(nodes) == 1:
        if len(own) < 2:
            return None
        if any(material.thickness for material in own):
            return _FACING if _is_only_faced(root, own) else None
        is_mixed = any(_is_rival(each) or (kind == "rest" and each.role == "insert") for each in own)
        return _MIXED if is_mixed and kind != "structural" else None
    parts = [node for node in nodes[1:] if not node.children]
    if not any(
        material.role == "other" or "facing" in material.topics
        for n in parts
        for material in roles.materials(n.element)
    ):
        return None
    volumes = [
        (node.element, bulk.volume if (bulk := bulks_in(store).of(node.element, glance=True)) else 0.0)
        for node in parts
    ]
    layers = [m._replace(thickness=volume) for e, volume in volumes if e.is_a(LAYER) for m in roles.materials(e)[:1]]
    if _is_only_faced(root, layers):
        return _FACING
    if has_shape(root) and not nodes[0].is_assembly:
        return None
    concrete = sum(volume for element, volume in volumes if roles.has_concrete(element))
    rivals = sum(v for e, v in volumes if not roles.has_concrete(e) and any(map(_is_rival, roles.materials(e))))
    return _MIXED if concrete < _LEAST_SHARE * (concrete + rivals) else None


def against_size(store: Store, concrete: list[Entity]) -> Verdict | None:
    """Exporters that know only concrete parts make cast units of rails, dowels and spacers."""
    bulks, bodies = bulks_in(store), [*filter(has_shape, concrete)]
    for glance in (True, False):
        found = []
        for element in bodies:
            if (bulk := bulks.of(element, glance=glance)) is None or not _is_small(store, bulk, concrete[0]):
                return None
            found.append(bulk)
    return _TOO_SMALL if found and _is_small(store, together(found), concrete[0]) else None


def _is_small(store: Store, bulk: Bulk, root: Entity) -> bool:
    thickness, width, _ = bulk.sides
    if bulk.box < _LEAST_VOLUME or thickness < _LEAST_THICKNESS or width < _LEAST_WIDTH:
        return True
    return bulk.box < _LARGEST_FITTING and not roles_in(store).name_topics(root).isdisjoint(("insert", "hardware"))


def _is_rival(material: Material) -> bool:
    """Whether things are built of it as they are of concrete, unlike insulation and inserts."""
    return material.role == "other" and material.topics.isdisjoint(("insulation", "dummy"))


def _is_paving(store: Store, element: Entity) -> bool:
    if (kinds := _PAVING_TYPES.get(element.is_a())) and (
        attribute_of(element, "PredefinedType") in kinds or "laid" in roles_in(store).name_topics(element)
    ):
        return True
    return split_kind(kind_of(store.index, store.index.holder(element)))[1] in (COURSE, PAVEMENT)


def _is_only_faced(element: Entity, layers: tuple[Material, ...] | list[Material]) -> bool:
    """Whether every precast layer is a thin skin on something else: of cast stone, or lying apart on a thicker slab."""
    precast = [n for n, layer in enumerate(layers) if layer.role == "concrete" and layer.topics & FACTORY]
    bearing = [n for n, layer in enumerate(layers) if layer.role == "concrete" or _is_rival(layer)]
    core = max(bearing, key=lambda n: layers[n].thickness, default=0)
    is_on_slab = bool(precast) and layers[core].role == "concrete" and any(map(element.is_a, _LYING))

    def is_skin(n: int) -> bool:
        is_apart = is_on_slab and any(layer.role != "concrete" for layer in layers[min(n, core) + 1 : max(n, core)])
        return layers[n].thickness < layers[core].thickness and (is_apart or "facing" in layers[n].topics)

    return bool(precast) and all(map(is_skin, precast))

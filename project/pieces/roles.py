"""What each member of a piece is: its concrete, an insert, reinforcement, or something else."""

from __future__ import annotations

from collections.abc import Container
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

from ...ifc.entities import Entity, existing, native
from ...ifc.trees import ASSEMBLY, Forest, Node, attribute_of, has_shape, text_of
from ...psets.places import LAYER
from ...psets.store import Store
from .materials import FACTORY, Material, Role, definition_on, materials_in, named_role
from .vocabulary import topics_of

PROXY = "IfcBuildingElementProxy"
NAME, OBJECT_TYPE, TAG = 2, 4, 7
_CONCRETE_CLASSES = (
    "IfcBeam", "IfcColumn", "IfcSlab", "IfcWall", "IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight", "IfcRoof",
    "IfcFooting", "IfcPile", "IfcChimney", "IfcKerb", "IfcCivilElement", "IfcDeepFoundation", LAYER,
)  # fmt: skip
_OPEN_CLASSES = (
    PROXY, ASSEMBLY, "IfcMember", "IfcPlate", "IfcTrackElement", "IfcDistributionChamberElement", "IfcFlowSegment",
)  # fmt: skip
_NEVER_CAST = (
    "IfcWindow", "IfcDoor", "IfcTransportElement", "IfcEarthworksElement", "IfcGeotechnicalElement", "IfcRail",
)  # fmt: skip
_STRONGEST_FIRST: tuple[Role, ...] = ("concrete", "insert", "reinforcement", "other")
_FIXED: dict[str, Role] = {"reinforcement": "reinforcement", "insert": "insert", "void": "other"}


def role_of(store: Store, member: Entity) -> Role:
    """An element without a telling material or name counts as concrete if its class usually is."""
    return roles_in(store).of(member)


class Roles:
    """Roles follow from classes, materials and names, so no edit of a property changes them."""

    def __init__(self, store: Store) -> None:
        self._index = store.index
        self.forest = Forest(store.file)
        self._definitions: dict[int, int] | None = None
        self._roles: dict[int, Role] = {}
        self._by_definition: dict[int, tuple[Material, ...]] = {0: ()}
        self._materials: dict[int, tuple[Material, ...]] = {}
        self.styles: dict[int, frozenset[int]] = {}
        """The ids of the styles of those materials that have been asked for."""
        self._type_names: dict[int, str] = {}
        self._class_kinds: dict[str, str] = {}

    def read_all(self) -> None:
        """Find the materials of all elements and types at once, for work that will ask for most."""
        if self._definitions is None:
            relations = map(native, self._index.file.by_type("IfcRelAssociatesMaterial"))
            self._definitions = {}
            for relation in sorted(relations, key=lambda each: -each.id()):
                key = _key_of(relation.get_argument(5))
                self._definitions.update({each.id(): key for each in relation.get_argument(4) or ()})

    def forget(self, ids: set[int]) -> None:
        """These elements and types may be gone, or differ in anything. Whole trees must be among them."""
        self._by_definition, self.styles = {0: ()}, {}
        for kept in (self._roles, self._materials, self._type_names, self._definitions or {}):
            for key in ids:
                kept.pop(key, None)
        if self._definitions is not None:
            self._definitions.update({e.id(): _key_on(e) for e in existing(self._index.file, ids)})

    def of(self, element: Entity) -> Role:
        if element.id() not in self._roles:
            self._assign(self.forest.tree(element))
        return self._roles.get(element.id(), "other")

    def of_node(self, node: Node) -> Role:
        if node.id not in self._roles:
            top = node
            while top.parent:
                top = top.parent
            self._assign(top.below())
        return self._roles[node.id]

    def materials(self, element: Entity) -> tuple[Material, ...]:
        if (found := self._materials.get(number := element.id())) is None:
            key = _key_on(element) if self._definitions is None else self._definitions.get(number, 0)
            if not key and (element_type := self._index.holder(element).type):
                found = self.materials(self._index.file.by_id(element_type.id))
            elif (found := self._by_definition.get(key)) is None:
                found = self._by_definition[key] = materials_in(self._index.file.by_id(key))
            self._materials[number] = found
        return found

    def names(self, element: Entity) -> list[str]:
        """The element's name, its object type and its type's name."""
        names = [text_of(element, NAME), text_of(element, OBJECT_TYPE)]
        if element_type := self._index.holder(element).type:
            if element_type.id not in self._type_names:
                self._type_names[element_type.id] = text_of(self._index.file.by_id(element_type.id), NAME)
            names.append(self._type_names[element_type.id])
        return [name for name in names if name]

    def name_topics(self, element: Entity) -> frozenset[str]:
        return _topics_in(*self.names(element))

    def has_concrete(self, element: Entity) -> bool:
        """Whether a material says so."""
        return self._by_material(element) == "concrete"

    def is_structural(self, element: Entity) -> bool:
        """Whether elements of its class are usually concrete."""
        return self.class_kind(element) == "structural"

    def is_topping(self, element: Entity) -> bool:
        """Whether its material or name says that this concrete is cast on site."""
        topics = frozenset().union(*(m.topics for m in self.materials(element) if m.role == "concrete"))
        return topics.isdisjoint(FACTORY) and ("in_situ" in topics or "in_situ" in self.name_topics(element))

    def precast_share(self, element: Entity) -> float:
        """The part of a layered element's thickness that is the factory's concrete, without insulation and topping."""
        materials = self.materials(element)
        concrete = [m for m in materials if m.role == "concrete" and "in_situ" not in m.topics]
        precast = [m for m in concrete if m.topics & FACTORY] or concrete
        thickness = sum(material.thickness for material in precast)
        return thickness / sum(material.thickness for material in materials) if thickness else 1.0

    def _assign(self, nodes: list[Node]) -> None:
        # Where an element's concrete is accounted for, the nameless shapes in it are what is cast in.
        filled: set[int] = set()
        for node in nodes:
            if node.children and (
                (node.parent and node.parent.id in filled)
                or (not node.is_assembly and has_shape(node.element))
                or any(self._is_body(child.element) for child in node.children)
            ):
                filled.add(node.id)
        for node in reversed(nodes):
            self._roles[node.id] = self._role(node, node.parent is not None and node.parent.id in filled)

    def _is_body(self, element: Entity) -> bool:
        role = self._by_material(element)
        return role == "concrete" or (role is None and self.is_structural(element))

    def _by_material(self, element: Entity) -> Role | None:
        materials = self.materials(element)
        return materials[0].role if len(materials) == 1 else _strongest([material.role for material in materials])

    def _role(self, node: Node, is_in_filled: bool) -> Role:
        element, kind = node.element, self.class_kind(node.element)
        if kind in _FIXED:
            return _FIXED[kind]
        below = {self._roles[child.id] for child in node.children}
        if "concrete" in below:
            return "concrete"
        if kind == "open" and "marker" in topics_of(text_of(element, NAME)):
            return "marker"
        role = self._by_material(element)
        if role is None and node.is_assembly:
            is_cage = attribute_of(element, "PredefinedType") == "REINFORCEMENT_UNIT" and "insert" not in below
            role = "reinforcement" if is_cage else _strongest(below)
        if role is None:
            role = self._presumed(node, kind, is_in_filled)
        if role == "concrete" and kind == "never" and node.parent:
            return "other"
        return "other" if role == "insert" and node.parent is None and not node.is_assembly else role

    def _presumed(self, node: Node, kind: str, is_in_filled: bool) -> Role:
        element, topics = node.element, self.name_topics(node.element)
        named = "insert" if "insert" in topics and "concrete" not in topics else named_role(topics)
        if element.is_a() == LAYER:
            layer = attribute_of(element, "PredefinedType")
            if layer in ("PRECASTPANEL", "INSULATION"):
                return "concrete" if layer == "PRECASTPANEL" else "other"
        elif kind == "structural" and "precast" in topics and (named != "insert" or node.parent is None):
            return "concrete"
        if kind in ("rest", "never"):
            return "concrete" if "concrete" in topics and "precast" in topics else "other"
        if kind == "open" and is_in_filled and named in (None, "concrete") and "precast" not in topics:
            return "insert"
        if named is None and node.parent:
            return self._by_material(node.parent.element) or "concrete"
        return named or ("concrete" if kind == "structural" or "precast" in topics else "other")

    def class_kind(self, element: Entity) -> str:
        """Among them "structural" for usually concrete, "open" for any material, and "never" for no casting."""
        if (name := element.is_a()) not in self._class_kinds:
            kinds = {
                "reinforcement": ("IfcReinforcingElement",),
                "structural": _CONCRETE_CLASSES,
                "insert": ("IfcElementComponent", "IfcBearing"),
                "void": ("IfcFeatureElement", "IfcVirtualElement"),
                "open": _OPEN_CLASSES,
                "never": _NEVER_CAST,
            }
            self._class_kinds[name] = next((k for k, names in kinds.items() if any(map(element.is_a, names))), "rest")
        return self._class_kinds[name]


_ROLES: WeakKeyDictionary[Store, Roles] = WeakKeyDictionary()


def roles_in(store: Store) -> Roles:
    if (roles := _ROLES.get(store)) is None:
        roles = _ROLES[store] = Roles(store)
    return roles


@lru_cache(maxsize=4096)
def _topics_in(*names: str) -> frozenset[str]:
    return frozenset().union(*map(topics_of, names))


def _key_on(element: Entity) -> int:
    return 0 if (definition := definition_on(element)) is None else _key_of(native(definition))


def _key_of(definition: Any) -> int:
    """The id of a native material definition, or 0. A usage stands for the set that it uses."""
    if definition is not None and "Usage" in definition.is_a():
        definition = definition.get_argument(0)
    return 0 if definition is None else definition.id()


def _strongest(roles: Container[Role | None]) -> Role | None:
    for role in _STRONGEST_FIRST:
        if role in roles:
            return role
    return None

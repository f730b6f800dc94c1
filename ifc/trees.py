"""Elements that consist of other elements."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain
from operator import methodcaller
from typing import Any

import ifcopenshell

from ..common.messages import say
from ..common.progress import track
from .entities import REPRESENTATION, Entity, existing, native

ASSEMBLY = "IfcElementAssembly"
_NESTS = "IfcRelNests"
_POSITIONS: dict[tuple[str, str], int | None] = {}


def parent_of(element: Entity) -> Entity | None:
    """The element that aggregates this one, or else nests it. Where a faulty file has several, the first counts."""
    for relation in _in_order(element, "Decomposes", "Nests"):
        if (parent := relation[4]) is not None and parent.is_a("IfcElement"):
            return parent
    return None


def children_of(element: Entity) -> list[Entity]:
    relations = _in_order(element, "IsDecomposedBy", "IsNestedBy")
    return [child for relation in relations for child in relation[5] or () if child.is_a("IfcElement")]


def _in_order(element: Entity, *inverses: str) -> list[Entity]:
    relations = [relation for name in inverses for relation in getattr(element, name, None) or ()]
    return relations if len(relations) < 2 else sorted(relations, key=lambda each: (each.is_a(_NESTS), each.id()))


def ancestors_of(element: Entity) -> list[Entity]:
    """The nearest first. A cycle ends the list."""
    found = {element.id(): element}
    while (element := parent_of(element)) is not None and element.id() not in found:
        found[element.id()] = element
    return list(found.values())[1:]


def top_of(element: Entity, parent_of: Callable[[Entity], Entity | None] = parent_of) -> Entity:
    """The element above all others of its tree. A cycle has the same top from wherever it is entered."""
    path = {element.id(): element}
    while (parent := parent_of(element)) is not None:
        if parent.id() in path:
            cycle = list(path.values())[list(path).index(parent.id()) :]
            return min(cycle, key=lambda each: (not each.is_a(ASSEMBLY), each.id()))
        element = path[parent.id()] = parent
    return element


def outside_cycles(file: ifcopenshell.file, elements: list[Entity]) -> list[Entity]:
    """Without the parts of something that is part of itself. IfcOpenShell never finishes building such a shape."""
    relations = file.by_type("IfcRelDecomposes" if file.schema == "IFC2X3" else "IfcRelAggregates")
    if len(relations) < len(elements) and not any(_is_in_cycle(relation.RelatingObject) for relation in relations):
        return elements
    return [element for element in elements if not _is_in_cycle(element)]


def _is_in_cycle(element: Entity) -> bool:
    seen = set()
    while element is not None and element.id() not in seen:
        seen.add(element.id())
        element = next((relation.RelatingObject for relation in element.Decomposes), None)
    return element is not None


def tree_of(root: Entity) -> list[Entity]:
    """The root and all below it, each once."""
    members, seen = [root], {root.id()}
    for member in members:
        for child in children_of(member):
            if child.id() not in seen:
                seen.add(child.id())
                members.append(child)
    return members


class Node:
    """An element in its tree, in which it has one parent and no cycle, whatever the file says."""

    __slots__ = ("by_id", "children", "depth", "element", "id", "is_assembly", "parent")

    def __init__(self, element: Entity, parent: Node | None = None) -> None:
        self.element = element
        self.id: int = element.id()
        self.is_assembly: bool = element.is_a() == ASSEMBLY
        self.parent = parent
        self.depth: int = parent.depth + 1 if parent else 0
        self.children: list[Node] = []
        self.by_id: dict[int, Node] | None = None
        """For the top of a tree, once one below it has been asked for."""

    def below(self) -> list[Node]:
        """This node and all below it, level by level."""
        nodes = [self]
        for node in nodes:
            nodes += node.children
        return nodes


class Forest:
    """The trees of one file, found on demand and kept."""

    def __init__(self, file: ifcopenshell.file) -> None:
        self._file = file
        self._trees: dict[int, list[Node]] = {}
        self._parents: dict[int, Entity] | None = None
        self._children: dict[int, list[Entity]] = {}

    def read_all(self) -> None:
        """Going through the relations once is quicker than asking each element."""
        if self._parents is not None:
            return
        parents, children = dict[int, Entity](), dict[int, list[Entity]]()
        elements = {element.id(): element for element in self._file.by_type("IfcElement")}
        by_id = methodcaller("id")
        kinds = (sorted(map(native, self._file.by_type(kind)), key=by_id) for kind in ("IfcRelAggregates", _NESTS))
        for relation in track([*chain(*kinds)], say("Finding pieces")):
            if (whole := relation.get_argument(4)) is not None and (number := whole.id()) in elements:
                parts = [key for key in map(by_id, relation.get_argument(5) or ()) if key in elements]
                children.setdefault(number, []).extend(map(elements.__getitem__, parts))
                for key in parts:
                    parents.setdefault(key, elements[number])
        self._parents, self._children = parents, children

    def tree(self, element: Entity) -> list[Node]:
        """The tree that an element is in, level by level from its top."""
        if (nodes := self._trees.get(element.id())) is None:
            if self._parents is not None and element.id() in self._children and element.id() not in self._parents:
                nodes = [Node(element)]
            elif element.is_a("IfcElement"):
                nodes = [Node(top_of(element, self._parent_of))]
            else:
                return [Node(element)]
            seen = {nodes[0].id}
            for node in nodes:
                self._trees[node.id] = nodes
                for child in self._children_of(node):
                    if child.id() not in seen and self._is_child(child, node):
                        seen.add(child.id())
                        node.children.append(Node(child, node))
                nodes += node.children
        return nodes

    def node(self, element: Entity) -> Node:
        key, nodes = element.id(), self.tree(element)
        if nodes[0].id == key:
            return nodes[0]
        if nodes[0].by_id is None:
            nodes[0].by_id = {node.id: node for node in nodes}
        return nodes[0].by_id[key]

    def is_alone(self, element_id: int) -> bool:
        """Whether it is no part of an element, and has none."""
        if self._parents is None:
            return len(self._trees.get(element_id) or self.tree(self._file.by_id(element_id))) == 1
        return element_id not in self._parents and element_id not in self._children

    def forget(self, ids: Iterable[int]) -> set[int]:
        """These elements may be new, gone, or elsewhere in a tree. Returns them with their old and new trees.

        Where a part and its whole have parted, both must be among them. What was kept of either is never looked at.
        """
        found = set(ids)
        pending = list(found)
        for number in pending:
            near = [node.id for node in self._trees.pop(number, ())]
            element = next((each for each in existing(self._file, [number]) if each.is_a("IfcElement")), None)
            parent, children = (None, []) if element is None else (parent_of(element), children_of(element))
            near += [each.id() for each in (parent, *children) if each is not None]
            if self._parents is not None:
                self._parents.pop(number, None)
                self._children.pop(number, None)
                self._keep(number, parent, children)
            pending += set(near) - found
            found.update(near)
        return found

    def _keep(self, number: int, parent: Entity | None, children: list[Entity]) -> None:
        if self._parents is not None and parent is not None:
            self._parents[number] = parent
        if children:
            self._children[number] = children

    def _parent_of(self, element: Entity) -> Entity | None:
        return parent_of(element) if self._parents is None else self._parents.get(element.id())

    def _children_of(self, node: Node) -> list[Entity]:
        return children_of(node.element) if self._parents is None else self._children.get(node.id, [])

    def _is_child(self, child: Entity, node: Node) -> bool:
        return (parent := self._parent_of(child)) is not None and parent.id() == node.id


def pavement_of(element: Entity) -> Entity | None:
    """The pavement that has no shape of its own, and is reached through this course or other part."""
    return next((a for a in ancestors_of(element) if a.is_a() == "IfcPavement" and a.Representation is None), None)


def attribute_of(element: Entity, name: str) -> Any:
    """A plain or a native value, or None where the class has no such attribute. Several times as quick as `getattr`."""
    own = native(element)
    if (key := (own.is_a(True), name)) not in _POSITIONS:
        names = own.get_attribute_names()
        _POSITIONS[key] = names.index(name) if name in names else None
    return None if (position := _POSITIONS[key]) is None else own.get_argument(position)


def has_shape(element: Entity) -> bool:
    return native(element).get_argument(REPRESENTATION) is not None


def text_of(element: Entity, position: int) -> str:
    """A text attribute, by its position, which is the quick way to read one."""
    value = native(element).get_argument(position)
    return value if isinstance(value, str) else ""

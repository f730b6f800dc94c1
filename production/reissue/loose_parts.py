"""Courses and other parts of what is no piece, where their wholes have not led to them."""

from __future__ import annotations

from collections.abc import Container, Sequence

from ...ifc.entities import Entity, plain_class
from .counterparts import class_and_name, only_ones
from .issue import Issue
from .matching import Matching


def loose_counterparts(old: Issue, new: Issue, lost: Sequence[Entity], taken: Container[int]) -> dict[int, Entity]:
    """By the old element's id: through its GlobalId, then as pieces are matched, then by a name that only one has."""
    found: dict[int, Entity] = {}
    for element in lost:
        if (other := old.namesake(element, new)) is not None and plain_class(other) == plain_class(element):
            found[element.id()] = other
    # What is known by its GlobalId is nobody else's counterpart.
    first = [each for each in lost if each.id() not in found]
    classes = {plain_class(each) for each in first}
    second = [
        each
        for each in (new.elements if classes else ())
        if plain_class(each) in classes and each.id() not in taken and new.namesake(each, old) is None
        if new.project.pieces.of(each) is None
    ]
    if first and second:
        earlier = old.of_single(first)
        pairs = Matching(earlier, new.of_single(second), set(earlier.items)).pairs
        found |= {a.root.id(): b.root for a, b in pairs.items()}
        free = {each.id() for each in second} - {each.id() for each in found.values()}
        unfound = {each.id() for each in first} - found.keys()
        for a, b in only_ones(old.elements, new.elements, lambda each: each.Name and class_and_name(each)):
            if a.id() in unfound and b.id() in free:
                found[a.id()] = b
    return found

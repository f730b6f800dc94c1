"""Which of an element's representations is its shape."""

from __future__ import annotations

from typing import Any

from ..ifc.entities import FAULTS, REPRESENTATION, Entity

NO_BODIES = frozenset({"annotation", "axis", "box", "clearance", "cog", "footprint", "lighting", "profile"})
"""The identifiers, in lower case, of representations that are not the element's shape."""
BODIES = ("body", "facetation", "body-fallback")
"""The best first. Any other identifier comes after these."""


def has_body(element: Entity) -> bool:
    """Whether the file gives the element a shape of its own, be it buildable or not."""
    shape = getattr(element, "Representation", None)
    try:
        return shape is not None and any(
            (each.RepresentationIdentifier or "").casefold() not in NO_BODIES for each in shape.Representations or ()
        )
    except FAULTS:
        return True


def body_items(product: Any) -> tuple[Any, ...]:
    """Those of a native product's best representation. Faulty geometry raises one of `FAULTS`."""
    if (shape := product.get_argument(REPRESENTATION)) is None:
        return ()
    best, found = len(BODIES) + 1, None
    for each in shape.get_argument(2):
        if (name := str(each.get_argument(1)).casefold()) == "body":
            return each.get_argument(3)
        if name not in NO_BODIES and (rank := BODIES.index(name) if name in BODIES else len(BODIES)) < best:
            best, found = rank, each
    return () if found is None else found.get_argument(3)

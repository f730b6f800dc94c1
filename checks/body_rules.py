"""The rules that hold what a piece claims against its body."""

from __future__ import annotations

from collections.abc import Iterator

from ..common.messages import say
from ..common.units import Quantity, find_unit, si_unit
from ..geometry.bulk import Bulk
from ..geometry.extents import extents_of
from ..ifc.entities import Entity
from ..production.weights import weigh
from ..project.pieces.layers import layers_of
from ..project.pieces.sizes import bulks_in
from ..project.project import Project
from .findings import Finding, Rule

# fmt: off
STATED_VOLUME = Rule(
    "stated-volume", say("Stated volume or weight does not fit the shape"), "warning", "The piece's own shape",
    "on with `--geometry`")
OVERSIZE_PIECE = Rule("oversize-piece", say("Not split into pieces"), "warning", "Engineering judgment")
# fmt: on

RULES = (STATED_VOLUME, OVERSIZE_PIECE)

_WIDEST = 5.0
"""In metres. No truck carries a piece that is larger in two directions."""
_LONGEST = {
    **dict.fromkeys(("IfcWall", "IfcPlate", "IfcCovering"), 20.0),
    **dict.fromkeys(("IfcSlab", "IfcRoof", "IfcRamp", "IfcFooting"), 40.0),
}
"""The classes that are drawn in one for a whole floor or front, and the longest single piece of each."""


def find_stated(project: Project, elements: list[Entity]) -> Iterator[Finding]:
    pieces = project.pieces.among(elements)
    for piece, weighing in zip(pieces, weigh(project, pieces, measure=True), strict=True):
        if claim := weighing.ruled_out:
            yield STATED_VOLUME.finding(piece.carrier, None, claim.text(), value=(claim.value, round(claim.volume, 4)))


def find_oversize(project: Project, elements: list[Entity]) -> Iterator[Finding]:
    store, limits = project.store, dict[str, float | None]()
    for ifc_class, example in {element.is_a(): element for element in elements}.items():
        limits[ifc_class] = next((limit for name, limit in _LONGEST.items() if example.is_a(name)), None)
    flat = [element for element in elements if limits[element.is_a()]] if any(limits.values()) else []
    pieces = {piece: limits[each.is_a()] or 0.0 for each in flat if (piece := project.pieces.of(each))}
    large = [
        (piece, body)
        for piece, longest in pieces.items()
        for body in layers_of(store, piece).cast
        if (bulk := bulks_in(store).of(body, glance=True)) and _may_be_oversize(bulk, longest)
    ]
    # A turned or clipped body is smaller than its entities suggest, so those few are built.
    extents, reported = extents_of(store.file, [body for _, body in large]) if large else {}, set()
    for piece, body in large:
        _, width, length = extents.get(body.id(), (0, 0, 0))
        if piece not in reported and not _fits(width, length, pieces[piece]):
            reported.add(piece)
            cause = say(
                "It is {length} by {width}, which no truck carries: it has not been split into planks or panels",
                length=_shown(project, length), width=_shown(project, width),
            )  # fmt: skip
            yield OVERSIZE_PIECE.finding(piece.carrier, None, cause, value=(round(length, 2), round(width, 2)))


def _may_be_oversize(bulk: Bulk, longest: float) -> bool:
    """The sides are those of one solid, and a floor may be many."""
    thickness, width, length = bulk.sides
    return not _fits(width, length, longest) or (bulk.box > 2.5 * thickness * width * length and bulk.volume > 3)


def _fits(width: float, length: float, longest: float) -> bool:
    return width <= _WIDEST and length <= longest


def _shown(project: Project, metres: float) -> str:
    symbol = "ft" if project.store.units.is_imperial else "m"
    unit = find_unit(symbol, Quantity.LENGTH) or si_unit(Quantity.LENGTH)
    return unit.format(unit.to_si(round(unit.from_si(metres), 1)))

"""Carrying the common sets of beams, slabs and walls, which exporters fill for every element.

Their values do not make an element one that must be found again, so that its loss is not reported.
"""

from __future__ import annotations

from collections.abc import Iterator

from ...ifc.entities import Entity, plain_class
from ...psets.further import DERIVED
from ...psets.values import NOISE, same_value
from .counterparts import type_counterparts
from .issue import Issue
from .matching import Matching
from .transfer import Transfer


def carry_further(old: Issue, new: Issue, matching: Matching, transfer: Transfer) -> None:
    """What an exporter derives from the shape only fills gaps: a new span is no conflict."""
    earlier, later = old.project.store, new.project.store
    for source, target in _pairs(old, new, matching):
        readings = earlier.further_readings(source)
        stated = later.further_readings(target) if readings else {}
        for field, reading in readings.items():
            if (present := stated.get(field)) and (
                field.name in DERIVED or same_value(present.value, reading.value, NOISE)
            ):
                continue
            if later.place(target, field) is not None:
                transfer.value(source, target, field, reading)


def _pairs(old: Issue, new: Issue, matching: Matching) -> Iterator[tuple[Entity, Entity]]:
    yield from type_counterparts(old, new)
    further_readings = old.project.store.further_readings
    for element in filter(further_readings, old.elements):
        item = old.item_of(element)
        partner = matching.pairs.get(item) if item else None
        if item and item.is_piece and partner and partner.is_piece and element == item.piece.carrier:
            yield element, partner.piece.carrier
            continue
        if (namesake := old.namesake(element, new)) is None or plain_class(namesake) != plain_class(element):
            continue
        # A GlobalId may have passed to another piece.
        if not (item and item.is_piece) or (partner and new.item_of(namesake) is partner):
            yield element, namesake

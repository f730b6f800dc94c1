"""Conversions of a draft's records that need other records, or new ones."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable
from functools import cached_property

from ifcopenshell import guid

from ..declarations import entity_class
from ..entities import lineage
from .records import RECORD, Record, is_number, split, untyped


class Draft:
    """The records of a file by their references, and those that its conversion adds."""

    def __init__(self, text: str) -> None:
        self._text = text
        self.added: list[str] = []

    def get(self, reference: str) -> Record:
        """One without a name, where there is none."""
        found = self._by_id.get(int(reference[1:])) if reference[0] == "#" else None
        return Record.of(found) if found else Record("", [])

    def wholes_of(self, number: int) -> list[str]:
        """The references to what nests or aggregates a record."""
        return self._wholes.get(f"#{number}", [])

    def add(self, name: str, *values: str) -> str:
        number = self._highest + len(self.added) + 1
        self.added.append(Record(name, list(values)).text(number))
        return f"#{number}"

    def add_rooted(self, name: str, source: str, *values: str) -> str:
        """Its GlobalId follows from `source`, so that it is the same each time that the file is read."""
        return self.add(name, _global_id(name, source), *values)

    def has_rooted(self, name: str, source: str) -> bool:
        """Whether an earlier save has put it into the file, as it does once an edit needs it."""
        return _global_id(name, source) in self._text

    @cached_property
    def upwards(self) -> str:
        return self.add("IFCDIRECTION", "(0.,0.,1.)")

    @cached_property
    def _by_id(self) -> dict[int, re.Match[str]]:
        return {int(found[1]): found for found in reversed(list(RECORD.finditer(self._text)))}

    @cached_property
    def _highest(self) -> int:
        return max(int(number) for number in re.findall(r"'[^']*+'|#(\d+)", self._text) if number)

    @cached_property
    def _wholes(self) -> dict[str, list[str]]:
        wholes: dict[str, list[str]] = {}
        for found in self._by_id.values():
            if found[2].upper() in ("IFCRELNESTS", "IFCRELAGGREGATES") and len(values := split(found[3])) == 6:
                for part in split(values[5]):
                    wholes.setdefault(part, []).append(values[4])
        return wholes


def _global_id(name: str, source: str) -> str:
    return f"'{guid.compress(hashlib.sha256(f'{name}{source}'.encode()).hexdigest()[:32])}'"


def _sectioned(draft: Draft, _number: int, record: Record) -> Record | None:
    """Distances or points became placements, whose axis says what FixedAxisVertical said."""
    at = 2 if record.name == "IFCSECTIONEDSOLIDHORIZONTAL" else 1
    if len(record.values) < 3 or record.values[at][0] != "(":
        return None
    values, positions = record.values[:3], split(record.values[at])
    if all(draft.get(position).name == "IFCAXIS2PLACEMENTLINEAR" for position in positions):
        return None
    points = [_point(draft, position, values[0]) for position in positions]
    if not all(points):
        return None
    axis = draft.upwards if record.values[3:4] == [".T."] else "$"
    values[at] = f"({','.join(draft.add('IFCAXIS2PLACEMENTLINEAR', point, axis, '$') for point in points)})"
    return Record(record.name, values)


def _point(draft: Draft, position: str, curve: str) -> str:
    named = draft.get(position)
    if named.name == "IFCPOINTBYDISTANCEEXPRESSION":
        return position
    distance, *offsets = (*named.values, "$", "$", "$")[:4] if named.values else (position, "$", "$", "$")
    if named.name not in ("", "IFCDISTANCEEXPRESSION") or not is_number(untyped(distance)):
        return ""
    kind = "IFCPARAMETERVALUE" if distance.upper().startswith("IFCPARAMETERVALUE") else "IFCLENGTHMEASURE"
    return draft.add("IFCPOINTBYDISTANCEEXPRESSION", f"{kind}({untyped(distance)})", *offsets, curve)


def _horizontal(draft: Draft, number: int, record: Record) -> Record | None:
    """StartDistAlong became the station of a referent at the start of the alignment."""
    if len(record.values) != 8 or not is_number(start := untyped(record.values[7])):
        return None
    source, history = f"{record.values[0]}{number}", record.values[1]
    if float(start) and not draft.has_rooted("IFCREFERENT", source):
        wholes = (whole for whole in draft.wholes_of(number) if draft.get(whole).name == "IFCALIGNMENT")
        if (alignment := next(wholes, None)) is None or len(values := draft.get(alignment).values) < 7:
            return None
        placement = _start_of(draft, values[5], values[6], record.values[6])
        referent = draft.add_rooted("IFCREFERENT", source, history, "'Start'", "$", "$", placement, "$", ".STATION.")
        draft.add_rooted("IFCRELNESTS", source, history, "$", "$", alignment, f"({referent})")
        station = draft.add("IFCPROPERTYSINGLEVALUE", "'Station'", "$", f"IFCLENGTHMEASURE({start})", "$")
        pset = draft.add_rooted("IFCPROPERTYSET", source, history, "'Pset_Stationing'", "$", f"({station})")
        draft.add_rooted("IFCRELDEFINESBYPROPERTIES", source, history, "$", "$", f"({referent})", pset)
    return Record(record.name, record.values[:7])


def _start_of(draft: Draft, placement: str, *shapes: str) -> str:
    """A placement at the start of the first curve among the shapes, or else at the origin of that placement."""

    def listed(reference: str, position: int) -> list[str]:
        return [each for value in draft.get(reference).values[position : position + 1] for each in split(value)]

    items = (item for shape in shapes for representation in listed(shape, 2) for item in listed(representation, 3))
    if curve := next((item for item in items if draft.get(item).name.endswith(("CURVE", "POLYLINE"))), None):
        point = draft.add("IFCPOINTBYDISTANCEEXPRESSION", "IFCLENGTHMEASURE(0.)", "$", "$", "$", curve)
        return draft.add("IFCLINEARPLACEMENT", placement, draft.add("IFCAXIS2PLACEMENTLINEAR", point, "$", "$"), "$")
    origin = draft.add("IFCAXIS2PLACEMENT3D", draft.add("IFCCARTESIANPOINT", "(0.,0.,0.)"), "$", "$")
    return draft.add("IFCLOCALPLACEMENT", placement, origin)


def _styled_item(draft: Draft, _number: int, record: Record) -> Record | None:
    """An item now names its styles itself."""
    if len(record.values) != 3:
        return None
    named = [(style, draft.get(style)) for style in split(record.values[1])]
    if all(found.name != ASSIGNMENT for _, found in named):
        return None
    lists = (split(found.values[0]) if found.name == ASSIGNMENT and found.values else [own] for own, found in named)
    styles = [style for each in lists for style in each if style[0] == "#"]
    return Record(record.name, [record.values[0], f"({','.join(styles)})", record.values[2]]) if styles else None


def _adhering(draft: Draft, _number: int, record: Record) -> Record | None:
    """Markings and rumble strips were parts of the element to which they now adhere."""
    if len(record.values) != 6 or {draft.get(part).name for part in split(record.values[5])} != {"IFCSURFACEFEATURE"}:
        return None
    whole = entity_class("IFC4X3_ADD2", draft.get(record.values[4]).name)
    is_element = whole is not None and "IfcElement" in lineage("IFC4X3_ADD2", whole.name)
    return Record("IFCRELADHERESTOELEMENT", record.values) if is_element else None


ASSIGNMENT = "IFCPRESENTATIONSTYLEASSIGNMENT"
"""It only lists styles, and is not needed once the items name them."""

LINKED: dict[str, Callable[[Draft, int, Record], Record | None]] = {
    "IFCALIGNMENTHORIZONTAL": _horizontal,
    "IFCRELAGGREGATES": _adhering,
    "IFCSECTIONEDSOLIDHORIZONTAL": _sectioned,
    "IFCSECTIONEDSURFACE": _sectioned,
    "IFCSTYLEDITEM": _styled_item,
}
NEEDED_BY = {"IFCRELAGGREGATES": "IFCSURFACEFEATURE", "IFCSTYLEDITEM": ASSIGNMENT}
"""Common classes, which need a look only in a file that has the other."""

"""Notices where IfcOpenShell's kernel left out a cut, an opening or a part, and handed over the rest as the shape.

It says so only in its log. Before 0.9 it is silent about a solid that it cannot sweep, so those are also built alone.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

import ifcopenshell

from ..common.messages import say
from ..common.progress import track
from ..ifc.entities import FAULTS, native
from ..ifc.trees import text_of
from .bodies import body_items
from .kernel_hazards import openings_of
from .solids import Solid

_ENTRY = re.compile(r"^\[(\w+)\] (.*(?:\n(?!\[).*)*)", re.M)
_PRODUCT = re.compile(r"\] \{([^}]*)\}")
_INSTANCE = re.compile(r"^#(\d+)=", re.M)
_GIVING_UP = re.compile(
    "No longer attempting boolean|Failed to process boolean|Opening subtraction failed|Invalid operands|"
    "not supported for non-closed|Openings will not be processed"
)
"""What is logged as less than an error, although something is missing."""
_SURE_PROFILES = frozenset({"IfcRectangleProfileDef", "IfcCircleProfileDef"})


class Omissions:
    """Make one before the kernel starts on a file, since that empties the log."""

    def __init__(self, file: ifcopenshell.file) -> None:
        self._file = file
        self._builds: dict[int, bool] = {}
        ifcopenshell.ifcopenshell_wrapper.set_log_format_text()
        ifcopenshell.get_log()

    def among(self, solids: Mapping[int, Solid]) -> set[int]:
        """The ids of the elements that were built only in part, given what was built for each."""
        named, failed, holed = self._logged()
        partial = set()
        for key in track(solids, say("Building geometry")):
            element = self._file.by_id(key)
            try:
                items = [*_solids_in(products := [element, *openings_of(element)])]
                ids = {each.id() for each in (*products, *items)}
                is_whole = text_of(element, 0) not in named and failed.isdisjoint(ids)
                # A face without an area is dropped too, and is not missed.
                is_whole = is_whole and (holed.isdisjoint(ids) or solids[key].is_closed)
                is_whole = is_whole and (len(items) < 2 or all(map(self._can_be_built, items)))
            except FAULTS:
                is_whole = False
            if not is_whole:
                partial.add(key)
        return partial | self._sharing(partial, solids)

    def _logged(self) -> tuple[set[str], set[int], set[int]]:
        """The GlobalIds that failures name, then the ids of what holds a failed solid, and a failed face."""
        named, failed, faces = set[str](), list[Any](), list[Any]()
        for level, text in _ENTRY.findall(ifcopenshell.get_log()):
            if level.casefold() != "error" and not _GIVING_UP.search(text):
                continue
            if (instance := _INSTANCE.search(text)) and int(instance[1]):
                entity = self._file.by_id(int(instance[1]))
                (faces if entity.is_a("IfcTopologicalRepresentationItem") else failed).append(entity)
            elif product := _PRODUCT.search(text):
                named.add(product[1])
        return named, self._holding(failed), self._holding(faces)

    def _holding(self, entities: list[Any]) -> set[int]:
        """Their ids and those of all that is made of them. A solid that several share is logged only once."""
        found = {entity.id() for entity in entities}
        for entity in entities:
            for user in self._file.get_inverse(entity) if _is_part_of_shape(entity) else ():
                if user.id() not in found and (_is_part_of_shape(user) or entity.is_a("IfcObjectPlacement")):
                    found.add(user.id())
                    entities.append(user)
        return found

    def _sharing(self, partial: set[int], solids: Mapping[int, Solid]) -> set[int]:
        """Those that got the kernel's shape of a partial one, without a word in the log."""
        if not partial:
            return set()
        sources = {key: (id(solid), self._source(key)) for key, solid in solids.items()}
        spoilt = {sources[key] for key in partial if sources[key][1]}
        return {key for key, source in sources.items() if source in spoilt}

    def _source(self, key: int) -> frozenset[int]:
        element = self._file.by_id(key)
        try:
            return frozenset(item.id() for item in _solids_in([element, *openings_of(element)]))
        except FAULTS:
            return frozenset()

    def _can_be_built(self, item: Any) -> bool:
        if not item.is_a("IfcSweptAreaSolid") or _is_sure(item):
            return True
        if (key := item.id()) not in self._builds:
            from ifcopenshell import geom

            settings = geom.settings()
            settings.set("mesher-linear-deflection", 0.1)
            try:
                self._builds[key] = geom.create_shape(settings, self._file.by_id(key)) is not None
            except RuntimeError:
                self._builds[key] = False
        return self._builds[key]


def is_cut(element: Any) -> bool:
    """Whether its shape has an opening or a boolean operation."""
    return bool(openings_of(element)) or any(item.is_a("IfcBooleanResult") for item in _solids_in([element]))


def _solids_in(products: list[Any]) -> Iterator[Any]:
    """The native items of their bodies, with what is mapped, joined or cut in them, each once."""
    pending, seen = [item for product in products for item in body_items(native(product))], set()
    for item in pending:
        if item.id() in seen:
            continue
        seen.add(item.id())
        if item.is_a("IfcMappedItem"):
            pending += item.get_argument(0).get_argument(1).get_argument(3)
        elif item.is_a("IfcBooleanResult"):
            pending += [item.get_argument(1), item.get_argument(2)]
        elif item.is_a("IfcCsgSolid"):
            pending.append(item.get_argument(0))
        yield item


def _is_sure(solid: Any) -> bool:
    """Whether the kernel would have logged a failure of this sweep in any version."""
    profile = solid.get_argument(0)
    is_polygon = profile.is_a() == "IfcArbitraryClosedProfileDef" and profile.get_argument(2).is_a("IfcPolyline")
    return solid.is_a() == "IfcExtrudedAreaSolid" and (is_polygon or profile.is_a() in _SURE_PROFILES)


def _is_part_of_shape(entity: Any) -> bool:
    return any(map(entity.is_a, ("IfcRepresentationItem", "IfcProfileDef", "IfcObjectPlacement")))

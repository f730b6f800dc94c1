"""Whether a stated volume can be that of some bodies: by their meshes, or else by their entities."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..geometry.bodies import has_body
from ..geometry.bulk import Bulk, together
from ..geometry.kernel_hazards import openings_of
from ..geometry.solids import Mesh
from ..ifc.entities import Entity
from ..project.pieces.roles import roles_in
from ..project.pieces.sizes import bulks_in
from ..psets.store import Store

_LEAST, _MOST = 0.8, 1.1
"""What joins, chamfers and facets make of the true volume in exporters' quantities."""
_HOLLOW = 0.4
"""What is left of a hollow core plank that is drawn without its cores."""
_CUT = 0.002
"""What is left of a body whose cuts are not known."""
_GLANCED = 0.2
"""Of the box around some faces of a shell. Below that, all its faces are read."""


class Gauge:
    def __init__(self, store: Store, by_meshes: bool) -> None:
        """`by_meshes` lets it use all that has been measured since the shapes last changed."""
        self._roles, self._bulks = roles_in(store), bulks_in(store)
        self._measured = self._bulks.measured if by_meshes else {}

    def has_measured(self, element: Entity) -> bool:
        return element.id() in self._measured

    def measure(self, elements: list[Entity], meshes: Mapping[int, Mesh]) -> None:
        for element in elements:
            found, mesh = None, meshes.get(element.id())
            if mesh and mesh.is_whole and mesh.solid.is_closed and mesh.volume > 0:
                x, y, z = sorted(np.ptp(mesh.vertices, axis=0).tolist())
                found = Bulk(mesh.volume, x * y * z, (x, y, z), True)
            self._measured[element.id()] = found

    def of(self, elements: list[Entity]) -> Bulk | None:
        """All that is known of their bodies together. None where they have none, or one that cannot be read."""
        found = [self._bulk(element) for element in elements if has_body(element)]
        return together(known) if (known := [*filter(None, found)]) and len(known) == len(found) else None

    def admits_volume(self, volume: float, elements: list[Entity], least: float, is_gross: bool) -> bool:
        """`least` is the smallest part of the bodies that the volume may be meant for."""
        if self.admits(volume, elements, _LEAST * least, _MOST, is_gross):
            return True
        return any(map(self._is_hollow, elements)) and self.admits(volume, elements, _HOLLOW * least, _MOST, is_gross)

    def admits(self, volume: float, elements: list[Entity], low: float, high: float, is_gross: bool = False) -> bool:
        """Whether it may lie between those multiples of what the bodies hold."""
        if not self._measured and len(elements) == 1 and (bulk := self._bulks.of(elements[0], glance=True)):
            least = min(low, _GLANCED) if bulk.is_glance else low
            if least * bulk.volume <= volume <= high * bulk.volume:
                return True
        if (bulk := self.of(elements)) is None:
            return True
        least = max(low if bulk.is_exact else 0, _CUT)
        return least * bulk.volume <= volume <= high * (max(bulk.box, bulk.volume) if is_gross else bulk.volume)

    def _bulk(self, element: Entity) -> Bulk | None:
        bulk = self._bulks.of(element)
        if measured := self._measured.get(element.id()):
            return measured._replace(box=max(measured.box, bulk.box)) if bulk else measured
        return bulk._replace(is_exact=False) if bulk and bulk.is_exact and openings_of(element) else bulk

    def _is_hollow(self, element: Entity) -> bool:
        topics = self._roles.name_topics(element), *(each.topics for each in self._roles.materials(element))
        return any("hollow" in each for each in topics)

"""How large a part is, without building its geometry."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache
from weakref import WeakKeyDictionary

from ...geometry.bulk import Bulks
from ...ifc.entities import Entity
from ...ifc.trees import Node
from ...psets.index import Outline
from ...psets.store import Store
from .vocabulary import data_file

_BULKS: WeakKeyDictionary[Store, Bulks] = WeakKeyDictionary()


def bulks_in(store: Store) -> Bulks:
    if (bulks := _BULKS.get(store)) is None:
        bulks = _BULKS[store] = Bulks(store.units)
    return bulks


def sizes_of(store: Store, parts: list[Node]) -> list[float]:
    """Volumes that can be compared: the stated ones where every part has one, or else rough ones."""
    stated = [stated_volume(store, part.element) or 0.0 for part in parts]
    if all(stated):
        return stated
    bulks = bulks_in(store)
    return [sum(bulk.box for node in part.below() if (bulk := bulks.of(node.element))) for part in parts]


def stated_volume(store: Store, element: Entity) -> float | None:
    """The first of `stated_volumes`. It is a claim: `production.weights` holds it against the body."""
    return next((volume for volume, _, _ in stated_volumes(store, element)), None)


def stated_volumes(store: Store, element: Entity) -> Iterator[tuple[float, str, bool]]:
    """Those in m³ that the exporter gives for this very element, net before gross: with their name, and if gross."""
    index = store.index
    outline, set_ids = index.survey(index.holder(element))
    for _, key, slot in _volumes_in(outline):
        for stored in index.all_named(set_ids[slot], key):
            if stored.measure == "IfcVolumeMeasure" and (volume := store.number(stored) or 0) > 0:
                yield volume, stored.name, _names()[key]


@lru_cache(maxsize=4096)
def _volumes_in(outline: Outline) -> list[tuple[int, str, int]]:
    slots = [*enumerate(layout for _, layout in outline.sets)]
    return [(rank, key, slot) for rank, key in enumerate(_names()) for slot, layout in slots if key in layout]


@cache
def _names() -> dict[str, bool]:
    vendors = data_file("vendors.toml")
    return {name.casefold(): key == "gross_volumes" for key in ("volumes", "gross_volumes") for name in vendors[key]}

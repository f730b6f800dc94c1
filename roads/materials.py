"""What courses and kerbs are made of: its density and its color."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from ..common.messages import CastwayError, say
from ..common.units import Quantity
from ..geometry.bodies import body_items
from ..ifc.entities import FAULTS, Entity, native
from ..project.project import Project
from ..project.road_roles import road_role
from ..project.settings import Section
from ..psets.fields import own_field
from ..psets.paving import KERB, PAVING
from ..psets.store import Store
from .elements import hints_of, material_of

COLOR = own_field("Color", label=say("Color"), set_name=PAVING)
_LIGHTEST, _HEAVIEST = 10, 10_000
# The first that fits counts: asphalt concrete is asphalt, and crushed stone is unbound.
_KINDS = {
    "asphalt": r"asph|asfal|bitum|\b(hma|sma|ac|ma)(\b|\d)|macadam|tarmac|enrob|binder|wearing|deckschicht|"
    r"アスファルト|アスコン|沥青",
    "unbound": r"gravel|aggr?\b|aggregate|crush|sand\b|granular|sub.?base|ballast|soil|kies|schotter|splitt|frostsch|"
    r"grave|sable|grus|砕石|路盤|碎石|砂",
    "concrete": r"concr|\bconc\b|\bpcc|\bc\d\d/\d\d|b[eé]ton|cement|hormig|コンクリート|混凝土|水泥",
    "stone": r"granit|basalt|stone|sett\b|cobble|naturstein|pierre|石",
}
_COLORS = {"asphalt": "#55595f", "unbound": "#c9b083", "concrete": "#c4c7c9", "stone": "#a79f9a", "other": "#9aa79b"}


@dataclass(frozen=True)
class Densities(Section):
    """In kg/m³, for materials whose density the file does not state."""

    KEY = "Densities"
    asphalt: float = 2400.0
    concrete: float = 2400.0
    unbound: float = 2100.0
    stone: float = 2650.0
    other: float = 2200.0
    materials: dict[str, float] = field(default_factory=dict)
    """By a material's name, or by the name of a course that has no material."""

    def __post_init__(self) -> None:
        for density in (*(getattr(self, kind) for kind in _COLORS), *self.materials.values()):
            if not _LIGHTEST <= density <= _HEAVIEST:
                raise CastwayError(say("The density must lie between 10 and 10000 kg/m³"))


class Density(NamedTuple):
    value: float
    source: Literal["file", "settings"]
    kind: str = ""
    """The entry of the settings: a kind of material, or `materials`."""


class Materials:
    """Reads each material once."""

    def __init__(self, project: Project) -> None:
        self._store, self._settings = project.store, project.settings.get(Densities)
        self._named = {name.strip().casefold(): value for name, value in self._settings.materials.items()}
        self._stated: dict[str, float] | None = None

    def density(self, element: Entity, name: str) -> Density:
        """`name` is what the element is called."""
        store, material = self._store, material_of(self._store, element)
        if self._stated is None:
            self._stated = _stated_densities(store)
        own = store.index.find(element, "Pset_MaterialCommon", "MassDensity")
        if stated := _plausible(store.number(own, Quantity.DENSITY) if own else None) or self._stated.get(
            material or ""
        ):
            return Density(stated, "file")
        if named := self._named.get((material or name).casefold()):
            return Density(named, "settings", "materials")
        kind = kind_of(store, element)
        return Density(getattr(self._settings, kind), "settings", kind)


def kind_of(store: Store, element: Entity) -> str:
    kind = _kind_in(material_of(store, element) or "") or _kind_in(hints_of(store, element))
    return kind or ("concrete" if road_role(store, element) == KERB else "other")


def color_of(store: Store, element: Entity) -> str:
    """As `#rrggbb`: the one chosen for it, or else that of its style in the file, or one for its kind of material."""
    chosen = store.get(element, COLOR)
    if isinstance(chosen, str) and is_color(chosen):
        return chosen.lower()
    return _styled(store, element) or _COLORS[kind_of(store, element)]


def is_color(text: str) -> bool:
    return bool(re.fullmatch("#[0-9a-fA-F]{6}", text))


@lru_cache(maxsize=4096)
def _kind_in(text: str) -> str | None:
    words = text[:200].replace("_", " ").casefold()
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), None)


def _plausible(density: float | None) -> float | None:
    return density if density and _LIGHTEST <= density <= _HEAVIEST else None


def _stated_densities(store: Store) -> dict[str, float]:
    """By the material's name."""
    found: dict[str, float] = {}
    for properties in store.file.by_type("IfcMaterialProperties"):
        with suppress(*FAULTS):
            if properties.is_a("IfcGeneralMaterialProperties"):
                values = [(properties.MassDensity, None)]
            else:
                listed = properties.ExtendedProperties if store.schema == "IFC2X3" else properties.Properties
                values = [(each.NominalValue[0], each.Unit) for each in listed if each.Name == "MassDensity"]
            for value, unit in values:
                density = store.units.effective(Quantity.DENSITY, 0 if unit is None else unit.id()).to_si(value)
                if _plausible(density):
                    found.setdefault(properties.Material.Name, density)
    return found


def _styled(store: Store, element: Entity) -> str | None:
    from ifcopenshell.util.element import get_materials

    with suppress(*FAULTS):
        styled = [each for item in body_items(native(element))[:1] for each in store.file.by_id(item.id()).StyledByItem]
        shapes = [each for material in get_materials(element)[:1] for each in material.HasRepresentation]
        styled += [item for each in shapes for shape in each.Representations for item in shape.Items]
        styles = [style for each in styled for style in each.Styles]
        for style in styles:
            if style.is_a("IfcSurfaceStyleShading"):
                parts = (min(max(style.SurfaceColour[n], 0), 1) for n in (1, 2, 3))
                return "#" + bytes(round(255 * part) for part in parts).hex()
            styles += getattr(style, "Styles", ()) if len(styles) < 20 else ()
    return None

"""What pieces weigh: as the file states it, or else by their concrete's volume. The body must bear either out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..common.messages import CastwayError, say
from ..common.progress import track
from ..geometry.meshes import build_meshes, has_body
from ..geometry.solids import Mesh
from ..ifc.entities import Entity
from ..project.pieces.layers import Layers, layers_of, share_of
from ..project.pieces.recognition import Piece
from ..project.pieces.roles import roles_in
from ..project.pieces.sizes import stated_volumes
from ..project.project import Project
from ..project.settings import Section
from ..psets.fields import find_field
from .gauge import Gauge
from .suppliers.vendor import find_vendor_value

WeightSource = Literal["stated", "volume"]

_LIGHTEST, _HEAVIEST = 0.1, 1.6
"""Times the density: from a thin plank that is drawn as the whole floor, to heavyweight concrete."""
_LIGHTEST_SOLID = 0.35
"""The same for what is never drawn as a whole floor or wall: lightweight concrete, or a hollow member drawn solid."""
_SOLID = ("IfcColumn", "IfcBeam", "IfcStair", "IfcStairFlight", "IfcFooting", "IfcPile")
_STEEL = 7850.0
_NO_SOLID = say("It has no whole, closed shape to weigh: enter its ElementWeight")
_UNKNOWN_LAYERS = say("The file does not say how much of it is insulation or topping: enter its ElementWeight")


@dataclass(frozen=True)
class Weights(Section):
    KEY = "Weights"
    density: float = 2500.0
    """Of reinforced concrete, in kg/m³."""

    def __post_init__(self) -> None:
        if not 100 <= self.density <= 10_000:
            raise CastwayError(say("The density must lie between 100 and 10000 kg/m³"))


class Weight(NamedTuple):
    kg: float | None = None
    source: WeightSource | None = None


class Claim(NamedTuple):
    """A stated weight or volume that the body rules out."""

    name: str
    value: float
    """In kg or m³."""
    is_weight: bool
    volume: float
    """The body's, in m³."""
    is_exact: bool
    """Otherwise the body holds at most that."""

    def text(self) -> str:
        stated = f"{_figure(self.value)} {'kg' if self.is_weight else 'm³'}"
        words = {"name": self.name, "value": stated, "volume": f"{_figure(self.volume)} m³"}
        if self.is_exact:
            return say("{name} is {value}, but the body holds {volume}", **words)
        return say("{name} is {value}, but the body holds at most {volume}", **words)


class Weighing(NamedTuple):
    weight: Weight
    ruled_out: Claim | None = None
    """The first such claim. The weight does not rest on it."""
    note: str | None = None
    """What was left out, or why measuring will not help."""


def weights_of(
    project: Project, pieces: Sequence[Piece], *, measure: bool = False, meshes: Mapping[int, Mesh] | None = None
) -> list[Weight]:
    """One for each piece. `measure` asks the shapes, and builds those that are not among the `meshes`."""
    return [each.weight for each in weigh(project, pieces, measure=measure, meshes=meshes)]


def weigh(
    project: Project,
    pieces: Sequence[Piece],
    *,
    measure: bool = False,
    meshes: Mapping[int, Mesh] | None = None,
    fill: bool = False,
    recall: bool = False,
) -> list[Weighing]:
    """`fill` weighs plain bodies that state nothing by their entities. `recall` uses what was measured earlier."""
    layers = [layers_of(project.store, piece) for piece in pieces]
    gauge = Gauge(project.store, measure or recall)
    if measure:
        bodies, given = [body for each in layers for body in each.all], dict(meshes or {})
        gauge.measure(bodies, given | build_meshes(project.file, [body for body in bodies if body.id() not in given]))
    scale, both = _Scale(project, gauge, fill), zip(pieces, layers, strict=True)
    return [scale.weigh(*each) for each in track(both, say("Weighing pieces"), len(pieces))]


def stated_weight(project: Project, piece: Piece) -> float | None:
    """In kg, whether the body bears it out or not."""
    return next((kg for kg, _ in _stated_weights(project, piece)), None)


def _stated_weights(project: Project, piece: Piece) -> Iterator[tuple[float, str]]:
    field = find_field("ElementWeight")
    if isinstance(kg := project.store.get(piece.carrier, field), float) and kg > 0:
        yield kg, field.name
    found = find_vendor_value(project, piece.root, field)
    if found and isinstance(found.value, float) and found.value > 0:
        yield found.value, found.origin


class _Scale:
    def __init__(self, project: Project, gauge: Gauge, fill: bool) -> None:
        self._project, self._store, self._gauge, self._fill = project, project.store, gauge, fill
        self._density = project.settings.get(Weights).density
        self._net, self._gross = find_field("ElementNetVolume"), find_field("ElementGrossVolume")
        self._ruled_out: list[Claim] = []
        self._measure = False

    def weigh(self, piece: Piece, layers: Layers) -> Weighing:
        self._ruled_out, self._measure = [], self._gauge.has_measured(layers.all[0])
        stated = _stated_weights(self._project, piece)
        kg = next((kg for kg, name in stated if self._admits_weight(piece, layers, kg, name)), None)
        # A volume that no weight rests on is tested only on request.
        volume = self._volume(piece, layers) if kg is None or self._measure else None
        claim = self._ruled_out[0] if self._ruled_out else None
        weight = Weight(kg, "stated") if kg else Weight(volume * self._density, "volume") if volume else Weight()
        return Weighing(weight, claim, claim.text() if claim else None if weight.kg else self._obstacle(layers))

    def _obstacle(self, layers: Layers) -> str | None:
        if any(share_of(self._store, body) is None for body in layers.cast):
            return _UNKNOWN_LAYERS
        return _NO_SOLID if self._measure else None

    def _admits_weight(self, piece: Piece, layers: Layers, kg: float, name: str) -> bool:
        gauge, volume = self._gauge, kg / self._density
        lightest = _LIGHTEST_SOLID if any(map(piece.carrier.is_a, _SOLID)) else _LIGHTEST
        if gauge.admits(volume, layers.all, lightest, _HEAVIEST) or (body := gauge.of(layers.all)) is None:
            return True
        if volume > body.volume:
            roles = roles_in(self._store)
            steel = (gauge.of([each]) for each in piece.members if roles.of(each) in ("insert", "reinforcement"))
            if kg - _STEEL * sum(bulk.volume for bulk in steel if bulk) <= _HEAVIEST * self._density * body.volume:
                return True
        self._ruled_out.append(Claim(name, kg, True, body.volume, body.is_exact))
        return False

    def _volume(self, piece: Piece, layers: Layers) -> float | None:
        """Of the concrete that the factory casts."""
        store, shares = self._store, [share_of(self._store, body) for body in layers.cast]
        own = store.get(piece.carrier, self._net)
        if (
            isinstance(own, float)
            and own > 0
            and self._admits(own, self._net.name, layers.cast, min(s or 0 for s in shares))
        ):
            return own
        volumes = [self._stated(body, [body]) for body in layers.cast]
        if not all(volumes) and (whole := self._by_whole(piece, layers)):
            return whole
        gross = None if all(volumes) else store.get(piece.carrier, self._gross)
        if not (isinstance(gross, float) and gross > 0 and self._admits(gross, self._gross.name, layers.cast, 0, True)):
            gross = None
        if self._ruled_out or self._measure or (self._fill and gross is None):
            volumes = [volume or self._exact(body) for body, volume in zip(layers.cast, volumes, strict=True)]
        if None in volumes or None in shares:
            return gross
        return sum((volume or 0) * (share or 0) for volume, share in zip(volumes, shares, strict=True)) or gross

    def _exact(self, body: Entity) -> float | None:
        """A shape that cannot be built would leave the piece too light, so its weight stays unknown."""
        bulk = self._gauge.of([body])
        return bulk.volume if bulk and bulk.is_exact else None if has_body(body) else 0.0

    def _stated(self, element: Entity, bodies: list[Entity], least: float = 1) -> float | None:
        for volume, name, is_gross in stated_volumes(self._store, element):
            if self._admits(volume, name, bodies, least, is_gross):
                # A gross volume includes the openings.
                body = self._gauge.of(bodies) if is_gross and self._measure else None
                return body.volume if body and body.is_exact else volume
        return None

    def _by_whole(self, piece: Piece, layers: Layers) -> float | None:
        """By the volume that a wall or an assembly states, which may or may not include its other layers."""
        store = self._store
        if piece.root in layers.cast or next(stated_volumes(store, piece.root), None) is None:
            return None
        sizes = {e.id(): (self._stated(e, [e]) or getattr(self._gauge.of([e]), "volume", 0.0)) for e in layers.all}
        cast = sum(sizes[body.id()] * (share_of(store, body) or 0) for body in layers.cast)
        if all(sizes.values()):
            share: float | None = cast / sum(sizes.values())
        elif len(layers.all) == len(layers.cast) or any(
            each.thickness for each in roles_in(store).materials(piece.root)
        ):
            share = share_of(store, piece.root)
        else:
            share = None
        if not share or (whole := self._stated(piece.root, layers.all, share)) is None:
            return None
        is_concrete_alone = all(sizes.values()) and abs(whole - cast) < 0.02 * cast < abs(whole - cast / share)
        return whole if is_concrete_alone else whole * share

    def _admits(self, volume: float, name: str, bodies: list[Entity], least: float, is_gross: bool = False) -> bool:
        if self._gauge.admits_volume(volume, bodies, least, is_gross) or (body := self._gauge.of(bodies)) is None:
            return True
        self._ruled_out.append(Claim(name, volume, False, body.volume, body.is_exact))
        return False


def _figure(number: float) -> str:
    return f"{number:.0f}" if 1000 <= number < 1e12 else f"{number:.4g}"

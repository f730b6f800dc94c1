"""What pieces weigh: as the file states it, or else by their concrete's volume."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..common.messages import CastwayError, say
from ..common.progress import track
from ..ifc.entities import Entity
from ..ifc.trees import parent_of
from ..project.pieces.recognition import Piece
from ..project.pieces.roles import roles_in
from ..project.pieces.sizes import stated_volume
from ..project.project import Project
from ..project.settings import Section
from ..psets.fields import find_field
from ..psets.places import LAYER
from .suppliers.vendor import vendor_value

WeightSource = Literal["stated", "volume"]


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


def weights_of(project: Project, pieces: Sequence[Piece], *, measure: bool = False) -> list[Weight]:
    """One for each piece. `measure` builds the shapes of those for which the file states no volume."""
    density = project.settings.get(Weights).density
    weights: list[Weight] = []
    open_bodies: dict[int, list[Entity]] = {}
    for piece in track(pieces, say("Weighing pieces")):
        if kg := stated_weight(project, piece):
            weights.append(Weight(kg, "stated"))
            continue
        bodies = _bodies(project, piece)
        volume = _stated_volume(project, piece, bodies)
        if volume is None and measure:
            open_bodies[len(weights)] = bodies
        weights.append(Weight(volume * density, "volume") if volume else Weight())
    for position, volume in _measured(project, open_bodies).items():
        weights[position] = Weight(volume * density, "volume")
    return weights


def stated_weight(project: Project, piece: Piece) -> float | None:
    field = find_field("ElementWeight")
    kg = project.store.get(piece.carrier, field)
    if not (isinstance(kg, float) and kg > 0):
        kg = vendor_value(project, piece.root, field)
    return kg if isinstance(kg, float) and kg > 0 else None


def _bodies(project: Project, piece: Piece) -> list[Entity]:
    """The members that make up the concrete cast in the factory, with nothing counted twice."""
    if len(piece.members) == 1:
        return [piece.root]
    roles = roles_in(project.store)
    concrete = {member.id(): member for member in piece.members if roles.of(member) == "concrete"}
    parents = {key: parent for key, member in concrete.items() if (parent := parent_of(member)) is not None}
    # A parent that has a shape besides its layers shows the same concrete again.
    wholes = {p.id() for key, p in parents.items() if p.Representation is None or concrete[key].is_a(LAYER)}
    bodies = [member for key, member in concrete.items() if key not in wholes]
    return [body for body in bodies if not roles.is_topping(body)] or bodies or [piece.carrier]


def _stated_volume(project: Project, piece: Piece, bodies: list[Entity]) -> float | None:
    store, roles = project.store, roles_in(project.store)
    own = store.get(piece.carrier, find_field("ElementNetVolume"))
    if isinstance(own, float) and own > 0:
        return own
    volumes = [(stated_volume(store, body) or 0) * roles.precast_share(body) for body in bodies]
    if all(volumes):
        return sum(volumes)
    if whole := stated_volume(store, piece.root):
        return whole * roles.precast_share(piece.root)
    gross = store.get(piece.carrier, find_field("ElementGrossVolume"))
    return gross if isinstance(gross, float) and gross > 0 else None


def _measured(project: Project, open_bodies: dict[int, list[Entity]]) -> dict[int, float]:
    if not open_bodies:
        return {}
    from ..geometry.meshes import build_meshes, has_body

    store, roles = project.store, roles_in(project.store)
    volumes = {body.id(): stated_volume(store, body) for bodies in open_bodies.values() for body in bodies}
    wanted = (body for bodies in open_bodies.values() for body in bodies if not volumes[body.id()])
    volumes.update((key, mesh.volume) for key, mesh in build_meshes(project.file, wanted).items())
    totals = {}
    for position, bodies in open_bodies.items():
        # A shape that cannot be built would leave the piece too light, so its weight stays unknown.
        if all(volumes[body.id()] or not has_body(body) for body in bodies):
            totals[position] = sum((volumes[body.id()] or 0) * roles.precast_share(body) for body in bodies)
    return {position: total for position, total in totals.items() if total > 0}

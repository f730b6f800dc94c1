"""What each piece rests on. Nothing of it is stored: it follows from the shapes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..common.garbage_collector import collector_paused
from ..common.messages import say
from ..common.progress import track
from ..geometry.bodies import has_body
from ..ifc.entities import Entity
from ..project.naming import name_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from ..psets.fields import find_field
from .bearers import Bearer, bearers_in
from .bearings import Bearing, Kind, bearings_of
from .contacts import Body, Frame, find_contacts
from .settings import Bearings
from .shapes import concrete_of, meshes_of

MINIMUM = "MinimumAllowableSupportLength"
_ROUNDING = 0.0005
_FOUNDATIONS, _UPRIGHTS = ("IfcFooting", "IfcPile"), ("IfcColumn", "IfcWall")
_STANDING = 1.5
"""A piece that is so many times as high as it is thick stands, like a wall or a column."""


class Support(NamedTuple):
    """One bearing of a piece. A wall under both ends is two supports."""

    element: Entity
    piece: Piece | None
    """Where the support is a piece itself."""
    project: Project
    """The model that it stands in."""
    bearing: Bearing

    def __repr__(self) -> str:
        return f"<Support {self.global_id}: {self.kind}, length {self.length} m, gap {self.gap} m>"

    @property
    def global_id(self) -> str:
        return self.element[0] or ""

    @property
    def name(self) -> str:
        return name_of(self.project, self.element)

    @property
    def kind(self) -> Kind:
        """One of "end", "middle", "bed" under most of the piece, or "side" for a strip along the span."""
        return self.bearing.kind

    @property
    def length(self) -> float:
        """In metres, square to the support's edge."""
        return self.bearing.length

    @property
    def gap(self) -> float:
        """In metres. Negative where the piece is sunk into the support."""
        return self.bearing.gap

    def as_dict(self) -> dict[str, Any]:
        return {"global_id": self.global_id, "length": self.length, "gap": self.gap, "kind": self.kind}


class Seat(NamedTuple):
    """How one piece sits."""

    piece: Piece
    frame: Frame | None
    """None where its shape cannot be built, and so nothing is known."""
    contacts: list[Support]
    is_grounded: bool = False
    """A foundation needs no support, nor does a wall or a column with nothing lower in any of the models."""
    unbuilt: int = 0
    """How many elements that may bear were left out, since their shape cannot be built."""
    within: tuple[Project, Entity] | None = None
    """For a piece with no bearing, or only strips: an element that runs through its underside, and that one's model."""

    @property
    def supports(self) -> list[Support]:
        """A strip along the side counts only where there is nothing else."""
        return [each for each in self.contacts if each.kind != "side"] or self.contacts


@collector_paused()
def find_seats(project: Project, pieces: Sequence[Piece], others: Sequence[Project] = ()) -> list[Seat]:
    """One for each piece. The supports may stand in the other models, which are only read."""
    if not pieces:
        return []
    owners = {piece.root.id(): number for number, piece in enumerate(pieces)}
    bearers: dict[int, tuple[Bearer, Project]] = {}
    carrying: dict[int, Body] = {}
    bodies: list[Body] = []
    unbuilt = 0
    for model in (project, *(other for other in others if other.file is not project.file)):
        found = bearers_in(model.sync())
        meshes = meshes_of(model, (part for bearer in found for part in bearer.parts))
        for bearer in found:
            spare = len(pieces) + len(bearers)
            owner = owners.get(bearer.element.id(), spare) if model is project else spare
            bearers[owner] = bearer, model
            unbuilt += any(meshes[part.id()] is None and has_body(part) for part in bearer.parts)
            for part in bearer.parts:
                if (mesh := meshes[part.id()]) and owner == spare:
                    bodies.append(Body(mesh, owner, False, True))
                elif mesh:
                    carrying[part.id()] = Body(mesh, owner, False, True)
    for owner, concrete in enumerate(concrete_of(project, pieces)):
        bodies += [Body(mesh, owner, True, carrying.pop(part.id(), None) is not None) for part, mesh in concrete]
    gap = project.settings.get(Bearings).widest_gap
    frames, patches, beneath, lowest, enclosing = find_contacts([*bodies, *carrying.values()], gap)

    seats, known = [], dict[object, list[Bearing]]()
    for owner, piece in enumerate(track(pieces, say("Finding supports"))):
        frame, supports = frames.get(owner), []
        if frame and owner in beneath:
            order: dict[int, int] = {}
            contacts = tuple([(order.setdefault(under, len(order)), patch) for under, patch in beneath[owner]])
            if (bearings := known.get(key := (contacts, frame[5:]))) is None:
                stands = frame.height > _STANDING * frame.width
                given = [(support, patch) for support, number in contacts if (patch := patches[number])]
                bearings = known[key] = bearings_of(given, frame.length, frame.width, stands)
            unders = list(order)
            for bearing in bearings:
                bearer, model = bearers[unders[bearing.support]]
                supports.append(Support(bearer.element, bearer.piece, model, bearing))
        classes = _FOUNDATIONS + _UPRIGHTS * bool(frame and frame.z <= lowest + gap)
        seats.append(Seat(piece, frame, supports, not supports and any(map(piece.carrier.is_a, classes)), unbuilt))
    loose = [n for n, seat in enumerate(seats) if not seat.is_grounded and all(c.kind == "side" for c in seat.contacts)]
    for owner, around in enclosing(loose).items():
        bearer, model = bearers[around]
        if all(each.element is not bearer.element for each in seats[owner].contacts):
            seats[owner] = seats[owner]._replace(within=(model, bearer.element))
    return seats


def minimum_of(project: Project, piece: Piece) -> float:
    own = project.store.get(piece.carrier, find_field(MINIMUM))
    return own if isinstance(own, float) and own > 0 else project.settings.get(Bearings).least


def short_bearings(project: Project, seat: Seat) -> list[Support]:
    least = minimum_of(project, seat.piece)
    return [each for each in seat.contacts if each.kind == "end" and each.length < least - _ROUNDING]

"""An element's name as people know it: mark and serial, or name, with its storey or station.

Every panel, preview, message and report names elements through here. Class and GlobalId come second.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Protocol

from ..common.messages import say
from ..ifc.entities import Entity, native, plain_class
from ..ifc.trees import ancestors_of, text_of
from ..psets.fields import Field, find_field
from ..psets.plan import listed_names
from ..psets.store import Store
from .pieces.recognition import Piece, Pieces
from .storeys import Storeys

_NAME, _LONGEST = 2, 120
_LOCATIONS = ("AsBuiltLocationNumber", "DesignLocationNumber")

supplier_values: list[Callable[[Any, Entity, Field], object]] = []
"""Where a mark or a serial is looked for that the standard's sets lack. Each takes the project first."""
other_names: list[Callable[[Any, Entity], str | None]] = []
"""What has a word for an element that has no name. Each takes the project first."""
stations: list[Callable[[Any, Entity], str | None]] = []
"""What says where an element lies along a road, such as "0+120 to 0+340". Each takes the project first."""


class Known(Protocol):
    """The part of a `Project` that naming needs."""

    store: Store
    pieces: Pieces


class Name(NamedTuple):
    """The parts of a name, for tables. Those that the element lacks are empty."""

    what: str
    """The mark, or else the name, or else the class."""
    serial: str = ""
    place: str = ""
    """The station, or else the storey, or else the part of the road or bridge."""
    has_mark: bool = False

    @property
    def text(self) -> str:
        return ", ".join(filter(None, self[:3])) if self.serial or self.place else self.what


def name_of(project: Known, element: Entity) -> str:
    """Such as "C-001, S-008, Ground floor", "Type 400x400" or "Anchor in C-001, S-008, Ground floor"."""
    if native(element).file_pointer() != project.store.file.file_pointer():
        return _own_name(element)
    piece = project.pieces.of(element)
    if piece and element.id() not in (piece.root.id(), piece.carrier.id()):
        return say("{part} in {piece}", part=_own_name(element), piece=parts_of(project, piece.root).text)
    return parts_of(project, element).text


def names_of(project: Known, elements: Iterable[Entity], most: int = 3) -> str:
    """The first few elements by name, and how many more there are."""
    return listed_names(lambda element: name_of(project, element), elements, most)


def name_beside(project: Known, element: Entity, other: Entity) -> str:
    """The element's name in a sentence that also names the other. Where both read the same, it says which is meant."""
    if (name := name_of(project, element)) != name_of(project, other):
        return name
    for field in map(find_field, _LOCATIONS):
        own, others = (_value(project, each, field) for each in (element, other))
        if own and own != others:
            return f"{name} ({own})"
    is_unique = element.GlobalId and element.GlobalId != other.GlobalId
    return f"{name} ({element.GlobalId if is_unique else f'#{element.id()}'})"


def parts_of(project: Known, element: Entity) -> Name:
    """For any member of a piece, those of the whole piece."""
    if element.is_a("IfcTypeObject"):
        return Name(say("Type {name}", name=_own_name(element)))
    if not element.is_a("IfcElement"):
        return Name(_own_name(element))
    piece = project.pieces.of(element)
    mark, serial = (_value(project, element, find_field(name)) for name in ("PieceMark", "SerialNumber"))
    other = (
        None
        if mark or text_of(element, _NAME)
        else next(filter(None, (f(project, element) for f in other_names)), None)
    )
    what = mark or _plain(other or "") or _own_name(*((piece.root, piece.carrier) if piece else (element,)))
    return Name(what, serial, _place(project, element, piece), bool(mark))


def _own_name(*elements: Entity) -> str:
    names = (_plain(text_of(element, _NAME)) for element in elements)
    return next(filter(None, names), "") or f"{plain_class(elements[0])} {elements[0].GlobalId or ''}".strip()


def _value(project: Known, element: Entity, field: Field) -> str:
    piece = project.pieces.of(element)
    value: object = project.store.get(piece.carrier if piece else element, field)
    if value is None and piece:
        value = next(filter(None, (find(project, piece.root, field) for find in supplier_values)), None)
    return "" if value is None else _plain(str(value))


def _place(project: Known, element: Entity, piece: Piece | None) -> str:
    if station := next(filter(None, (find(project, element) for find in stations)), None):
        return station
    if storey := Storeys().of(piece or Piece(element, (element,), element, "")):
        return _plain(storey.name)
    for each in (element, *ancestors_of(element)) if project.store.schema == "IFC4X3" else ():
        for relation in each.ContainedInStructure or ():
            if (place := relation.RelatingStructure) is not None and place.is_a("IfcFacilityPart"):
                return _plain(text_of(place, _NAME))
    return ""


def _plain(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"

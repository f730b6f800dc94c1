"""A ticket for each piece, or sheets of labels, with the serial number as a QR code."""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from ...common.messages import say
from ...common.progress import track
from ...erection.fields import LOAD, SEQUENCE, number_of, pieces_among
from ...erection.outlines import Drawing, drawing_of
from ...erection.overview import in_erection_order
from ...erection.shapes import concrete_of
from ...erection.weighing import hoisted
from ...erection.wording import size_text
from ...ifc.entities import Entity
from ...production.castings import rejected_castings, serial_of
from ...production.stages import standing_of
from ...production.suppliers.vendor import vendor_value
from ...production.weights import Weight
from ...project.naming import names_of, parts_of
from ...project.pieces.recognition import Piece
from ...project.project import Project
from ...psets.fields import find_field
from ..reports.markup import text
from .drawings import qr_code, small_view, three_views
from .page import CAUTION, imprint, project_name, require_page, weight_text, write_page

_ON_A_SHEET = 8
_LONG_MARK = 14
_STRENGTHS = {
    "FormStrippingStrength": "Stripping", "ReleaseStrength": "Release", "LiftingStrength": "Lifting",
    "TransportationStrength": "Transport",
}  # fmt: skip
_UP = ("to the right", "upward", "toward you")
_NONE = "–"


class Printed(NamedTuple):
    pieces: int
    notes: list[str]
    """What the user should know before the labels go on."""


def write_tickets(
    project: Project, path: str | os.PathLike[str], elements: Sequence[Entity] | None, labels: bool
) -> Printed:
    """By load, and in the order of erection."""
    require_page(path)
    pieces = in_erection_order(project, pieces_among(project, elements))
    pieces.sort(key=lambda piece: number_of(project, piece, LOAD) or math.inf)
    articles = []
    known = zip(pieces, concrete_of(project, pieces), hoisted(project, pieces), strict=True)
    for piece, concrete, (centre, weight) in track(known, say("Drawing tickets"), len(pieces)):
        drawing = drawing_of([mesh for _, mesh in concrete], centre, not labels) if concrete else None
        articles.append((_label if labels else _ticket)(project, piece, drawing, weight))
    if labels:
        sheets = ("\n".join(articles[start : start + _ON_A_SHEET]) for start in range(0, len(articles), _ON_A_SHEET))
        articles = [f'<section class="sheet">{sheet}</section>' for sheet in sheets]
    title = f"{'Labels' if labels else 'Tickets'} {project_name(project)}".strip()
    write_page(path, title, "labels" if labels else "tickets", "\n".join(articles))
    return Printed(len(pieces), _notes(project, pieces))


def _notes(project: Project, pieces: list[Piece]) -> list[str]:
    serials = {piece.root.id(): serial_of(project, piece).casefold() for piece in project.pieces.among(None)}
    uses, notes = Counter(serials.values()), list[str]()
    if lacking := [piece.root for piece in pieces if not serials[piece.root.id()]]:
        notes.append(
            say("Without a serial number, and so without a QR code: {names}", names=names_of(project, lacking))
        )
    if shared := [p.root for p in pieces if (serial := serials[p.root.id()]) and uses[serial] > 1]:
        notes.append(
            say(
                "Their serial numbers repeat, so a scan cannot tell them apart: {names}",
                names=names_of(project, shared),
            )
        )
    return notes


def _header(project: Project, piece: Piece) -> str:
    name, serial, hold = (
        parts_of(project, piece.root),
        serial_of(project, piece),
        standing_of(project, piece.carrier).hold,
    )
    own_name = (piece.root[2] or piece.carrier[2] or "") if name.has_mark else ""
    lines = [
        f'<h1 class="{"long" * (len(name.what) > _LONG_MARK)}">{text(name.what)}</h1>',
        f'<p class="serial">{text(serial)}</p>' if serial else '<p class="warning">No serial number</p>',
        f'<p class="warning">{text(hold)}</p>' if hold else "",
        f"<p>{text(', '.join(filter(None, (own_name, name.place))))}</p>",
        f"<p>{text(project_name(project))}</p>",
    ]
    return f"<header><div>{''.join(lines)}</div>{qr_code(serial) if serial else '<div></div>'}</header>"


def _ticket(project: Project, piece: Piece, drawing: Drawing | None, weight: Weight) -> str:
    show, value = partial(size_text, project), partial(_value, project, piece)
    centre = "unknown"
    if drawing and drawing.centre:
        x, y, z = map(show, drawing.centre)
        centre = f"{x} from the left, {y} from the lower edge, {z} from the back"
    facts = {
        "Weight": weight_text(project, weight.kg, weight.source),
        "Size": show(*drawing.sizes) if drawing else "unknown",
        "Centre of gravity": centre,
        **({"In the building": f"Up is {_UP[drawing.up]} in the large view"} if drawing else {}),
        **{f"{word} strength": value(name) or _NONE for name, word in _STRENGTHS.items()},
        "Transport supports": _supports(project, piece),
        "Load": number_of(project, piece, LOAD) or _NONE,
        "Erection order": number_of(project, piece, SEQUENCE) or _NONE,
    }
    if castings := rejected_castings(project, piece):
        facts["Replaces"] = "\n".join(f"{c.serial or _NONE}, rejected {c.date}: {c.reason}" for c in castings)
    picture = three_views(drawing, show) if drawing else '<p class="warning">Its shape cannot be built.</p>'
    footer = f'<p class="aside">{CAUTION}<br>{text(piece.root[0])}, {imprint()}</p>'
    return f"<article>{_header(project, piece)}{picture}{_listed(facts)}{footer}</article>"


def _label(project: Project, piece: Piece, drawing: Drawing | None, weight: Weight) -> str:
    strengths = {word: value for name, word in _STRENGTHS.items() if (value := _value(project, piece, name))}
    facts = {
        "Weight": weight_text(project, weight.kg, weight.source),
        "Load / order": " / ".join(str(number_of(project, piece, name) or _NONE) for name in (LOAD, SEQUENCE)),
        "Size": size_text(project, *drawing.sizes) if drawing else "unknown",
        "Centre of gravity": size_text(project, *drawing.centre).replace(" ×", ",")
        if drawing and drawing.centre
        else "unknown",
        **{f"{word} at": value for word, value in strengths.items()},
        "Supports": _supports(project, piece),
    }
    return f"<article>{_header(project, piece)}{_listed(facts)}{small_view(drawing) if drawing else ''}</article>"


def _supports(project: Project, piece: Piece) -> str:
    names = ("SupportDuringTransportDescription", "SupportDuringTransportDocReference")
    return "\n".join(filter(None, (_value(project, piece, name) for name in names))) or _NONE


def _value(project: Project, piece: Piece, name: str) -> str:
    field = find_field(name)
    reading = project.store.read(piece.carrier, field)
    return project.store.show(field, reading.value if reading else vendor_value(project, piece.root, field), reading)


def _listed(facts: Mapping[str, object]) -> str:
    return f"<dl>{''.join(f'<dt>{text(name)}</dt><dd>{text(value)}</dd>' for name, value in facts.items())}</dl>"
